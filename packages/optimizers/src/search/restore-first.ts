import type { Answer, OptionSpecs } from "../contract.js";
import { fillInOrder } from "./budget.js";
import type { SearchContext } from "./scope.js";

/** The option shared by the methods that rank channels without looking at ρ. */
export const restoreOption = {
  restore: { summary: "From an unstable start, restore stability first.", default: true },
} satisfies OptionSpecs;

/** Protects in the given order while the budget lasts, after any channels that stability needs. */
export async function followOrder(
  { costs, budget, options, stabilize }: SearchContext<{ readonly restore: boolean }>,
  order: readonly number[],
): Promise<Answer> {
  const first = (options.restore && (await stabilize())) || [];
  return { protected: fillInOrder(costs, [...first, ...order], budget) };
}
