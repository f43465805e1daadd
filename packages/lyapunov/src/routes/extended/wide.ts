// Double-double arithmetic (Dekker, 1971): a number is the unrounded sum of two doubles, which gives
// about 32 digits.
import type { SparsePlusRankOne } from "@bilin/linalg";

/** The relative rounding error of one operation on wide numbers. */
export const WIDE_EPSILON = Number.EPSILON ** 2;
/** Multiplying by this cuts a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** A row-major matrix whose entries are `high` + `low`, with `high` the nearest double. */
export class WideMatrix {
  readonly high: Float64Array;
  readonly low: Float64Array;

  constructor(
    readonly rows: number,
    readonly columns: number = rows,
  ) {
    this.high = new Float64Array(rows * columns);
    this.low = new Float64Array(rows * columns);
  }

  static from(values: ArrayLike<number>, rows: number, columns = rows): WideMatrix {
    const matrix = new WideMatrix(rows, columns);
    matrix.high.set(values);
    return matrix;
  }

  /** Adds `factor` times `count` entries of `source`, from position `from` on, to those from `to` on. */
  addRun(to: number, factor: number, source: WideMatrix, from: number, count: number): void {
    const { high, low } = this;
    const { high: sourceHigh, low: sourceLow } = source;
    const spread = SPLITTER * factor;
    const factorHead = spread - (spread - factor);
    const factorTail = factor - factorHead;
    for (let k = 0; k < count; k++) {
      const value = sourceHigh[from + k];
      const wide = SPLITTER * value;
      const head = wide - (wide - value);
      const tail = value - head;
      const product = factor * value;
      const productError =
        factorHead * head - product + factorHead * tail + factorTail * head + factorTail * tail;
      const before = high[to + k];
      const sum = before + product;
      const added = sum - before;
      const sumError = before - (sum - added) + (product - added);
      const rest = sumError + productError + low[to + k] + factor * sourceLow[from + k];
      // After cancellation `rest` can outweigh `sum`, so this sum needs its full error term too.
      const total = sum + rest;
      const taken = total - sum;
      high[to + k] = total;
      low[to + k] = sum - (total - taken) + (rest - taken);
    }
  }

  /** this += factor · other. Returns this. */
  add(other: WideMatrix, factor = 1): this {
    this.addRun(0, factor, other, 0, this.high.length);
    return this;
  }

  copy(): WideMatrix {
    const copy = WideMatrix.from(this.high, this.rows, this.columns);
    copy.low.set(this.low);
    return copy;
  }

  transposed(): WideMatrix {
    const { rows, columns } = this;
    const result = new WideMatrix(columns, rows);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) {
        result.high[j * rows + i] = this.high[i * columns + j];
        result.low[j * rows + i] = this.low[i * columns + j];
      }
    }
    return result;
  }

  /** The rows and columns with these indices. */
  part(indices: readonly number[]): WideMatrix {
    const size = indices.length;
    const result = new WideMatrix(size);
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        const at = indices[a] * this.columns + indices[b];
        result.high[a * size + b] = this.high[at];
        result.low[a * size + b] = this.low[at];
      }
    }
    return result;
  }

  /** Adds `factor` times `part` to the rows and columns with these indices. */
  addPart(indices: readonly number[], part: WideMatrix, factor: number): void {
    const size = indices.length;
    for (let a = 0; a < size; a++) {
      for (let b = 0; b < size; b++) {
        this.addRun(indices[a] * this.columns + indices[b], factor, part, a * size + b, 1);
      }
    }
  }

  /** The sum of the products of corresponding entries, rounded once at the end. */
  dot(other: WideMatrix): number {
    const sum = new WideMatrix(1);
    for (let at = 0; at < this.high.length; at++) {
      if (this.high[at] === 0) continue;
      sum.addRun(0, this.high[at], other, at, 1);
      sum.addRun(0, this.low[at], other, at, 1);
    }
    return sum.high[0];
  }

  /** The same for absolute values: the size of what cancels in `dot`. */
  absoluteDot(other: WideMatrix): number {
    return this.high.reduce((sum, value, at) => sum + Math.abs(value * other.high[at]), 0);
  }

  absolute(): WideMatrix {
    return WideMatrix.from(this.high.map(Math.abs), this.rows, this.columns);
  }
}

/** M X. Entries of M at one place add without rounding. */
export function times({ sparse, rankOne }: SparsePlusRankOne, X: WideMatrix): WideMatrix {
  const width = X.columns;
  const result = new WideMatrix(sparse.rows, width);
  for (const entry of sparse.entries) {
    result.addRun(entry[0] * width, entry[2], X, entry[1] * width, width);
  }
  if (rankOne) {
    const along = new WideMatrix(1, width);
    rankOne.right.forEach((value, j) => along.addRun(0, value, X, j * width, width));
    rankOne.left.forEach((value, i) => result.addRun(i * width, value, along, 0, width));
  }
  return result;
}

/** M X Mᵀ, for a symmetric X. */
export function congruence(M: SparsePlusRankOne, X: WideMatrix): WideMatrix {
  return times(M, times(M, X).transposed());
}

/** M Mᵀ. */
export function wideSquare(M: SparsePlusRankOne): WideMatrix {
  const { rows, columns, entries } = M.sparse;
  const transpose = new WideMatrix(columns, rows);
  for (const [i, j, value] of entries) transpose.high[j * rows + i] += value;
  if (M.rankOne) {
    const left = WideMatrix.from(M.rankOne.left, 1, rows);
    M.rankOne.right.forEach((value, j) => transpose.addRun(j * rows, value, left, 0, rows));
  }
  return times(M, transpose);
}
