import { selectByExposing } from "../search/expose-path.js";
import { selectGreedily } from "../search/greedy.js";
import { defineStrategy } from "./define.js";

/** The paper's Algorithm 2, run until what is left fits the budget. It takes m − ℓ steps. */
export const greedyExpose = defineStrategy({
  name: "greedy-expose",
  summary:
    "Starts with all edges protected and gives up the least harmful (the paper's Algorithm 2).",
  apiVersion: 1,
  async select(context) {
    const kept = await selectByExposing(context, context.budget);
    if (kept) return { protected: kept, unordered: true };
    // Every further exposure would destabilise the system, or the time is up. Protecting still gets there.
    return { protected: (await selectGreedily(context)).channels, details: { fallback: "greedy" } };
  },
});
