import { isSymmetricOperator, type Entry, type SparseMatrix } from "@bilin/linalg";
import { diagonalBlocks, feedbackGroups } from "../system/structure.js";
import type { BilinearSystem } from "../system/system.js";
import { unitsWithoutGrowth } from "./growth.js";

/** New units are taken only if they shrink the matrices this much. A small gain can cost accuracy. */
const WORTH_RESCALING = 8;
const MOST_PASSES = 300;

/** A system in the states x_i / scales[i]. It has the same ρ and load for every set of channels. */
export interface EvenSystem {
  readonly system: BilinearSystem;
  /** Powers of two, so that nothing is rounded. Undefined if the system is the one that was given. */
  readonly scales?: Float64Array;
}

/** Multiplies entry (i, j) by `factor(i, j)`. */
export function scaleEntries(
  matrix: SparseMatrix,
  factor: (row: number, column: number) => number,
): SparseMatrix {
  const entries = matrix.entries.map(([i, j, value]): Entry => [i, j, value * factor(i, j)]);
  return { ...matrix, entries };
}

function ratiosOf(rows: Float64Array, columns: Float64Array): Float64Array {
  return rows.map((row, i) => (row > 0 && columns[i] > 0 ? row / columns[i] : 1));
}

function isNearOne(ratio: number): boolean {
  return ratio < 2 && ratio > 0.5;
}

/** Whether each state's row and column have about the same size, with the channels times `weight`. */
function isEven({ size, drift, channels }: BilinearSystem, weight: number): boolean {
  const [rows, columns] = [new Float64Array(size), new Float64Array(size)];
  const add = ({ entries }: SparseMatrix, factor: number): void => {
    for (const entry of entries) {
      rows[entry[0]] += Math.abs(entry[2] * factor);
      columns[entry[1]] += Math.abs(entry[2] * factor);
    }
  };
  add(drift.sparse, 1);
  for (const channel of channels) add(channel, weight);
  return ratiosOf(rows, columns).every(isNearOne);
}

/**
 * Osborne's balancing (1960), with every state taking half a step at once. The diagonal counts in both
 * sums, which stops it where nothing is to be gained. Returns by how much the entries' total fell.
 */
function balance(entries: readonly Entry[], scales: Float64Array): number {
  const totals: number[] = [];
  for (let isDone = false; !isDone && totals.length < MOST_PASSES;) {
    const [rows, columns] = [new Float64Array(scales.length), new Float64Array(scales.length)];
    for (const entry of entries) {
      const size = Math.abs(entry[2]) * (scales[entry[1]] / scales[entry[0]]);
      rows[entry[0]] += size;
      columns[entry[1]] += size;
    }
    totals.push(rows.reduce((sum, row) => sum + row));
    const ratios = ratiosOf(rows, columns);
    isDone = ratios.every(isNearOne);
    if (!isDone) ratios.forEach((ratio, i) => (scales[i] *= ratio ** 0.25));
  }
  return totals[0] / totals[totals.length - 1];
}

/** Units that shrink the drift and the channels, where the given ones differ by orders of magnitude. */
function evenScales(system: BilinearSystem): Float64Array | undefined {
  const { size, drift, channels } = system;
  // A channel's entries are roots of rates, and the mean rate does not depend on the units.
  const trace = drift.sparse.entries.reduce((sum, e) => (e[0] === e[1] ? sum + e[2] : sum), 0);
  const weight = Math.sqrt(Math.abs(trace) / size);
  if (isEven(system, weight)) return undefined;
  const noise = channels.flatMap((channel) => scaleEntries(channel, () => weight).entries);
  const all = drift.sparse.entries.concat(noise);

  // Between groups there is no balance to find.
  const groupOf = new Int32Array(size);
  feedbackGroups(drift, noise).forEach((group, g) => group.forEach((i) => (groupOf[i] = g)));
  const inside = all.filter((entry) => groupOf[entry[0]] === groupOf[entry[1]]);
  const found = new Float64Array(size).fill(1);
  const gain = balance(inside, found);
  const scales = found.map((scale) => 2 ** Math.round(Math.log2(scale)));
  return gain >= WORTH_RESCALING && scales.every((s) => s > 1e-60 && s < 1e60) ? scales : undefined;
}

function similar(matrix: SparseMatrix, scales: Float64Array): SparseMatrix {
  return scaleEntries(matrix, (i, j) => scales[j] / scales[i]);
}

/** The system in the states x_i / scales[i]. Its drift must have no rank-one term. */
export function inUnits(system: BilinearSystem, scales: Float64Array): BilinearSystem {
  const { size, drift, channels, time, outputRankOne, operatingPoints } = system;
  return {
    size,
    time,
    outputRankOne: outputRankOne && {
      left: outputRankOne.left,
      right: outputRankOne.right.map((value, j) => value * scales[j]),
    },
    operatingPoints: operatingPoints?.map((point) => point.map((value, i) => value / scales[i])),
    drift: { ...drift, sparse: similar(drift.sparse, scales) },
    channels: channels.map((channel) => similar(channel, scales)),
    input: scaleEntries(system.input, (i) => 1 / scales[i]),
    output: scaleEntries(system.output, (_, j) => scales[j]),
  };
}

/** Units in which no group of states amplifies a disturbance by many decades. */
function growthScales(sparse: SparseMatrix): Float64Array | undefined {
  if (isSymmetricOperator({ sparse })) return undefined;
  const groups = feedbackGroups({ sparse });
  const scales = new Float64Array(sparse.rows).fill(1);
  diagonalBlocks({ sparse }, groups).forEach((block, g) => {
    unitsWithoutGrowth(block.sparse)?.forEach((log, i) => (scales[groups[g][i]] = 2 ** log));
  });
  const isInRange = scales.every((scale) => scale > 1e-60 && scale < 1e60);
  return isInRange && scales.some((scale) => scale !== 1) ? scales : undefined;
}

/**
 * Rescales states whose units differ by orders of magnitude. Krylov methods get every entry of P to one
 * absolute accuracy, and would lose the small ones.
 */
export function evenUnits(system: BilinearSystem): EvenSystem {
  const { drift } = system;
  if (drift.rankOne) return { system };
  const even = evenScales(system);
  const calm = growthScales(even ? similar(drift.sparse, even) : drift.sparse);
  const scales = calm?.map((scale, i) => scale * (even?.[i] ?? 1)) ?? even;
  if (!scales) return { system };
  return { scales, system: inUnits(system, scales) };
}
