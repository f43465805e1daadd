import type { ObjectiveState } from "@bilin/lyapunov";
import { bestBy, capacity, perCost, stepsWithin } from "./budget.js";
import { BATCH, expectAllGains, finiteHarms, leadingGains } from "./gains.js";
import { leapUntil } from "./leaps.js";
import type { Scope, SearchProblem } from "./scope.js";
import { gainTactic } from "./work.js";

/** What a cut needs to know of one stable set. */
export interface Snapshot {
  readonly channels: readonly number[];
  readonly excess: number;
  /** Upper bounds, for the exposed channels. */
  readonly gains: Float64Array;
  /** Lower bounds, for the protected channels. */
  readonly harms: Float64Array;
  readonly gradient: Float64Array;
}

/** Without `gains` it takes the best that come cheaply. */
export function takeSnapshot(scope: Scope, state: ObjectiveState, gains?: Float64Array): Snapshot {
  const isExact = gainTactic(scope.objective) === "all";
  const gradient = state.gradient();
  return {
    channels: scope.candidates.filter((channel) => state.isProtected(channel)),
    excess: state.excess,
    gains: gains ?? (isExact ? state.gains() : state.gainCeilings()),
    harms: isExact ? finiteHarms(state) : gradient,
    gradient,
  };
}

/** One step along a sequence of protected channels. */
export interface Move {
  readonly channel: number;
  readonly gain: number;
  readonly excess: number;
  readonly load?: number;
}

/** Protects `channel`. `gain` is its gain, which only a stable state has. */
export function takeStep(state: ObjectiveState, channel: number, gain: number): Move {
  const wasStable = state.stable;
  state.protect(channel);
  const { excess } = state;
  if (wasStable) return { channel, gain, excess };
  return { channel, gain: state.stable ? Infinity : 0, excess, load: state.load() };
}

/** The best of `eligible` per cost: by its gain, or while unstable by its effect on the load. */
export async function chooseNext(
  scope: Scope,
  state: ObjectiveState,
  eligible: readonly number[],
  leastBatch?: number,
): Promise<{ channel: number; scores: Float64Array }> {
  const scores = state.stable
    ? await leadingGains(scope, state, eligible, 1, leastBatch)
    : state.loadGradient();
  return { channel: bestBy(eligible, (k) => perCost(scores[k], scope.costs[k])), scores };
}

/** Finding the best gain from ceilings takes about the work of this many exact gains. */
const GAINS_PER_STEP = 16;

/** On a large system, a state this many steps from the start is reached by taking them. */
const MOST_REPLAYED = 100;

/** How many steps from an unstable start show how fast the load falls. */
const SAMPLED_STEPS = 4;

/** Every step up to 32, then 8 of each doubling: neighbouring cuts differ little. */
function deservesSnapshot(step: number): boolean {
  return step <= 32 || step % 2 ** (Math.floor(Math.log2(step)) - 3) === 0;
}

/**
 * The order in which greedy protects when the budget is no object, worked out as far as it is asked
 * for. One path serves every budget, the steps of the report and the cuts of the certificate.
 */
export class GreedyPath {
  readonly moves: Move[] = [];
  readonly snapshots: Snapshot[] = [];
  private exposed: readonly number[];
  private spent = 0;
  private tip?: ObjectiveState;
  private origin?: ObjectiveState;

  constructor({ candidates }: SearchProblem) {
    this.exposed = candidates;
  }

  /** The state with nothing protected. Fork it before changing it. */
  start(scope: Scope, steps = 0): ObjectiveState {
    this.origin ??= scope.objective.start([], { steps });
    return this.origin;
  }

  /** The state at the end of the path so far. Fork it before changing it. */
  latest(scope: Scope): ObjectiveState {
    return this.tip ?? this.start(scope);
  }

  /** The longest beginning of the path that fits the budget, or as much of it as time allows. */
  async within(scope: Scope, budget: number): Promise<number[]> {
    const { costs, objective } = scope;
    const limit = capacity(costs, budget);
    const steps = stepsWithin(costs, budget);
    const inBatches = GAINS_PER_STEP * steps * objective.workOf("gain");
    if (inBatches > objective.workOf("allGains") && !scope.expired()) expectAllGains(scope);
    this.tip ??= this.start(scope, steps).fork();
    while (this.exposed.some((channel) => this.spent + costs[channel] <= limit)) {
      if (!(await this.advance(scope, this.tip, limit))) break;
      scope.progress({ stage: "greedy", done: Math.min(this.moves.length, steps), total: steps });
      await scope.pause();
    }
    return this.knownWithin(scope, budget);
  }

