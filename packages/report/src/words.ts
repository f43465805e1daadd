import type { Evaluation } from "@bilin/lyapunov";
import { channelNoun as purchaseNoun, type Channel, type NamedSystem } from "@bilin/model";
import { digitsApart, formatNumber, plural, pluralOf, withLabel } from "./format.js";

/** What one purchase protects. A grid's edges and nodes have names of their own. */
export function channelNoun(model: NamedSystem): string {
  const noun = purchaseNoun(model);
  if (noun === "edge") return edgeNoun(model);
  return noun === "node" ? nodeNoun(model) : noun;
}

/** What carries noise. */
export function edgeNoun({ network }: Pick<NamedSystem, "network">): string {
  if (!network) return "channel";
  return network.grid ? "line" : "edge";
}

/** What fluctuates. */
export function nodeNoun({ network }: Pick<NamedSystem, "network">): string {
  if (!network) return "state";
  return network.grid ? "bus" : "node";
}

/** What a model's budget counts. */
export function budgetUnit(model: NamedSystem): "edges" | "channels" | "cost" {
  if (model.hasCosts) return "cost";
  return model.network ? "edges" : "channels";
}

/** What a model's budget counts, in its own words: "lines", "nodes", "groups" or "cost". */
export function budgetNoun(model: NamedSystem): string {
  return model.hasCosts ? "cost" : pluralOf(channelNoun(model));
}

export function describeBudget(model: NamedSystem, budget: number): string {
  return `a budget of ${model.hasCosts ? formatNumber(budget) : plural(budget, channelNoun(model))}`;
}

/** A load, or the interval that holds it where it could not be pinned down. */
export function describeLoad({ load, loadInterval }: Evaluation): string {
  if (!loadInterval) return formatNumber(load);
  const [low, high] = loadInterval.map((end) => formatNumber(end, digitsApart(loadInterval)));
  return `between ${low} and ${high}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A node's name, with the name that people know it by if that is another. */
export function nodeTitle(model: NamedSystem, node: number): string {
  if (!model.network) return model.states[node];
  const { name, bus, label = bus?.name } = model.network.nodes[node];
  return withLabel(name, label);
}

/** A channel's label, with the names that people know its ends by. */
export function channelTitle(model: NamedSystem, channel: Channel): string {
  if (channel.node !== undefined) return nodeTitle(model, channel.node);
  if (!model.network || channel.source === undefined || channel.target === undefined)
    return channel.label;
  const link = channel.label.slice(channel.source.length, -channel.target.length);
  const { source, target } = model.network.edges[channel.index];
  return nodeTitle(model, source) + link + nodeTitle(model, target);
}
