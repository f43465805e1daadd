import { Block } from "../dense/block.js";
import { stronglyConnected } from "../sparse/components.js";

/** Rows and columns `first` to `end` − 1. */
export interface Range {
  readonly first: number;
  readonly end: number;
}

/** Balancing is kept only if it shrinks the norm this much. A small gain can cost accuracy. */
const WORTH_BALANCING = 4;
const LARGEST_SCALE = 2 ** 100;

/** H[i][j] = A[order[i]][order[j]] is block upper triangular, with irreducible diagonal `blocks`. */
export function blockTriangular(A: Block): { H: Block; order: number[]; blocks: Range[] } {
  const n = A.rows;
  const predecessors = Array.from({ length: n }, (_, j) => {
    const list: number[] = [];
    for (let i = 0; i < n; i++) if (A.get(i, j) !== 0) list.push(i);
    return list;
  });
  // Sorting keeps a Hessenberg matrix as it is.
  const components = stronglyConnected(predecessors).map((list) => list.sort((a, b) => a - b));
  const order = components.flat();
  const H = Block.zeros(A.workspace, n, n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) H.data[i * n + j] = A.get(order[i], order[j]);
  }
  const blocks: Range[] = [];
  for (const { length } of components) {
    const first = blocks.at(-1)?.end ?? 0;
    blocks.push({ first, end: first + length });
  }
  return { H, order, blocks };
}

/** The largest absolute row sum of a diagonal block. */
export function blockNorm({ data, rowStep }: Block, { first, end }: Range): number {
  let largest = 0;
  for (let i = first; i < end; i++) {
    let sum = 0;
    for (let j = first; j < end; j++) sum += Math.abs(data[i * rowStep + j]);
    largest = Math.max(largest, sum);
  }
  return largest;
}

export function isSymmetricBlock(H: Block, { first, end }: Range): boolean {
  for (let i = first; i < end; i++) {
    for (let j = first; j < i; j++) if (H.get(i, j) !== H.get(j, i)) return false;
  }
  return true;
}

/**
 * H ← D⁻¹ H D, with powers of two that even out the rows and columns of one irreducible block (Parlett
 * and Reinsch, 1969), written to `scales`. Counting the diagonal stops it where nothing is to be gained.
 */
export function balance(H: Block, block: Range, scales: Float64Array): void {
  const { data, rows: n } = H;
  const rescale = (k: number, factor: number): void => {
    scales[k] *= factor;
    for (let i = 0; i < n; i++) {
      if (i === k) continue;
      data[i * n + k] *= factor;
      data[k * n + i] /= factor;
    }
  };
  const before = blockNorm(H, block);
  for (let changed = true, pass = 0; changed && pass < 100; pass++) {
    changed = false;
    for (let k = block.first; k < block.end; k++) {
      let row = 0;
      let column = 0;
      for (let i = block.first; i < block.end; i++) {
        row += Math.abs(data[k * n + i]);
        column += Math.abs(data[i * n + k]);
      }
      const factor = 2 ** Math.round(Math.log2(row / column) / 2);
      const isInRange = Math.max(scales[k] * factor, 1 / (scales[k] * factor)) <= LARGEST_SCALE;
      if (!isInRange || column * factor + row / factor >= 0.95 * (column + row)) continue;
      rescale(k, factor);
      changed = true;
    }
  }
  if (blockNorm(H, block) * WORTH_BALANCING <= before) return;
  for (let k = block.first; k < block.end; k++) if (scales[k] !== 1) rescale(k, 1 / scales[k]);
}
