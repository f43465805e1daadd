import type { Family } from "./family.js";
import { decayOf, firstOrder, inflowDrift } from "./first-order.js";

/** Each node is driven by its neighbours' values, and decays: N0 = Aᵀ − D. */
export const adjacency: Family = {
  usesSelfLoops: true,
  unstableRemedy: "Raise `decay`, or use `drift: leaky`, which is stable for every network.",
  build(network, settings) {
    const { at, decay } = decayOf(network, settings);
    return firstOrder(network, inflowDrift(network, "adjacency", at), { decay });
  },
};
