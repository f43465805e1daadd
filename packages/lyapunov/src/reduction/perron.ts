// The Perron pair of a map on ports, whether K is dense or only applied.
import { Workspace, type Operator } from "@bilin/linalg";
import {
  rightmostSteps,
  withoutPauses,
  type ArnoldiLimits,
  type Pair,
  type RitzPair,
} from "@bilin/linalg/internal";
import { scopedSteps } from "../support/steps.js";

/** A map on ports, and the row and the column of P that each port stands for. */
export interface PortMap {
  readonly workspace: Workspace;
  readonly apply: Operator;
  readonly pairOf: (port: number) => Pair | undefined;
  readonly adjoint: boolean;
}

/**
 * Arnoldi's method with state i measured in units of `scales[i]`. `start` is in those units, and the
 * eigenvector is in the map's own. Yields the residual.
 */
export function* perronOnPorts(
  { workspace, apply, pairOf, adjoint }: PortMap,
  start: Float64Array,
  limits: ArnoldiLimits,
  scales?: Float64Array,
): Generator<number, RitzPair> {
  if (!scales)
    return yield* scopedSteps(
      workspace,
      rightmostSteps(workspace, withoutPauses(apply), start, limits),
    );
  const units = start.map((_, port) => {
    const size = (pairOf(port) ?? []).reduce((product, state) => product * (scales[state] ?? 1), 1);
    return adjoint ? 1 / size : size;
  });
  const inUnits: Operator = (x, y) =>
    workspace.scoped(() => {
      apply(workspace.floats(x.map((value, port) => value * units[port])), y);
      units.forEach((unit, port) => (y[port] /= unit));
    });
  const found = yield* scopedSteps(
    workspace,
    rightmostSteps(workspace, withoutPauses(inUnits), start, limits),
  );
  return { ...found, vector: found.vector.map((value, port) => value * units[port]) };
}
