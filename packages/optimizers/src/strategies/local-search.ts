import { withBestSoFar } from "../search/anytime.js";
import { selectGreedily } from "../search/greedy.js";
import { improveBySwaps } from "../search/swaps.js";
import { defineStrategy } from "./define.js";

export const localSearch = defineStrategy({
  name: "local-search",
  summary: "Greedy, then swaps edges in and out while that helps.",
  apiVersion: 1,
  anytime: true,
  select: (context) =>
    withBestSoFar(context, async (keep) => {
      const best = await improveBySwaps(
        context,
        await selectGreedily(context),
        context.budget,
        keep,
      );
      return { protected: best.channels, unordered: true };
    }),
});
