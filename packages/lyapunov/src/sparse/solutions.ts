import { largestEntry } from "@bilin/linalg";
import type { Feedback } from "./feedback.js";
import { addTo } from "./vectors.js";

/** The solution z = z0 + K D z at one stable set of weights, or y = h + Kᵀ Dᵀ y. It is never changed. */
export interface Solved {
  readonly weights: Float64Array;
  readonly vector: Float64Array;
  /** The length of the residual in D z, and the same relative to D z. */
  readonly residual: number;
  readonly relativeResidual: number;
}

/** The most solutions to keep, and the most numbers in all of them. */
const MOST_KEPT = 24;
const MOST_NUMBERS = 2 ** 23;
/** Residuals add up from step to step. Beyond this many times the tolerance, a set is solved afresh. */
const MOST_DRIFT = 30;

function distance(a: Float64Array, b: Float64Array, limit: number): number {
  let sum = 0;
  for (let k = 0; k < a.length && sum < limit; k++) sum += Math.abs(a[k] - b[k]);
  return sum;
}

/** The ratio of a length to that of x, without squaring numbers that may be tiny. */
function relativeTo(length: number, x: Float64Array): number {
  const scale = largestEntry(x);
  if (length === 0 || scale === 0) return length === 0 ? 0 : Infinity;
  let sum = 0;
  for (let p = 0; p < x.length; p++) sum += (x[p] / scale) ** 2;
  return length / scale / Math.sqrt(sum);
}

/** Solves for weights that are known to be stable, by correcting the nearest of the recent solutions. */
export class Solutions {
  private readonly noiseFree: Solved;
  private recent: Solved[] = [];

  /** `source` is z0 or h. `tolerance` is for the residual, relative to what changes. */
  constructor(
    private readonly feedback: Feedback,
    readonly source: Float64Array,
    private readonly tolerance: number,
  ) {
    const weights = new Float64Array(feedback.noise.size);
    this.noiseFree = { weights, vector: source, residual: 0, relativeResidual: 0 };
  }

  /** Yields the share done. */
  *solve(weights: Float64Array): Generator<number, Solved> {
    let nearest = this.noiseFree;
    let least = distance(weights, nearest.weights, Infinity);
    for (const solved of this.recent) {
      const apart = distance(weights, solved.weights, least);
      if (apart < least) [nearest, least] = [solved, apart];
    }
    this.remember(nearest);
    if (least === 0) return nearest;
    let solved = yield* this.correct(nearest, weights);
    if (nearest !== this.noiseFree && solved.relativeResidual > MOST_DRIFT * this.tolerance) {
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
    const change = yield* this.feedback.respond(weights, source, this.tolerance);
    const vector = addTo(change.image, 1, from.vector);
    const residual = from.residual + change.residual;
    return {
      weights,
      vector,
      residual,
      relativeResidual: relativeTo(residual, noise.apply(weights, vector, adjoint)),
    };
  }
}
