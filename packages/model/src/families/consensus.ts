import type { BilinearSystem } from "@bilin/lyapunov";
import type { Network } from "../network.js";
import type { Family } from "./family.js";
import { firstOrder, idleDecayNotes, inflowDrift, requireConnected } from "./first-order.js";

/** N0 = −L − 11ᵀ/n. */
export function consensusDrift(network: Network): BilinearSystem["drift"] {
  const { nodes } = network;
  return {
    ...inflowDrift(network, "laplacian"),
    rankOne: { left: nodes.map(() => -1 / nodes.length), right: nodes.map(() => 1) },
  };
}

/** Each node moves towards its neighbours, and the mean of all nodes returns to 0. */
export const consensus: Family = {
  unstableRemedy: "Try `drift: leaky`, which is stable for every network, or `largestComponent`.",
  build(network, settings) {
    requireConnected(network, "consensus", "Use `drift: leaky`, or `largestComponent`.");
    const notes = idleDecayNotes(network, settings, "consensus");
    return { ...firstOrder(network, consensusDrift(network), {}), notes };
  },
};
