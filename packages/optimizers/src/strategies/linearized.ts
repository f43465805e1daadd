import { fillInOrder, perCost, rankBy } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import { defineStrategy } from "./define.js";

/** The paper's Algorithm 1. It is blind to overlap, which grows with the load. */
export const linearized = defineStrategy({
  name: "linearized",
  summary: "Ranks the edges once, by the gradient per cost (the paper's Algorithm 1).",
  apiVersion: 1,
  wholeNetwork: true,
  async select(context) {
    const { candidates, costs, budget } = context;
    const first = await context.stabilize();
    if (!first) return { protected: [] };
    const gradient = greedyPath(context).stateAt(context, first).gradient();
    const order = rankBy(candidates, (channel) => perCost(gradient[channel], costs[channel]));
    return { protected: fillInOrder(costs, [...first, ...order], budget) };
  },
});
