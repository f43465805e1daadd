import type { Block } from "./block.js";
import { addProduct } from "./product.js";

/** The recursive factorisations stop halving at this size. */
export const PANEL = 12;

/** About half of `size`, in whole panels, which the product's kernel divides evenly. */
export function halve(size: number): number {
  return Math.ceil(size / 2 / PANEL) * PANEL;
}

/**
 * X ← T⁻¹ X, reading only the named triangle of T. With `unit`, its diagonal is taken as ones.
 * Cost: n² multiply-adds for every two columns of X.
 */
export function solveTriangular(
  T: Block,
  X: Block,
  triangle: "lower" | "upper",
  unit = false,
): void {
  const n = T.rows;
  if (n <= PANEL) {
    const [corner, step] = triangle === "lower" ? [0, 8] : [(n - 1) * 8, -8];
    // prettier-ignore
    T.workspace.kernels.substitute(
      T.pointer + corner * (T.rowStep + T.columnStep), T.rowStep * step, T.columnStep * step,
      T.workspace.pointerTo(X.data) + corner * X.rowStep, X.rowStep * step, X.columnStep * 8,
      n, X.columns, Number(unit),
    );
    return;
  }
  const head = { at: 0, size: halve(n) };
  const tail = { at: head.size, size: n - head.size };
  const [first, second] = triangle === "lower" ? [head, tail] : [tail, head];
  const solved = X.part(first.at, 0, first.size, X.columns);
  const rest = X.part(second.at, 0, second.size, X.columns);
  solveTriangular(T.part(first.at, first.at, first.size, first.size), solved, triangle, unit);
  addProduct(rest, T.part(second.at, first.at, second.size, first.size), solved, -1);
  solveTriangular(T.part(second.at, second.at, second.size, second.size), rest, triangle, unit);
}
