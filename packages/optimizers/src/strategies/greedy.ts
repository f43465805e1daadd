import { withBestSoFar } from "../search/anytime.js";
import { selectGreedily } from "../search/greedy.js";
import { defineStrategy } from "./define.js";

/** With equal costs and a stable start, it reaches at least 1 − 1/e of the best reduction. */
export const greedy = defineStrategy({
  name: "greedy",
  summary: "Protects the edge with the best gain per cost, again and again.",
  apiVersion: 1,
  anytime: true,
  select: (context) =>
    withBestSoFar(context, async () => ({ protected: (await selectGreedily(context)).channels })),
});
