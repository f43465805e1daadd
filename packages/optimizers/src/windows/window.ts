import type { SetFunction } from "@bilin/lyapunov/internal";
import { byFalling, capacity, fillUpTo, perCost, stepsWithin, sumOf } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import { ratesOf, undominated, widened, widthOf } from "./members.js";
import { View, type Base, type Surroundings } from "./view.js";

/**
 * A window's width counts its channels, and its work grows with the cube of that. So beyond the width
 * `whole` it is split into parts, each a window of its own. Only a proof takes one of up to `most`.
 */
export const WIDTH = { usual: 300, whole: 600, most: 1500 };
const PARTS = { width: 150, most: 64, widest: 300 };

/** A window has at most this many channels for each that the budget buys, at first. */
const CHANNELS_PER_STEP = 6;
/** A large budget's last pick is expected to gain at least this share of the last ceiling that it could buy. */
const LEAST_YIELD = 0.8;
/** An outside channel competes if its ceiling is this many times the gain of greedy's last pick. */
const COMPETES = 1.01;
/** A window is widened beyond `whole` only if the outside could add this share to the reduction. */
const WORTH_PARTS = 0.004;

/** A dense problem over the most promising channels, which can be widened. */
export class Window {
  /** The channels of each part. */
  private parts: readonly (readonly number[])[] = [[]];
  private opened?: SetFunction[];
  private readonly rates: Float64Array;
  /** The channels that the base leaves exposed, by falling ceiling per cost. */
  private readonly ranking: readonly number[];
  private plainView?: View;
  private boundingView?: { readonly view: View; readonly budget: number };
  private fittedBudget = -1;

  constructor(
    private readonly around: Surroundings,
    readonly base: Base,
  ) {
    const { candidates, costs } = around.problem;
    const inBase = new Set(base.channels);
    this.rates = ratesOf(base.ceilings, costs);
    this.ranking = byFalling(
      candidates.filter((channel) => !inBase.has(channel)),
      this.rates,
    );
  }

  get members(): number[] {
    return this.parts.flat();
  }

  get width(): number {
    return widthOf(this.around.problem.objective, this.members);
  }

  /** The channels outside, the most promising first. */
  get outside(): number[] {
    const isMember = new Set(this.members);
    return this.ranking.filter((channel) => !isMember.has(channel));
  }

  /** The window alone. Its bounds say nothing about the channels outside. */
  get plain(): View {
    this.plainView ??= this.view([]);
    return this.plainView;
  }

  /** The window with stand-ins, whose bounds hold for the whole network up to this budget. */
  bounding(budget: number): View {
    if (!this.boundingView || this.boundingView.budget < budget) {
      const { costs } = this.around.problem;
      const covered = Math.max(budget, this.fittedBudget);
      const limit = capacity(costs, covered);
      const standIns = undominated(this.outside, this.base.ceilings, costs, limit);
      this.boundingView = { view: this.view(standIns), budget: covered };
    }
    return this.boundingView.view;
  }

  /** Opens the window, and widens it until no channel outside competes within this budget. */
  async fit(budget: number): Promise<void> {
    if (budget <= this.fittedBudget) return;
    this.fittedBudget = budget;
    const { problem, settings, clock } = this.around;
    const limit = capacity(problem.costs, budget);
    const affordable = (): number[] => this.outside.filter((k) => problem.costs[k] <= limit);
    const width = settings.window ?? this.firstWidth(budget);
    if (width > 1.5 * this.width) await this.widen(affordable(), width, settings.window);
    while (!clock.expired() && (await this.picksStandIns(budget))) {
      const { rate, reduction } = await this.lastPick(budget);
      const rivals = affordable().filter((channel) => this.rates[channel] > COMPETES * rate);
      const promised = fillUpTo(problem.costs, rivals, limit).map(
        (channel) => this.base.ceilings[channel] - rate * problem.costs[channel],
      );
      const most = sumOf(promised) > WORTH_PARTS * reduction ? Infinity : WIDTH.whole;
      if (!(await this.widen(rivals, Math.min(most, 3 * this.width)))) return;
    }
  }

