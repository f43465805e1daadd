import { largestEntry } from "@bilin/linalg";
import type { Response } from "../contract/response.js";
import { loadSlopes } from "../stability/load-conditioning.js";
import { equalVectors, inner } from "../support/vectors.js";
import { Feedback } from "./feedback.js";
import { generalRoot } from "./general-perron.js";
import { ratioOf, solveInBasis, type KrylovBasis } from "./krylov-basis.js";
import { proveAbove } from "./load-bound.js";
import { boundFrom, type LoadValue, type PartialLoads } from "./loads.js";
import type { Noise } from "./noise.js";
import { ACCEPTED, hasSlowProducts, symmetricRoot, type PerronRoot } from "./perron.js";

const MOST_KEPT = 6;
/** An interval for the load serves for other weights too, if that widens it by this share at most. */
const MOST_WIDENING = 0.1;

/** The load at weights whose largest is 1. */
interface Known extends PerronRoot {
  readonly weights: Float64Array;
  /** Equal to `value` where that converged. `high` is proven. */
  readonly low: number;
  readonly high: number;
}

/** The load by Krylov iterations, with the last few remembered. */
export class KrylovLoads implements PartialLoads {
  /** The first is kept for good: it is for every channel exposed, and so bounds all others. */
  private known: Known[] = [];
  private readonly symmetric: boolean;
  /** The Krylov basis of the first load, until the first solve. */
  private kept?: { readonly basis: KrylovBasis; readonly weights: Float64Array };

  /** `groupOf` gives each state's group, if the system has several side by side. */
  constructor(
    private readonly response: Response,
    private readonly noise: Noise,
    private readonly groupOf?: Int32Array,
  ) {
    this.symmetric = response.symmetric && noise.symmetric;
  }

  *find(weights: Float64Array): Generator<number, LoadValue> {
    const scale = largestEntry(weights);
    const known = yield* this.atUnitScale(weights);
    if (!known) return { value: 0 };
    const value = scale * known.value;
    return known.isConverged
      ? { value }
      : { value, interval: [scale * known.low, scale * known.high] };
  }

  *gradient(weights: Float64Array): Generator<number, Float64Array> {
    const known = yield* this.atUnitScale(weights);
    if (!known || known.value === 0) return new Float64Array(weights.length);
    return loadSlopes(
      known.value,
      this.noise.throughEach(known.left(), known.right()),
      known.weights,
    );
  }

  bound(weights: Float64Array): number {
    if (this.isIdle(weights)) return 0;
    return Math.min(...this.known.map((known) => boundFrom(known.weights, known.high, weights)));
  }

  roughSolution(weights: Float64Array, source: Float64Array): Float64Array | undefined {
    const { kept } = this;
    this.kept = undefined;
    const scale = kept && ratioOf(weights, kept.weights);
    return scale ? solveInBasis(kept.basis, scale, source) : undefined;
  }

  /** Whether no exposed channel can feed back into itself. */
  private isIdle(weights: Float64Array): boolean {
    const { starts } = this.noise;
    return weights.every((weight, k) => weight === 0 || starts[k] === starts[k + 1]);
  }

  /**
   * The root with every channel exposed, if these weights leave it as it is. That is usual on a large network,
   * whose eigenvector x lives in one small part. Lower weights cannot raise the load, and in a symmetric
   * system it keeps at least the share xᵀ D′ x / xᵀ D x.
   */
  private unmoved(weights: Float64Array): Known | undefined {
    const { response, noise } = this;
    const [first] = this.known;
    if (!first?.sketch || !hasSlowProducts(response)) return undefined;
    if (weights.some((weight, k) => weight > first.weights[k])) return undefined;
    const shares = noise.throughEach(first.sketch(), first.sketch());
    const lost = 1 - inner(shares, weights) / inner(shares, first.weights);
    const error = first.error + lost;
    if (first.isConverged) return error <= ACCEPTED ? { ...first, weights, error } : undefined;
    const low = first.low * (1 - lost);
    const isAsNarrow = first.low - low <= MOST_WIDENING * (first.high - first.low);
    return isAsNarrow ? { ...first, weights, error, low, value: low } : undefined;
  }

  private *solve(weights: Float64Array): Generator<number, Known> {
    const { response, noise, groupOf } = this;
    const keepBasis = (basis: KrylovBasis): void => {
      this.kept = { basis, weights };
    };
    const root = this.symmetric
      ? yield* symmetricRoot(
          response,
          noise,
          weights,
          this.known.length === 0 ? keepBasis : undefined,
        )
      : yield* generalRoot(response, noise, weights, groupOf);
    const { value, error, isConverged } = root;
    if (isConverged) return { ...root, weights, low: value, high: value };
    const low = this.symmetric ? value : value * Math.max(0, 1 - 2 * error);
    const high = yield* proveAbove(root, weights, new Feedback(response, noise, false));
    return { ...root, weights, low, high };
  }

  private *atUnitScale(given: Float64Array): Generator<number, Known | undefined> {
    const scale = largestEntry(given);
    if (this.isIdle(given)) return undefined;
    const weights = given.slice();
    for (let k = 0; k < weights.length; k++) weights[k] /= scale;
    const found = this.known.find((known) => equalVectors(known.weights, weights));
    if (found) return found;

    const known = this.unmoved(weights) ?? (yield* this.solve(weights));
    this.known = [...this.known.slice(0, 1), ...this.known.slice(1).slice(2 - MOST_KEPT), known];
    return known;
  }
}
