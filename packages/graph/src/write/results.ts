/** Spreads results that go by purchase over the edges that each purchase covers. */
import type { NamedSystem } from "@bilin/model";
import type { Value } from "./csv.js";
import { hasValues, type Columns, type Field } from "./fields.js";

/** Results by the index of a model's channel. */
export interface ChannelResults {
  /** The channels that were chosen. Those that were protected already are marked too. */
  readonly protected?: Iterable<number>;
  /** Such as `{ gain }`, with one value per channel. */
  readonly columns?: Columns;
}

/** What an export needs of a model. It is plain data. */
export type ExportedModel = Pick<
  NamedSystem,
  "network" | "summary" | "channels" | "alreadyProtected"
> &
  Partial<Pick<NamedSystem, "flows" | "hasCosts">>;

/**
 * For each edge, the purchase whose results it shows. Where nodes are bought, an edge lies in two.
 * It then shows the one that is chosen first, or else the one with the higher score.
 */
function leadingPurchases(
  { channels, summary }: ExportedModel,
  chosen: readonly number[],
  scores: ArrayLike<Value> = [],
): (number | undefined)[] {
  const scoreOf = (channel: number): number => Number(scores[channel]) || 0;
  const byScore = [...channels.keys()].sort((a, b) => scoreOf(b) - scoreOf(a) || a - b);
  const leading = new Array<number | undefined>(summary.edges).fill(undefined);
  for (const channel of [...chosen, ...byScore]) {
    for (const edge of channels[channel].edges) leading[edge] ??= channel;
  }
  return leading;
}

/** The columns that the results give the edges, and those that they give the nodes if nodes are bought. */
export function resultFields(
  model: ExportedModel,
  results: ChannelResults,
): { edgeResults: Field[]; nodeResults: Field[] } {
  const { network, channels, alreadyProtected, flows } = model;
  const chosen = [...(results.protected ?? [])];
  const columns: Field[] = Object.entries(results.columns ?? {});
  const leading = leadingPurchases(model, chosen, columns.find(hasValues)?.[1]);
  const spreadOver =
    (owners: readonly (number | undefined)[]) =>
    ([name, values]: Field): Field => [
      name,
      owners.map((channel) => (channel === undefined ? undefined : values[channel])),
    ];

  const isProtected = leading.map(() => false);
  for (const { edges } of [...alreadyProtected, ...chosen.map((channel) => channels[channel])]) {
    for (const edge of edges) isProtected[edge] = true;
  }
  const purchases: Field[] = [];
  if (channels.some(({ node, group }) => (node ?? group) !== undefined)) {
    purchases.push(["purchase", channels.map(({ label }) => label)]);
    if (model.hasCosts) purchases.push(["purchaseCost", channels.map(({ cost }) => cost)]);
  }
  const edgeResults: Field[] = [
    ...columns.map(spreadOver(leading)),
    ["protected", isProtected],
    ...purchases.map(spreadOver(leading)),
  ];
  if (flows) edgeResults.push([network?.grid ? "flowMW" : "flow", flows]);

  const channelOfNode = new Map(channels.map(({ node }, channel) => [node, channel]));
  const buysNodes = network && channels.some(({ node }) => node !== undefined);
  const owners = buysNodes ? network.nodes.map((_, node) => channelOfNode.get(node)) : undefined;
  return { edgeResults, nodeResults: owners ? columns.map(spreadOver(owners)) : [] };
}
