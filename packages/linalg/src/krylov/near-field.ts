import type { Block } from "../dense/block.js";
import { layOutTriplets } from "../sparse/compressed.js";
import { LANES } from "../sparse/shifted-factors.js";
import type { Entry } from "../sparse/sparse-matrix.js";
import { transposeTriplets, tripletsOf } from "../sparse/triplets.js";
import type { Workspace } from "../workspace.js";

const THRESHOLD = 0.01;
const MOST_PER_ROW = 32;
const DEGREE = 7;

/** The few entries of a square row-major K with |K_ij| above a hundredth of √|K_ii K_jj|. */
export function nearField(K: Block): Entry[] {
  const { workspace, rows: size } = K;
  return workspace.scoped(() => {
    const weights = workspace.allocate(size);
    for (let i = 0; i < size; i++) weights[i] = 1 / Math.sqrt(Math.abs(K.get(i, i)) || 1);
    const counts = workspace.ints(new Int32Array(size));
    const columns = workspace.ints(new Int32Array(size * MOST_PER_ROW));
    const height = 64;
    // prettier-ignore
    workspace.run("largeEntries", { tasks: Math.ceil(size / height), work: 4 * size ** 2 }, [
      K.pointer, size, weights.byteOffset, THRESHOLD, MOST_PER_ROW, height,
      counts.byteOffset, columns.byteOffset,
    ]);
    const entries: Entry[] = [];
    for (let i = 0; i < size; i++) {
      for (let at = i * MOST_PER_ROW; at < i * MOST_PER_ROW + counts[i]; at++) {
        entries.push([i, columns[at], K.data[i * size + columns[at]]]);
      }
    }
    return entries;
  });
}

/** A square sparse matrix laid out for `applySeries`, with the lifetime of `Workspace.allocate`. */
export function seriesFactor(
  workspace: Workspace,
  size: number,
  entries: readonly Entry[],
  transposed: boolean,
): Int32Array {
  const given = tripletsOf(entries);
  const { rows, columns, values } = transposed ? transposeTriplets(given) : given;
  const offsets = columns.map((column) => column * LANES * 8);
  return layOutTriplets(workspace, size, { rows, columns: offsets, values });
}

/**
 * Multiplies each row of a whole row-major matrix by the first terms of the series of (I − A B)⁻¹.
 * That is a preconditioner, whether or not the series converges.
 */
export function applySeries(vectors: Block, A: Int32Array, B: Int32Array): void {
  const { workspace, rows, columns, pointer } = vectors;
  const tasks = Math.ceil(rows / LANES);
  const job = { tasks, work: tasks * LANES * DEGREE * 16 * columns, scratch: 3 * LANES * columns };
  workspace.run("productSeries", job, [pointer, rows, A.byteOffset, B.byteOffset, DEGREE]);
}
