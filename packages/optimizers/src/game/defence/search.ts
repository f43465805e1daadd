import type { ProofLimits } from "../../contract.js";
import { bestBy, capacity, costOf, perCost, TIE } from "../../search/budget.js";
import type { Attack } from "../attack/arena.js";
import { AttackSearch } from "../attack/search.js";
import { PROOF_TOLERANCE } from "../attack/tree.js";
import type { AttackWindow } from "../attack/window.js";
import type { GameProof } from "../contract.js";
import { Effort, type Game, type Host } from "../host.js";
import { Cover } from "./cover.js";
import { LevelSearch, type LevelProblem } from "./level-search.js";
import { harmOfSurvivors } from "./survivors.js";
import { Threats } from "./threats.js";
import { walk } from "./walk.js";

/** Each search leaves this share of the reduction open. The looser ones end sooner. */
const GAPS = [0.5, 0.25, 0.12, 0.06, 0.03, 0.01, 0];
/** The shares of a proof's work for one attack, for the walks before the gaps are closed, and for that. */
const SHARE = { attack: 0.25, firstWalks: 0.02, gaps: 0.7 };
/** A proof without a limit walks as if it had this much work. */
const WORK_WITHOUT_LIMIT = 2e9;
/** A search for better defences starts this often from the best one. */
const WALKS = 3;
/** The most work for the harm of every single target. */
const WORK_FOR_SURVIVORS = 2e9;

/** A defence, with the strongest attack on it that is known, and what is proven of all others. */
export interface Tested {
  readonly purchases: readonly number[];
  attack: Attack;
  bound: number;
  /** The work that the bound was allowed. */
  effort: number;
}

export interface DefenceProblem {
  readonly covers: readonly (readonly number[])[];
  readonly costs: readonly number[];
  readonly budget: number;
  /** How many targets the attacker takes. */
  readonly size: number;
}

/** The search for the defence on which the strongest attack does the least harm. */
export class DefenceSearch implements Game {
  readonly question = "defence";
  readonly candidates: readonly number[];
  readonly costs: readonly number[];
  readonly budget: number;
  readonly cover: Cover;
  /** Against every defence, some attack does at least this harm. */
  lowerBound = 0;
  /** The work that the latest proof allowed for each attack. */
  attackWork = 0;
  private readonly limit: number;
  private readonly threats: Threats;
  private readonly tested = new Map<string, Tested>();
  private searchWork = 0;

  constructor(
    private readonly host: Host,
    private readonly window: AttackWindow,
    private readonly problem: DefenceProblem,
  ) {
    this.costs = problem.costs;
    this.budget = problem.budget;
    this.candidates = [...problem.costs.keys()];
    this.limit = capacity(problem.costs, problem.budget);
    this.cover = new Cover(window.targets, problem.covers);
    this.threats = new Threats(window, problem.size, this.cover);
  }

  score(purchases: readonly number[]): number {
    return -this.test(purchases).attack.harm;
  }

  greedy(): Promise<readonly number[]> {
    return this.extend([], this.limit, 0);
  }

  /** A defence, whatever it costs, on which no unstable attack is found. Undefined if there is none. */
  async stabilize(purchases: readonly number[]): Promise<readonly number[] | undefined> {
    while ((await this.confirm(purchases)).attack.harm === Infinity) {
      const extended = await this.extend(purchases, Infinity, Number.MAX_VALUE);
      if (extended.length === purchases.length) return undefined;
      purchases = extended;
    }
    return purchases;
  }

  /** Buys what weakens the attacker's reply most for its cost, until that does at most `enough` harm. */
  private async extend(
    purchases: readonly number[],
    money: number,
    enough: number,
  ): Promise<readonly number[]> {
    const { cover, costs, threats, window } = this;
    cover.set(purchases);
    for (let left = money; !this.host.clock.overdue();) {
      const { targets, harm, remedies } = threats.respond();
      const affordable = remedies.filter((purchase) => costs[purchase] <= left);
      if (affordable.length === 0 || harm <= enough) break;
      const rates = new Map<number, number>();
      for (const purchase of affordable) {
        cover.buy(purchase);
        const rest = window.arena.harm(targets, cover.strengths);
        const relief = harm < Infinity ? harm - rest : 1 / (rest + Number.MIN_VALUE);
        rates.set(purchase, perCost(relief, costs[purchase]));
        cover.sell(purchase);
      }
      const purchase = bestBy(affordable, (candidate) => rates.get(candidate)!);
      cover.buy(purchase);
      left -= costs[purchase];
      await this.host.clock.pause();
    }
    return cover.purchases;
  }

  async prove(purchases: readonly number[], limits: ProofLimits): Promise<GameProof> {
    const { work = Infinity, nodes } = limits;
    const effort = this.effortOf(limits);
    const walking = Math.min(work, nodes === undefined ? WORK_WITHOUT_LIMIT : 0);
    this.attackWork = SHARE.attack * work;
    this.test(purchases);
    this.lowerBound ||= this.boundAtOnce();
    await this.improve(SHARE.firstWalks * walking);
    await this.confirmBest(effort);
    const isClosed = await this.closeGaps(this.effortOf({ nodes, work: SHARE.gaps * work }));
    if (!isClosed) await this.improve(Math.min(walking, effort.workLeft));
    const best = await this.confirmBest(effort);
    return { selection: best.purchases, bound: -this.lowerBound, optimal: this.isOptimal(best) };
  }

  isOptimal({ bound }: Tested): boolean {
    return bound < Infinity && bound * (1 - PROOF_TOLERANCE) <= this.lowerBound;
  }

