import { withBestSoFar } from "../search/anytime.js";
import { selectGreedily } from "../search/greedy.js";
import { improveBySwaps } from "../search/swaps.js";
import { defineStrategy } from "./define.js";

export const exact = defineStrategy({
  name: "exact",
  summary: "Branch and bound: the optimum with a proof, or the best so far when stopped.",
  apiVersion: 1,
  anytime: true,
  select: (context) =>
    withBestSoFar(context, async (keep) => {
      const greedy = await selectGreedily(context);
      const best = await improveBySwaps(context, greedy, context.budget, keep);
      const proof = await context.prove(best.channels);
      return { protected: proof.protected, unordered: true, details: { nodes: proof.nodes } };
    }),
});
