import { ratesOf } from "../../windows/members.js";
import { rankBy } from "../../search/budget.js";
import type { Form } from "./position.js";
import type { Scenario } from "./scenario.js";
import { SumFunction } from "./sum.js";

/** How many purchases a shortlist takes beyond each scenario's own best, and how many channels under them. */
const WIDTH = { purchases: 200, channels: 600 };

/** The scenarios as they are searched. On a large network that is on windows, over the same purchases. */
export class Shortlist {
  readonly forms: readonly Form[];
  /** The purchases of the hedge that the forms number from 0. */
  readonly members: readonly number[];
  readonly costs: readonly number[];
  /** Whether a bound on the forms holds for every selection. */
  readonly isWhole: boolean;
  private readonly windows: SumFunction[] = [];
  private readonly positions: Map<number, number>;

  constructor(scenarios: readonly Scenario[], costs: readonly number[], limit: number) {
    const large = scenarios.filter(({ objective }) => objective.window !== undefined);
    this.isWhole = large.length === 0 || large.some(({ before }) => !before.stable);
    this.members = this.isWhole ? [...costs.keys()] : mostPromising(scenarios, costs, limit);
    this.costs = this.members.map((purchase) => costs[purchase]);
    this.positions = new Map(this.members.map((purchase, position) => [purchase, position]));
    if (!this.isWhole)
      this.windows = scenarios.map(({ common }) => common.windowOn(this.members, []));
    this.forms = scenarios.map((scenario, at) => ({
      scenario,
      objective: this.windows[at] ?? scenario.common,
    }));
  }

  /** Those of these purchases that are members, by their numbers in the forms. */
  inside(purchases: readonly number[]): number[] {
    return purchases.flatMap((purchase) => this.positions.get(purchase) ?? []);
  }

  dispose(): void {
    for (const window of this.windows) window.dispose();
  }
}

/** Each scenario's own best, and then in turn the leaders of each scenario and of their mean. */
function mostPromising(
  scenarios: readonly Scenario[],
  costs: readonly number[],
  limit: number,
): number[] {
  const affordable = [...costs.keys()].filter((purchase) => costs[purchase] <= limit);
  const rises = scenarios
    .filter(({ before }) => before.stable)
    .map((scenario) => {
      const slope = scenario.slope(scenario.before.excess);
      return ratesOf(scenario.common.start().gainCeilings(), costs).map(
        (rate) => slope * rate || 0,
      );
    });
  const mean = rises[0].map((_, k) => rises.reduce((sum, own) => sum + own[k], 0));
  const rankings = [mean, ...rises].map((rates) => rankBy(affordable, (k) => rates[k]));
  const members = new Set(scenarios.flatMap(({ best }) => best.purchases));
  const channelsEach = Math.max(
    ...scenarios.map(({ common }) => common.channelCount / costs.length),
  );
  const most = members.size + Math.min(WIDTH.purchases, WIDTH.channels / channelsEach);
  for (let rank = 0; rank < affordable.length && members.size < most; rank++) {
    for (const ranking of rankings) members.add(ranking[rank]);
  }
  return [...members].sort((a, b) => a - b);
}
