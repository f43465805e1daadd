// The Perron root of K D, which is the load, from products with K. general-perron.ts does without symmetry.
import { ConvergenceError, finish, largestEntry } from "@bilin/linalg";
import { productSteps, roughErrorOf, type Accuracy, type Response } from "../contract/response.js";
import { once } from "../support/remembering.js";
import { mapSteps, towards } from "../support/steps.js";
import { scaleBy } from "../support/vectors.js";
import type { KrylovBasis } from "./krylov-basis.js";
import { largestEigenpair, type Maps, type Ritz } from "./lanczos.js";
import type { Noise } from "./noise.js";

/** The relative error to aim for where products take next to no time, where they are quick, and where slow. */
const TOLERANCE = { negligible: 1e-12, quick: 1e-9, slow: 2e-8 };
/** The largest relative error that still counts as converged. */
export const ACCEPTED = 2e-7;
/** A full product with fewer multiply-adds takes next to no time, and one with more is slow. */
const NEGLIGIBLE_PRODUCT = 1e6;
const SLOW_PRODUCT = 1.5e8;
/** The multiply-adds that one iteration may take before the load is said to resist convergence. */
const MOST_WORK = 1.5e11;
/** However slow they are, Lanczos may take this many rough products. An interval would take 100 more. */
const LEAST_ROUGH_PRODUCTS = 240;

/** Where products are quick, an eigenvector is refined to this residual, so that equal channels tie in the gradient. */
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
    "The load does not converge on a network of this size. Try a part of the network.",
  );
}

/** Whether products take too long to spend them on digits that are not needed. */
export function hasSlowProducts(response: Response): boolean {
  return response.workOf("full") > SLOW_PRODUCT;
}

export function toleranceOf(response: Response): number {
  const { rounding } = response.errors;
  if (hasSlowProducts(response)) return Math.max(TOLERANCE.slow, rounding);
  const isNegligible = response.workOf("full") < NEGLIGIBLE_PRODUCT;
  return Math.max(isNegligible ? TOLERANCE.negligible : TOLERANCE.quick, rounding);
}

/** If the rough iteration stalled at this residual, the few full products that there is time for will too. */
export function hasStalled(response: Response, residual: number): boolean {
  return residual > 10 * roughErrorOf(response) && hasSlowProducts(response);
}

export function mostProducts(response: Response, accuracy: Accuracy): number {
  return Math.max(40, Math.min(3000, Math.floor(MOST_WORK / response.workOf(accuracy))));
}

/**
 * Where Lanczos's method starts. D I is the eigenvector itself where diffusive noise has variances in
 * proportion to the weights. Where D I is diagonal, D K I is as good, and `isSource` of the usual solve too.
 */
function startOf(
  { ports, identityImage }: Response,
  noise: Noise,
  weights: Float64Array,
): { start: Float64Array; isSource: boolean } {
  const plain = noise.apply(weights, ports.identity);
  const isDiagonal = plain.every((value, p) => value === 0 || ports.identity[p] !== 0);
  const start = identityImage && isDiagonal ? noise.apply(weights, identityImage) : plain;
  return { start: scaleBy(start, 1 / (largestEntry(start) || 1)), isSource: start !== plain };
}

/**
 * For symmetric K and D. Rough products find the vector, and full ones then need only a step or two,
 * because a Rayleigh quotient has the square of the vector's error. Yields the share done.
 * `keepBasis` is given the rough Krylov basis, if a solve could use it.
 */
export function* symmetricRoot(
  response: Response,
  noise: Noise,
  weights: Float64Array,
  keepBasis?: (basis: KrylovBasis) => void,
): Generator<number, PerronRoot> {
  const mapsAt = (accuracy: () => Accuracy): Maps => ({
    K: (x, result, residual) => productSteps(residual, response, x, accuracy(), false, result),
    D: (x, result) => noise.apply(weights, x, false, result),
    workspace: response.workspace,
  });
  const first = startOf(response, noise, weights);
  const roughMaps = { ...mapsAt(() => "rough"), keepBasis: first.isSource ? keepBasis : undefined };
  const fullMaps = mapsAt(() => "full");
  let { start } = first;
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
      const mayPolish = isConverged && !hasSlowProducts(response);
      const isExact = ({ residual, products }: Ritz): boolean =>
        residual <= VECTOR_TOLERANCE || products >= MOST_POLISHING;
      const { vector } = mayPolish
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
    // Where products are slow, the vector is left as rough as the eigenvalue allows.
    const isSettled = (ritz: Ritz): boolean =>
      ritz.residual <= target || (hasSlowProducts(response) && errorOf(ritz) <= tolerance / 4);
    const isDone = (ritz: Ritz): boolean => isSettled(ritz) || ritz.products >= most;
    const rough = yield* towards(target, largestEigenpair(roughMaps, start, isDone));
    if (rough.value > 0) [start, gap] = [rough.vector, rough.gap];
    // One full product gives the Rayleigh quotient, and a rough one is enough for the residual's length.
    const accuracies: Accuracy[] = ["full", "rough"];
    const inTurn = mapsAt(() => accuracies.shift() ?? "full");
    const checked = yield* mapSteps(
      largestEigenpair(inTurn, start, () => true),
      () => 1,
    );
    if (
      errorOf(checked) <= tolerance ||
      (!isSettled(rough) && hasStalled(response, rough.residual))
    )
      return rootFrom(checked);
  }
  const most = mostProducts(response, "full");
  const isDone = (ritz: Ritz): boolean => errorOf(ritz) <= tolerance || ritz.products >= most;
  return rootFrom(yield* towards(Math.sqrt(tolerance), largestEigenpair(fullMaps, start, isDone)));
}
