import { Block } from "../dense/block.js";
import { factorLu, solveLu } from "../dense/lu.js";
import { addScaled, dot, largestEntry, orthonormalize } from "../dense/vector.js";
import { eigenvalues } from "../eigen/index.js";
import { ConvergenceError } from "../errors.js";
import { finish, type Workspace } from "../workspace.js";
import { pausesAs, withoutPauses } from "./pauses.js";

/** Writes A x into y, which starts as zeros. Both lie in the workspace. */
export type Operator = (x: Float64Array, y: Float64Array) => void;

/** An operator that may pause on the way. */
export type PausingOperator = (x: Float64Array, y: Float64Array) => Iterable<unknown>;

export interface Eigenpair {
  readonly value: number;
  /** Of unit length, with the sign that agrees with the starting vector. */
  readonly vector: Float64Array;
  /** An estimate of how far `value` moves, relative to itself, for a relative change in A. */
  readonly condition: number;
}

const MOST_PRODUCTS = 6000;

/** An orthonormal basis V of a Krylov space, and H = Vᵀ A V. It lasts as `Workspace.allocate` does. */
class KrylovBasis {
  readonly basis: Float64Array[];
  private readonly columns: Float64Array[] = [];
  private largest = 0;

  constructor(
    protected readonly workspace: Workspace,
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

  /** Takes in A times the last vector of the basis. */
  extend(product: Float64Array): void {
    const column = orthonormalize(this.workspace, this.basis, product);
    this.largest = Math.max(this.largest, largestEntry(column));
    this.columns.push(column);
    this.basis.push(product);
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

/** A Krylov basis that makes its own products. */
export class KrylovSpace extends KrylovBasis {
  constructor(
    workspace: Workspace,
    private readonly apply: Operator,
    start: Float64Array,
  ) {
    super(workspace, start);
  }

  growTo(dimension: number): void {
    while (this.dimension < dimension && !this.isInvariant) {
      const product = this.workspace.allocate(this.basis[0].length);
      this.apply(this.basis[this.dimension], product);
      this.extend(product);
    }
  }
}

/** The rightmost eigenvalue of H, its vector by inverse iteration, and its residual in A. */
function rightmostRitzPair(
  workspace: Workspace,
  space: KrylovBasis,
): Eigenpair & { residual: number } {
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
  const leak = space.isInvariant ? 0 : Math.abs(space.leak * vector[k - 1]);
  // Rounding can split a real eigenvalue into a close pair, but a wide pair has not converged.
  const isComplex = Math.abs(imaginary[best]) > 1e-7 * size;
  const residual = isComplex ? Infinity : leak / Math.max(Math.abs(value), 1e-6 * size);
  return { value, vector: vector.slice(), condition, residual };
}

/** An eigenpair that may not have converged. */
export interface RitzPair extends Eigenpair {
  /** Relative to the value. Infinite while the estimate is complex. */
  readonly residual: number;
  readonly products: number;
}

export interface ArnoldiLimits {
  readonly tolerance: number;
  readonly mostProducts?: number;
  /** The most vectors in the basis before it starts again from its best one. Default: 1,000. */
  readonly restart?: number;
  /** The products to make before the first estimate, which costs the cube of their number. Default: 12. */
  readonly leastProducts?: number;
}

/**
 * `rightmostEigenpair`, yielding the residual at each pause. Once its products run out, it returns its best
 * estimate. The basis lies on the workspace's stack during the pauses.
 */
export function* rightmostSteps(
  workspace: Workspace,
  apply: PausingOperator,
  start: Float64Array,
  { tolerance, mostProducts = MOST_PRODUCTS, leastProducts = 12, restart = 1000 }: ArnoldiLimits,
): Generator<number, RitzPair> {
  const widest = Math.max(20, Math.min(restart, Math.floor(2 ** 26 / start.length)));
  let products = 0;
  let residual = 1;
  function* cycle(from: Float64Array, limit: number): Generator<number, RitzPair> {
    const space = new KrylovBasis(workspace, from);
    for (let wanted = Math.min(leastProducts, limit); ;) {
      for (; space.dimension < wanted && !space.isInvariant; products++) {
        const product = workspace.allocate(from.length);
        yield* pausesAs(residual, apply(space.basis[space.dimension], product));
        space.extend(product);
      }
      const ritz = workspace.scoped(() => rightmostRitzPair(workspace, space));
      residual = ritz.residual;
      if (!(residual > tolerance) || wanted >= limit || space.isInvariant) {
        const vector = workspace.allocate(from.length);
        ritz.vector.forEach((weight, i) => addScaled(workspace, vector, weight, space.basis[i]));
        return { ...ritz, vector: vector.slice(), products };
      }
      // Go most of the way that the rate so far foretells.
      const foretold = wanted * (Math.log(tolerance) / Math.log(Math.min(residual, 0.9)) - 1);
      wanted = Math.min(limit, wanted + Math.ceil(Math.min(wanted / 2, 1 + 0.6 * foretold)));
    }
  }
  for (let from = start, left = mostProducts; ; left -= widest) {
    const found = yield* workspace.scopedSteps(cycle(from, Math.min(widest, left)));
    if (found.residual <= tolerance || left <= widest) return found;
    from = found.vector;
  }
}

/** The eigenpair of an estimate. Throws `ConvergenceError` unless its residual is within the tolerance. */
export function converged(estimate: RitzPair, tolerance: number): Eigenpair {
  const { value, vector, condition, residual, products } = estimate;
  if (residual <= tolerance) return { value, vector, condition };
  throw new ConvergenceError(`An eigenvalue did not converge in ${products} Arnoldi steps.`);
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
  const steps = rightmostSteps(workspace, withoutPauses(apply), start, { tolerance });
  return converged(finish(steps), tolerance);
}
