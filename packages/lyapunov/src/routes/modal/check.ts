import {
  ConvergenceError,
  largestEntry,
  scattered,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import {
  sumEnergies,
  type ComplexFactors,
  type EndMatrix,
  type WeightedShift,
} from "@bilin/linalg/internal";
import type { Pole } from "../../stability/poles.js";
import { scaleEntries } from "../../stability/units.js";
import { identityMatrix, type BilinearSystem } from "../../system/system.js";
import type { Probes } from "./probes.js";
import { frequencyRule, shiftsFor } from "./rule.js";
import { adjointFactors, outputRows, pooledInput, stacked, visibleDrift } from "./sweeps.js";

export interface CheckedRule {
  readonly points: readonly WeightedShift[];
  /** The relative error of the energies that it gives, apart from rounding. */
  readonly truncation: number;
  /** Their relative error from rounding, for the B and C of the system that was checked. */
  readonly rounding: number;
}

/** A rule is taken as it is up to this error, or where rounding causes as much. */
const GOOD_ENOUGH = 1e-11;
/** Rounding is measured by one random trial, and another may well differ by this factor. */
const ROUNDING_SPREAD = 30;
/** Beyond this error, elimination without pivoting has failed, or the drift is too stiff. */
const MOST_ERROR = 1e-5;
const MOST_DOUBLINGS = 2;
/** The check sees a few random sums, so it may miss the worst entry by some factor. */
const SAFETY = 10;
/** How many random sums of the read vectors are tried, and how many of the outputs. */
const TRIALS = 3;

/** `count` random sums of a matrix's rows. */
function randomSums({ rows, columns, entries, rankOne }: EndMatrix, count: number): EndMatrix {
  const weights = scattered(count * rows);
  const trials = Array.from({ length: count }, (_, trial) => weights.subarray(trial * rows));
  const along = (row: Float64Array): number =>
    rankOne?.left.reduce((sum, u, i) => sum + u * row[i], 0) ?? 0;
  return {
    rows: count,
    columns,
    entries: trials.flatMap((row, trial) =>
      entries.map(([i, j, value]): Entry => [trial, j, row[i] * value]),
    ),
    rankOne: rankOne && { ...rankOne, left: trials.map(along) },
  };
}

/** Each row divided by its largest entry. */
function withUnitRows(matrix: SparseMatrix): SparseMatrix {
  const largest = new Float64Array(matrix.rows);
  for (const [i, , value] of matrix.entries) largest[i] = Math.max(largest[i], Math.abs(value));
  return scaleEntries(matrix, (i) => 1 / largest[i]);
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
 * Samples of what the route will compute, in lists: the energy between each write vector and random sums
 * of the read vectors; the same with sums of the outputs; and the input's energy with either. The last list
 * is for random sums of all states, so that the rule is checked on modes that only another B or C meets.
 */
function* sample(
  factors: ComplexFactors,
  points: readonly WeightedShift[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, Float64Array[]> {
  const ports = probes.ports.length;
  const drift = visibleDrift(system, probes.links);
  // Without its rank-one term the drift has a pole at 0, which sums of its own rows do not see.
  const isWhole = drift.rankOne === system.drift.rankOne;
  const anywhere = randomSums(identityMatrix(system.size), 1);
  const general = isWhole ? anywhere : randomSums(withUnitRows(drift.sparse), 1);
  const separate = stacked(randomSums(probes.reads, TRIALS), general);
  const { matrix, rest, totals } = yield* sumEnergies(factors, points, {
    sides: stacked(separate, randomSums(outputRows(system), TRIALS)),
    separate: separate.rows,
    readers: stacked(probes.writes, anywhere),
    ...pooledInput(system),
    pausesRarely: true,
  });
  const read = new Float64Array(ports);
  for (let trial = 0; trial < TRIALS; trial++)
    read.forEach((_, port) => (read[port] += matrix.get(trial, port)));
  const lists = [read, rest.slice(0, ports), totals.slice(0, TRIALS), totals.slice(separate.rows)];
  return [...lists, Float64Array.of(matrix.get(TRIALS, ports))];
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

/** Samples the energies, and measures how far rounding moves them, by moving the drift's entries. */
function* sampleTwice(
  factors: ComplexFactors,
  points: readonly WeightedShift[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, { energies: Float64Array[]; rounding: number }> {
  const { workspace } = factors;
  const energies = yield* sample(factors, points, system, probes);
  const moved = adjointFactors(workspace, system, perturbed(visibleDrift(system, probes.links)));
  const rounding = disagreement(energies, yield* sample(moved, points, system, probes));
  if (rounding <= MOST_ERROR) return { energies, rounding };
  throw new ConvergenceError(
    "The response of the drift is too sensitive to rounding to be integrated.",
  );
}

/** The same rule with its rounding error for another B and C. */
export function* recheckedRule(
  factors: ComplexFactors,
  rule: CheckedRule,
  system: BilinearSystem,
  probes: Probes,
): Generator<number, CheckedRule> {
  const { rounding } = yield* factors.workspace.scopedSteps(
    sampleTwice(factors, rule.points, system, probes),
  );
  return { ...rule, rounding };
}

/**
 * A rule for these poles, with its measured error. Taking every shift twice squares a rule's error, so
 * the difference that this makes is the error, whether or not the poles were right.
 * Throws `ConvergenceError` if no rule of a sensible size is accurate.
 */
export function* checkedRule(
  factors: ComplexFactors,
  poles: readonly Pole[],
  system: BilinearSystem,
  probes: Probes,
): Generator<number, CheckedRule> {
  const { workspace } = factors;
  let shifts = shiftsFor(poles);
  let points = yield* frequencyRule(shifts, system.time);
  const first = yield* workspace.scopedSteps(sampleTwice(factors, points, system, probes));
  const { rounding } = first;
  let { energies } = first;
  for (let doublings = 0; doublings <= MOST_DOUBLINGS; doublings++) {
    shifts = shifts.concat(shifts);
    const finerPoints = yield* frequencyRule(shifts, system.time);
    const finer = yield* workspace.scopedSteps(sample(factors, finerPoints, system, probes));
    const truncation = disagreement(finer, energies);
    if (truncation <= Math.max(GOOD_ENOUGH, ROUNDING_SPREAD * rounding))
      return { points, truncation, rounding };
    [points, energies] = [finerPoints, finer];
  }
  throw new ConvergenceError(
    "The response of the drift could not be integrated over its frequencies.",
  );
}

/** The relative error to expect in K, z0, h and the floor. */
export function errorOf({ truncation, rounding }: CheckedRule): number {
  return SAFETY * (truncation + rounding + Number.EPSILON);
}
