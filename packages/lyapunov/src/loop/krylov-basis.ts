// The Krylov space in which Lanczos's method finds the load also holds the solution of s = c b + c D K s, for
// its start b and any scale c of the noise. That saves the first solve half of its products.
import { addTo, inner, lengthOf } from "../support/vectors.js";

/** Enough for a solve at a load of about 0.8. More would hold memory that is seldom used. */
export const MOST_BASIS_VECTORS = 16;
/** A solution is given only if its relative residual is below this. */
const USEFUL_RESIDUAL = 1e-4;
/** Two vectors count as parallel if they are so to this share of their length. */
const PARALLEL = 1e-10;

/** The first vectors of a Lanczos basis V, with D K V = V T + the last of `beside` times a further vector. */
export interface KrylovBasis {
  readonly vectors: readonly Float64Array[];
  /** The tridiagonal T. `beside[i]` joins rows i and i + 1. */
  readonly diagonal: readonly number[];
  readonly beside: readonly number[];
}

/** The factor by which x is a multiple of y. Undefined if it is none. */
export function ratioOf(x: Float64Array, y: Float64Array): number | undefined {
  const ratio = inner(x, y) / inner(y, y);
  return lengthOf(addTo(x.slice(), -ratio, y)) <= PARALLEL * lengthOf(x) ? ratio : undefined;
}

/**
 * s = V (I − scale · T)⁻¹ Vᵀ K source, which solves s = source + scale · D K s roughly. Undefined if the
 * source is no multiple of the first vector, or if the basis is too narrow.
 */
export function solveInBasis(
  { vectors, diagonal, beside }: KrylovBasis,
  scale: number,
  source: Float64Array,
): Float64Array | undefined {
  const size = vectors.length;
  // Eliminating from the last row up leaves each weight as a multiple of the one before it.
  const pivots = new Float64Array(size + 1).fill(Infinity);
  for (let i = size - 1; i >= 0; i--) {
    pivots[i] = 1 - scale * diagonal[i] - (scale * beside[i]) ** 2 / pivots[i + 1];
  }
  const weights = [1 / pivots[0]];
  for (let i = 1; i < size; i++) weights.push((scale * beside[i - 1] * weights[i - 1]) / pivots[i]);
  const residual = Math.abs(scale * beside[size - 1] * weights[size - 1]);
  const length = residual <= USEFUL_RESIDUAL ? ratioOf(source, vectors[0]) : undefined;
  if (length === undefined) return undefined;
  const solution = new Float64Array(source.length);
  vectors.forEach((vector, i) => addTo(solution, length * weights[i], vector));
  return solution;
}
