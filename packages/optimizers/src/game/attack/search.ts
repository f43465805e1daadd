import type { ProofLimits } from "../../contract.js";
import { TIE } from "../../search/budget.js";
import type { GameProof } from "../contract.js";
import { Effort, type Game, type Host } from "../host.js";
import { NO_ATTACK, type Attack } from "./arena.js";
import { AttackTree } from "./tree.js";
import type { AttackWindow } from "./window.js";

/** A window is widened if the targets outside lift the bound by more than this share. */
const TOLERATED_OUTSIDE = 0.02;

/** No further guess is made after this many multiply-adds. */
const WORK_FOR_GUESSES = 5e8;

/** The search for the strongest attack on `budget` targets of given strengths. */
export class AttackSearch implements Game {
  readonly question = "attack";
  /** No attack does more harm. */
  bound = Infinity;
  private tree: AttackTree;
  private hasGuessed = false;

  /** Attacks that do at most `ignored` are not looked for. */
  constructor(
    private readonly host: Host,
    private readonly window: AttackWindow,
    readonly budget: number,
    private readonly strengths: Float64Array,
    private readonly ignored = 0,
  ) {
    this.tree = new AttackTree(window.arena, budget, strengths, ignored);
  }

  get best(): Attack {
    return this.tree.best;
  }

  get candidates(): readonly number[] {
    return this.window.arena.members.filter((target) => this.strengths[target] > 0);
  }

  get costs(): number[] {
    return new Array<number>(this.strengths.length).fill(1);
  }

  /** Whether more work could improve neither the attack nor its bound, in this window. */
  get isDone(): boolean {
    return this.tree.isDone;
  }

  score(targets: readonly number[]): number {
    return this.window.arena.harm(targets, this.strengths);
  }

  async greedy(): Promise<readonly number[]> {
    const { clock } = this.host;
    let best = NO_ATTACK;
    this.hasGuessed = true;
    if (this.budget === 0) return [];
    const end = this.window.work + WORK_FOR_GUESSES;
    for (const guess of this.window.arena.guesses(this.budget, this.strengths)) {
      if (best === NO_ATTACK || guess.harm > best.harm * (1 + TIE)) best = guess;
      await clock.pause();
      if (best.harm === Infinity || this.window.work > end || clock.overdue()) break;
    }
    this.tree.offer(best);
    return best.targets;
  }

  async prove(targets: readonly number[], limits: ProofLimits): Promise<GameProof> {
    const { host, window } = this;
    const effort = new Effort(host.clock, limits, () => window.work);
    const isExhaustive = effort.workLeft === Infinity;
    if (targets.length > 0) this.tree.offer({ targets, harm: this.score(targets) });
    do {
      const { tree } = this;
      if (!this.hasGuessed) await this.greedy();
      // However little work is allowed, the first node gives a bound.
      if (tree.nodes === 0 && !tree.isDone) tree.step();
      while (!tree.isDone && (await effort.allowsNode())) {
        tree.step();
        host.progress("Bounding the attacks", tree.best.harm, tree.bound);
      }
      this.bound = Math.max(tree.best.harm, Math.min(this.bound, tree.bound));
    } while (!effort.isSpent && this.widen(isExhaustive ? 0 : TOLERATED_OUTSIDE));
    const { best } = this;
    if (this.bound > best.harm && this.ignored === 0) {
      const fromAll = window.boundFromAll(this.budget, this.strengths);
      this.bound = Math.max(best.harm, Math.min(this.bound, fromAll));
    }
    const { bound } = this;
    return { selection: best.targets, bound, optimal: bound <= best.harm };
  }

  /** Starts again in a wider window, if what lies outside this one weakens the bound by that share. */
  private widen(tolerated: number): boolean {
    const { window, best } = this;
    if (this.bound <= Math.max(this.ignored, best.harm * (1 + tolerated))) return false;
    this.host.progress("Widening the window");
    if (!window.widen()) return false;
    this.tree = new AttackTree(window.arena, this.budget, this.strengths, this.ignored);
    this.tree.offer(best);
    this.hasGuessed = false;
    return true;
  }
}
