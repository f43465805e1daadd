import { Block } from "./block.js";
import { solveTriangular } from "./triangular.js";
import { addScaled, dot, setScaled } from "./vector.js";

/** Some rows of a matrix Y, and the U for which Y ≈ U · Y[rows]. U is the identity on those rows. */
export interface Skeleton {
  readonly rows: readonly number[];
  readonly weights: Block;
}

/**
 * The fewest rows of a row-major Y that give every other to within `tolerance` in length, as far as
 * Gram–Schmidt with pivoting finds them. Undefined if that takes more than `most`. What it allocates has
 * the lifetime of `Workspace.allocate`.
 */
export function chooseSkeleton(Y: Block, tolerance: number, most: number): Skeleton | undefined {
  const { workspace, rows: count } = Y;
  const rest = Y.copy();
  const remainders = Array.from({ length: count }, (_, i) => rest.row(i));
  const squares = remainders.map((row) => dot(workspace, row, row));
  const L = Block.zeros(workspace, count, Math.min(most, count));
  const rows: number[] = [];
  for (;;) {
    const largest = Math.max(0, ...squares);
    if (largest <= tolerance ** 2) break;
    if (rows.length >= most || Number.isNaN(largest)) return undefined;
    const pivot = squares.indexOf(largest);
    const direction = remainders[pivot];
    setScaled(workspace, direction, 1 / Math.sqrt(largest), direction);
    L.set(pivot, rows.length, Math.sqrt(largest));
    squares[pivot] = 0;
    for (let i = 0; i < count; i++) {
      if (squares[i] === 0) continue;
      const along = dot(workspace, remainders[i], direction);
      addScaled(workspace, remainders[i], -along, direction);
      L.set(i, rows.length, along);
      squares[i] = dot(workspace, remainders[i], remainders[i]);
    }
    rows.push(pivot);
  }

  // Y ≈ L Q, and Y[rows] = L[rows] Q with a triangular L[rows]. So U = L L[rows]⁻¹.
  const weights = L.part(0, 0, count, rows.length).copy();
  if (rows.length > 0) {
    solveTriangular(pickRows(weights, rows).transposed, weights.transposed, "upper");
  }
  return { rows, weights };
}

/** A copy of some rows of a row-major matrix, with the lifetime of `Workspace.allocate`. */
export function pickRows(A: Block, rows: readonly number[]): Block {
  const picked = Block.zeros(A.workspace, rows.length, A.columns);
  rows.forEach((row, i) => picked.row(i).set(A.row(row)));
  return picked;
}
