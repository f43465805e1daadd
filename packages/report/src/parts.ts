// How a model's channels and states map to the edges and nodes of its network.
import type { Channel, NamedSystem } from "@bilin/graph";

/** The indices of the network's edges that protecting the channel covers. */
export function edgesOf(channel: Channel): readonly number[] {
  return [channel.index];
}

/** The nodes at which disturbances enter. Undefined means all. */
export function disturbedNodes(model: NamedSystem): readonly number[] | undefined {
  return model.settings.disturbed;
}
