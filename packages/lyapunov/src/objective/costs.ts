import { InputError } from "@bilin/linalg";
import type { ChannelFacts, Objective } from "../contract/objective.js";
import type { SetFunction } from "../contract/set-function.js";

/** `withCosts` for any set function. */
export function withFacts<Given extends Objective | SetFunction>(
  given: Given,
  facts: ChannelFacts,
): Given {
  const { costs = given.costs, endpoints = given.endpoints, otherEdges = given.otherEdges } = facts;
  for (const [name, list] of Object.entries({ costs, endpoints })) {
    if (!list || list.length === given.size) continue;
    const fault = `There are ${list.length} ${name} for ${given.size} channels.`;
    throw new InputError("bad-shape", `${fault} Give one for each.`);
  }
  const carried = { costs: costs && Array.from(costs), endpoints, otherEdges };
  // Inheriting keeps all that the function offers, and its set-up reusable.
  const result = Object.assign(Object.create(given) as Given, carried);
  if ("rescale" in given) {
    const rescale: Objective["rescale"] = (factor) => withFacts(given.rescale(factor), carried);
    Object.assign(result, { rescale });
  }
  const findBest = "bestFor" in given && given.bestFor?.bind(given);
  if (findBest) {
    const bestFor: SetFunction["bestFor"] = async (workload, options) => {
      const best = await findBest(workload, options);
      return Object.is(best, given) ? (result as SetFunction) : withFacts(best, carried);
    };
    Object.assign(result, { bestFor });
  }
  return result;
}

/**
 * The same objective, carrying the cost and the edge of each channel, also after `rescale`. The
 * optimizers use them unless they are given others. The original is not changed.
 *
 * Throws `InputError` unless there is one cost, and one pair of endpoints, for each channel.
 */
export function withCosts(objective: Objective, facts: ChannelFacts): Objective {
  return withFacts(objective, facts);
}
