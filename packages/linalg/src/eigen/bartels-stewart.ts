import { Block } from "../dense/block.js";
import { addProduct } from "../dense/product.js";
import { finish } from "../workspace.js";
import { realSchur, type SchurForm } from "./schur.js";

/** The recursion stops halving at this size. */
const LEAF = 24;
/** A solve pauses after work on this many rows, which is one row of tiles in a product. */
const PANEL = 192;

/** Replaces a square row-major X by (X + Xᵀ) / 2, or fills it from one triangle. */
export function symmetrize(X: Block, from: "both" | "lower" | "upper" = "both"): void {
  const [lower, upper] = { both: [0.5, 0.5], lower: [1, 0], upper: [0, 1] }[from];
  X.workspace.kernels.symmetrize(X.pointer, X.rowStep * 8, X.rows, lower, upper);
}

/** The blocks of a quasi-triangular matrix, cut near the middle but never through a complex pair. */
function split(T: Block): { k: number; rest: number; head: Block; corner: Block; tail: Block } {
  const middle = 6 * Math.round(T.rows / 12);
  const k = T.get(middle, middle - 1) === 0 ? middle : middle + 1;
  const rest = T.rows - k;
  const [head, corner, tail] = [
    T.part(0, 0, k, k),
    T.part(0, k, k, rest),
    T.part(k, k, rest, rest),
  ];
  return { k, rest, head, corner, tail };
}

/** Overwrites C with the solution of S X + X Tᵀ + C = 0 (the recursion of Jonsson and Kågström, 2002). */
function* solveSylvester(S: Block, T: Block, C: Block, scratch: number): Generator<void, void> {
  const { rows, columns } = C;
  if (Math.max(rows, columns) <= LEAF) {
    // prettier-ignore
    C.workspace.kernels.smallSylvester(
      S.pointer, T.pointer, T.rowStep * 8, C.pointer, C.rowStep * 8, rows, columns, scratch,
    );
  } else if (rows >= columns) {
    const { k, rest, head, corner, tail } = split(S);
    const [upper, lower] = [C.part(0, 0, k, columns), C.part(k, 0, rest, columns)];
    yield* solveSylvester(tail, T, lower, scratch);
    addProduct(upper, corner, lower);
    if (rows > PANEL) yield;
    yield* solveSylvester(head, T, upper, scratch);
  } else {
    const { k, rest, head, corner, tail } = split(T);
    const [left, right] = [C.part(0, 0, rows, k), C.part(0, k, rows, rest)];
    yield* solveSylvester(S, tail, right, scratch);
    addProduct(left, right, corner.transposed);
    if (columns > PANEL) yield;
    yield* solveSylvester(S, head, left, scratch);
  }
}

/** The same for S = T and a symmetric C, in half the time. */
function* solveSymmetric(T: Block, C: Block, scratch: number): Generator<void, void> {
  if (T.rows <= LEAF) {
    yield* solveSylvester(T, T, C, scratch);
    return symmetrize(C);
  }
  const { k, rest, head, corner, tail } = split(T);
  const [C11, C12, C22] = [C.part(0, 0, k, k), C.part(0, k, k, rest), C.part(k, k, rest, rest)];
  yield* solveSymmetric(tail, C22, scratch);
  addProduct(C12, corner, C22.transposed);
  yield* solveSylvester(head, tail, C12, scratch);
  C.part(k, 0, rest, k).assign(C12.transposed);
  addProduct(C11, corner, C12.transposed, 2);
  symmetrize(C11);
  if (T.rows > PANEL) yield;
  yield* solveSymmetric(head, C11, scratch);
}

/** Overwrites C with the solution of S X + X Sᵀ + C = 0, for S = T + shift · I. */
function* solveTriangular(
  T: Block,
  shift: number,
  C: Block,
  symmetric: boolean,
): Generator<void, void> {
  const scratch = C.workspace.allocate(20).byteOffset;
  const S = shift === 0 ? T : T.copy();
  for (let i = 0; i < T.rows; i++) S.set(i, i, T.get(i, i) + shift);
  yield* symmetric ? solveSymmetric(S, C, scratch) : solveSylvester(S, S, C, scratch);
}

/** A = V T V⁻¹, all row-major. */
interface Similarity {
  readonly T: Block;
  readonly V: Block;
  readonly inverse: Block;
}

