import type { ProofLimits } from "../../contract.js";
import { capacity } from "../../search/budget.js";
import type { GameProof } from "../contract.js";
import { Effort, type Game, type Host } from "../host.js";
import { lowestMixture } from "./mixture.js";
import { isBetter, judge, Position, type Judged } from "./position.js";
import { exchange, saturate, type Market } from "./saturate.js";
import { protectInTime, type Scenario } from "./scenario.js";
import { Shortlist } from "./shortlist.js";
import { SumFunction } from "./sum.js";
import { ShareTree } from "./tree.js";

/** A bound this close to a share proves it the greatest. */
export const SHARE_TOLERANCE = 1e-9;
/** Each search leaves this much of a share open. The looser ones end sooner. */
const GAPS = [0.08, 0.04, 0.02, 0.01, 0.004, SHARE_TOLERANCE / 2];
/** A bound that is further than this from the share is worth a search of the mean. */
const WIDE_GAP = 0.01;
/** How many caps greedy tries, while it has spent less than this work. */
const CAPS = { count: 5, work: 2e9 };
/** The work at which `protect` has its usual effort. */
const FULL_EFFORT = 1.5e9;

/** The search for the selection whose least share is greatest. */
export class HedgeSearch implements Game {
  readonly question = "hedge";
  readonly candidates: readonly number[];
  /** No selection has a greater least share. */
  bound = 1;
  private readonly shortlist: Shortlist;
  private readonly market: Market;
  private readonly spent = { work: 0 };
  private readonly solved = new Map<string, number[]>();
  /** By the shortlist's numbers. */
  private best: Judged = { purchases: [], least: -Infinity, total: 0 };

  constructor(
    private readonly host: Host,
    private readonly scenarios: readonly Scenario[],
    readonly costs: readonly number[],
    readonly budget: number,
  ) {
    const limit = capacity(costs, budget);
    this.candidates = [...costs.keys()];
    this.shortlist = new Shortlist(scenarios, costs, limit);
    this.market = { costs: this.shortlist.costs, limit };
  }

  score(purchases: readonly number[]): number {
    return this.judgeWhole(purchases).least;
  }

  /** Saturates the shares at caps that close in on the best, and tries each scenario's own best. */
  async greedy(): Promise<readonly number[]> {
    const { clock } = this.host;
    const start = this.positionAt([]);
    let [low, high] = [0, 1];
    for (let round = 0; round < CAPS.count; round++) {
      const cap = round === 0 ? 1 : (low + high) / 2;
      let position = start;
      for (position of saturate(start, this.market, cap)) {
        await clock.pause();
        if (clock.overdue()) break;
      }
      this.offer(position);
      low = Math.max(low, this.best.least);
      if (position.judged.least < cap) high = cap;
      if (clock.expired() || this.spent.work > CAPS.work || high <= low) break;
    }
    for (const { best } of this.scenarios) {
      this.offer(this.positionAt(this.shortlist.inside(best.purchases)));
      if (clock.overdue() || this.spent.work > CAPS.work) break;
    }
    return this.bestPurchases;
  }

  async prove(purchases: readonly number[], limits: ProofLimits): Promise<GameProof> {
    const { host, shortlist } = this;
    const effort = new Effort(host.clock, limits, () => this.spent.work);
    const ownEffort = (limits.work ?? Infinity) / FULL_EFFORT;
    await this.solveAlone(purchases, ownEffort);
    this.best = this.positionAt(this.best.purchases).judged;
    this.offer(this.positionAt(shortlist.inside(purchases)));
    await this.improve(effort);

    const start = this.positionAt([]);
    const open = [...shortlist.members.keys()];
    const even = this.scenarios.map(() => 1 / this.scenarios.length);
    const query = { open, costs: shortlist.costs, money: this.market.limit, steps: 200 };
    const root = lowestMixture(start, even, { ...query, aim: this.best.least });
    this.lowerBoundTo(root.bound);
    for (const gap of GAPS) {
      const level = (): number => this.best.least + gap;
      if (this.bound <= level()) continue;
      const tree = new ShareTree(this.market, level, (position) => this.offer(position));
      if (!(await this.exhaust(tree.run(start, open, root.weights), effort))) break;
      this.lowerBoundTo(tree.proven);
    }
    await this.improve(
      new Effort(host.clock, { work: (limits.work ?? Infinity) / 4 }, () => this.spent.work),
    );

    const rivals = [purchases, this.bestPurchases];
    if (this.bound > this.best.least + (ownEffort < Infinity ? WIDE_GAP : SHARE_TOLERANCE)) {
      rivals.push(await this.searchMean(root.weights, ownEffort));
    }
    const best = rivals
      .map((rival) => this.judgeWhole(rival))
      .reduce((a, b) => (isBetter(b, a) ? b : a));
    await this.solveAlone(best.purchases, ownEffort);
    const optimal = this.bound <= Math.min(...this.provenShares(best.purchases)) + SHARE_TOLERANCE;
    return { selection: best.purchases, bound: this.bound, optimal };
  }

