import { layOutTriplets } from "../sparse/compressed.js";
import type { Entry } from "../sparse/sparse-matrix.js";
import { transposeTriplets, tripletsOf } from "../sparse/triplets.js";
import { Block } from "./block.js";
import { addScaled } from "./vector.js";

/** A tile's two operands, TILE × SPAN numbers each, stay in a 1 MiB cache. */
const TILE = 192;
const SPAN = 264;

/**
 * C += factor · A B. The three share a workspace, and C overlaps neither of the others. With
 * `lowerOnly`, entries above the diagonal of a row-major C may be left out.
 *
 * Fastest when A is row-major and B is the transpose of a row-major matrix.
 */
export function addProduct(C: Block, A: Block, B: Block, factor = 1, lowerOnly = false): void {
  if (C.columnStep !== 1) return addProduct(C.transposed, B.transposed, A.transposed, factor);
  const { rows, columns } = C;
  const depth = A.columns;
  if (rows === 0 || columns === 0 || depth === 0) return;
  const packs = A.columnStep !== 1 || B.rowStep !== 1;
  // A few rows fit the cache whole, and B then streams from memory in long runs.
  const span = packs ? SPAN : 2 * Math.ceil((TILE * SPAN) / Math.min(rows, TILE) / 2);
  const job = {
    tasks: Math.ceil(rows / TILE) * Math.ceil(columns / TILE),
    work: Math.max(rows, 4) * columns * depth,
    scratch: packs ? 2 * TILE * SPAN : 0,
  };
  // prettier-ignore
  C.workspace.run("productTile", job, [
    C.pointer, C.rowStep * 8,
    C.workspace.pointerTo(A.data), A.rowStep * 8, A.columnStep * 8,
    C.workspace.pointerTo(B.data), B.columnStep * 8, B.rowStep * 8,
    rows, columns, depth, factor, TILE, span, Number(lowerOnly),
  ]);
}

/** A B, as a new row-major matrix with the lifetime of `Workspace.allocate`. */
export function multiply(A: Block, B: Block): Block {
  const C = Block.zeros(A.workspace, A.rows, B.columns);
  addProduct(C, A, B);
  return C;
}

/** y += factor · A x for a whole symmetric A, of which only the lower triangle is read. */
export function addSymmetricProduct(y: Float64Array, A: Block, x: Float64Array, factor = 1): void {
  const { workspace, rows: size, pointer } = A;
  const tasks = Math.min(16, Math.ceil(size / 128));
  workspace.scoped(() => {
    const partials = Block.zeros(workspace, tasks, size);
    const job = { tasks, work: 2 * size ** 2 };
    workspace.run("symmetricPart", job, [
      partials.pointer,
      pointer,
      size,
      workspace.pointerTo(x),
      tasks,
    ]);
    for (let task = 0; task < tasks; task++) addScaled(workspace, y, factor, partials.row(task));
  });
}

/** I − K D for a whole, square, row-major K and the entries of D, with the lifetime of `Workspace.allocate`. */
export function identityLessProduct(K: Block, D: readonly Entry[]): Block {
  const { workspace, rows: size } = K;
  const target = Block.zeros(workspace, size, size);
  const byColumn = layOutTriplets(workspace, size, transposeTriplets(tripletsOf(D)));
  const height = 64;
  const job = { tasks: Math.ceil(size / height), work: 4 * size * (size + D.length) };
  workspace.run("identityLessProduct", job, [target.data, K.data, size, byColumn, height]);
  return target;
}
