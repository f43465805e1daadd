import type { NamedSystem, Network } from "@bilin/model";
import type { RankResult } from "@bilin/optimizers";
import { layoutNetwork } from "../../layout/layout.js";
import { boundingBox, type Position } from "../../layout/position.js";
import { edgesOf, nodeVariances } from "../../parts.js";
import { panelWidth, type FigureOptions } from "../../svg/frame.js";
import { nodeTitle } from "../../words/nouns.js";
import { scoreOf } from "../../words/rank.js";
import { byFalling, largest, shares } from "../shares.js";
import type { Disc } from "./labels.js";
import { nodesOnPath } from "./pathway.js";

export interface NetworkFigureOptions extends FigureOptions {
  /** The channels to mark as protected. */
  readonly protected?: readonly number[];
  /** The edges to mark as attacked, by their indices in the network. */
  readonly attacked?: readonly number[];
  /** Gives each edge a width that follows its gain. */
  readonly ranking?: RankResult;
  /** Does the same without a ranking: an estimate of each channel's gain. */
  readonly gains?: ArrayLike<number>;
  /** Gives each node an area that follows its variance. There is one for each state. */
  readonly variances?: ArrayLike<number>;
  /** One for each node. Default: `layoutNetwork`'s. */
  readonly positions?: readonly Position[];
}

export interface SceneNode extends Disc {
  readonly index: number;
  readonly name: string;
  /** Whether it is disturbed while some other node is not. */
  readonly disturbed: boolean;
  /** Whether it is observed while some other node is not. */
  readonly observed: boolean;
  /** Whether it is an end of a protected edge, or otherwise what the figure is about. */
  readonly featured: boolean;
  /** Whether it is protected as a whole, with all of its edges. */
  readonly bought: boolean;
  /** Whether the file gives no place for it, though it does for others. */
  readonly guessed: boolean;
}

