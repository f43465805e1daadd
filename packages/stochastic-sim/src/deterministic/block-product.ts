import type { SparsePlusRankOne } from "@bilin/linalg";

/** (S + left · rightᵀ) X for a block X of `width` columns, held row by row. It overwrites `product`. */
export function applyToBlock(
  { sparse, rankOne }: SparsePlusRankOne,
  block: Float64Array,
  width: number,
  product = new Float64Array(sparse.rows * width),
): Float64Array {
  product.fill(0);
  for (const entry of sparse.entries) {
    const to = entry[0] * width;
    const from = entry[1] * width;
    const weight = entry[2];
    for (let j = 0; j < width; j++) product[to + j] += weight * block[from + j];
  }
  if (rankOne) {
    const along = new Float64Array(width);
    for (let i = 0; i < sparse.rows; i++) {
      const right = rankOne.right[i];
      for (let j = 0; j < width; j++) along[j] += right * block[i * width + j];
    }
    for (let i = 0; i < sparse.rows; i++) {
      const left = rankOne.left[i];
      for (let j = 0; j < width; j++) product[i * width + j] += left * along[j];
    }
  }
  return product;
}
