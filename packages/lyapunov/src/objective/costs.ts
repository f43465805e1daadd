import { InputError } from "@bilin/linalg";
import type { ChannelFacts, Objective } from "./types.js";

/**
 * The same objective, carrying the cost and the edge of each channel, also after `rescale`. The
 * optimizers use them unless they are given others. The original is not changed.
 *
 * Throws `InputError` unless there is one cost, and one pair of endpoints, for each channel.
 */
export function withCosts(objective: Objective, facts: ChannelFacts): Objective {
  const {
    costs = objective.costs,
    endpoints = objective.endpoints,
    otherEdges = objective.otherEdges,
  } = facts;
  for (const [name, list] of Object.entries({ costs, endpoints })) {
    if (!list || list.length === objective.size) continue;
    const fault = `There are ${list.length} ${name} for ${objective.size} channels.`;
    throw new InputError("bad-shape", `${fault} Give one for each.`);
  }
  const carried = { costs: costs && Array.from(costs), endpoints, otherEdges };
  const rescale = (factor: number): Objective => withCosts(objective.rescale(factor), carried);
  // Inheriting from the objective keeps all that its route offers, and its set-up reusable.
  return Object.assign(Object.create(objective) as Objective, carried, { rescale });
}
