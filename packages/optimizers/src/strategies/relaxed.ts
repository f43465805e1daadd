import { InputError } from "@bilin/lyapunov";
import { capacity, fillInOrder, perCost, rankBy, totalCost } from "../search/budget.js";
import { cornerAt, descend, pointAt } from "../search/descent.js";
import { defineStrategy } from "./define.js";

/**
 * The paper's relaxation. It is not convex in general, so the value where descent stops is no lower bound:
 * it can lie above the best whole selection.
 */
export const relaxed = defineStrategy({
  name: "relaxed",
  summary: "Descends on fractional protection, then rounds (the paper's relaxation).",
  apiVersion: 1,
  options: {
    iterations: { summary: "The most steps of descent.", default: 200, min: 0, integer: true },
  },
  async select(context) {
    const { objective, candidates, costs, budget } = context;
    if (!objective.relaxed) {
      const cause = 'The method "relaxed" needs partial protection, which this objective lacks.';
      throw new InputError("unsupported", `${cause} Use another method, such as auto.`);
    }
    const limit = capacity(costs, budget);
    const even = Math.min(1, limit / totalCost(costs));
    const first = await context.stabilize();
    const start =
      pointAt(
        context,
        Float64Array.from(costs, (cost) => (cost > 0 ? even : 1)),
      ) ??
      (first && cornerAt(context, first));
    if (!start) return { protected: [] };

    const { x, excess, slope } = await descend(context, start, limit, context.options.iterations);
    // Shares that descent left equal, at 0 or 1 above all, are told apart by their slopes.
    const order = rankBy(candidates, (channel) => perCost(slope[channel], costs[channel])).sort(
      (a, b) => Math.round(1e6 * x[b]) - Math.round(1e6 * x[a]),
    );
    let rounded = fillInOrder(costs, order, budget);
    if (first && first.length > 0 && objective.value(rounded) === Infinity) {
      rounded = fillInOrder(costs, [...first, ...order], budget);
    }
    const key = context.window ? "relaxedEstimate" : "relaxedValue";
    return { protected: rounded, details: { [key]: objective.floor + excess } };
  },
});
