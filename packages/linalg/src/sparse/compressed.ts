import { Records } from "../records.js";
import type { Workspace } from "../workspace.js";
import type { Entry } from "./sparse-matrix.js";

/**
 * Lays entries out row by row for the kernels, with the lifetime of `Workspace.allocate`. The result
 * holds the number of rows, then pointers to where each row starts, the columns and the values.
 */
export function compressRows(
  workspace: Workspace,
  rows: number,
  entries: readonly Entry[],
): Int32Array {
  const next = new Int32Array(rows + 1);
  for (const entry of entries) next[entry[0] + 1]++;
  for (let row = 0; row < rows; row++) next[row + 1] += next[row];
  const starts = workspace.ints(next);
  const columns = workspace.ints(new Int32Array(entries.length));
  const values = workspace.allocate(entries.length);
  for (const entry of entries) {
    const at = next[entry[0]]++;
    columns[at] = entry[1];
    values[at] = entry[2];
  }
  const memory = workspace.allocate(Records.numbersFor("Rows", 1));
  new Records(workspace, "Rows", memory).set(0, { count: rows, starts, columns, values });
  return new Int32Array(memory.buffer, memory.byteOffset, 2 * memory.length);
}
