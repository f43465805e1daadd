import type { Evaluation } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import { protect } from "../../protect.js";
import type { ProtectResult, Selection } from "../../results.js";
import type { ProtectOptions } from "../../settings.js";
import type { Host } from "../host.js";
import { SumFunction } from "./sum.js";

/** Answers give an unstable scenario the share 0. The search ranks it below a stable one that gains nothing. */
const UNSTABLE_SHARE = -1e-6;

/** One scenario of a hedge. */
export interface ScenarioInput {
  readonly objective: SetFunction;
  /** For each purchase of the hedge, the objective's own; −1 where it has none. Default: the same number. */
  readonly places?: ArrayLike<number>;
  /** Given for all scenarios or for none. They need not add up to 1. */
  readonly probability?: number;
}

/** `protect` within the host's time. Once that is up, it gives a first selection in haste. */
export async function protectInTime(
  host: Host,
  objective: SetFunction,
  options: ProtectOptions,
): Promise<ProtectResult> {
  const { signal, threads, seed, progress } = host.settings;
  // A hedge shows no single steps, and on a large network each would cost a solve.
  const exactSteps = options.method === "exact" ? undefined : false;
  const settings = { threads, seed, progress, exactSteps, ...options };
  try {
    return await protect(objective, { ...settings, signal, timeLimit: host.secondsLeft });
  } catch (error) {
    if (!signal?.aborted) throw error;
    return protect(objective, { ...settings, timeLimit: 0 });
  }
}

/**
 * A scenario, and what its budget buys for it alone.
 *
 * A selection's share is its reduction of ρ over the best reduction. Where the scenario is unstable
 * without protection, it is the best ρ over the selection's ρ.
 */
export class Scenario {
  /** The objective on the purchases of the hedge. */
  readonly common: SumFunction;
  readonly before: Evaluation;
  /** The best selection found for it alone, and its ρ less the floor. */
  best: { readonly purchases: readonly number[]; readonly excess: number };
  /** No selection has a smaller excess. */
  least = 0;
  /** The effort that was spent on these two. */
  effort = 0;

  constructor(
    readonly objective: SetFunction,
    readonly places: ArrayLike<number>,
    costs: readonly number[],
    first: Selection,
  ) {
    this.common = new SumFunction([{ objective, places, weight: 1 }], costs);
    this.before = first.before;
    this.best = { purchases: [], excess: Infinity };
    this.adopt(first);
  }

  get isSolved(): boolean {
    return this.least >= this.best.excess;
  }

  /** Takes in a selection of the objective's own channels, and its certificate. */
  adopt({ protected: own, after, lowerBound, floor, optimal, certifiedShare }: Selection): void {
    const { before } = this;
    if (after.excess < this.best.excess) {
      const purchaseAt = new Map(Array.from(this.places, (place, purchase) => [place, purchase]));
      this.best = { purchases: own.map((place) => purchaseAt.get(place)!), excess: after.excess };
    }
    // The share keeps the digits that the bound loses beside a large floor.
    let least = lowerBound - floor;
    if (certifiedShare) least = before.excess - (before.excess - after.excess) / certifiedShare;
    this.least = optimal ? this.best.excess : Math.max(this.least, least);
  }

  /** The share of a selection with this excess, at most: it is judged by the best selection found. */
  shareAtMost(excess: number): number {
    return this.share(excess, this.best.excess);
  }

  /** The share that is proven: it is judged by the bound. */
  shareAtLeast(excess: number): number {
    return Math.min(1, this.share(excess, this.least));
  }

  /** From a stable set with this excess, `shareAtMost` rises by no more than this times the fall in ρ. */
  slope(excess: number): number {
    const { before, best, objective } = this;
    if (!before.stable) return 1 / (objective.floor + excess);
    return this.isIdle(best.excess) ? 0 : 1 / (before.excess - best.excess);
  }

  /** Whether a fall in excess to this is none, but for the error of the solves. */
  private isIdle(excess: number): boolean {
    return this.before.excess - excess <= 2 * this.before.excessError;
  }

  private share(excess: number, best: number): number {
    const { before, objective } = this;
    if (excess === Infinity) return UNSTABLE_SHARE;
    if (!before.stable)
      return excess <= best ? 1 : (objective.floor + best) / (objective.floor + excess);
    return this.isIdle(best) ? 1 : (before.excess - excess) / (before.excess - best);
  }
}