  /** A defence with the reply that a quick search finds. */
  test(purchases: readonly number[]): Tested {
    this.cover.set(purchases);
    return this.record(this.threats.respond());
  }

  /** A defence with the reply that branch and bound finds, and its bound. */
  async confirm(purchases: readonly number[]): Promise<Tested> {
    const { host, window, cover, attackWork } = this;
    const tested = this.test(purchases);
    if (tested.effort >= attackWork || tested.bound <= tested.attack.harm) return tested;
    const search = new AttackSearch(host, window, this.problem.size, cover.strengths);
    await search.prove(tested.attack.targets, { work: attackWork });
    this.record(this.threats.add(search.best));
    tested.bound = Math.max(tested.attack.harm, Math.min(tested.bound, search.bound));
    tested.effort = attackWork;
    return tested;
  }

  /** The defence with the weakest reply so far. */
  private get best(): Tested {
    return this.weakestOf([...this.tested.values()]);
  }

  /** Of those that tie, the cheapest. */
  private weakestOf(defences: readonly Tested[]): Tested {
    return defences.reduce((best, other) => {
      const [harm, least] = [other.attack.harm, best.attack.harm];
      if (harm < least * (1 - TIE)) return other;
      if (harm > least * (1 + TIE)) return best;
      return costOf(this.costs, other.purchases) < costOf(this.costs, best.purchases)
        ? other
        : best;
    });
  }

  /** The better of two lower bounds: from the targets that must survive, and with everything bought. */
  private boundAtOnce(): number {
    const { window, cover, threats, costs, limit, problem } = this;
    cover.set(this.candidates.filter((purchase) => costs[purchase] <= limit));
    const { harm } = threats.respond();
    cover.set([]);
    const isAffordable =
      window.arena.members.length * window.arena.workOfSolve <= WORK_FOR_SURVIVORS;
    return Math.max(
      harm,
      isAffordable ? harmOfSurvivors({ window, cover, costs, limit }, problem.size) : 0,
    );
  }

  private effortOf(limits: ProofLimits): Effort {
    const work = (): number => this.window.work + this.threats.work + this.searchWork;
    return new Effort(this.host.clock, limits, work);
  }

  /** Notes an attack on the present cover. */
  private record(attack: Attack): Tested {
    const { purchases } = this.cover;
    const key = String(purchases.toSorted((a, b) => a - b));
    const tested = this.tested.get(key) ?? { purchases, attack, bound: Infinity, effort: -1 };
    if (attack.harm > tested.attack.harm) tested.attack = attack;
    this.tested.set(key, tested);
    return tested;
  }

  /**
   * Confirms the best defence, and the next if that one was worse than it seemed, until one stands. If the
   * effort runs out first, it gives the best that has been confirmed.
   */
  private async confirmBest(effort: Effort): Promise<Tested> {
    for (;;) {
      const { best } = this;
      await this.confirm(best.purchases);
      if (this.best === best) return best;
      if (effort.isSpent)
        return this.weakestOf([...this.tested.values()].filter((t) => t.effort >= 0));
    }
  }

  /** Were no defence to stay below this harm, the best would be within `gap` of the greatest reduction. */
  private levelAt(gap: number, before: number): number {
    const { harm } = this.best.attack;
    if (harm === Infinity) return harm;
    const reduction = before - harm;
    const scale = reduction > TIE * harm ? Math.min(reduction, harm) : harm;
    return harm * (1 - PROOF_TOLERANCE / 2) - gap * scale;
  }

  /** The problem of a defence below a level, which falls as better defences are found. */
  private problemAt(levelNow: () => number): LevelProblem {
    const { window, cover, threats, costs, limit } = this;
    let level = levelNow();
    const improve = (response: Attack): void => {
      this.record(response);
      level = Math.min(level, response.harm, levelNow());
    };
    return { window, cover, threats, costs, limit, improve, level: () => level };
  }

  /** Runs steps that yield their work. False if the effort ran out first. */
  private async follow(steps: Iterable<number>, effort: Effort): Promise<boolean> {
    for (const work of steps) {
      this.searchWork += work;
      this.host.progress("Searching the defences", this.lowerBound, this.best.attack.harm);
      if (!(await effort.allowsNode())) return false;
    }
    return true;
  }

  /** Looks for better defences near the best, for about this work. */
  private async improve(work: number): Promise<void> {
    const effort = this.effortOf({ work });
    while (!effort.isSpent && this.levelAt(0, Infinity) > this.lowerBound) {
      this.cover.set(this.best.purchases);
      const steps = walk(this.problemAt(() => this.levelAt(0, Infinity)));
      const isStuck = await this.follow(steps, this.effortOf({ work: work / WALKS }));
      await this.confirmBest(effort);
      if (isStuck) return;
    }
  }

  /** Raises the lower bound, gap by gap. False if the effort ran out first. */
  private async closeGaps(effort: Effort): Promise<boolean> {
    const before = (await this.confirm([])).attack.harm;
    for (const gap of GAPS) {
      // A confirmation can find a stronger attack, and the search at that gap then starts again.
      while (this.levelAt(gap, before) > this.lowerBound) {
        this.cover.set([]);
        const search = new LevelSearch(this.problemAt(() => this.levelAt(gap, before)));
        if (effort.isSpent || !(await this.follow(search.run(), effort))) return false;
        this.lowerBound = Math.max(this.lowerBound, search.proven);
        await this.confirmBest(effort);
      }
    }
    return true;
  }
}
