import { Records } from "../records.js";
import type { Workspace } from "../workspace.js";
import type { Entry } from "./sparse-matrix.js";
import { tripletsOf, type Triplets } from "./triplets.js";

/** The kernels' record `Rows` for a matrix with `count` rows, with the lifetime of `Workspace.allocate`. */
export function layOutTriplets(workspace: Workspace, count: number, given: Triplets): Int32Array {
  const { rows } = given;
  const next = new Int32Array(count + 1);
  for (let e = 0; e < rows.length; e++) next[rows[e] + 1]++;
  for (let row = 0; row < count; row++) next[row + 1] += next[row];
  const starts = workspace.ints(next);
  const columns = workspace.ints(given.columns);
  const values = workspace.allocate(rows.length);
  for (let e = 0; e < rows.length; e++) {
    const at = next[rows[e]]++;
    columns[at] = given.columns[e];
    values[at] = given.values[e];
  }
  const memory = workspace.allocate(Records.numbersFor("Rows", 1));
  new Records(workspace, "Rows", memory).set(0, { count, starts, columns, values });
  return new Int32Array(memory.buffer, memory.byteOffset, 2 * memory.length);
}

/**
 * Lays entries out row by row for the kernels, with the lifetime of `Workspace.allocate`. The result
 * holds the number of rows, then pointers to where each row starts, the columns and the values.
 */
export function compressRows(
  workspace: Workspace,
  rows: number,
  entries: readonly Entry[],
): Int32Array {
  return layOutTriplets(workspace, rows, tripletsOf(entries));
}
