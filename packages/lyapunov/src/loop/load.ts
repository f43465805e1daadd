import { ConvergenceError, largestEntry } from "@bilin/linalg";
import type { Response } from "../contract/response.js";
import { CRITICAL_LOAD } from "../contract/route.js";
import { equalVectors, inner, scaleBy } from "../support/vectors.js";
import { Feedback } from "./feedback.js";
import { generalRoot } from "./general-perron.js";
import { proveAbove } from "./load-bound.js";
import type { Noise } from "./noise.js";
import { ACCEPTED, isDear, symmetricRoot, type PerronRoot } from "./perron.js";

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

export interface LoadValue {
  readonly value: number;
  readonly interval?: readonly [number, number];
}

/** The load for any weights, with the last few remembered. Generators yield the share done. */
export class Loads {
  /** The first is kept for good: it is for every channel exposed, and so bounds all others. */
  private known: Known[] = [];
  private readonly symmetric: boolean;

  /** Without a `response`, no channel can feed back into itself, and the load is always 0. */
  constructor(private readonly loop?: { readonly response: Response; readonly noise: Noise }) {
    this.symmetric = loop !== undefined && loop.response.symmetric && loop.noise.symmetric;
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

  /** ∂λ/∂weight_k = λ yᵀ M_k x / yᵀ D x, for the Perron vectors x of K D and y of Kᵀ Dᵀ. */
  *gradient(weights: Float64Array): Generator<number, Float64Array> {
    const known = yield* this.atUnitScale(weights);
    if (!known || !this.loop || known.value === 0) return new Float64Array(weights.length);
    const shares = this.loop.noise.throughEach(known.left(), known.right());
    return scaleBy(shares, known.value / inner(shares, known.weights));
  }

  /** A bound from the loads at hand: the load grows with each weight, and in proportion to all of them. */
  bound(weights: Float64Array): number {
    if (this.isIdle(weights)) return 0;
    let least = Infinity;
    for (const known of this.known) {
      let ratio = 0;
      for (let k = 0; k < weights.length; k++) {
        if (weights[k] > ratio * known.weights[k]) ratio = weights[k] / known.weights[k];
      }
      if (ratio < Infinity) least = Math.min(least, ratio * known.high);
    }
    return least;
  }

  *isStable(weights: Float64Array): Generator<number, boolean> {
    if (this.bound(weights) < CRITICAL_LOAD) return true;
    const { value, interval = [value, value] } = yield* this.find(weights);
    if (interval[1] < CRITICAL_LOAD || interval[0] >= CRITICAL_LOAD)
      return interval[1] < CRITICAL_LOAD;
    const [low, high] = interval.map((end) => end.toPrecision(4));
    throw new ConvergenceError(
      `The load lies between ${low} and ${high} and resists convergence, so stability is undecided. Change the noise a little.`,
    );
  }

  /** Whether no exposed channel can feed back into itself. */
  private isIdle(weights: Float64Array): boolean {
    const starts = this.loop?.noise.starts;
    return !starts || weights.every((weight, k) => weight === 0 || starts[k] === starts[k + 1]);
  }

  /**
   * The root with every channel exposed, if these weights leave it as it is. That is usual on a large network,
   * whose eigenvector x lives in one small part. Lower weights cannot raise the load, and in a symmetric
   * system it keeps at least the share xᵀ D′ x / xᵀ D x.
   */
  private unmoved(response: Response, noise: Noise, weights: Float64Array): Known | undefined {
    const [first] = this.known;
    if (!first?.sketch || !isDear(response)) return undefined;
    if (weights.some((weight, k) => weight > first.weights[k])) return undefined;
    const shares = noise.throughEach(first.sketch(), first.sketch());
    const lost = 1 - inner(shares, weights) / inner(shares, first.weights);
    const error = first.error + lost;
    if (first.isConverged) return error <= ACCEPTED ? { ...first, weights, error } : undefined;
    const low = first.low * (1 - lost);
    const isAsNarrow = first.low - low <= MOST_WIDENING * (first.high - first.low);
    return isAsNarrow ? { ...first, weights, error, low, value: low } : undefined;
  }

  private *solve(
    response: Response,
    noise: Noise,
    weights: Float64Array,
  ): Generator<number, Known> {
    const findRoot = this.symmetric ? symmetricRoot : generalRoot;
    const root = yield* findRoot(response, noise, weights);
    const { value, error, isConverged } = root;
    if (isConverged) return { ...root, weights, low: value, high: value };
    const low = this.symmetric ? value : value * Math.max(0, 1 - 2 * error);
    const high = yield* proveAbove(root, weights, new Feedback(response, noise, false));
    return { ...root, weights, low, high };
  }

  private *atUnitScale(given: Float64Array): Generator<number, Known | undefined> {
    const scale = largestEntry(given);
    if (!this.loop || this.isIdle(given)) return undefined;
    const weights = given.slice();
    for (let k = 0; k < weights.length; k++) weights[k] /= scale;
    const found = this.known.find((known) => equalVectors(known.weights, weights));
    if (found) return found;

    const { response, noise } = this.loop;
    const known =
      this.unmoved(response, noise, weights) ?? (yield* this.solve(response, noise, weights));
    this.known = [...this.known.slice(0, 1), ...this.known.slice(1).slice(2 - MOST_KEPT), known];
    return known;
  }
}
