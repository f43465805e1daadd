import { withWorkspace } from "../workspace.js";
import { minimumDegree, type Ordering } from "./ordering.js";
import { LANES, ShiftedFactors } from "./shifted-factors.js";
import type { Entry, SparseMatrix } from "./sparse-matrix.js";

export interface SparseRow {
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

/** One step of Gaussian elimination, in the matrix's own numbering. */
export interface FactorRow {
  readonly row: number;
  /** The column of the pivot. */
  readonly column: number;
  readonly pivot: number;
  /** The multiples of earlier steps' rows that were taken from this row, by row. */
  readonly lower: SparseRow;
  /** What is left of the row, by column, without the pivot. */
  readonly upper: SparseRow;
}

export interface FactorOptions {
  /** Default: by minimum degree. */
  readonly ordering?: Ordering;
  /** A new entry (i, j) is left out when it is at most `drop` · √|a_ii a_jj|. Default: 0. */
  readonly drop?: number;
}

/**
 * The LU factors of a square canonical matrix, with threshold pivoting, as plain data in the order of
 * elimination. Undefined if a pivot vanishes.
 */
export function factorSparse(
  matrix: SparseMatrix,
  { ordering = minimumDegree(matrix), drop = 0 }: FactorOptions = {},
): FactorRow[] | undefined {
  const { position } = ordering;
  const dropScales = new Float64Array(matrix.rows);
  for (const [i, j, value] of matrix.entries) {
    if (i === j) dropScales[position[i]] = Math.sqrt(drop * Math.abs(value));
  }
  const negated = matrix.entries.map(([i, j, value]): Entry => [i, j, -value]);
  return withWorkspace((workspace) => {
    const factors = new ShiftedFactors(
      workspace,
      { sparse: { ...matrix, entries: negated } },
      1,
      ordering,
    );
    if (!factors.add([{ real: 0, imaginary: 0 }], drop > 0 ? dropScales : undefined))
      return undefined;
    const { values, columns, starts, pivots, reciprocals } = factors.stored(0);
    const original = new Int32Array(matrix.rows);
    position.forEach((place, index) => (original[place] = index));
    const columnOf = (name: number): number => original[name / (8 * LANES)];
    const rowWithPivotIn = new Int32Array(matrix.rows);
    pivots.forEach((name, step) => (rowWithPivotIn[columnOf(name)] = original[step]));
    const part = (at: number, indexOf: (name: number) => number): SparseRow => ({
      indices: Array.from(columns.subarray(starts[at], starts[at + 1]), indexOf),
      values: Array.from(values.subarray(starts[at], starts[at + 1])),
    });
    return Array.from(original, (row, step) => ({
      row,
      column: columnOf(pivots[step]),
      pivot: 1 / reciprocals[step],
      lower: part(2 * step, (name) => rowWithPivotIn[columnOf(name)]),
      upper: part(2 * step + 1, columnOf),
    }));
  });
}