  /**
   * Takes in as many of `wanted` as fit the width, in their order. False if none does. The window stays
   * in one part up to the width `whole`.
   */
  async widen(
    wanted: readonly number[],
    width: number,
    whole: number = WIDTH.whole,
  ): Promise<boolean> {
    const { problem, settings, clock } = this.around;
    const { objective } = problem;
    const before = this.members;
    const members = widened(objective, before, wanted, Math.min(width, PARTS.most * PARTS.widest));
    if (members.length === before.length) return false;
    settings.progress?.({ stage: "window", done: 0, total: members.length });
    await clock.pause();
    this.dispose();
    const isWhole = widthOf(objective, members) <= Math.min(whole, WIDTH.most);
    this.parts = isWhole ? [members] : this.split(members);
    return true;
  }

  dispose(): void {
    for (const part of this.opened ?? []) part.dispose?.();
    this.opened = this.plainView = this.boundingView = undefined;
  }

  /** Wide enough for all that a budget is likely to buy, with a choice. */
  private firstWidth(budget: number): number {
    const { objective, costs } = this.around.problem;
    const generous = CHANNELS_PER_STEP * stepsWithin(costs, budget);
    if (generous <= WIDTH.whole) return Math.max(WIDTH.usual, generous);
    const last = fillUpTo(costs, this.ranking, capacity(costs, budget)).at(-1) ?? 0;
    const likely = this.ranking.filter((k) => this.rates[k] >= LEAST_YIELD * this.rates[last]);
    return Math.max(WIDTH.whole, widthOf(objective, likely.slice(0, generous)));
  }

  /** Parts that hold neighbours together, since the sum overstates what channels of different parts gain. */
  private split(members: readonly number[]): number[][] {
    const { objective } = this.around.problem;
    const width = Math.max(PARTS.width, widthOf(objective, members) / PARTS.most);
    const singles = byFalling(members, this.rates).map((channel) => [channel]);
    const places = objective.clusters?.(singles, width);
    const clusters =
      places?.map((cluster) => cluster.flatMap((place) => singles[place])) ?? singles;
    const parts: { members: number[]; width: number }[] = [];
    for (const cluster of clusters) {
      const needed = widthOf(objective, cluster);
      const part = parts.find((each) => each.width + needed <= width);
      if (part) {
        part.members.push(...cluster);
        part.width += needed;
      } else parts.push({ members: [...cluster], width: needed });
    }
    return parts.map((part) => part.members.sort((a, b) => a - b));
  }

  /** Whether greedy prefers any channel outside, when that is credited with its ceiling. */
  private async picksStandIns(budget: number): Promise<boolean> {
    const view = this.bounding(budget);
    const { scope } = view.session;
    return view.usesStandIns(await greedyPath(scope).within(scope, budget));
  }

  /** What greedy gains in all, and per cost by its last pick: 0 if it picks the whole window. */
  private async lastPick(budget: number): Promise<{ rate: number; reduction: number }> {
    const { scope } = this.plain.session;
    const path = greedyPath(scope);
    const picks = await path.within(scope, budget);
    const reduction = path.start(scope).excess - path.excessAfter(scope, picks);
    if (picks.length === scope.objective.size) return { rate: 0, reduction };
    if (picks.length === 0) return { rate: Infinity, reduction };
    const last = path.moves[picks.length - 1];
    return { rate: perCost(last.gain, scope.costs[last.channel]), reduction };
  }

  private view(standIns: readonly number[]): View {
    const { around, base } = this;
    const { objective } = around.problem;
    this.opened ??= this.parts.map((members) => objective.window!(members, base.channels));
    return new View(around, base, this.opened, this.members, standIns);
  }
}
