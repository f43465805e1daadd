import { addTo, equalVectors, lengthOf, sizeSeenBy } from "../support/vectors.js";
import type { Feedback } from "./feedback.js";

/** The solution z = z0 + K D z at one stable set of weights, or y = h + Kᵀ Dᵀ y. It is never changed. */
export interface Solved {
  readonly weights: Float64Array;
  readonly vector: Float64Array;
  /** D z by its length, and by what the readout sees of it. */
  readonly sizes: readonly number[];
  /** The relative residual of s = D z0 + D K s, for s = D z, in the worse of those two measures. */
  readonly residual: number;
}

/** The relative residual of a solve. */
export const TOLERANCE = 1e-9;
/** The same where the output is far from the input, and gains are tiny entries of the solution. */
export const DISTANT_TOLERANCE = 1e-24;
/** The most solutions to keep, and the most numbers in all of them. */
const MOST_KEPT = 24;
const MOST_NUMBERS = 2 ** 23;
/** The tolerance for a small change is at most this many times that for the whole. */
const MOST_SLACK = 30;
/** Residuals add up from step to step. Beyond this many times the tolerance, a set is solved afresh. */
const MOST_DRIFT = 30;

function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += Math.abs(a[k] - b[k]);
  return sum;
}

/** The largest a_i / b_i, where 0 / 0 counts as 0. */
function largestRatio(a: readonly number[], b: readonly number[]): number {
  return Math.max(...a.map((value, i) => value && value / b[i]));
}

/** Solves for weights that are known to be stable, by correcting the nearest of the recent solutions. */
export class Solutions {
  private readonly noiseFree: Solved;
  private recent: Solved[] = [];

  /** `source` is z0 and `readout` is h, or the other way round for the adjoint. */
  constructor(
    private readonly feedback: Feedback,
    readonly source: Float64Array,
    private readonly readout: Float64Array,
    private readonly tolerance: number,
  ) {
    const weights = new Float64Array(feedback.noise.size);
    this.noiseFree = { weights, vector: source, residual: 0, sizes: [0, 0] };
  }

  /** Yields the share done. */
  *solve(weights: Float64Array): Generator<number, Solved> {
    const all = [this.noiseFree, ...this.recent];
    const equal = all.find((solved) => equalVectors(weights, solved.weights));
    if (equal) {
      this.remember(equal);
      return equal;
    }
    const distances = all.map((solved) => distance(weights, solved.weights));
    const nearest = all[distances.indexOf(Math.min(...distances))];
    this.remember(nearest);
    let solved = yield* this.correct(nearest, weights);
    if (nearest !== this.noiseFree && solved.residual > MOST_DRIFT * this.tolerance) {
      solved = yield* this.correct(this.noiseFree, weights);
    }
    this.remember(solved);
    return solved;
  }

  private remember(solved: Solved): void {
    if (solved === this.noiseFree) return;
    const room = Math.max(4, Math.min(MOST_KEPT, Math.floor(MOST_NUMBERS / this.source.length)));
    this.recent = [solved, ...this.recent.filter((other) => other !== solved)].slice(0, room);
  }

  /** z′ − z = K s, where s = (D′ − D) z + D′ K s. */
  private *correct(from: Solved, given: Float64Array): Generator<number, Solved> {
    const { noise, adjoint } = this.feedback;
    const weights = given.slice();
    const source = noise.apply(addTo(given.slice(), -1, from.weights), from.vector, adjoint);
    const sizesOf = (x: Float64Array): number[] => [lengthOf(x), sizeSeenBy(this.readout, x)];
    // A small change needs fewer digits of its own to leave the whole as accurate as it was.
    const share = Math.min(1, Math.max(1 / MOST_SLACK, largestRatio(sizesOf(source), from.sizes)));
    const change = yield* this.feedback.respond(
      weights,
      source,
      this.tolerance / share,
      this.readout,
    );
    const vector = addTo(change.image, 1, from.vector);
    const sizes = sizesOf(noise.apply(weights, vector, adjoint));
    const errors = sizesOf(change.solution).map(
      (size, i) => change.residual * size + from.residual * from.sizes[i],
    );
    return { weights, vector, sizes, residual: largestRatio(errors, sizes) };
  }
}
