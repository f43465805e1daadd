import { Block } from "../dense/block.js";
import { factorLu, solveLu } from "../dense/lu.js";
import { addScaled, dot, largestEntry, orthonormalize } from "../dense/vector.js";
import { eigenvalues } from "../eigen/index.js";
import { ConvergenceError } from "../errors.js";
import type { Workspace } from "../workspace.js";

/** Writes A x into y, which starts as zeros. Both lie in the workspace. */
export type Operator = (x: Float64Array, y: Float64Array) => void;

export interface Eigenpair {
  readonly value: number;
  /** Of unit length, with the sign that agrees with the starting vector. */
  readonly vector: Float64Array;
  /** An estimate of how far `value` moves, relative to itself, for a relative change in A. */
  readonly condition: number;
}

const MOST_PRODUCTS = 6000;

/** An orthonormal basis V of a Krylov space, and H = Vᵀ A V. It lasts as `Workspace.allocate` does. */
export class KrylovSpace {
  readonly basis: Float64Array[];
  private readonly columns: Float64Array[] = [];
  private largest = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly apply: Operator,
    start: Float64Array,
  ) {
    const scale = largestEntry(start);
    this.basis = [workspace.floats(start.map((value) => value / scale))];
    orthonormalize(workspace, [], this.basis[0]);
  }

  get dimension(): number {
    return this.columns.length;
  }

  /** The length of the part of A V that lies outside the space. */
  get leak(): number {
    return this.columns[this.dimension - 1][this.dimension];
  }

  /** Whether A maps the space into itself, as far as rounding can tell. */
  get isInvariant(): boolean {
    if (this.dimension === 0) return false;
    return this.dimension === this.basis[0].length || !(this.leak > 1e-15 * this.largest);
  }

  growTo(dimension: number): void {
    while (this.dimension < dimension && !this.isInvariant) {
      const product = this.workspace.allocate(this.basis[0].length);
      this.apply(this.basis[this.dimension], product);
      const column = orthonormalize(this.workspace, this.basis, product);
      this.largest = Math.max(this.largest, largestEntry(column));
      this.columns.push(column);
      this.basis.push(product);
    }
  }

  /** H − shift · I. */
  projection(shift = 0): Block {
    const k = this.dimension;
    const H = Block.zeros(this.workspace, k, k);
    this.columns.forEach((column, j) => {
      for (let i = 0; i < Math.min(k, j + 2); i++) H.set(i, j, column[i] - (i === j ? shift : 0));
    });
    return H;
  }
}

/** The rightmost eigenvalue of H, its vector by inverse iteration, and its residual in A. */
export function rightmostRitzPair(
  workspace: Workspace,
  space: KrylovSpace,
): Eigenpair & { error: number } {
  const k = space.dimension;
  const { real, imaginary } = eigenvalues(space.projection());
  const best = real.reduce((found, value, i) => (value > real[found] ? i : found), 0);
  const value = real[best];
  const size = Math.max(largestEntry(space.projection().data), 1e-280);
  let factors = factorLu(space.projection(value));
  for (let nudge = 1e-16; !factors; nudge *= 4) {
    factors = factorLu(space.projection(value + nudge * size));
  }
  const [vector, left] = [false, true].map((transposed) => {
    const x = workspace.allocate(k).fill(1);
    for (let pass = 0; pass < 3; pass++) {
      solveLu(factors, new Block(workspace, x, k, 1), transposed);
      const scale = (x[0] < 0 ? -1 : 1) * largestEntry(x);
      x.forEach((entry, i) => (x[i] = entry / scale));
    }
    orthonormalize(workspace, [], x);
    return x;
  });
  const condition = size / Math.abs(value * dot(workspace, left, vector));
  const residual = space.isInvariant ? 0 : Math.abs(space.leak * vector[k - 1]);
  // Rounding can split a real eigenvalue into a close pair, but a wide pair has not converged.
  const isComplex = Math.abs(imaginary[best]) > 1e-7 * size;
  const error = isComplex ? Infinity : residual / Math.max(Math.abs(value), 1e-6 * size);
  return { value, vector: vector.slice(), condition, error };
}

/**
 * The eigenvalue of A with the largest real part, which must be real, as a Perron root is. Arnoldi's
 * method, restarted when the basis outgrows its memory. `start` must lean on the eigenvector.
 * Throws `ConvergenceError` if the residual does not fall to `tolerance` times the eigenvalue.
 */
export function rightmostEigenpair(
  workspace: Workspace,
  apply: Operator,
  start: Float64Array,
  tolerance = 1e-12,
): Eigenpair {
  const widest = Math.max(20, Math.min(1000, Math.floor(2 ** 25 / start.length)));
  const cycle = (from: Float64Array): Eigenpair & { error: number } => {
    const space = new KrylovSpace(workspace, apply, from);
    for (let wanted = 12; ;) {
      space.growTo(wanted);
      const ritz = workspace.scoped(() => rightmostRitzPair(workspace, space));
      if (ritz.error > tolerance && wanted < widest && !space.isInvariant) {
        // Looking costs O(k³), so go most of the way that the rate so far foretells.
        const foretold = wanted * (Math.log(tolerance) / Math.log(Math.min(ritz.error, 0.9)) - 1);
        wanted = Math.min(widest, wanted + Math.ceil(Math.min(wanted / 2, 1 + 0.6 * foretold)));
        continue;
      }
      const vector = workspace.allocate(from.length);
      ritz.vector.forEach((weight, i) => addScaled(workspace, vector, weight, space.basis[i]));
      return { ...ritz, vector: vector.slice() };
    }
  };
  for (let products = 0, from = start; products < MOST_PRODUCTS; products += widest) {
    const { error, ...pair } = workspace.scoped(() => cycle(from));
    if (error <= tolerance) return pair;
    from = pair.vector;
  }
  throw new ConvergenceError(`An eigenvalue did not converge in ${MOST_PRODUCTS} Arnoldi steps.`);
}
