import { canonical, transposeSparse, type Entry, type SparseMatrix } from "@bilin/linalg";
import type { Symmetry } from "../contract/objective.js";
import { wholeOutput, type BilinearSystem } from "../system/system.js";

/** Symmetries serve exhaustive searches, which larger systems are beyond. */
const MOST_STATES = 300;

/** F Fᵀ, row by row. */
function gram({ rows, columns, entries }: SparseMatrix): Float64Array {
  const product = new Float64Array(rows * rows);
  const byColumn = Array.from({ length: columns }, (): Entry[] => []);
  for (const entry of entries) byColumn[entry[1]].push(entry);
  for (const column of byColumn) {
    for (const [i, , u] of column) for (const [j, , v] of column) product[i * rows + j] += u * v;
  }
  return product;
}

/** The exchanges of channels that come from exchanging two states which nothing tells apart. */
export function twinSymmetries(system: BilinearSystem): Symmetry[] {
  const { size, drift, channels } = system;
  if (size > MOST_STATES) return [];
  const sparse = new Float64Array(size * size);
  for (const [i, j, value] of drift.sparse.entries) sparse[i * size + j] = value;
  // Most systems have no twins in their drift, and never need these.
  let ends: Float64Array[] | undefined;
  const vectors = drift.rankOne ? [drift.rankOne.left, drift.rankOne.right] : [];
  vectors.push(...(system.operatingPoints ?? []));
  const indexOf = new Map(channels.map(({ entries }, k) => [String(entries), k]));
  if (indexOf.size < channels.length) return [];

  const exchangeOf = (a: number, b: number): Symmetry => {
    const swap = (state: number): number => (state === a || state === b ? a + b - state : state);
    const keeps = (M: Float64Array): boolean => {
      for (let i = 0; i < size; i++) {
        if (M[a * size + i] !== M[b * size + swap(i)]) return false;
        if (M[i * size + a] !== M[swap(i) * size + b]) return false;
      }
      return true;
    };
    if (!keeps(sparse) || vectors.some((vector) => vector[a] !== vector[b])) return [];
    ends ??= [gram(system.input), gram(transposeSparse(wholeOutput(system)))];
    if (!ends.every(keeps)) return [];
    const pairs: [number, number][] = [];
    for (const [k, channel] of channels.entries()) {
      if (channel.entries.every(([i, j]) => swap(i) === i && swap(j) === j)) continue;
      const entries = channel.entries.map(([i, j, value]): Entry => [swap(i), swap(j), value]);
      const image = indexOf.get(String(canonical({ ...channel, entries }).entries));
      if (image === undefined) return [];
      if (k < image) pairs.push([k, image]);
    }
    return pairs;
  };

  const found: Symmetry[] = [];
  for (let b = 1; b < size; b++) {
    for (let a = 0; a < b && found.length < 1000; a++) {
      if (sparse[a * size + a] !== sparse[b * size + b]) continue;
      const symmetry = exchangeOf(a, b);
      if (symmetry.length > 0) found.push(symmetry);
    }
  }
  return found;
}
