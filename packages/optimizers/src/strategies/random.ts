import { followOrder, restoreOption } from "../search/restore-first.js";
import { defineStrategy } from "./define.js";

export const random = defineStrategy({
  name: "random",
  summary: "Protects edges in a random order: the baseline that any method should beat.",
  apiVersion: 1,
  wholeNetwork: true,
  randomized: true,
  options: restoreOption,
  select(context) {
    const order = [...context.candidates];
    for (let i = order.length - 1; i > 0; i--) {
      const j = Math.floor(context.random() * (i + 1));
      [order[i], order[j]] = [order[j], order[i]];
    }
    return followOrder(context, order);
  },
});
