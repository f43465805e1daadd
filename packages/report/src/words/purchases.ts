import type { Channel, NamedSystem, NetworkNode } from "@bilin/model";
import { formatNumber, pluralOf } from "../format.js";
import { edgesOf } from "../parts.js";
import { numberCell, type Cell, type Column } from "./blocks.js";
import { branchNoun, capitalized, channelLabel, channelNoun, edgeNoun } from "./nouns.js";
import { failureColumns } from "./outages.js";

/** The node that is bought, or the ends of the edge. A group has none. */
function nodesOf({ network }: NamedSystem, { node, source, index }: Channel): NetworkNode[] {
  if (!network) return [];
  if (node !== undefined) return [network.nodes[node]];
  if (source === undefined) return [];
  const edge = network.edges[index];
  return [network.nodes[edge.source], network.nodes[edge.target]];
}

function busNames(nodes: readonly NetworkNode[]): string {
  if (nodes.every(({ bus, name }) => !bus?.name || bus.name === name)) return "";
  // A transformer joins two buses of one station.
  return [...new Set(nodes.map(({ bus, name }) => bus?.name ?? name))].join(" – ");
}

/** "345", or "345/138" for a transformer. */
function voltages(nodes: readonly NetworkNode[]): Cell {
  const levels = [...new Set(nodes.flatMap(({ bus }) => bus?.kv || []))];
  if (levels.length === 0) return "";
  return numberCell(levels[0], levels.map((kv) => formatNumber(kv)).join("/"));
}

/** Such as "transformer" or "line ×2", for a double circuit. Empty where `noun` says it all. */
function branchKind({ network }: NamedSystem, { source, index }: Channel, noun: string): string {
  if (!network?.grid || source === undefined) return "";
  const edge = network.edges[index];
  const kind = branchNoun([edge]);
  if (edge.parallel) return `${kind} ×${edge.parallel.length}`;
  return kind === noun ? "" : kind;
}

/** The first columns of a table with a row for each of `picks`: what they are, by the file's account. */
export function purchaseColumns(model: NamedSystem, picks: readonly number[]): Column[] {
  const { network, flows, hasCosts } = model;
  const channels = picks.map((pick) => model.channels[pick]);
  const minor = (header: string, cell: (channel: Channel) => Cell): Column => ({
    header,
    cells: channels.map(cell),
    role: "minor",
  });
  const noun = channelNoun(model);
  const isBundled = network !== undefined && channels.some(({ source }) => source === undefined);
  const flowOf = ({ index }: Channel): Cell => {
    if (!flows || isBundled) return "";
    // A flow far below the others is the rounding error of none.
    const size = Number(Math.abs(flows[index]).toFixed(network?.grid ? 1 : 12));
    return numberCell(size, formatNumber(size));
  };
  return [
    { header: "#", cells: channels.map((_, row) => row + 1) },
    {
      header: capitalized(noun),
      cells: channels.map((channel) => channelLabel(model, channel)),
      role: "name",
    },
    minor("Name", (channel) => busNames(nodesOf(model, channel))),
    minor("Kind", (channel) => branchKind(model, channel, noun)),
    minor("kV", (channel) => voltages(nodesOf(model, channel))),
    minor(network?.grid ? "MW" : "Flow", flowOf),
    minor(capitalized(pluralOf(edgeNoun(model))), (c) => (isBundled ? edgesOf(c).length : "")),
    ...failureColumns(model, channels),
    minor("Cost", ({ cost }) => (hasCosts ? numberCell(cost, formatNumber(cost, 6)) : "")),
  ];
}
