// How a model's channels and states map to the edges and nodes of its network.
import type { Channel, NamedSystem } from "@bilin/model";

/** The indices of the network's edges that protecting the channel covers. */
export function edgesOf(channel: Channel): readonly number[] {
  // A model that was built by hand, or stored, may be without `edges`.
  return channel.edges ?? [channel.index];
}

/** The indices of the edges that are exposed at the start, whether or not they are for sale. */
export function exposedEdges(model: NamedSystem): Set<number> {
  const { channels, noises = [], outages, alreadyProtected } = model;
  const exposed = new Set([...channels, ...noises, ...(outages?.harmless ?? [])].flatMap(edgesOf));
  for (const edge of alreadyProtected.flatMap(edgesOf)) exposed.delete(edge);
  return exposed;
}

/** Each node's variance, from those of the states. It is 0 for a node without a watched state. */
export function nodeVariances(model: NamedSystem, variances: ArrayLike<number>): number[] {
  const count = model.network?.nodes.length ?? model.states.length;
  if (variances.length <= count) return Array.from(variances);
  const sums = new Array<number>(count).fill(0);
  for (const state of model.watchedStates) sums[model.stateNodes[state]] += variances[state];
  return sums;
}
