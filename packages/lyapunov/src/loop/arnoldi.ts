import { Workspace, type Eigenpair } from "@bilin/linalg";
import { KrylovSpace, rightmostRitzPair } from "@bilin/linalg/internal";
import { addTo } from "../support/vectors.js";

/** The basis holds at most this many numbers, and vectors. Then it starts again from its best vector. */
const MOST_BASIS = 2 ** 26;
const MOST_VECTORS = 300;

export interface Estimate extends Eigenpair {
  /** Relative to the value. Infinite while the estimate is complex. */
  readonly residual: number;
  readonly products: number;
}

/**
 * The rightmost eigenvalue of a map, by Arnoldi's method. Unlike linalg's `rightmostEigenpair`, it yields
 * the residual after every product, and returns its best estimate once it has made `most` of them.
 */
export function* rightmostEstimate(
  map: (x: Float64Array, result: Float64Array) => void,
  start: Float64Array,
  tolerance: number,
  most: number,
): Generator<number, Estimate> {
  const widest = Math.max(20, Math.min(MOST_VECTORS, Math.floor(MOST_BASIS / start.length)));
  const workspace = new Workspace(1);
  let products = 0;
  function* cycle(from: Float64Array, limit: number): Generator<number, Estimate> {
    const space = new KrylovSpace(workspace, map, from);
    let residual = 1;
    for (let nextLook = 1; ;) {
      space.growTo(space.dimension + 1);
      products++;
      const isLast = space.dimension >= limit || space.isInvariant;
      if (isLast || space.dimension >= nextLook) {
        // A look costs the cube of the dimension, so they get rarer.
        nextLook = space.dimension * 1.1;
        const { residual: error, ...pair } = workspace.scoped(() =>
          rightmostRitzPair(workspace, space),
        );
        residual = error;
        if (isLast || residual <= tolerance) {
          const vector = new Float64Array(from.length);
          pair.vector.forEach((weight, i) => addTo(vector, weight, space.basis[i]));
          return { ...pair, vector, residual, products };
        }
      }
      yield residual;
    }
  }
  try {
    for (let remaining = most, from = start; ; remaining -= widest) {
      const found = yield* workspace.scopedSteps(cycle(from, Math.min(widest, remaining)));
      if (found.residual <= tolerance || remaining <= widest) return found;
      from = found.vector;
    }
  } finally {
    workspace.dispose();
  }
}
