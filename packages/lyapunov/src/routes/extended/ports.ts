import { Block, transposeOperator } from "@bilin/linalg";
import { ROUNDING } from "../../contract/errors.js";
import { meanSquare } from "../../reduction/channels.js";
import { Coupling } from "../../reduction/coupling.js";
import { createReduction, type PortLayout } from "../../reduction/reduction.js";
import { PortsRoute } from "../../reduction/route.js";
import { outputOperator } from "../../system/system.js";
import type { FactoredDrift } from "../schur/equation.js";
import { WideOperator } from "./operator.js";
import { WideSolver } from "./solver.js";
import { WideMatrix, wideSquare } from "./wide.js";

/** Entries are refined well past a double's last digit, so that the smaller ones are right too. */
const GOAL = 1e-20;

/**
 * A ports route like `plain` whose K, z0 and h come from refined solves, and so are right to rounding. It
 * costs one such solve for each port, and then searches as fast as ever. Yields the share done.
 */
export function* refinedPorts(
  plain: PortsRoute,
  { system, ports }: PortLayout,
  drift: FactoredDrift,
): Generator<number, PortsRoute> {
  const { size, input, operatingPoints } = system;
  const { coupling } = plain.reduction;
  const [forward, adjoint] = [false, true].map(
    (transposed) =>
      new WideSolver(new WideOperator({ ...system, channels: [] }, transposed), drift, []),
  );
  const respond = (solver: WideSolver, source: WideMatrix): Float64Array => {
    const { high } = solver.solve(source, new Float64Array(0), GOAL);
    return Float64Array.from(ports, ([a, b]) => high[a * size + b] * (a === b ? 1 : Math.SQRT2));
  };
  const K = Block.zeros(drift.matrix.workspace, ports.length, ports.length);
  for (const [port, [a, b]] of ports.entries()) {
    yield port / ports.length;
    const unit = new WideMatrix(size);
    for (const at of [a * size + b, b * size + a]) unit.high[at] = a === b ? 1 : Math.SQRT1_2;
    K.row(port).set(respond(adjoint, unit));
  }
  const mean = meanSquare(ports, operatingPoints);
  const reduction = createReduction({
    ...plain.reduction,
    coupling: new Coupling(K, coupling.symmetric, coupling.identity),
    source: respond(forward, wideSquare({ sparse: input })).map(
      (value, port) => value + mean[port],
    ),
    readout: respond(adjoint, wideSquare(transposeOperator(outputOperator(system)))),
    work: 0,
  });
  const options = { method: plain.method, convexLoad: plain.symmetric, driftError: 4 * ROUNDING };
  return new PortsRoute(reduction, options);
}
