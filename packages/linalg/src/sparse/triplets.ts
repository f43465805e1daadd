// Sparse matrices come in as lists of tuples. Inside this package they are three typed arrays.
import type { Entry, SparsePlusRankOne } from "./sparse-matrix.js";

/** Entry e has the value `values[e]` in row `rows[e]` and column `columns[e]`. Entries at the same place add. */
export interface Triplets {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** The same entries, with `room` for more after them. */
export function tripletsOf(entries: readonly Entry[], room = 0): Triplets {
  const count = entries.length + room;
  const [rows, columns, values] = [
    new Int32Array(count),
    new Int32Array(count),
    new Float64Array(count),
  ];
  for (let e = 0; e < entries.length; e++) {
    const entry = entries[e];
    rows[e] = entry[0];
    columns[e] = entry[1];
    values[e] = entry[2];
  }
  return { rows, columns, values };
}

export function transposeTriplets({ rows, columns, values }: Triplets): Triplets {
  return { rows: columns, columns: rows, values };
}

/**
 * −A without zeros, with each row and column moved to its `position`. A rank-one term becomes one more
 * unknown, t = rightᵀ x / scale, which goes last.
 */
export function negatedWithBorder(
  { sparse, rankOne }: SparsePlusRankOne,
  position: Int32Array,
  scale: number,
): Triplets {
  const last = sparse.rows;
  const { rows, columns, values } = tripletsOf(sparse.entries, rankOne ? 2 * last + 1 : 0);
  let count = 0;
  const add = (row: number, column: number, value: number): void => {
    if (value === 0) return;
    rows[count] = row;
    columns[count] = column;
    values[count] = value;
    count++;
  };
  for (let e = 0; e < sparse.entries.length; e++)
    add(position[rows[e]], position[columns[e]], -values[e]);
  if (rankOne) {
    for (let i = 0; i < last; i++) {
      add(position[i], last, -scale * rankOne.left[i]);
      add(last, position[i], rankOne.right[i]);
    }
    add(last, last, -scale);
  }
  return {
    rows: rows.subarray(0, count),
    columns: columns.subarray(0, count),
    values: values.subarray(0, count),
  };
}
