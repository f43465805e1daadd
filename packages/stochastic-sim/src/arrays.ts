import { largestEntry, type SparseMatrix, type SparsePlusRankOne } from "@bilin/linalg";
import type { BilinearSystem } from "@bilin/lyapunov";

/** The Euclidean norm, without overflow in the squares. */
export function euclideanNorm(values: Float64Array): number {
  const scale = largestEntry(values);
  return scale && scale * Math.sqrt(values.reduce((sum, value) => sum + (value / scale) ** 2, 0));
}

/** C, with its rank-one part. */
export function outputOperator({ output, outputRankOne }: BilinearSystem): SparsePlusRankOne {
  return { sparse: output, rankOne: outputRankOne };
}

export function groupByRow({ rows, entries }: SparseMatrix): [column: number, value: number][][] {
  const grouped = Array.from({ length: rows }, (): [number, number][] => []);
  for (const [row, column, value] of entries) grouped[row].push([column, value]);
  return grouped;
}

/** Turns one vector for each time into one series for each of `size` entries. */
export function toSeries(vectors: readonly Float64Array[], size: number): Float64Array[] {
  return Array.from({ length: size }, (_, i) => Float64Array.from(vectors, (vector) => vector[i]));
}
