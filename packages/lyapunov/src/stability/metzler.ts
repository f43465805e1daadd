// A Metzler matrix has no negative entry off its diagonal. Its rightmost eigenvalue is real and, in any
// units, lies between its least and its greatest row sum (Collatz and Wielandt). Unlike a computed
// eigenvalue, those bounds hold however far from normal the matrix is.
import {
  largestEntry,
  minimumDegree,
  ShiftedFactors,
  withWorkspace,
  type SparseMatrix,
} from "@bilin/linalg";
import { inLogUnits } from "./balance.js";

const MOST_FACTORISATIONS = 60;
const MOST_SOLVES = 60;
/** A vector whose entries span more than this is moved into the units before it underflows. */
const WIDEST_SPAN = 1e200;

/** Bounds on the rightmost eigenvalue: the extreme row sums in the units 2^logs. */
export interface Enclosure {
  readonly lower: number;
  readonly upper: number;
  /** How far rounding may move a row sum. */
  readonly rounding: number;
  readonly logs: Float64Array;
}

export function isMetzler({ entries }: SparseMatrix): boolean {
  return entries.every(([i, j, value]) => i === j || value >= 0);
}

export function rowSumBounds(
  matrix: SparseMatrix,
  logs: Float64Array = new Float64Array(matrix.rows),
): Enclosure {
  const sums = new Float64Array(matrix.rows);
  const sizes = new Float64Array(matrix.rows);
  for (const [i, , value] of inLogUnits(matrix, logs).entries) {
    sums[i] += value;
    sizes[i] += Math.abs(value);
  }
  return {
    lower: sums.reduce((a, b) => Math.min(a, b)),
    upper: sums.reduce((a, b) => Math.max(a, b)),
    rounding: matrix.rows * Number.EPSILON * largestEntry(sizes),
    logs,
  };
}

/** Inverse iteration from all ones, until the row sums agree or lie below `target`. */
function iterate(factors: ShiftedFactors, target: number): Float64Array {
  const shift = factors.shifts[0].real;
  let x = new Float64Array(factors.rows).fill(1);
  for (let count = 0; count < MOST_SOLVES; count++) {
    const y = new Float64Array(x.length);
    factors.solve(0, x, y);
    const largest = largestEntry(y);
    if (!y.every((value) => value > largest / WIDEST_SPAN)) break;
    // In the units y, row i sums to shift − x_i / y_i.
    const drops = x.map((value, i) => value / y[i]);
    const least = drops.reduce((a, b) => Math.min(a, b));
    x = y.map((value) => value / largest);
    if (shift - least < target || largestEntry(drops) < 1.001 * least) break;
  }
  return x;
}

/**
 * Narrows the bounds of an irreducible Metzler matrix by Noda's iteration (1971), until they meet or the
 * upper one is below `target`. Each shift lies above every row sum, so the solves need no pivoting and
 * keep the digits of their smallest entries.
 */
export function encloseRoot(matrix: SparseMatrix, start: Enclosure, target = -Infinity): Enclosure {
  const isDone = ({ lower, upper, rounding }: Enclosure): boolean =>
    upper < target || upper - lower <= rounding;
  if (isDone(start)) return start;
  const ordering = minimumDegree(matrix);
  let bounds = start;
  for (let count = 0; count < MOST_FACTORISATIONS && !isDone(bounds); count++) {
    const { logs, lower, upper, rounding } = bounds;
    const x = withWorkspace((workspace) => {
      const sparse = inLogUnits(matrix, logs);
      const factors = new ShiftedFactors(workspace, { sparse }, 1, ordering);
      const isFactored = factors.add([{ real: upper + 2 * rounding, imaginary: 0 }]);
      return isFactored ? iterate(factors, target) : undefined;
    });
    if (!x) break;
    const next = rowSumBounds(
      matrix,
      logs.map((log, i) => log + Math.log2(x[i] / x[0])),
    );
    const isStuck = next.upper >= upper && next.lower <= lower;
    bounds = next;
    if (isStuck && upper - lower < 1e3 * rounding) break;
  }
  return bounds;
}
