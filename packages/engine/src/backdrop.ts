// What the figures of a selection show beside it: every edge's gain, and what other budgets buy.
import type { Model } from "@bilin/model";
import { rank, type RankResult, type Selection, type SweepResult } from "@bilin/optimizers";
import { hasQuickGains } from "@bilin/optimizers/internal";
import type { Session } from "./session.js";

/** Beyond this many states and purchases together, a sweep takes many times as long as the answer. */
const LARGEST_SWEPT = 1500;

/** The multiples of a selection's budget that are swept. */
const BUDGET_FACTORS = [0, 0.1, 0.2, 0.35, 0.5, 0.75, 1.25, 1.5, 2, 2.5, 3, 4];

/** Every purchase's gain; on a large network, an upper bound on it, which `onNote` hears of. */
export function edgeWeights(
  { objective }: Model,
  { before }: Selection,
  onNote?: (note: string) => void,
): { ranking?: RankResult; gains?: Float64Array } {
  if (hasQuickGains(objective)) return { ranking: rank(objective) };
  onNote?.(
    "On a network of this size, the figure weights each edge by an upper bound on its gain.",
  );
  return before.stable ? { gains: objective.start().gainCeilings() } : {};
}

/** What other budgets would buy. Undefined on a large network, and after an interrupted search. */
export async function returnsByBudget(
  session: Session,
  { states, costs }: Model,
  { budget, interrupted }: Selection,
): Promise<SweepResult | undefined> {
  if (states.length + costs.length > LARGEST_SWEPT || budget === 0 || interrupted) return undefined;
  const total = costs.reduce((sum, cost) => sum + cost, 0);
  const isWhole = costs.every(Number.isInteger);
  const others = BUDGET_FACTORS.map((factor) => Math.min(total, factor * budget)).map((other) =>
    isWhole ? Math.round(other) : Number(other.toPrecision(3)),
  );
  const budgets = [...new Set([...others, budget])];
  return (await session.solveSweep({ budgets, methods: ["auto"] })).result;
}
