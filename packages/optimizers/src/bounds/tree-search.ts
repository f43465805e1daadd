import type { ObjectiveState } from "@bilin/lyapunov";
import { costOf, stepsWithin } from "../search/budget.js";
import { leadingGains } from "../search/gains.js";
import { greedyPath } from "../search/greedy-path.js";
import { solveCandidate, type Candidate, type Scope } from "../search/scope.js";
import { gainTactic, STEPS_PER_SOLVE } from "../search/work.js";
import { byFallingRate, leadingSum } from "./knapsack.js";
import { LazyState } from "./lazy-state.js";
import { costSymmetries, Orbits } from "./orbits.js";
import { optimalityTolerance, roundingMargin } from "./tolerance.js";

/**
 * The bound from `low` costs a step for each channel ruled out, and on some problems never prunes. So
 * its steps are rationed. It gets some to begin with, a few more for each node (more for an unstable
 * one, which is slow anyway), and many for each node that it prunes.
 */
const CREDIT = { initial: 100, perNode: 0.05, perUnstableNode: 4, perPruning: 20 };

/** A bound on the load must pass 1 by this much, since the load's gradient has only half its digits. */
const LOAD_MARGIN = 1e-6;

/** From an unstable state, a bound is one on the load: it rules out everything or nothing. */
function asExcess(high: ObjectiveState, bound: number): number {
  if (high.stable) return bound;
  return bound > 1 + LOAD_MARGIN ? Infinity : 0;
}

/**
 * Depth-first search over selections. A node has protected some channels, has ruled out others and
 * leaves the rest free. Supermodularity bounds it from two states: `high`, with the free channels
 * exposed, less their largest gains; and `low`, with them protected, plus their smallest harms.
 *
 * Once a channel is ruled out at a node, every selection that holds it and the node's protected
 * channels has been accounted for. So has every image of one under a symmetry.
 */
export class TreeSearch {
  nodes = 0;
  /** Whether the latest pass was cut short. */
  stopped = false;
  /** Where set, it is given each selection that is solved, and the best so far stays as it is. */
  collect?: (selection: Candidate) => void;
  private readonly chosen: number[] = [];
  private readonly isRuledOut: Uint8Array;
  private readonly orbits: Orbits;
  private readonly root: ObjectiveState;
  private readonly allProtected: LazyState;
  private readonly tactic: ReturnType<typeof gainTactic>;
  private goal = Infinity;
  /** A node whose bound reaches this is pruned. */
  private bar = Infinity;
  private stop: (free: number) => Promise<boolean> | boolean = () => false;
  private credit = CREDIT.initial;

  constructor(
    private readonly scope: Scope,
    private readonly limit: number,
    public best: Candidate,
  ) {
    const { objective, candidates, reuse } = scope;
    this.tactic = gainTactic(objective);
    this.isRuledOut = new Uint8Array(objective.size);
    this.orbits = new Orbits(reuse(costSymmetries), objective.size);
    this.root = greedyPath(scope).start(scope);
    this.allProtected = new LazyState(() => objective.start(candidates));
  }

  /** A bound that reaches this proves the best selection optimal. */
  get proofLevel(): number {
    const { excess } = this.best;
    return excess - optimalityTolerance(this.scope.objective, this.root.excess, excess);
  }

  /** Keeps `candidate` if it is clearly better than the best so far. */
  offer(candidate: Candidate): void {
    if (candidate.excess >= this.proofLevel) return;
    this.best = candidate;
    this.bar = Math.min(this.goal, this.proofLevel);
  }

  /**
   * Searches every node whose bound is below `goal`, or until `stop`, which is asked at each node.
   * Returns a lower bound on the excess either way, and it reaches the goal or the proof level if
   * the search finished.
   */
  async pass(goal: number, stop: TreeSearch["stop"]): Promise<number> {
    this.goal = goal;
    this.bar = Math.min(goal, this.proofLevel);
    this.stop = stop;
    this.stopped = false;
    return this.visit(this.root, this.allProtected, this.scope.candidates, this.limit);
  }

