import {
  ConvergenceError,
  dot,
  equalSparse,
  transposeOperator,
  transposeSparse,
  type Entry,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import type { EndMatrix } from "@bilin/linalg/internal";
import type { Route } from "../../contract/route.js";
import type { Setup } from "../../contract/setup.js";
import {
  listPorts,
  meanSquare,
  pairKey,
  portsTouched,
  reduceChannels,
} from "../../reduction/channels.js";
import {
  createReduction,
  isSymmetricLoop,
  type Reduction,
  type SilentPorts,
} from "../../reduction/reduction.js";
import { PortsRoute } from "../../reduction/route.js";
import { untiedDrift } from "../../stability/load-conditioning.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import { equalDrifts, reachedStates } from "../../system/structure.js";
import { equalEnds, outputOperator, type BilinearSystem } from "../../system/system.js";
import { DriftErrors } from "./drift-errors.js";
import { errorGoal, isTruncated } from "./factors.js";
import { DriftResponse } from "./response.js";

/** What B and C contribute: the ports of R(B Bᵀ), the readout h and the floor. */
interface Ends {
  readonly system: BilinearSystem;
  readonly disturbance: Float64Array;
  readonly readout: Float64Array;
  readonly floor: number;
}

function asEndMatrix({ sparse, rankOne }: SparsePlusRankOne): EndMatrix {
  return { ...sparse, rankOne };
}

function* followEnds(system: BilinearSystem, response: DriftResponse): Generator<Progress, Ends> {
  const { input, size } = system;
  const output = outputOperator(system);
  const steps = response.follow("forward", input, asEndMatrix(output));
  const { values: disturbance, trace: floor } = yield* staged("Following the input", steps);
  const observed = asEndMatrix(transposeOperator(output));
  const isSame = response.coupling.symmetric && !observed.rankOne && equalSparse(input, observed);
  if (isSame || response.ports.length === 0) {
    return { system, disturbance, readout: disturbance, floor };
  }
  const nothing = { rows: 0, columns: size, entries: [] };
  const adjoint = yield* staged(
    "Following the output",
    response.follow("adjoint", observed, nothing),
  );
  return { system, disturbance, readout: adjoint.values, floor };
}

/** The ports that no path joins to the input or an operating point, and those that none joins to the output. */
function silentPorts(system: BilinearSystem, { ports }: DriftResponse): SilentPorts {
  const { input, output, outputRankOne, operatingPoints = [] } = system;
  const support = (vector: readonly number[]): Entry[] =>
    vector.flatMap((value, state) => (value === 0 ? [] : [[state, 0, value]]));
  const unreached = (graph: BilinearSystem, entries: readonly Entry[]): number[] => {
    const reached = reachedStates({ ...graph, input: { ...input, entries } });
    return ports.flatMap(([a, b], port) => (reached.has(a) && reached.has(b) ? [] : [port]));
  };
  const reversed = {
    ...system,
    drift: transposeOperator(system.drift),
    channels: system.channels.map(transposeSparse),
  };
  const observed = transposeSparse(output).entries.concat(support(outputRankOne?.right ?? []));
  return {
    state: unreached(system, input.entries.concat(operatingPoints.flatMap(support))),
    adjoint: unreached(reversed, observed),
  };
}

/** The diagonal of P, given the ports z of the solution and D z. */
function variancesOf(
  response: DriftResponse,
  { system, disturbance }: Ends,
  state: Float64Array,
  noise: Float64Array,
): Float64Array {
  const { workspace, matrix } = response.coupling;
  // At an operating point z includes x̄ x̄ᵀ, and subtracting that would cancel digits.
  const entryOf = (port: number): number =>
    system.operatingPoints
      ? disturbance[port] + dot(workspace, matrix.row(port), noise)
      : state[port];
  const variances = new Float64Array(system.size);
  const withoutPort: number[] = [];
  for (let i = 0; i < system.size; i++) {
    const port = response.portOf.get(pairKey(i, i));
    if (port === undefined) withoutPort.push(i);
    else variances[i] = entryOf(port);
  }
  if (withoutPort.length > 0) {
    const rest = response.diagonal(withoutPort, system.input, noise);
    withoutPort.forEach((i, at) => (variances[i] = rest[at]));
  }
  return variances;
}

/** K for one drift and one set of ports. */
export class PortsSetup implements Setup {
  readonly method = "ports";
  private latestEnds?: Ends;
  /** K for each drift that `untiedDrift` gave; undefined where ADI failed on it. */
  private readonly untied: { drift: SparsePlusRankOne; response?: DriftResponse }[] = [];

  constructor(
    private readonly built: BilinearSystem,
    private readonly response: DriftResponse,
  ) {}

  serves(system: BilinearSystem): boolean {
    const { built, response } = this;
    return (
      built.time === system.time &&
      equalDrifts(built.drift, system.drift) &&
      errorGoal(built) <= errorGoal(system) &&
      system.channels.every((channel) => portsTouched(channel) <= response.ports.length) &&
      listPorts(system.channels).every(([a, b]) => response.portOf.has(pairKey(a, b))) &&
      (equalEnds(built, system) || !isTruncated(response.factors, system))
    );
  }

  *route(system: BilinearSystem): Generator<Progress, Route> {
    const { response } = this;
    const { coupling } = response;
    let ends = this.latestEnds;
    if (!ends || !equalEnds(ends.system, system)) ends = yield* followEnds(system, response);
    this.latestEnds = ends;
    const { disturbance, readout, floor } = ends;
    const mean = meanSquare(response.ports, system.operatingPoints);
    const source = disturbance.map((value, port) => value + mean[port]);
    const channels = reduceChannels(system.channels, response.portOf);
    // Rounding cannot cross between the parts of a symmetric system, so there the zeros stay exact.
    const silent = isSymmetricLoop(coupling, channels) ? undefined : silentPorts(system, response);
    const layout = response.layoutOf(system);
    const equations = { coupling, channels, source, readout, floor, layout, silent };
    const reduction = createReduction({ ...equations, work: response.work });
    const ownEnds = { ...ends, system };
    return new PortsRoute(reduction, {
      method: this.method,
      errors: new DriftErrors(
        response.factors.forward,
        system,
        floor,
        coupling.symmetric ? errorGoal(this.built) : undefined,
      ),
      convexLoad: reduction.symmetric,
      forLoad: yield* this.reduceForLoad(system),
      variances: (state, noise) => variancesOf(response, ownEnds, state, noise),
    });
  }

  dispose(): void {
    this.response.coupling.workspace.dispose();
    for (const { response } of this.untied) response?.coupling.workspace.dispose();
  }

  /** Equations with the same load whose groups of states are smaller, if there are such. */
  private *reduceForLoad(given: BilinearSystem): Generator<Progress, Reduction | undefined> {
    const drift = this.response.coupling.symmetric ? undefined : untiedDrift(given);
    if (!drift || given.channels.length === 0) return undefined;
    const system = { ...given, drift };
    const known = this.untied.find((entry) => equalDrifts(entry.drift, drift));
    const response = known ? known.response : yield* this.buildUntied(system);
    if (!known) this.untied.push({ drift, response });
    if (!response) return undefined;
    const none = new Float64Array(response.ports.length);
    return createReduction({
      coupling: response.coupling,
      channels: reduceChannels(system.channels, response.portOf),
      layout: response.layoutOf(system),
      source: none,
      readout: none,
      floor: 0,
      work: 0,
    });
  }

  private *buildUntied(system: BilinearSystem): Generator<Progress, DriftResponse | undefined> {
    const { ports, coupling } = this.response;
    try {
      return yield* DriftResponse.build(system, ports, coupling.workspace.threads);
    } catch (error) {
      if (error instanceof ConvergenceError) return undefined;
      throw error;
    }
  }
}
