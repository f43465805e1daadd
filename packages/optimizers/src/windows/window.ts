import type { SetFunction } from "@bilin/lyapunov/internal";
import { byFalling, capacity, perCost, stepsWithin } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import { ratesOf, undominated, widened, widthOf } from "./members.js";
import { View, type Base, type Surroundings } from "./view.js";

/** The cost of a window grows with the cube of its width, which counts its channels. */
export const WIDTH = { usual: 300, perStep: 6, mostAtFirst: 1000, most: 1500 };

/** An outside channel competes if its ceiling is this many times the gain of greedy's last pick. */
const COMPETES = 1.01;

/** A dense problem over the most promising channels, which can be widened. */
export class Window {
  members: readonly number[] = [];
  private readonly rates: Float64Array;
  /** The channels that the base leaves exposed, by falling ceiling per cost. */
  private readonly ranking: readonly number[];
  private objective?: SetFunction;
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
    return (this.plainView ??= this.view([]));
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
    const affordable = (channel: number): boolean => problem.costs[channel] <= limit;
    const forSteps = Math.min(
      WIDTH.mostAtFirst,
      WIDTH.perStep * stepsWithin(problem.costs, budget),
    );
    const width = settings.window ?? Math.max(WIDTH.usual, forSteps);
    if (width > 1.5 * this.width) await this.widen(this.outside.filter(affordable), width);
    while (!clock.expired()) {
      const bar = COMPETES * (await this.marginalRate(budget));
      const rivals = this.outside.filter((k) => affordable(k) && this.rates[k] > bar);
      if (!(await this.widen(rivals, Math.min(WIDTH.mostAtFirst, 3 * this.width)))) return;
    }
  }

  /** Takes in as many of `wanted` as fit the width, in their order. False if none does. */
  async widen(wanted: readonly number[], width: number): Promise<boolean> {
    const { problem, settings, clock } = this.around;
    const members = widened(problem.objective, this.members, wanted, Math.min(width, WIDTH.most));
    if (members.length === this.members.length) return false;
    settings.progress?.({ stage: "window", done: 0, total: members.length });
    await clock.pause();
    this.dispose();
    this.members = members;
    return true;
  }

  dispose(): void {
    this.objective?.dispose?.();
    this.objective = this.plainView = this.boundingView = undefined;
  }

  /** The gain per cost of the last channel that greedy picks; 0 if it picks the whole window. */
  private async marginalRate(budget: number): Promise<number> {
    const { scope } = this.plain.session;
    const path = greedyPath(scope);
    const { length } = await path.within(scope, budget);
    if (length === this.members.length) return 0;
    const last = path.moves[length - 1];
    return length > 0 ? perCost(last.gain, scope.costs[last.channel]) : Infinity;
  }

  private view(standIns: readonly number[]): View {
    const { around, base, members } = this;
    this.objective ??= around.problem.objective.window!(members, base.channels);
    return new View(around, base, this.objective, members, standIns);
  }
}
