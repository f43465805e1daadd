// The pair terms of a large network do not fit in memory, so attacks are searched in a window: the most
// promising targets. What the others could add is bounded through solves of the whole network.
import type { Interactions, PairTerms } from "@bilin/lyapunov/internal";
import { rankBy } from "../../search/budget.js";
import type { Arena } from "./arena.js";
import { PairArena } from "./pair-arena.js";
import { additions, SolvingArena } from "./solving-arena.js";
import type { AttackSurface, Targets } from "./targets.js";
import { withIdentityEnds } from "./terms.js";

/** Sizes of a window, in the numbers that its targets read: three for the paper's undirected edge. */
const NUMBERS = {
  /** Up to here, the window takes every target. */
  whole: 1500,
  /** The same where the outside could not be bounded, since all targets together are unstable. */
  wholeIfUnstable: 6300,
  first: 900,
  most: 3600,
  /** For each number of an attack, the first window has at least this many. */
  perAttacked: 3,
};
/** A target counts at least this many numbers, since its ports cost the route as much as an edge's. */
const LEAST_WIDTH = 1.6;
/** Targets are ranked at no more than this load. */
const RANKING_LOAD = 0.9;

function byFalling(targets: readonly number[], scores: Float64Array): number[] {
  return [...targets.keys()].sort((a, b) => scores[b] - scores[a]).map((at) => targets[at]);
}

/** Targets by how fast each would raise the load of an attack. */
export function byShareOfLoad(
  { interactions, targets }: AttackSurface,
  candidates: readonly number[],
  attacked: readonly number[],
): number[] {
  const slopes = interactions.byChannel.start(targets.channelsBesides(attacked)).loadGradient();
  return rankBy(candidates, (target) => targets.full[target] * slopes[targets.leads[target]]);
}

/** Opens the arena that suits a system and a size of attack, and widens it on request. */
export class AttackWindow implements AttackSurface {
  readonly interactions: Interactions;
  readonly targets: Targets;
  arena: Arena;
  /** The targets outside the window, the most promising first. */
  private waiting: number[] = [];
  private isStable = true;
  private knownAdditions?: { readonly values: Float64Array | undefined };
  private earlierWork = 0;

  /** Given an `unstable` attack, the window takes it in, and serves to look for smaller ones. */
  constructor(
    { interactions, targets }: AttackSurface,
    private readonly size: number,
    private readonly unstable?: readonly number[],
  ) {
    this.interactions = interactions;
    this.targets = targets;
    this.arena = new SolvingArena(interactions, targets);
    if (!interactions.pairTerms) return;
    const all = this.arena.members.filter((target) => targets.full[target] > 0);
    const total = this.numbersOf(all);
    const ofAttack = (total * Math.min(size, all.length)) / Math.max(1, all.length);
    if (ofAttack * NUMBERS.perAttacked > NUMBERS.most) return;
    if (total <= NUMBERS.whole) {
      this.openOn(all);
      return;
    }
    const { byChannel } = interactions;
    this.isStable = byChannel.value() < Infinity;
    if (!this.isStable && total <= NUMBERS.wholeIfUnstable) {
      this.openOn(all);
      return;
    }
    this.waiting = this.rank(all);
    const members = this.takeWaiting(Math.max(NUMBERS.first, ofAttack * NUMBERS.perAttacked));
    if (members.length >= size) this.openOn(members);
    else this.waiting = [];
  }

  /** The multiply-adds of all searches so far. */
  get work(): number {
    return this.earlierWork + this.arena.work;
  }

  /**
   * A bound on every attack from solves with all targets exposed. It is the tighter one for large attacks,
   * and infinite if all targets together are unstable.
   */
  boundFromAll(size: number, strengths: Float64Array): number {
    const { interactions, targets } = this;
    const { full } = targets;
    const branch = { fixed: [], free: [...full.keys()] };
    this.knownAdditions ??= { values: additions(interactions, targets, branch, full) };
    const most = this.knownAdditions.values?.map(
      (value, t) => value && (value * strengths[t]) / full[t],
    );
    return most
      ? most
          .sort()
          .subarray(most.length - size)
          .reduce((a, b) => a + b, 0)
      : Infinity;
  }

  /** Doubles the window. False if it holds every target, or is as wide as it can be. */
  widen(): boolean {
    const { members } = this.arena;
    if (this.waiting.length === 0) return false;
    const numbers = this.numbersOf(members);
    const added = this.takeWaiting(Math.min(numbers, NUMBERS.most - numbers));
    if (added.length > 0) this.openOn([...members, ...added].sort((a, b) => a - b));
    return added.length > 0;
  }

  private numbersOf(some: readonly number[]): number {
    const { interactions, targets } = this;
    const widthOf = (t: number): number => interactions.numbersOf(targets.leads[t]);
    return some.reduce((sum, target) => sum + Math.max(LEAST_WIDTH, widthOf(target)), 0);
  }

  /** The first of the waiting targets that together read at most this many numbers, in the file's order. */
  private takeWaiting(numbers: number): number[] {
    let count = 0;
    for (let left = numbers; count < this.waiting.length; count++) {
      left -= this.numbersOf([this.waiting[count]]);
      if (left < 0) break;
    }
    return this.waiting.splice(0, count).sort((a, b) => a - b);
  }

  /** By what each adds with every target exposed, under noise that is weakened until that is stable. */
  private rank(all: readonly number[]): number[] {
    const { interactions, targets } = this;
    const { byChannel } = interactions;
    if (this.unstable) {
      return [...new Set([...this.unstable, ...byShareOfLoad(this, all, this.unstable)])];
    }
    const factor = this.isStable ? 1 : RANKING_LOAD / byChannel.load();
    const strengths = targets.full.map((strength) => factor * strength);
    const scores = additions(interactions, targets, { fixed: [], free: all }, strengths);
    return scores ? byFalling(all, scores) : [...all];
  }

  private openOn(members: readonly number[]): void {
    const { interactions, targets } = this;
    const terms: PairTerms = interactions.pairTerms!(members.map((t) => targets.leads[t]));
    this.earlierWork += this.arena.work;
    this.arena = new PairArena(
      members,
      this.unstable ? withIdentityEnds(terms) : terms,
      this.boundOutside(members),
    );
  }

  /** Also puts the waiting targets in the order of their bounds. */
  private boundOutside(members: readonly number[]): number[] | undefined {
    const { interactions, targets, waiting } = this;
    if (waiting.length === 0) return [];
    const branch = { fixed: members, free: waiting };
    const most = this.isStable ? additions(interactions, targets, branch, targets.full) : undefined;
    if (!most) return undefined;
    this.waiting = byFalling(waiting, most);
    return [...most.sort().subarray(-Math.max(1, this.size)).reverse()];
  }
}
