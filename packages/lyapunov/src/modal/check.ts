import {
  ConvergenceError,
  largestEntry,
  scattered,
  transposeOperator,
  transposeSparse,
  type Entry,
  type Shift,
  type SparseMatrix,
  type SparsePlusRankOne,
  type Workspace,
} from "@bilin/linalg";
import {
  ComplexFactors,
  sumEnergies,
  type EndMatrix,
  type WeightedShift,
} from "@bilin/linalg/internal";
import { orderingOf } from "../ports/factors.js";
import type { BilinearSystem } from "../system.js";
import type { Probes } from "./probes.js";
import { frequencyRule, shiftsFor, type Pole } from "./rule.js";

export interface CheckedRule {
  readonly points: readonly WeightedShift[];
  /** The relative error of the energies that it gives, from the rule and from rounding. */
  readonly error: number;
}

/** A rule is taken as it is up to this error, or where rounding causes as much. */
const GOOD_ENOUGH = 1e-11;
/** Beyond this error, elimination without pivoting has failed, or the drift is too stiff. */
const MOST_ERROR = 1e-5;
const MOST_DOUBLINGS = 2;
/** The check sees a few random sums, so it may miss the worst entry by some factor. */
const SAFETY = 10;
/** How many random sums of the read vectors are tried, and how many of the outputs. */
const TRIALS = 4;

/** Factors of s I − Aᵀ, so that a solve for a read vector meets every write vector. */
export function adjointFactors(
  workspace: Workspace,
  drift: SparsePlusRankOne,
  given = drift,
): ComplexFactors {
  return new ComplexFactors(workspace, transposeOperator(drift), orderingOf(given.sparse));
}

/** The rows of `top` above those of `bottom`, of which only the second may have a rank-one term. */
export function stacked(top: SparseMatrix, bottom: EndMatrix): EndMatrix {
  const lowered = bottom.entries.map(([i, j, value]): Entry => [top.rows + i, j, value]);
  const { rankOne } = bottom;
  return {
    rows: top.rows + bottom.rows,
    columns: top.columns,
    entries: top.entries.concat(lowered),
    rankOne: rankOne && {
      ...rankOne,
      left: new Array<number>(top.rows).fill(0).concat(rankOne.left),
    },
  };
}

/** `TRIALS` random sums of a matrix's rows. */
function randomSums({ rows, columns, entries, rankOne }: EndMatrix): EndMatrix {
  const weights = scattered(TRIALS * rows);
  const trials = Array.from({ length: TRIALS }, (_, trial) => weights.subarray(trial * rows));
  const along = (row: Float64Array): number =>
    rankOne?.left.reduce((sum, u, i) => sum + u * row[i], 0) ?? 0;
  return {
    rows: TRIALS,
    columns,
    entries: trials.flatMap((row, trial) =>
      entries.map(([i, j, value]): Entry => [trial, j, row[i] * value]),
    ),
    rankOne: rankOne && { ...rankOne, left: trials.map(along) },
  };
}

/** The drift with every entry moved by about as much as rounding moves it during elimination. */
function perturbed({ sparse, rankOne }: SparsePlusRankOne): SparsePlusRankOne {
  const steps = scattered(sparse.entries.length);
  const entries = sparse.entries.map(([i, j, value], e): Entry => [
    i,
    j,
    value * (1 + 2 * Number.EPSILON * steps[e]),
  ]);
  return { sparse: { ...sparse, entries }, rankOne };
}

/**
 * Samples of what the route will compute, in four lists: the energy between each write vector and random
 * sums of the read vectors; the same with sums of the outputs; and the input's energy with either.
 */
function* sample(
  factors: ComplexFactors,
  points: readonly WeightedShift[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, Float64Array[]> {
  const outputs = randomSums({ ...system.output, rankOne: system.outputRankOne });
  const sides = stacked(randomSums(probes.reads), outputs);
  const request = {
    sides,
    separate: TRIALS,
    readers: probes.writes,
    pooled: transposeSparse(system.input),
  };
  const { matrix, rest, totals } = yield* sumEnergies(factors, points, request);
  const read = new Float64Array(matrix.columns);
  for (let trial = 0; trial < TRIALS; trial++)
    matrix.row(trial).forEach((energy, port) => (read[port] += energy));
  return [read, rest, totals.slice(0, TRIALS), totals.slice(TRIALS)];
}

/** The largest relative difference. An energy that is next to nothing in its list may be mere rounding. */
function disagreement(first: readonly Float64Array[], second: readonly Float64Array[]): number {
  const worst = first.map((list, k) => {
    const least = 1e-12 * largestEntry(list) + Number.MIN_VALUE;
    return list.reduce(
      (found, value, i) => Math.max(found, Math.abs(value - second[k][i]) / (value + least)),
      0,
    );
  });
  return Math.max(...worst);
}

/**
 * A rule for these poles, with its measured error. Taking every shift twice squares a rule's error, so
 * the difference that this makes is the error, whether or not the poles were right. Moving the drift's
 * entries shows what rounding adds. Throws `ConvergenceError` if no rule of a sensible size is accurate.
 */
export function* checkedRule(
  factors: ComplexFactors,
  poles: readonly Pole[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, CheckedRule> {
  const { workspace } = factors;
  const sampled = (
    points: readonly WeightedShift[],
    on = factors,
  ): Generator<number, Float64Array[]> => workspace.scopedSteps(sample(on, points, system, probes));
  let shifts: Shift[] = shiftsFor(poles);
  let points = yield* frequencyRule(shifts, system.time);
  let energies = yield* sampled(points);
  function* onMovedDrift(): Generator<number, Float64Array[]> {
    return yield* sampled(points, adjointFactors(workspace, perturbed(system.drift), system.drift));
  }
  const rounding = disagreement(energies, yield* workspace.scopedSteps(onMovedDrift()));
  for (let doublings = 0; rounding <= MOST_ERROR && doublings <= MOST_DOUBLINGS; doublings++) {
    shifts = shifts.concat(shifts);
    const finerPoints = yield* frequencyRule(shifts, system.time);
    const finer = yield* sampled(finerPoints);
    const truncation = disagreement(finer, energies);
    if (truncation <= Math.max(GOOD_ENOUGH, 2 * rounding)) {
      return { points, error: SAFETY * (truncation + rounding + Number.EPSILON) };
    }
    [points, energies] = [finerPoints, finer];
  }
  throw new ConvergenceError(
    "The response of the drift could not be integrated over its frequencies.",
  );
}