  /** As much of that beginning as has been worked out. */
  knownWithin({ costs }: Scope, budget: number): number[] {
    const limit = capacity(costs, budget);
    const prefix: number[] = [];
    let spent = 0;
    for (const { channel } of this.moves) {
      spent += costs[channel];
      if (spent > limit) break;
      prefix.push(channel);
    }
    return prefix;
  }

  /**
   * The shortest beginning of the path whose excess is `enough`. Protecting all must be enough. If
   * the time runs out, it gives some longer list of channels that is enough. If a `budget` runs out
   * first, it gives a beginning that overspends it.
   */
  async until(
    scope: Scope,
    enough: (excess: number) => boolean,
    budget = Infinity,
  ): Promise<number[]> {
    if (enough(this.start(scope).excess)) return [];
    this.tip ??= this.start(scope).fork();
    let length = this.moves.findIndex((move) => enough(move.excess)) + 1;
    const limit = capacity(scope.costs, budget);
    while (length === 0) {
      if (this.spent > limit) return this.moves.map((move) => move.channel);
      if (!(await this.advance(scope, this.tip, Infinity))) return this.leapUntil(scope, enough);
      if (enough(this.tip.excess) || this.exposed.length === 0) length = this.moves.length;
      scope.progress({ stage: "greedy", done: this.moves.length, total: scope.objective.size });
      await scope.pause();
    }
    return this.moves.slice(0, length).map((move) => move.channel);
  }

  /** Whether `channels` are the beginning of the path, in its order. */
  beginsWith(channels: readonly number[]): boolean {
    return channels.every((channel, i) => this.moves[i]?.channel === channel);
  }

  /** The excess after a beginning of the path. */
  excessAfter(scope: Scope, prefix: readonly number[]): number {
    return prefix.length > 0 ? this.moves[prefix.length - 1].excess : this.start(scope).excess;
  }

  /** A state of one's own with `channels` protected. It shares what it can of the path's solves. */
  stateAt(scope: Scope, channels: readonly number[]): ObjectiveState {
    if (this.tip && channels.length === this.moves.length && this.beginsWith(channels)) {
      return this.tip.fork();
    }
    const state = this.start(scope).fork();
    if (channels.length === 0) return state;
    const { objective } = scope;
    const isNear = state.stable && channels.length <= MOST_REPLAYED;
    if (!isNear || gainTactic(objective) !== "batches") return objective.start(channels);
    // Asking for the gains first lets the objective solve for all these channels in one batch.
    state.gainsOf(channels);
    for (const channel of channels) state.protect(channel);
    return state;
  }

  /** Goes on from the end of the path in leaps, and leaves the path as it is. */
  leapUntil(scope: Scope, enough: (excess: number) => boolean): Promise<number[]> {
    const known = this.moves.map((move) => move.channel);
    return leapUntil(scope, known, this.latest(scope), enough);
  }

  /**
   * Whether the path becomes stable within `most` steps. It gives up as soon as the load, falling as
   * fast as it last did, would not get there.
   */
  async stabilizesWithin(scope: Scope, most: number): Promise<boolean> {
    const { moves } = this;
    this.tip ??= this.start(scope).fork();
    while (!this.tip.stable) {
      if (moves.length > SAMPLED_STEPS) {
        const [earlier, latest] = [-1 - SAMPLED_STEPS, -1].map((i) => moves.at(i)?.load ?? 0);
        const fall = (earlier - latest) / SAMPLED_STEPS;
        if (latest - fall * (most - moves.length) >= 1) return false;
      }
      if (!(await this.advance(scope, this.tip, Infinity))) return false;
      scope.progress({ stage: "stabilizing", done: Math.min(moves.length, most), total: most });
      await scope.pause();
    }
    return true;
  }

  /** Takes the next step. False if it does not fit `limit`, or if the time has run out. */
  private async advance(scope: Scope, tip: ObjectiveState, limit: number): Promise<boolean> {
    if (scope.overdue()) return false;
    const stepsLeft = stepsWithin(scope.costs, limit - this.spent);
    const batch = Math.min(BATCH.full, Math.max(BATCH.least, stepsLeft));
    const { channel, scores } = await chooseNext(scope, tip, this.exposed, batch);
    if (scope.overdue() || this.spent + scope.costs[channel] > limit) return false;
    if (tip.stable && (this.snapshots.length === 0 || deservesSnapshot(this.moves.length))) {
      this.snapshots.push(takeSnapshot(scope, tip, scores));
    }
    this.moves.push(takeStep(tip, channel, scores[channel]));
    this.exposed = this.exposed.filter((other) => other !== channel);
    this.spent += scope.costs[channel];
    return true;
  }
}

function createPath(problem: SearchProblem): GreedyPath {
  return new GreedyPath(problem);
}

export function greedyPath(scope: Scope): GreedyPath {
  return scope.reuse(createPath);
}