  dispose(): void {
    this.shortlist.dispose();
  }

  private get bestPurchases(): number[] {
    return this.best.purchases.map((position) => this.shortlist.members[position]);
  }

  private positionAt(positions: readonly number[]): Position {
    return Position.at(this.shortlist.forms, positions, this.spent);
  }

  private offer({ judged }: Position): void {
    if (isBetter(judged, this.best)) this.best = judged;
  }

  /** A bound from the forms counts only if they are whole, and promise what it rests on. */
  private lowerBoundTo(bound: number): void {
    if (this.shortlist.isWhole && this.isSupermodular) this.bound = Math.min(this.bound, bound);
  }

  private get isSupermodular(): boolean {
    return this.scenarios.every(({ objective }) => objective.promises.supermodular);
  }

  /** Each scenario's excess, solved on the whole network. */
  private excesses(purchases: readonly number[]): number[] {
    const key = String(purchases.toSorted((a, b) => a - b));
    const known =
      this.solved.get(key) ?? this.scenarios.map((s) => s.common.start(purchases).excess);
    this.solved.set(key, known);
    return known;
  }

  private judgeWhole(purchases: readonly number[]): Judged {
    const excesses = this.excesses(purchases);
    return judge(
      purchases,
      this.scenarios.map((scenario, at) => scenario.shareAtMost(excesses[at])),
    );
  }

  private provenShares(purchases: readonly number[]): number[] {
    return this.excesses(purchases).map((excess, at) => this.scenarios[at].shareAtLeast(excess));
  }

  /** False if the effort ran out first. */
  private async exhaust(nodes: Iterator<void>, effort: Effort): Promise<boolean> {
    while (!nodes.next().done) {
      this.host.progress("Searching for a hedge", this.best.least, this.bound);
      if (!(await effort.allowsNode())) return false;
    }
    return true;
  }

  /** Spends what the best selection leaves of the budget, and exchanges its purchases. */
  private async improve(effort: Effort): Promise<void> {
    let position = this.positionAt(this.best.purchases);
    const stages = [
      () => saturate(position, this.market, 1),
      () => exchange(position, this.market),
    ];
    for (const stage of stages) {
      for (position of stage()) {
        this.offer(position);
        if (!(await effort.allowsNode())) return;
      }
    }
  }

  /** Tightens what is known of each scenario alone, where that could change the least share. */
  private async solveAlone(purchases: readonly number[], effort: number): Promise<void> {
    const { host, scenarios } = this;
    const shares = this.provenShares(purchases);
    const order = [...scenarios.keys()].sort((a, b) => shares[a] - shares[b]);
    for (const at of order) {
      const scenario = scenarios[at];
      // On a large network another search is long, and worth it only for a wide gap.
      const tolerated = this.shortlist.isWhole ? -SHARE_TOLERANCE : WIDE_GAP;
      const matters = effort === Infinity || shares[at] + tolerated < this.score(purchases);
      if (!matters || scenario.isSolved || scenario.effort >= effort || host.clock.expired())
        continue;
      scenario.effort = effort;
      const result = await protectInTime(host, scenario.objective, {
        ...this.searchWith(effort),
        costs: ownCosts(scenario, this.costs),
      });
      if (result.kind === "selected") scenario.adopt(result);
    }
  }

  /** The best selection for a weighted mean of the shares. Its certificate bounds the least share. */
  private async searchMean(weights: readonly number[], effort: number): Promise<readonly number[]> {
    const { host, scenarios, costs } = this;
    const terms = scenarios
      .map((scenario, at) => {
        const slope = scenario.before.stable ? scenario.slope(scenario.before.excess) : 0;
        return { ...scenario, share: weights[at], weight: weights[at] * slope };
      })
      .filter(({ weight }) => weight > 0);
    if (terms.length === 0 || host.clock.overdue()) return [];
    const result = await protectInTime(
      host,
      new SumFunction(terms, costs),
      this.searchWith(effort),
    );
    if (result.kind !== "selected") return [];
    if (result.certifiedShare) {
      const most = (result.before.excess - result.after.excess) / result.certifiedShare;
      this.bound = Math.min(this.bound, most / terms.reduce((sum, { share }) => sum + share, 0));
    }
    return result.protected;
  }

  private searchWith(effort: number): {
    budget: number;
    method: string;
    options?: { effort: number };
  } {
    const { budget } = this;
    return effort < Infinity
      ? { budget, method: "auto", options: { effort } }
      : { budget, method: "exact" };
  }
}

/** The hedge's costs, by a scenario's own numbers. */
export function ownCosts(
  { objective, places }: Pick<Scenario, "objective" | "places">,
  costs: readonly number[],
): number[] {
  const own = new Array<number>(objective.size).fill(0);
  costs.forEach((cost, purchase) => {
    if (places[purchase] >= 0) own[places[purchase]] = cost;
  });
  return own;
}
