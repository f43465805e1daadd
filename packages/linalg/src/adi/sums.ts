// For a Hurwitz A, the solution of A X + X Aᵀ + Q = 0 is Σ_t F_t Q F_tᵀ over the ADI factors F_t.
// These functions take chosen entries of that sum without ever holding an F_t.
import { Block } from "../dense/block.js";
import { largestEntry } from "../dense/vector.js";
import { ConvergenceError } from "../errors.js";
import { writeRecord } from "../records.js";
import { layOutTriplets } from "../sparse/compressed.js";
import { LANES, ShiftedFactors } from "../sparse/shifted-factors.js";
import type { Entry, SparseMatrix, SparsePlusRankOne } from "../sparse/sparse-matrix.js";
import { tripletsOf } from "../sparse/triplets.js";
import { Numbering, type Pair } from "./pairs.js";

/** The largest ‖W‖² that is accepted afterwards. */
const TOLERANCE = 1e-12;

export interface Entries {
  /** X at each pair that was asked for. */
  readonly values: Float64Array;
  /** trace(C X Cᵀ). */
  readonly trace: number;
}

/** B or C. A rank-one term adds left · rightᵀ to it. */
export type EndMatrix = SparseMatrix & Pick<SparsePlusRankOne, "rankOne">;

function checkError(error: number): void {
  if (error <= TOLERANCE) return;
  throw new ConvergenceError(
    `The ADI iteration left a relative error of ${error.toExponential(1)}.`,
  );
}

function* shareDone(steps: Generator<number>, tasks: number): Generator<number> {
  for (const done of steps) yield done / tasks;
}

function evenTerms(factors: ShiftedFactors): number {
  return 2 * Math.ceil(factors.terms / 2);
}

/** How many indices a slice may use, for its scratch to stay near 100 MB. */
export function sliceWidth(factors: ShiftedFactors, indices: number): number {
  const batches = Math.floor(12e6 / (indices * evenTerms(factors) * LANES));
  return LANES * Math.max(1, Math.min(8, batches));
}

/**
 * The map from Q to X for the transpose of the factored matrix, in the orthonormal basis E_aa and
 * (E_ab + E_ba) / √2: a row for each pair of `slices`, in order, and a column for each of `columns`.
 * `symmetric` promises that the matrix is, and that rows and columns are the same pairs.
 * Yields the share done. Throws `ConvergenceError` if the factors fall short.
 */
export function* pairMap(
  factors: ShiftedFactors,
  slices: readonly (readonly Pair[])[],
  columns: readonly Pair[],
  symmetric: boolean,
): Generator<number, Block> {
  const { workspace, size } = factors;
  const { position } = factors.ordering;
  const table = [0, 0];
  const indices: number[] = [];
  const slots: number[] = [];
  let width = 0;
  for (const slice of slices) {
    const members = new Numbering<number>();
    for (const [a, b] of slice) slots.push(members.of(position[a]), members.of(position[b]));
    indices.push(...members.keys);
    table.push(indices.length, slots.length / 2);
    width = Math.max(width, LANES * Math.ceil(members.keys.length / LANES));
  }
  const kept = new Numbering<number>();
  const columnPairs = columns.flatMap(([a, b]) => [kept.of(position[a]), kept.of(position[b])]);
  const target = Block.zeros(workspace, slots.length / 2, columns.length);

  function* fill(): Generator<number> {
    const terms = evenTerms(factors);
    const errors = workspace.allocate(slices.length);
    const pointer = (values: number[]): number => workspace.ints(values).byteOffset;
    const job = {
      tasks: slices.length,
      work: terms * (indices.length * factors.fill + 2 * target.data.length),
      scratch: LANES * 5 * size + kept.keys.length * terms * (LANES + width),
    };
    // prettier-ignore
    yield* shareDone(workspace.steps("couplingSlice", job, [
      factors.record(0), factors.shifts.length, size, factors.rows, terms,
      slices.length, pointer(table), pointer(indices), pointer(slots),
      pointer(kept.keys), kept.keys.length, pointer(columnPairs), columns.length,
      Number(symmetric), target.pointer, errors.byteOffset,
    ]), job.tasks);
    checkError(largestEntry(errors));
  }
  yield* workspace.scopedSteps(fill());
  return target;
}

type Ordered = Pick<ShiftedFactors, "workspace" | "ordering">;

