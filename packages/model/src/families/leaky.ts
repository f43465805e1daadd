import type { Family } from "./family.js";
import { decayOf, firstOrder, inflowDrift } from "./first-order.js";

/** Each node moves towards its neighbours, and leaks towards 0: N0 = −L − D. */
export const leaky: Family = {
  unstableRemedy: "Raise `decay`, which must be clearly above 0 at every node.",
  build(network, settings) {
    const { at, decay } = decayOf(network, settings);
    return firstOrder(network, inflowDrift(network, "laplacian", at), { decay });
  },
};
