// The names of nodes and edges, and those of them that the user has picked.
import type { EdgeName, NamedSystem } from "@bilin/model";
import { withLabel } from "@bilin/report/format";
import type { Shape } from "./messages.js";
import type { Options } from "./question.js";

/** A node or an edge, by its index in the network. */
export interface Target {
  readonly kind: "node" | "edge";
  readonly index: number;
}

/** What the setting `protect` calls an edge, or a system file's channel. */
function edgeName({ network }: Shape, edge: number): EdgeName {
  if (!network) return edge + 1;
  const { source, target } = network.edges[edge];
  return [network.nodes[source].name, network.nodes[target].name];
}

function nodeName({ network }: Pick<Shape, "network">, node: number): string {
  return network ? network.nodes[node].name : String(node + 1);
}

/** A node's name, with the one that people know it by if that is another. */
export function nodeLabel(shape: Pick<Shape, "network">, node: number): string {
  const name = nodeName(shape, node);
  const { bus, label = bus?.name } = shape.network?.nodes[node] ?? {};
  return withLabel(name, label);
}

export function edgeLabel(shape: Pick<Shape, "network">, edge: number): string {
  if (!shape.network) return `channel ${edge + 1}`;
  const { source, target, directed, weight } = shape.network.edges[edge];
  const arrow = weight < 0 ? "⊣" : "→";
  return `${nodeLabel(shape, source)} ${directed ? arrow : "–"} ${nodeLabel(shape, target)}`;
}

/** The edges that `protect` names. A written list is known only once the model has read it. */
export function edgesByHand(shape: Shape, { protect }: Options, model?: NamedSystem): Set<number> {
  if (protect === undefined) return new Set();
  if (typeof protect === "string")
    return new Set(model?.alreadyProtected.flatMap(({ edges }) => edges));
  const { network } = shape;
  if (!network) return new Set(protect.map((channel) => Number(channel) - 1));
  const pairs = protect.filter((name) => typeof name === "object");
  const sources = new Set(pairs.map(([source]) => source));
  const found = new Set<number>();
  network.edges.forEach(({ source, target }, edge) => {
    const [from, to] = [network.nodes[source].name, network.nodes[target].name];
    if (sources.has(from) && pairs.some(([a, b]) => a === from && b === to)) found.add(edge);
  });
  return found;
}

/** The nodes that `disturb` names. Empty when every node is disturbed, as by default. */
export function disturbedNodes(
  shape: Shape,
  { disturb }: Options,
  model?: NamedSystem,
): Set<number> {
  if (disturb === undefined) return new Set();
  if (typeof disturb === "string") return new Set(model?.settings.disturbed);
  const names = new Set(disturb);
  const all = Array.from({ length: shape.summary.nodes }, (_, node) => node);
  return new Set(all.filter((node) => names.has(nodeName(shape, node))));
}

/** The list with the item taken out, or else added. */
export function toggled<Item>(items: Iterable<Item>, item: Item): Item[] {
  const set = new Set(items);
  if (!set.delete(item)) set.add(item);
  return [...set];
}

/** The setting that follows from picking `target`, or from taking it out of `picked`. */
export function withToggled(shape: Shape, picked: ReadonlySet<number>, target: Target): Options {
  const indices = toggled(picked, target.index);
  const isEmpty = indices.length === 0;
  if (target.kind === "node") {
    return { disturb: isEmpty ? undefined : indices.map((node) => nodeName(shape, node)) };
  }
  return { protect: isEmpty ? undefined : indices.map((edge) => edgeName(shape, edge)) };
}
