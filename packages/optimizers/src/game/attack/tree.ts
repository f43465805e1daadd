import { TIE } from "../../search/budget.js";
import { BranchQueue } from "../queue.js";
import { NO_ATTACK, type Arena, type Attack, type Branch } from "./arena.js";

/** A bound this close to a harm, relatively, proves it the greatest. */
export const PROOF_TOLERANCE = 1e-9;
/** A branch that keeps less than this share of its free targets is bounded again before it is split. */
const SHRUNK = 0.8;
/** Less harm than this is none. It lies above what the bounds add to a harm of 0. */
const NO_HARM = 1e-100;

interface Bounded extends Branch {
  readonly bound: number;
}

function sumOfFirst(values: readonly number[], count: number): number {
  return values.slice(0, count).reduce((sum, value) => sum + value, 0);
}

/** Best-first branch and bound for the strongest attack on `size` targets. */
export class AttackTree {
  best: Attack = NO_ATTACK;
  nodes = 0;
  /** The highest bound of a branch in which only targets outside the arena could do better. */
  beyondArena = 0;
  private readonly queue = new BranchQueue<Bounded>();

  /** Attacks that do at most `ignored` are not looked for. */
  constructor(
    private readonly arena: Arena,
    private readonly size: number,
    private readonly strengths: Float64Array,
    private readonly ignored = 0,
  ) {
    const free = arena.members.filter((target) => strengths[target] > 0);
    this.queue.push({ fixed: [], free, bound: Infinity });
  }

  /** Whether nothing is left to search. */
  get isDone(): boolean {
    return this.queue.highest <= this.bar;
  }

  /** No attack does more harm. It is that of `best` once that is proven the strongest. */
  get bound(): number {
    if (!this.arena.outside) return Infinity;
    const open = Math.max(this.queue.highest, this.beyondArena, this.ignored);
    return open <= this.provenLevel ? this.best.harm : open;
  }

  offer(attack: Attack): void {
    const isFirst = this.best === NO_ATTACK;
    if (isFirst || attack.harm > this.best.harm * (1 + TIE)) this.best = attack;
  }

  /** Bounds the most promising branch, and splits it if it could hold a better attack. */
  step(): void {
    const { arena, queue, strengths } = this;
    const branch = queue.pop();
    const { fixed, free } = branch;
    const left = this.size - fixed.length;
    const outside = arena.outside?.slice(0, left) ?? [];
    this.nodes++;
    if (left === 0 || free.length === 0 || (free.length <= left && outside.length === 0)) {
      const harm = this.offerTargets([...fixed, ...free.slice(0, left)]);
      if (outside.length > 0) this.leaveOpen(harm + sumOfFirst(outside, left));
      return;
    }

    const { base, parts } = arena.ceiling(branch, left, strengths, this.bar);
    const order = [...free.keys()].sort((a, b) => parts[b] - parts[a] || free[a] - free[b]);
    const leaders = order.slice(0, left + 1);
    const values = [...leaders.map((at) => parts[at]), ...outside].sort((a, b) => b - a);
    const bound = Math.min(branch.bound, base + sumOfFirst(values, left));
    if (bound <= this.bar) return;
    this.offerTargets([...fixed, ...leaders.slice(0, left).map((at) => free[at])]);
    if (bound <= this.bar) return;
    const leading = parts[order[0]];
    if (base < Infinity && outside.length === left && leading <= outside[left - 1]) {
      return this.leaveOpen(bound);
    }

    const others = base + sumOfFirst(values, left - 1);
    const kept = order.filter((at) => others + parts[at] > this.bar).map((at) => free[at]);
    if (kept.length < SHRUNK * free.length) return queue.push({ fixed, free: kept, bound });
    const [target, ...rest] = kept;
    const without = base + sumOfFirst(values.toSpliced(values.indexOf(leading), 1), left);
    if (without > this.bar) queue.push({ fixed, free: rest, bound: Math.min(bound, without) });
    queue.push({ fixed: [...fixed, target], free: rest, bound });
  }

  private get provenLevel(): number {
    return this.best.harm * (1 + PROOF_TOLERANCE) + NO_HARM;
  }

  /** A branch whose bound is at most this changes neither the answer nor its bound. */
  private get bar(): number {
    return Math.max(this.provenLevel, this.beyondArena, this.ignored);
  }

  private leaveOpen(bound: number): void {
    this.beyondArena = Math.max(this.beyondArena, bound);
  }

  private offerTargets(targets: readonly number[]): number {
    const harm = this.arena.harm(targets, this.strengths);
    this.offer({ targets, harm });
    return harm;
  }
}
