// The sparse factors from which the ADI iteration builds R, the response of the drift alone.
import {
  ConvergenceError,
  isSymmetricOperator,
  minimumDegree,
  operatorNorm,
  ShiftedFactors,
  transposeOperator,
  Workspace,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { adaptShifts, intervalShifts, MOST_TERMS } from "@bilin/linalg/internal";
import { reflectedDrift, testDrift, testStep } from "../../stability/verdict.js";
import type { BilinearSystem } from "../../system/system.js";
import { hasOneWayChannel, needsMoreShifts } from "./drift-errors.js";

/** Factors of the drift and of its transpose: the same ones if it is symmetric. */
export interface DriftFactors {
  readonly forward: ShiftedFactors;
  readonly adjoint: ShiftedFactors;
}

type Ordering = ReturnType<typeof minimumDegree>;

const orderings = new WeakMap<SparseMatrix, Ordering>();

/** A fill-reducing order. The estimates and the set-up all ask for it, so it is remembered. */
export function orderingOf(matrix: SparseMatrix): Ordering {
  const ordering = orderings.get(matrix) ?? minimumDegree(matrix);
  orderings.set(matrix, ordering);
  return ordering;
}

/** The states that the input, or the noise at an operating point, moves directly. */
function disturbedStates({ input, channels, operatingPoints }: BilinearSystem): Set<number> {
  const sources = operatingPoints ? [input, ...channels] : [input];
  return new Set(sources.flatMap(({ entries }) => entries.map((entry) => entry[0])));
}

function isOutputNear(system: BilinearSystem): boolean {
  const disturbed = disturbedStates(system);
  return system.output.entries.some((entry) => disturbed.has(entry[1]));
}

/**
 * The error to leave in P, relative to its largest entries. If the output is far from the input, ρ is
 * one of its small entries and needs more digits. A small system gets them for next to nothing.
 */
export function errorGoal(system: BilinearSystem): number {
  return system.size > 60 && isOutputNear(system) ? 1e-14 : 1e-26;
}

/** Whether the shifts leave out digits of ρ or of the load. The usual case needs no probes to tell. */
export function isTruncated({ forward, adjoint }: DriftFactors, system: BilinearSystem): boolean {
  if (forward === adjoint && isOutputNear(system) && !hasOneWayChannel(system)) return false;
  return needsMoreShifts(forward, system);
}

/** Repeats the shifts until nothing that matters is truncated. Each cycle gains as many digits as the first. */
export function* deepen(factors: DriftFactors, system: BilinearSystem): Generator<number, void> {
  const { forward, adjoint } = factors;
  const [cycle, terms] = [[...forward.shifts], forward.terms];
  const cycleBytes = 100 * terms * forward.fill;
  const hasRoom = (): boolean =>
    forward.terms + terms <= MOST_TERMS &&
    forward.workspace.size + cycleBytes < Workspace.capacity / 2;
  while (hasRoom() && isTruncated(factors, system)) {
    yield 1;
    for (const side of new Set([forward, adjoint])) yield* addShifts(side, cycle);
  }
}

/**
 * The slowest and the fastest rate of a symmetric drift, or undefined if it is unstable. In discrete
 * time they are those of (I + A/2)⁻¹ A, for the drift A.
 */
function rateRange(factors: ShiftedFactors): [number, number] | undefined {
  const drift = factors.operator;
  const { hurwitz, abscissa } = testDrift(drift, factors);
  if (!hurwitz) return undefined;
  const norm = operatorNorm(drift);
  if (!factors.time) return [-abscissa, norm];
  const transformed = (rate: number): number => rate / (1 - rate / 2);
  // The norm bounds the fastest rate, but near 2 that bound neither proves stability nor is tight.
  if (norm < 1.9) return [transformed(-abscissa), transformed(norm)];
  const reflected = testDrift(reflectedDrift(drift));
  if (!reflected.hurwitz) return undefined;
  return [transformed(-abscissa), transformed(2 + reflected.abscissa)];
}

/** Factors for an error of `goal`. Undefined if the drift is unstable. Throws `ConvergenceError` if ADI cannot serve it. */
export function* factorDrift(
  workspace: Workspace,
  system: BilinearSystem,
  goal: number,
): Generator<number, DriftFactors | undefined> {
  const { drift, time } = system;
  const factorsOf = (operator: SparsePlusRankOne): ShiftedFactors =>
    new ShiftedFactors(workspace, operator, MOST_TERMS, orderingOf(drift.sparse), time);
  const forward = factorsOf(drift);
  if (isSymmetricOperator(drift)) {
    const range = rateRange(forward);
    if (!range) return undefined;
    const shifts = intervalShifts(...range, goal);
    if (yield* addShifts(forward, shifts)) return { forward, adjoint: forward };
  } else {
    const adjoint = factorsOf(transposeOperator(drift));
    const converges = yield* adaptShifts(forward, goal);
    if (converges && (yield* addShifts(adjoint, forward.shifts))) return { forward, adjoint };
    if (!(time ? testStep(drift) : testDrift(drift, forward)).hurwitz) return undefined;
  }
  throw new ConvergenceError("The ADI iteration does not converge for this drift.");
}

/** `factors.add`, pausing between batches where one factorisation takes long. */
export function* addShifts(
  factors: ShiftedFactors,
  shifts: ShiftedFactors["shifts"],
): Generator<number, boolean> {
  // A factorisation takes at most fill^1.5 multiply-adds, as for a full matrix.
  const batch = factors.workspace.threads * Math.ceil(2e8 / factors.fill ** 1.5);
  for (let first = 0; first < shifts.length; first += batch) {
    if (first > 0) yield first / shifts.length;
    if (!factors.add(shifts.slice(first, first + batch))) return false;
  }
  return true;
}
