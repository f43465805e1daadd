// The Perron root of K D, which is the load, from products with K. general-perron.ts does without symmetry.
import { ConvergenceError, finish, largestEntry } from "@bilin/linalg";
import { roughErrorOf, type Accuracy, type Response } from "../contract/response.js";
import { once } from "../support/remembering.js";
import { towards } from "../support/steps.js";
import { scaleBy } from "../support/vectors.js";
import { largestEigenpair, type Maps, type Ritz } from "./lanczos.js";
import type { Noise } from "./noise.js";

/** The relative error to aim for. */
const TOLERANCE = 1e-9;
/** The same where a product takes so few multiply-adds that more digits cost nothing. */
const SMALL_TOLERANCE = 1e-12;
const NEGLIGIBLE_WORK = 1e6;
/** The largest relative error that still counts as converged. */
export const ACCEPTED = 2e-7;
/** The multiply-adds that one iteration may take before the load is said to resist convergence. */
const PATIENCE = 1.5e11;
/** However dear they are, Lanczos may take this many rough products. An interval would take 100 more. */
const LEAST_ROUGH_PRODUCTS = 240;

/** Products count as cheap where the patience lasts for this many. */
const MANY_PRODUCTS = 1000;
/** Where they are cheap, an eigenvector is refined to this residual, so that equal channels tie in the gradient. */
const VECTOR_TOLERANCE = 1e-11;
const MOST_POLISHING = 60;

export interface PerronRoot {
  readonly value: number;
  /** An estimate of the relative error. */
  readonly error: number;
  readonly isConverged: boolean;
  /** The eigenvector of K D, and that of Kᵀ Dᵀ. */
  readonly right: () => Float64Array;
  readonly left: () => Float64Array;
  /** `right` by a rough product. Given only for symmetric K and D. */
  readonly sketch?: () => Float64Array;
}

export function unconverged(): ConvergenceError {
  return new ConvergenceError(
    "The load does not converge on the sparse route. Try a part of the network.",
  );
}

export function toleranceOf(response: Response): number {
  return Math.max(
    response.workOf("full") < NEGLIGIBLE_WORK ? SMALL_TOLERANCE : TOLERANCE,
    response.errors.rounding,
  );
}

/** Where many cheap products left this residual, a few dear ones will not settle it either. */
export function resists(response: Response, residual: number): boolean {
  return residual > 10 * roughErrorOf(response) && isDear(response);
}

/** Whether products take too long to spend them on digits that are not needed. */
export function isDear(response: Response): boolean {
  return mostProducts(response, "full") < MANY_PRODUCTS;
}

export function mostProducts(response: Response, accuracy: Accuracy): number {
  return Math.max(40, Math.min(3000, Math.floor(PATIENCE / response.workOf(accuracy))));
}

/**
 * For symmetric K and D. Rough products find the vector, and full ones then need only a step or two,
 * because a Rayleigh quotient has the square of the vector's error. Yields the share done.
 */
export function* symmetricRoot(
  response: Response,
  noise: Noise,
  weights: Float64Array,
): Generator<number, PerronRoot> {
  const mapsAt = (accuracy: () => Accuracy): Maps => ({
    K: (x, result) => response.apply(x, accuracy(), false, result),
    D: (x, result) => noise.apply(weights, x, false, result),
    workspace: response.workspace,
  });
  const [roughMaps, fullMaps] = [mapsAt(() => "rough"), mapsAt(() => "full")];
  // This start is the eigenvector itself where diffusive noise has variances in proportion to the weights.
  let start = noise.apply(weights, response.ports.identity);
  scaleBy(start, 1 / (largestEntry(start) || 1));
  const tolerance = toleranceOf(response);
  let gap = 0;
  const errorOf = (ritz: Ritz): number => {
    const gaps = [gap, ritz.gap].filter((known) => known > 0);
    return gaps.length === 0
      ? ritz.residual
      : Math.min(ritz.residual, ritz.residual ** 2 / Math.min(...gaps));
  };
  const rootFrom = (found: Ritz & { readonly vector: Float64Array }): PerronRoot => {
    const error = errorOf(found);
    const isConverged = error <= Math.max(ACCEPTED, tolerance);
    const right = once(() => {
      const isCheap = isConverged && !isDear(response);
      const isExact = ({ residual, products }: Ritz): boolean =>
        residual <= VECTOR_TOLERANCE || products >= MOST_POLISHING;
      const { vector } = isCheap
        ? finish(largestEigenpair(fullMaps, found.vector, isExact))
        : found;
      return response.apply(vector, "full");
    });
    const sketch = once(() => response.apply(found.vector, "rough"));
    return { value: found.value, error, isConverged, right, left: right, sketch };
  };

  if (response.errors.rough) {
    const target = roughErrorOf(response) / 2;
    const most = Math.max(LEAST_ROUGH_PRODUCTS, mostProducts(response, "rough"));
    const isDone = ({ residual, products }: Ritz): boolean =>
      residual <= target || products >= most;
    const rough = yield* towards(target, largestEigenpair(roughMaps, start, isDone));
    if (rough.value > 0) [start, gap] = [rough.vector, rough.gap];
    // One full product gives the Rayleigh quotient, and a rough one is enough for the residual's length.
    const accuracies: Accuracy[] = ["full", "rough"];
    const inTurn = mapsAt(() => accuracies.shift() ?? "full");
    const checked = finish(largestEigenpair(inTurn, start, () => true));
    if (errorOf(checked) <= tolerance || resists(response, rough.residual))
      return rootFrom(checked);
  }
  const most = mostProducts(response, "full");
  const isDone = (ritz: Ritz): boolean => errorOf(ritz) <= tolerance || ritz.products >= most;
  return rootFrom(yield* towards(Math.sqrt(tolerance), largestEigenpair(fullMaps, start, isDone)));
}