export interface SceneEdge {
  readonly from: SceneNode;
  readonly to: SceneNode;
  readonly directed: boolean;
  /** Whether its weight is negative. */
  readonly inhibits: boolean;
  readonly role: "inert" | "exposed" | "earlier" | "protected" | "attacked";
  /** Its gain as a share of the largest. Undefined without a ranking. */
  readonly strength?: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** A network, or a part of one, in pixels with y pointing down. */
export interface Scene extends Size {
  readonly nodes: readonly SceneNode[];
  readonly edges: readonly SceneEdge[];
}

/** The whole network, with what the figure is about. */
export interface Overview extends Scene {
  /** The edges that are protected, or else lead the ranking, the most important first. */
  readonly leading: readonly SceneEdge[];
  /** The nodes to name, the most important first. */
  readonly named: readonly SceneNode[];
}

/** Up to this many nodes, every one that has room gets its name. */
const mostNamed = 60;
/** The most nodes that are named for lying between the disturbed and the observed ones. */
const mostOnPath = 30;
/** A larger network names its best connected nodes until it has this many names. */
const fewestNamed = 12;
/** How many edges of a ranking, or nodes by variance, a figure points out. */
const mostFeatured = 10;

/** A page draws its network more than once, and the layout is the slowest part of that. */
const layouts = new WeakMap<Network, readonly Position[]>();

function defaultPositions(network: Network): readonly Position[] {
  const positions = layouts.get(network) ?? layoutNetwork(network);
  layouts.set(network, positions);
  return positions;
}

export function lengthOf({ from, to }: SceneEdge): number {
  return Math.hypot(to.x - from.x, to.y - from.y);
}

/** Scales positions into a box, at one scale for both axes, and gives the height that they take. */
export function toPixels(
  positions: readonly Position[],
  room: Size,
): { points: Position[]; height: number } {
  const box = boundingBox(positions);
  const [sideMargin, endMargin] = [Math.min(50, room.width / 10), 24];
  const fit = Math.min(
    (room.width - 2 * sideMargin) / box.width,
    (room.height - 2 * endMargin) / box.height,
  );
  const scale = Number.isFinite(fit) ? fit : 0;
  const height = Math.round(scale * box.height + 2 * endMargin);
  const points = positions.map(({ x, y }) => ({
    x: room.width / 2 + scale * (x - box.left - box.width / 2),
    y: height / 2 - scale * (y - box.bottom - box.height / 2),
  }));
  return { points, height };
}

/** Each edge's role, and its channel's gain as a share of the largest. Both are sparse arrays. */
function edgeMarkings(
  model: NamedSystem,
  { ranking, gains = [], protected: chosen = [], attacked = [] }: NetworkFigureOptions,
): { roles: SceneEdge["role"][]; strengths: number[] } {
  const scores = Array.from(gains);
  if (ranking?.kind === "ranked") {
    for (const entry of ranking.channels) scores[entry.channel] = scoreOf(entry);
  }
  const strengths: number[] = [];
  shares(scores).forEach((share, channel) => {
    for (const edge of edgesOf(model.channels[channel])) {
      strengths[edge] = Math.max(share, strengths[edge] ?? 0);
    }
  });
  const roles: SceneEdge["role"][] = [];
  for (const edge of (model.noises ?? model.channels).flatMap(edgesOf)) roles[edge] = "exposed";
  for (const edge of model.alreadyProtected.flatMap(edgesOf)) roles[edge] = "earlier";
  for (const edge of chosen.flatMap((k) => edgesOf(model.channels[k]))) roles[edge] = "protected";
  for (const edge of attacked) roles[edge] = "attacked";
  return { roles, strengths };
}

function leadingChannels({ protected: chosen, ranking }: NetworkFigureOptions): readonly number[] {
  if (chosen) return chosen;
  if (ranking?.kind !== "ranked") return [];
  return ranking.channels.slice(0, mostFeatured).map(({ channel }) => channel);
}

/** The `important` nodes, and then those on the signal's `path`, or else the best connected. */
function nodesToName(
  { nodes, edges }: Network,
  important: readonly number[],
  path: readonly number[],
): number[] {
  const onPath = [...new Set([...important, ...path.slice(0, mostOnPath)])].slice(0, mostNamed);
  if (path.length > 0 && nodes.length > mostOnPath) return onPath;
  const degrees = nodes.map(() => 0);
  for (const { source, target } of edges) {
    degrees[source]++;
    degrees[target]++;
  }
  const hubs =
    nodes.length <= mostNamed ? byFalling(degrees) : largest(degrees, fewestNamed - onPath.length);
  return [...new Set([...onPath, ...hubs])];
}

/** Decides where each part of the network goes, how large it is, and which nodes are named. */
export function buildOverview(
  model: NamedSystem,
  network: Network,
  options: NetworkFigureOptions,
): Overview {
  const width = panelWidth(options);
  const order = network.nodes.length;
  const positions = options.positions ?? defaultPositions(network);
  const tallest = order > 20 ? Math.max(420, 0.8 * width) : Math.max(260, 0.55 * width);
  const { points, height } = toPixels(positions, { width, height: tallest });

  const variances = options.variances && shares(nodeVariances(model, options.variances));
  const leading = [
    ...leadingChannels(options).flatMap((channel) => edgesOf(model.channels[channel])),
    ...(options.attacked ?? []),
  ];
  const bought = leadingChannels(options).flatMap((channel) => model.channels[channel].node ?? []);
  const ends = leading.flatMap((edge) => [network.edges[edge].source, network.edges[edge].target]);
  const featured = new Set([
    ...(bought.length > 0 ? bought : ends),
    ...largest(variances ?? [], mostFeatured),
  ]);
  // Where every node is disturbed or observed the mark would tell nothing, and would drown the edges.
  const [disturbed, observed] = [model.settings.disturbed, model.settings.observed].map(
    (chosen) => new Set(chosen?.length === order ? [] : chosen),
  );
  const terminals = new Set(
    [disturbed, observed].flatMap((chosen) => (chosen.size <= mostNamed ? [...chosen] : [])),
  );
  const hasPath = disturbed.size > 0 && observed.size > 0;
  const path = hasPath ? nodesOnPath(network, [...disturbed], [...observed]) : [];

  const isBought = new Set(options.protected ? bought : []);
  const usualRadius = Math.max(0.9, Math.min(7, width / 20 / Math.sqrt(order)));
  const radiusOf = (node: number): number => {
    const least = terminals.has(node) ? Math.max(5, usualRadius + 1) : 0;
    if (isBought.has(node)) return Math.max(5, usualRadius + 1.5);
    if (!variances) return Math.max(least, usualRadius, featured.has(node) ? 2.5 : 0);
    return Math.max(least, usualRadius / 3, (usualRadius + 4) * Math.sqrt(variances[node]));
  };
  const nodes = network.nodes.map((_, index): SceneNode => ({
    x: points[index].x,
    y: points[index].y,
    radius: radiusOf(index),
    index,
    name: nodeTitle(model, index),
    disturbed: disturbed.has(index),
    observed: observed.has(index),
    featured: featured.has(index),
    bought: isBought.has(index),
    guessed: positions[index].guessed ?? false,
  }));
  const { roles, strengths } = edgeMarkings(model, options);
  const edges = network.edges.map(({ source, target, directed, weight }, index): SceneEdge => ({
    from: nodes[source],
    to: nodes[target],
    directed,
    inhibits: weight < 0,
    role: roles[index] ?? "inert",
    strength: strengths[index],
  }));
  return {
    width,
    height,
    nodes,
    edges,
    leading: [...new Set(leading)].map((edge) => edges[edge]),
    named: nodesToName(network, [...terminals, ...featured], path).map((node) => nodes[node]),
  };
}
