import type { ProofLimits } from "../../contract.js";
import { bestBy, capacity, costOf, perCost, TIE } from "../../search/budget.js";
import type { Attack } from "../attack/arena.js";
import { AttackSearch } from "../attack/search.js";
import { PROOF_TOLERANCE } from "../attack/tree.js";
import type { AttackWindow } from "../attack/window.js";
import type { GameProof } from "../contract.js";
import { Effort, type Game, type Host } from "../host.js";
import { Cover } from "./cover.js";
import { LevelSearch } from "./level-search.js";
import { Threats } from "./threats.js";

/** Each search leaves this share of the reduction open. The looser ones end sooner. */
const GAPS = [0.5, 0.25, 0.12, 0.06, 0.03, 0.01, 0];
/** The shares of a proof's work that one search for an attack may take, and that swaps may. */
const SHARE = { attack: 0.15, swaps: 0.2 };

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
    const effort = this.effortOf(limits);
    const { work = Infinity } = limits;
    this.attackWork = SHARE.attack * work;
    this.test(purchases);
    const before = (await this.confirm([])).attack.harm;
    await this.swap(this.effortOf({ work: SHARE.swaps * work }));
    let best = await this.confirmBest();
    for (const gap of GAPS) {
      // A confirmation can find a stronger attack, and the search at that gap then starts again.
      while (this.levelAt(gap, before) > this.lowerBound && !effort.isSpent) {
        await this.searchBelow(() => this.levelAt(gap, before), effort);
        best = await this.confirmBest();
      }
    }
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

  /** The defence with the weakest reply so far. Of those that tie, the cheapest. */
  private get best(): Tested {
    return [...this.tested.values()].reduce((best, other) => {
      const [harm, least] = [other.attack.harm, best.attack.harm];
      if (harm < least * (1 - TIE)) return other;
      const isCheaper = costOf(this.costs, other.purchases) < costOf(this.costs, best.purchases);
      return harm <= least * (1 + TIE) && isCheaper ? other : best;
    });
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

  /** Confirms the best defence, and the next if that one was worse than it seemed, until one stands. */
  private async confirmBest(): Promise<Tested> {
    for (;;) {
      const { best } = this;
      await this.confirm(best.purchases);
      if (this.best === best || this.host.clock.overdue()) return best;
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

  private async searchBelow(levelNow: () => number, effort: Effort): Promise<void> {
    const { window, cover, threats, costs, limit, host } = this;
    let level = levelNow();
    const improve = (response: Attack): void => {
      this.record(response);
      level = Math.min(level, response.harm, levelNow());
    };
    cover.set([]);
    const search = new LevelSearch({
      window,
      cover,
      threats,
      costs,
      limit,
      improve,
      level: () => level,
    });
    const workBefore = this.searchWork;
    const nodes = search.run();
    while (!nodes.next().done) {
      this.searchWork = workBefore + search.work;
      host.progress("Searching the defences", this.lowerBound, level);
      if (await effort.allowsNode()) continue;
      nodes.return();
      return;
    }
    this.lowerBound = Math.max(this.lowerBound, search.proven);
  }

  /** Improves the best defence by buying a remedy for its reply, and selling what no longer fits. */
  private async swap(effort: Effort): Promise<void> {
    const { cover, threats, costs } = this;
    for (let isImproved = true; isImproved;) {
      const { purchases, attack } = this.best;
      const level = attack.harm * (1 - TIE);
      cover.set(purchases);
      const trials = cover.remediesFor(attack.targets).flatMap((added) => {
        const kept = [purchases, ...purchases.map((_, at) => purchases.toSpliced(at, 1))];
        return kept.map((rest) => [...rest, added]).filter((s) => costOf(costs, s) <= this.limit);
      });
      isImproved = false;
      for (const trial of trials) {
        if (!(await effort.allowsNode())) return;
        cover.set(trial);
        const response = threats.respond(level);
        isImproved = response.harm < level;
        if (!isImproved) continue;
        this.record(response);
        break;
      }
    }
  }
}
