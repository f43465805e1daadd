// The load of a system is the largest among its groups of states that feed back on one another. Where one
// group drives another, an iteration on the whole would meet a defective eigenvalue, and return a root of
// the rounding error. So the groups are taken apart: see groups.ts.
import { ConvergenceError } from "@bilin/linalg";
import { CRITICAL_LOAD } from "../contract/route.js";

export interface LoadValue {
  readonly value: number;
  /** Given where the load resisted convergence. */
  readonly interval?: readonly [number, number];
}

/** The load of some of a system's groups, for any weights. Generators yield the share done. */
export interface PartialLoads {
  find(weights: Float64Array): Generator<number, LoadValue>;
  gradient(weights: Float64Array): Generator<number, Float64Array>;
  /** A bound from the loads at hand, without a solve. */
  bound(weights: Float64Array): number;
  /** Solves s = source + D K s roughly and without a product, if finding a load has left enough behind. */
  roughSolution?(weights: Float64Array, source: Float64Array): Float64Array | undefined;
}

/** A bound on the load at `weights`, given one at other weights: it grows with each, and in proportion to all. */
export function boundFrom(known: Float64Array, bound: number, weights: Float64Array): number {
  let ratio = 0;
  for (let k = 0; k < weights.length; k++) {
    if (weights[k] > ratio * known[k]) ratio = weights[k] / known[k];
  }
  return ratio < Infinity ? ratio * bound : Infinity;
}

/** The load of a whole system. Without any part, no channel can feed back into itself and it is always 0. */
export class Loads {
  constructor(private readonly parts: readonly PartialLoads[]) {}

  *find(weights: Float64Array): Generator<number, LoadValue> {
    const found = yield* this.ofEachPart(weights);
    const value = Math.max(0, ...found.map((load) => load.value));
    const [low, high] = [0, 1].map((end) =>
      Math.max(0, ...found.map((load) => load.interval?.[end] ?? load.value)),
    );
    return low < high ? { value, interval: [low, high] } : { value };
  }

  *gradient(weights: Float64Array): Generator<number, Float64Array> {
    const values = (yield* this.ofEachPart(weights)).map((load) => load.value);
    const heaviest = this.parts.at(values.indexOf(Math.max(...values)));
    return heaviest ? yield* heaviest.gradient(weights) : new Float64Array(weights.length);
  }

  bound(weights: Float64Array): number {
    return Math.max(0, ...this.parts.map((part) => part.bound(weights)));
  }

  /** See `PartialLoads`. Only a part that is the whole system can tell. */
  roughSolution(weights: Float64Array, source: Float64Array): Float64Array | undefined {
    return this.parts.length === 1 ? this.parts[0].roughSolution?.(weights, source) : undefined;
  }

  *isStable(weights: Float64Array): Generator<number, boolean> {
    if (this.bound(weights) < CRITICAL_LOAD) return true;
    const { value, interval = [value, value] } = yield* this.find(weights);
    if (interval[1] < CRITICAL_LOAD) return true;
    if (interval[0] >= CRITICAL_LOAD) return false;
    const [low, high] = interval.map((end) => end.toPrecision(4));
    throw new ConvergenceError(
      `The load lies between ${low} and ${high} and resists convergence, so stability is undecided. Change the noise a little.`,
    );
  }

  private *ofEachPart(weights: Float64Array): Generator<number, LoadValue[]> {
    const found: LoadValue[] = [];
    for (const part of this.parts) found.push(yield* part.find(weights));
    return found;
  }
}
