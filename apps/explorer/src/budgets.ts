import type { NetworkSummary } from "@bilin/model";

/** Up to this many channels, the slider and the curve run until everything is protected. */
const FEW_CHANNELS = 200;
/** Beyond that, they start with the budget for this many channels of average cost. */
export const FIRST_CHANNELS = 50;
/** Beyond this many channels each point of the curve is slow, so it has fewer. */
const MANY_CHANNELS = 1000;

/** Beyond this many nodes and edges together, the curve takes many times as long as the answer. */
const LARGEST_TRACED = 15_000;

/** Whether the comparison and the curve wait until the user asks for them. */
export function isCurveSlow({ nodes, edges }: NetworkSummary): boolean {
  return nodes + edges > LARGEST_TRACED;
}

interface BudgetRange {
  readonly most: number;
  /** Whether every cost is a whole number. */
  readonly isWhole: boolean;
}

/** The budgets that the slider and the curve cover. `span` is one that they must reach. */
export function budgetRange(costs: readonly number[], span = 0): BudgetRange {
  const total = costs.reduce((sum, cost) => sum + cost, 0);
  const isWhole = costs.every(Number.isInteger);
  const first = costs.length <= FEW_CHANNELS ? total : (FIRST_CHANNELS * total) / costs.length;
  const most = Math.max(first, span);
  return { most: Math.min(total, isWhole ? Math.ceil(most) : most), isWhole };
}

/** Budgets over the range, closest at its steep start. Undefined, the default of a sweep, if that is all of them. */
export function curveBudgets(
  costs: readonly number[],
  span: number | undefined,
): number[] | undefined {
  if (costs.length <= FEW_CHANNELS) return undefined;
  const { most, isWhole } = budgetRange(costs, span);
  const intervals = costs.length > MANY_CHANNELS ? 5 : 25;
  const budgets = Array.from({ length: intervals + 1 }, (_, i) => most * (i / intervals) ** 2);
  return isWhole ? budgets.map(Math.round) : budgets;
}