  private async visit(
    high: ObjectiveState,
    low: LazyState,
    inherited: readonly number[],
    left: number,
  ): Promise<number> {
    const { costs } = this.scope;
    const { isRuledOut, orbits } = this;
    this.nodes++;
    this.credit += high.stable ? CREDIT.perNode : CREDIT.perUnstableNode;
    let free = inherited;
    /** Takes the channels that have just been marked as ruled out off the free list. */
    const update = (): void => {
      const out = free.filter((channel) => isRuledOut[channel]);
      if (out.length === 0) return;
      free = free.filter((channel) => !isRuledOut[channel]);
      low = low.exposing(out);
    };

    for (const channel of free) if (costs[channel] > left) isRuledOut[channel] = 1;
    update();
    const scores = free.length > 0 ? await this.scoresAt(high, free, left) : new Float64Array();
    free = byFallingRate(free, scores, costs);
    const top = this.topOf(high, free);

    let bound = Infinity;
    for (;;) {
      // Forcing a channel in raises the bound by at least its shortfall from the marginal rate.
      const { sum, rate } = leadingSum(free, scores, costs, left);
      let rest = asExcess(high, top - sum);
      if (rest < this.bar) {
        for (const channel of free) {
          const forced = asExcess(high, top - sum + rate * costs[channel] - scores[channel]);
          if (forced < this.bar) continue;
          bound = Math.min(bound, forced);
          isRuledOut[channel] = 1;
        }
        update();
      }
      const surplus = costOf(costs, free) - left;
      if (rest < this.bar && surplus > 0) rest = Math.max(rest, this.lowBound(low, free, surplus));
      if (rest < this.bar) this.stopped ||= await this.stop(free.length);
      if (rest >= this.bar || this.stopped) {
        bound = Math.min(bound, rest);
        break;
      }
      if (surplus <= 0 && (free.length === 0 || free.length > STEPS_PER_SOLVE || !high.stable)) {
        bound = Math.min(bound, this.settle(free, rest));
        break;
      }
      bound = Math.min(bound, Math.max(rest, await this.branch(high, low, free, left, scores)));
      // Where all the free channels fit, nothing is gained by leaving one out.
      if (surplus <= 0) break;
      orbits.spreadFrom(free[0], isRuledOut);
      update();
    }
    for (const channel of inherited) isRuledOut[channel] = 0;
    return bound;
  }

  /** The bound over the selections that protect the first free channel. */
  private async branch(
    high: ObjectiveState,
    low: LazyState,
    [channel, ...others]: readonly number[],
    left: number,
    gains: Float64Array,
  ): Promise<number> {
    const { objective, costs } = this.scope;
    const remaining = left - costs[channel];
    if (high.stable && others.every((other) => costs[other] > remaining)) {
      const margin = roundingMargin(objective, high.excess);
      return this.settle([channel], high.excess - gains[channel] - margin);
    }
    const child = high.fork();
    child.protect(channel);
    this.chosen.push(channel);
    this.orbits.protect(channel, this.isRuledOut);
    const bound = await this.visit(child, low, others, remaining);
    this.orbits.release(channel);
    this.chosen.pop();
    return bound;
  }

  /** The excess with `added` protected too. It is solved afresh unless `bound` already rules it out. */
  private settle(added: readonly number[], bound: number): number {
    if (bound >= this.bar) return bound;
    const leaf = solveCandidate(this.scope.objective, [...this.chosen, ...added]);
    if (this.collect) this.collect(leaf);
    else this.offer(leaf);
    return leaf.excess;
  }

  /** What the scores of the free channels are subtracted from: the excess, or else the load. */
  private topOf(high: ObjectiveState, free: readonly number[]): number {
    const { objective } = this.scope;
    if (high.stable) return high.excess - roundingMargin(objective, high.excess);
    if (free.length === 0) return Infinity;
    return objective.promises.convexLoad ? high.load() : 0;
  }

  private scoresAt(
    high: ObjectiveState,
    free: readonly number[],
    left: number,
  ): Float64Array | Promise<Float64Array> {
    if (!high.stable) return high.loadGradient();
    if (this.tactic === "all") return high.gains();
    const count = Math.max(1, stepsWithin(this.scope.costs, left));
    // An abort ends the search at its next node, and ceilings serve until then.
    return leadingGains(this.scope, high, free, count).catch((error: unknown) => {
      if (!this.scope.signal.aborted) throw error;
      return high.gainCeilings();
    });
  }

  /** The bound when free channels that cost `surplus` must be exposed; 0 if it is not worth its steps. */
  private lowBound(lazy: LazyState, free: readonly number[], surplus: number): number {
    const { objective, costs } = this.scope;
    const steps = 1 + lazy.pendingSteps();
    if (steps > this.credit || this.tactic === "singly" || this.scope.expired()) return 0;
    this.credit -= steps;
    const low = lazy.get();
    let bound = Infinity;
    if (low.stable) {
      const harms = low.harms();
      const order = free
        .filter((channel) => costs[channel] > 0)
        .sort((a, b) => harms[a] / costs[a] - harms[b] / costs[b] || 0);
      bound = low.excess + leadingSum(order, harms, costs, surplus).sum;
    }
    if (bound < Infinity) bound -= roundingMargin(objective, bound);
    if (bound >= this.bar) this.credit += CREDIT.perPruning;
    return bound;
  }
}
