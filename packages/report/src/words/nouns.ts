// What things are called.
import type { Stake } from "@bilin/engine/internal/verdicts";
import {
  channelNoun as purchaseNoun,
  type Channel,
  type Failure,
  type NamedSystem,
  type NetworkEdge,
} from "@bilin/model";
import { formatNumber, plural, pluralOf, withLabel } from "../format.js";

/** What one purchase protects. A grid's edges and nodes have names of their own. */
export function channelNoun(model: NamedSystem): string {
  const noun = purchaseNoun(model);
  if (noun === "node") return nodeNoun(model);
  const { network, channels } = model;
  if (noun !== "edge") return noun;
  if (!network?.grid || channels.length === 0) return edgeNoun(model);
  return branchNoun(channels.map(({ index }) => network.edges[index]));
}

/** "line", "transformer" or "switch" for a grid's edges of one kind, and "branch" for a mixture. */
export function branchNoun(edges: readonly NetworkEdge[]): string {
  const [first, ...others] = new Set(edges.map(({ attributes }) => attributes?.kind ?? "line"));
  const isKnown = first === "line" || first === "transformer" || first === "switch";
  return isKnown && others.length === 0 ? first : "branch";
}

/** What carries noise. */
export function edgeNoun({ network }: Pick<NamedSystem, "network">): string {
  if (!network) return "channel";
  return network.grid ? branchNoun(network.edges) : "edge";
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

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A node's name, with the name that people know it by if that is another. */
export function nodeTitle(model: NamedSystem, node: number): string {
  if (!model.network) return model.states[node];
  const { name, bus, label = bus?.name } = model.network.nodes[node];
  return withLabel(name, label);
}

/** A channel's label. An edge that inhibits its target is written "a ⊣ b". */
export function channelLabel({ network }: NamedSystem, channel: Channel): string {
  const { label, source, index } = channel;
  if (!network || source === undefined) return label;
  const { directed, weight, source: from } = network.edges[index];
  if (!directed || weight >= 0) return label;
  // A node's own name may hold an arrow.
  const { name, label: own = name } = network.nodes[from];
  const arrow = label.indexOf(" → ", label.startsWith(own) ? own.length : 0);
  return arrow < 0 ? label : `${label.slice(0, arrow)} ⊣ ${label.slice(arrow + 3)}`;
}

function linkSign({ directed, weight }: NetworkEdge): string {
  if (!directed) return "–";
  return weight < 0 ? "⊣" : "→";
}

/** An edge of the network, by the names of its ends. */
export function edgeLabel({ network }: NamedSystem, index: number): string {
  const edge = network!.edges[index];
  const [source, target] = [edge.source, edge.target].map((end) => network!.nodes[end]);
  return `${source.label ?? source.name} ${linkSign(edge)} ${target.label ?? target.name}`;
}

/** The edges that go down together. */
export function failureLabel(model: NamedSystem, { circuits }: Failure): string {
  const edges = [...new Set(circuits.map(({ edge }) => edge))];
  return edges.map((edge) => edgeLabel(model, edge)).join(" with ");
}

/** A channel's label, with the names that people know its ends by. */
export function channelTitle(model: NamedSystem, channel: Channel): string {
  if (channel.node !== undefined) return nodeTitle(model, channel.node);
  if (!model.network || channel.source === undefined) return channel.label;
  const edge = model.network.edges[channel.index];
  return `${nodeTitle(model, edge.source)} ${linkSign(edge)} ${nodeTitle(model, edge.target)}`;
}

/** Whether edges fail and are repaired. Such a model has no noise scale, and no load. */
export function hasOutages(model: NamedSystem): boolean {
  return model.outages !== undefined;
}

/** What harms the edges. */
export function threatNoun(model: NamedSystem): string {
  return hasOutages(model) ? "outages" : "noise";
}

/** The same, for a reader who may take "noise" for the disturbances at the nodes. */
export function threatName(model: NamedSystem): string {
  return hasOutages(model) ? "outages" : `noise on the ${pluralOf(edgeNoun(model))}`;
}

/** What a share of the damage is a share of. */
export function stakeName(model: NamedSystem, of: Stake["of"]): string {
  if (of === "avoidable")
    return `the damage that protecting every ${channelNoun(model)} would remove`;
  return `the damage caused by ${threatName(model)}`;
}
