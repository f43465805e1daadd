// The Perron root of K D, which is the load, from products with K.
import { ConvergenceError, largestEntry, rightmostEigenpair, type Eigenpair } from "@bilin/linalg";
import { inEvenUnits } from "../perron.js";
import { largestEigenpair, type Ritz } from "./lanczos.js";
import type { Noise } from "./noise.js";
import type { Accuracy, SparseResponse } from "./response.js";
import { scaleBy } from "./vectors.js";

/** The relative error to aim for, and the largest that still counts as converged. */
const TOLERANCE = 1e-9;
const ACCEPTED = 2e-7;
/** The multiply-adds that one iteration may take before the load is said to resist convergence. */
const PATIENCE = 1.5e11;

export interface PerronRoot {
  readonly value: number;
  /** An estimate of the relative error. */
  readonly error: number;
  readonly isConverged: boolean;
  /** The eigenvector of K D, and that of Kᵀ Dᵀ. */
  readonly vectors: () => { readonly right: Float64Array; readonly left: Float64Array };
}

function mostProducts(response: SparseResponse, accuracy: Accuracy): number {
  return Math.max(40, Math.min(3000, PATIENCE / response.costOf(accuracy)));
}

/** Turns the steps of an iteration into the share of the way to `target`. */
function* towards<Result>(
  target: number,
  steps: Generator<Ritz, Result>,
): Generator<number, Result> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield Math.max(0, Math.min(1, Math.log(step.value.residual) / Math.log(target)));
  }
}

/**
 * For symmetric K and D. Rough products find the vector, and full ones then need only a step or two,
 * because a Rayleigh quotient has the square of the vector's error. Yields the share done.
 */
export function* symmetricRoot(
  response: SparseResponse,
  noise: Noise,
  weights: Float64Array,
): Generator<number, PerronRoot> {
  const K = (accuracy: Accuracy) => (x: Float64Array) => response.apply(x, accuracy);
  const D = (x: Float64Array): Float64Array => noise.apply(weights, x);
  // This start is the eigenvector itself where diffusive noise has variances in proportion to the weights.
  let start = D(response.layout.identity);
  scaleBy(start, 1 / (largestEntry(start) || 1));
  let gap = 0;
  let limit = mostProducts(response, "full");
  if (response.hasRough) {
    const target = response.roughError / 2;
    const most = mostProducts(response, "rough");
    const isDone = ({ residual, products }: Ritz): boolean =>
      residual <= target || products >= most;
    const rough = yield* towards(target, largestEigenpair(K("rough"), D, start, isDone));
    if (rough.value > 0) [start, gap] = [rough.vector, rough.gap];
    // Where many cheap products did not settle it, a few dear ones will not either.
    if (rough.residual > target && limit < 1000) limit = 2;
  }
  const errorOf = (ritz: Ritz): number => {
    const gaps = [gap, ritz.gap].filter((known) => known > 0);
    return gaps.length === 0
      ? ritz.residual
      : Math.min(ritz.residual, ritz.residual ** 2 / Math.min(...gaps));
  };
  const tolerance = Math.max(TOLERANCE, response.roundingError);
  const isDone = (ritz: Ritz): boolean => errorOf(ritz) <= tolerance || ritz.products >= limit;
  const found = yield* towards(Math.sqrt(tolerance), largestEigenpair(K("full"), D, start, isDone));
  const error = errorOf(found);
  const vectors = (): ReturnType<PerronRoot["vectors"]> => {
    const right = response.apply(found.vector, "full");
    return { right, left: right };
  };
  return {
    value: found.value,
    error,
    isConverged: error <= Math.max(ACCEPTED, tolerance),
    vectors,
  };
}

/** Arnoldi's method on K D, or on Kᵀ Dᵀ, with state i measured in units of `scales[i]`. */
class Arnoldi {
  private readonly units: Float64Array;

  constructor(
    private readonly response: SparseResponse,
    private readonly noise: Noise,
    private readonly weights: Float64Array,
    private readonly adjoint: boolean,
    private readonly scales?: Float64Array,
  ) {
    const { first, second, size } = response.layout;
    const scaleOf = (unknown: number): number => scales?.[unknown] ?? 1;
    this.units = new Float64Array(size).map(
      (_, p) => (scaleOf(first[p]) * scaleOf(second[p])) ** (adjoint ? -1 : 1),
    );
  }

  /** Tightens the tolerance in stages, and returns the last pair that converged, with its tolerance. */
  run(): Eigenpair & { readonly tolerance: number } {
    const { response } = this;
    const isRough = response.hasRough && !this.scales;
    const stages: [Accuracy, number][] = isRough
      ? [
          ["rough", Math.max(1e-6, response.roughError / 2)],
          ["full", TOLERANCE],
        ]
      : [["full", TOLERANCE]];
    let best: (Eigenpair & { tolerance: number }) | undefined;
    for (const [accuracy, tolerance] of stages) {
      const pair = this.converge(accuracy, tolerance, best?.vector);
      if (pair)
        best = {
          ...pair,
          tolerance: Math.max(tolerance, accuracy === "rough" ? response.roughError : 0),
        };
    }
    const loose = best ? undefined : this.converge("rough", 1e-2);
    if (loose) best = { ...loose, tolerance: 1e-2 };
    if (!best)
      throw new ConvergenceError(
        "The load does not converge on the sparse route. Try a part of the network.",
      );
    return best;
  }

  /** The vector in the states' own units. */
  unscaled(vector: Float64Array): Float64Array {
    return vector.map((value, p) => value * this.units[p]);
  }

  private converge(
    accuracy: Accuracy,
    tolerance: number,
    start = this.response.layout.identity,
  ): Eigenpair | undefined {
    const { response, noise, weights, adjoint, units } = this;
    let remaining = mostProducts(response, accuracy);
    const apply = (x: Float64Array, y: Float64Array): void => {
      remaining--;
      if (remaining < 0) throw new ConvergenceError("Too many products.");
      const image = response.apply(
        noise.apply(weights, this.unscaled(x), adjoint),
        accuracy,
        adjoint,
      );
      for (let p = 0; p < y.length; p++) y[p] = image[p] / units[p];
    };
    try {
      return response.workspace.scoped(() =>
        rightmostEigenpair(response.workspace, apply, start, tolerance),
      );
    } catch (error) {
      if (error instanceof ConvergenceError) return undefined;
      throw error;
    }
  }
}

/** For any K and D whose Perron root is simple, or shared only by parts that do not drive one another. */
export function generalRoot(
  response: SparseResponse,
  noise: Noise,
  weights: Float64Array,
): PerronRoot {
  const { layout, unknowns } = response;
  const found = inEvenUnits((scales) => {
    const arnoldi = new Arnoldi(response, noise, weights, false, scales);
    const pair = arnoldi.run();
    const diagonal = new Float64Array(unknowns.states).map(
      (_, i) => pair.vector[layout.portAt(i, i)],
    );
    return { ...pair, diagonal, scales, right: arnoldi.unscaled(pair.vector) };
  });
  const vectors = (): ReturnType<PerronRoot["vectors"]> => {
    const arnoldi = new Arnoldi(response, noise, weights, true, found.scales);
    return { right: found.right, left: arnoldi.unscaled(arnoldi.run().vector) };
  };
  const error = found.value > 0 ? found.tolerance * Math.max(1, found.condition) : 0;
  return {
    value: Math.max(0, found.value),
    error,
    isConverged: found.tolerance <= TOLERANCE,
    vectors,
  };
}