/** X ← M X Mᵀ, a panel of rows at a time. */
function* transform(M: Block, X: Block, symmetric: boolean): Generator<void, void> {
  const { workspace, rows: n } = X;
  const half = Block.zeros(workspace, n, n);
  const panel = (whole: Block, top: number, columns = n): Block =>
    whole.part(top, 0, Math.min(PANEL, n - top), columns);
  for (let top = 0; top < n; top += PANEL) {
    if (top > 0) yield;
    addProduct(panel(half, top), panel(M, top), symmetric ? X.transposed : X);
  }
  for (let i = 0; i < n; i++) X.row(i).fill(0);
  for (let top = 0; top < n; top += PANEL) {
    if (top > 0) yield;
    const columns = symmetric ? Math.min(n, top + PANEL) : n;
    addProduct(panel(X, top, columns), panel(half, top), M.part(0, 0, columns, n).transposed);
  }
  if (symmetric) symmetrize(X, "lower");
}

/**
 * Solves Lyapunov equations in one matrix A from its Schur form (Bartels and Stewart, 1972). It holds
 * seven n×n matrices, with the lifetime of `Workspace.allocate`.
 */
export class LyapunovSolver {
  readonly schur: SchurForm;
  private readonly forward: Similarity;
  private readonly adjoint: Similarity;
  private readonly isDiagonal: boolean;

  /** `schur` is the Schur form of A, if it is at hand. */
  constructor(A: Block, schur: SchurForm = realSchur(A, { balanced: true })) {
    const { workspace, rows: n } = A;
    this.schur = schur;
    const { T, Q, scales } = this.schur;
    const square = (): Block => Block.zeros(workspace, n, n);
    this.forward = { T, V: square(), inverse: square() };
    // Reversing the order of the basis makes Tᵀ upper triangular again.
    this.adjoint = { T: square(), V: square(), inverse: square() };
    const { forward, adjoint } = this;
    let isDiagonal = true;
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        const mirror = n - 1 - j;
        forward.V.data[i * n + j] = adjoint.inverse.data[mirror * n + i] = Q.get(i, j) * scales[i];
        adjoint.V.data[i * n + mirror] = forward.inverse.data[j * n + i] = Q.get(i, j) / scales[i];
        adjoint.T.set(mirror, n - 1 - i, T.get(i, j));
        isDiagonal &&= i === j || T.get(i, j) === 0;
      }
    }
    this.isDiagonal = isDiagonal;
  }

  /** The largest real part of an eigenvalue. */
  get abscissa(): number {
    return this.schur.real.reduce((largest, part) => Math.max(largest, part), -Infinity);
  }

  /** Whether every eigenvalue lies left of the imaginary axis by more than rounding. */
  get isHurwitz(): boolean {
    return this.schur.real.every((part, k) => part < -this.schur.rounding[k]);
  }

  /**
   * Overwrites the row-major C with the solution X of A X + X Aᵀ + C = 0, or of Aᵀ X + X A + C = 0 if
   * `transposed`. C is taken to be symmetric unless told otherwise. X is not finite if two eigenvalues
   * of A sum to zero. With `shift`, A + shift · I stands for A. Cost: 3.5n³ multiply-adds.
   */
  solve(C: Block, { transposed = false, symmetric = true, shift = 0 } = {}): void {
    finish(this.solveSteps(C, { transposed, symmetric, shift }));
  }

  /** `solve`, with pauses. */
  *solveSteps(
    C: Block,
    { transposed = false, symmetric = true, shift = 0 } = {},
  ): Generator<void, void> {
    const { T, V, inverse } = transposed ? this.adjoint : this.forward;
    const { workspace, rows: n } = C;
    yield* workspace.scopedSteps(transform(inverse, C, symmetric));
    if (this.isDiagonal) {
      const values = transposed ? this.schur.real.toReversed() : this.schur.real;
      for (let i = 0; i < n; i++) {
        const row = C.row(i);
        for (let j = 0; j < n; j++) row[j] /= -(values[i] + values[j] + 2 * shift);
      }
    } else yield* workspace.scopedSteps(solveTriangular(T, shift, C, symmetric));
    yield* workspace.scopedSteps(transform(V, C, symmetric));
  }
}