/** A matrix by rows for the kernels, with the states of its columns in the factors' order. */
export function layOutSparse({ workspace, ordering }: Ordered, matrix: SparseMatrix): Int32Array {
  const { rows, columns, values } = tripletsOf(matrix.entries);
  const moved = columns.map((state) => ordering.position[state]);
  return layOutTriplets(workspace, matrix.rows, { rows, columns: moved, values });
}

/** The same for C or Bᵀ, which may have a rank-one term. */
export function layOutRows(factors: Ordered, matrix: EndMatrix): number {
  const { workspace } = factors;
  const { position } = factors.ordering;
  const { left = [], right = [] } = matrix.rankOne ?? {};
  const ordered = workspace.allocate(right.length);
  right.forEach((value, state) => (ordered[position[state]] = value));
  return writeRecord(workspace, "RowsPlusRankOne", {
    sparse: layOutSparse(factors, matrix),
    left: matrix.rankOne ? workspace.floats(left) : 0,
    right: matrix.rankOne ? ordered : 0,
    rightLength: right.length,
  });
}

function sumOfSquares(values: readonly number[] = []): number {
  return values.reduce((sum, value) => sum + value ** 2, 0);
}

function* sweepColumns(
  factors: ShiftedFactors,
  shifts: number,
  [B, C]: readonly [EndMatrix, EndMatrix],
  pairs: readonly Pair[],
): Generator<number, Entries> {
  const { workspace, size } = factors;
  const { position } = factors.ordering;
  // The split depends on B alone, so the sums do not depend on the number of threads.
  const tasks = Math.min(64, Math.ceil(B.columns / LANES));
  const partial = Block.zeros(workspace, tasks, pairs.length + 2);
  const columnsOfB = {
    rows: B.columns,
    columns: B.rows,
    entries: B.entries.map(([i, j, value]): Entry => [j, i, value]),
    rankOne: B.rankOne && { left: B.rankOne.right, right: B.rankOne.left },
  };
  const work = B.columns * factors.terms * (factors.fill + pairs.length);
  // prettier-ignore
  yield* shareDone(workspace.steps("gramianSlice", { tasks, work, scratch: LANES * (5 * size + 2) }, [
    factors.record(0), shifts, size, factors.rows, tasks,
    layOutRows(factors, columnsOfB), layOutRows(factors, C),
    workspace.ints(pairs.flatMap(([a, b]) => [position[a], position[b]])).byteOffset,
    pairs.length, partial.pointer,
  ]), tasks);
  const sums = new Float64Array(partial.columns);
  for (let task = 0; task < tasks; task++) {
    const row = partial.row(task);
    for (let i = 0; i < sums.length; i++) sums[i] += row[i];
  }
  const energy =
    sumOfSquares(B.entries.map((entry) => entry[2])) +
    sumOfSquares(B.rankOne?.left) * sumOfSquares(B.rankOne?.right);
  if (energy > 0) checkError(sums[pairs.length + 1] / energy);
  return { values: sums.slice(0, pairs.length), trace: sums[pairs.length] };
}

export function isIdentity({ rows, columns, entries, rankOne }: EndMatrix): boolean {
  const isFull = !rankOne && rows === columns && entries.length === rows;
  return isFull && entries.every(([row, column, value]) => row === column && value === 1);
}

/**
 * Entries of X for Q = B Bᵀ. Yields the share done. Throws `ConvergenceError` if the factors fall
 * short. For a `symmetric` A and Q = I, X = −A⁻¹ / 2 takes one solve per column and no iteration.
 */
export function* solutionEntries(
  factors: ShiftedFactors,
  [B, C]: readonly [EndMatrix, EndMatrix],
  pairs: readonly Pair[],
  symmetric: boolean,
): Generator<number, Entries> {
  const { workspace, operator } = factors;
  function* sum(): Generator<number, Entries> {
    if (symmetric && !factors.time && isIdentity(B)) {
      const unshifted = new ShiftedFactors(workspace, operator, 1, factors);
      if (unshifted.add([{ real: 0, imaginary: 0 }])) {
        const { values, trace } = yield* sweepColumns(unshifted, 0, [B, C], pairs);
        return { values: values.map((value) => value / 2), trace: trace / 2 };
      }
    }
    return yield* sweepColumns(factors, factors.shifts.length, [B, C], pairs);
  }
  return yield* workspace.scopedSteps(sum());
}
