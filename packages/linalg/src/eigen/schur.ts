import { Block } from "../dense/block.js";
import { multiply } from "../dense/product.js";
import { largestEntry, setScaled } from "../dense/vector.js";
import { InputError } from "../errors.js";
import { finish } from "../workspace.js";
import { reduceToHessenberg } from "./hessenberg.js";
import { iterateFrancis, iterateSymmetric } from "./qr-iteration.js";
import { balance, blockNorm, blockTriangular, isSymmetricBlock, type Range } from "./structure.js";

/** Eigenvalues, in no order but this: a complex pair is adjacent, its positive member first. */
export interface Spectrum {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
  /** For each, the size of the change in the matrix that rounding may amount to. */
  readonly rounding: Float64Array;
}

/** A = D Q T Qᵀ D⁻¹, where D = diag(`scales`). The eigenvalues are in the order of T's diagonal. */
export interface SchurForm extends Spectrum {
  /** Upper triangular, but for a 2×2 block per complex pair. Diagonal if A is symmetric. */
  readonly T: Block;
  /** Orthogonal. */
  readonly Q: Block;
  /** Ones, unless balancing was asked for. */
  readonly scales: Float64Array;
}

/** Throws `InputError` unless A is square and finite. */
export function checkSquare(A: Block): void {
  if (A.rows !== A.columns) {
    throw new InputError("bad-shape", `The matrix is ${A.rows}×${A.columns}. Give a square one.`);
  }
  if (!Number.isFinite(A.workspace.scoped(() => largestEntry(A.copy().data)))) {
    throw new InputError("bad-matrix", "The matrix holds NaN or infinity. Give finite entries.");
  }
}

/** Passes on the shares that `steps` yields, as the part from `start` to `end` of a longer task. */
function* asPart(
  steps: Generator<number, void>,
  start: number,
  end: number,
): Generator<number, void> {
  for (const share of steps) yield start + share * (end - start);
}

/** Takes one diagonal block of H to Schur form, and records its eigenvalues. */
function* reduceBlock(
  H: Block,
  block: Range,
  spectrum: Spectrum,
  Qt?: Block,
): Generator<number, void> {
  const { first, end } = block;
  const size = end - first;
  const norm = blockNorm(H, block);
  const T = H.part(first, first, size, size);
  function* reduce(): Generator<number, void> {
    const iterate = isSymmetricBlock(H, block) ? iterateSymmetric : iterateFrancis;
    const unit = 2 ** Math.min(1000, Math.max(-1000, Math.round(Math.log2(norm))));
    // With rows a power of two apart, a column would fall into a few sets of the cache.
    const step = 16 * Math.floor((size + 7) / 16) + 8;
    const padded = Block.zeros(H.workspace, size, step).part(0, 0, size, size).assign(T);
    setScaled(H.workspace, padded.data, 1 / unit, padded.data);
    const [start, middle, last] = [first, first + size / 4, end].map((row) => row / H.rows);
    yield* asPart(reduceToHessenberg(padded, Qt), start, middle);
    yield* asPart(iterate(padded, Qt), middle, last);
    setScaled(H.workspace, padded.data, unit, padded.data);
    T.assign(padded);
  }
  if (size > 1) yield* H.workspace.scopedSteps(reduce());
  spectrum.rounding.fill(size * Number.EPSILON * norm, first, end);
  for (let k = 0; k < size; k++) {
    spectrum.real[first + k] = T.get(k, k);
    if (k === 0 || T.get(k, k - 1) === 0) continue;
    const height = Math.sqrt(Math.abs(T.get(k, k - 1))) * Math.sqrt(Math.abs(T.get(k - 1, k)));
    spectrum.imaginary.set([height, -height], first + k - 1);
  }
}

function emptySpectrum(size: number): Spectrum {
  const zeros = (): Float64Array => new Float64Array(size);
  return { real: zeros(), imaginary: zeros(), rounding: zeros() };
}

/**
 * The eigenvalues of a square matrix, which is not modified. It is first permuted to block triangular
 * form, so those of a triangular or acyclic matrix are exact.
 *
 * Cost: about 5n³ multiply-adds, for the largest irreducible block.
 * Failure: `InputError` unless A is square and finite; `ConvergenceError` at the iteration limit.
 */
export function eigenvalues(A: Block): Spectrum {
  return finish(eigenvalueSteps(A));
}

/** `eigenvalues`, pausing to yield the share done. */
export function* eigenvalueSteps(A: Block): Generator<number, Spectrum> {
  checkSquare(A);
  function* reduce(): Generator<number, Spectrum> {
    const { H, blocks } = blockTriangular(A);
    const spectrum = emptySpectrum(A.rows);
    const scales = new Float64Array(A.rows).fill(1);
    for (const block of blocks) {
      balance(H, block, scales);
      yield* reduceBlock(H, block, spectrum);
    }
    return spectrum;
  }
  return yield* A.workspace.scopedSteps(reduce());
}

/**
 * The real Schur form of a square matrix, which is not modified. T and Q have the lifetime of
 * `Workspace.allocate`. With `balanced`, a badly scaled matrix is rescaled first.
 *
 * Cost: about 12n³ multiply-adds. Failure: as for `eigenvalues`.
 */
export function realSchur(A: Block, { balanced = false } = {}): SchurForm {
  return finish(schurSteps(A, { balanced }));
}

/** `realSchur`, pausing to yield the share done. */
export function* schurSteps(A: Block, { balanced = false } = {}): Generator<number, SchurForm> {
  checkSquare(A);
  const { workspace, rows: n } = A;
  const { H: T, order, blocks } = blockTriangular(A);
  const Q = Block.zeros(workspace, n, n);
  const spectrum = emptySpectrum(n);
  const permutedScales = new Float64Array(n).fill(1);
  if (balanced) for (const block of blocks) balance(T, block, permutedScales);
  function* rotateBlock(block: Range): Generator<number, void> {
    const { first, end } = block;
    const size = end - first;
    const Qt = Block.zeros(workspace, size, size);
    for (let k = 0; k < size; k++) Qt.set(k, k, 1);
    yield* reduceBlock(T, block, spectrum, Qt);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) Q.set(order[first + i], first + j, Qt.get(j, i));
    }
    if (size === 1) return;
    const [above, right] = [T.part(0, first, first, size), T.part(first, end, size, n - end)];
    above.assign(multiply(above, Qt.transposed));
    right.assign(multiply(Qt, right));
  }
  for (const block of blocks) yield* workspace.scopedSteps(rotateBlock(block));
  const scales = new Float64Array(n);
  order.forEach((index, k) => (scales[index] = permutedScales[k]));
  return { T, Q, scales, ...spectrum };
}
