// Edges that are too short to see in the whole network are ringed there, and drawn again, enlarged
// and with their neighbours, in an inset below it.
import { boundingBox } from "../../layout/position.js";
import { stressLayout } from "../../layout/stress.js";
import { palette } from "../../palette.js";
import type { Panel } from "../../svg/frame.js";
import { scenePanel, type Ring } from "./marks.js";
import {
  lengthOf,
  toPixels,
  type Overview,
  type Scene,
  type SceneEdge,
  type SceneNode,
  type Size,
} from "./scene.js";

/** In pixels. An edge that is longer than this needs no inset, even beside one that does. */
const longEdge = 40;
const smallestRing = 9;
const mostRings = 60;
const letters = [..."ABCDEFGHIJKL"];
const mostEdgesInInset = 10;
/** How many nodes an inset adds around the edges that it is about. */
const surroundingNodes = 12;
/** Each round adds at most one neighbour of each node, so this limits how far a chain is followed. */
const surroundingRounds = 3;
const narrowestInset = 160;
const gap = 8;

/** Edges that lie close together, and their ring in the whole network. */
export interface Site {
  readonly edges: readonly SceneEdge[];
  readonly ring: Ring;
}

function endsOf(edges: readonly SceneEdge[]): SceneNode[] {
  return [...new Set(edges.flatMap(({ from, to }) => [from, to]))];
}

function otherEnd({ from, to }: SceneEdge, node: SceneNode): SceneNode {
  return from === node ? to : from;
}

/** The edges at each node, by its index. */
type Incidence = readonly (readonly SceneEdge[])[];

function incidenceOf({ nodes, edges }: Scene): Incidence {
  const incident = nodes.map((): SceneEdge[] => []);
  for (const edge of edges) {
    incident[edge.from.index].push(edge);
    incident[edge.to.index].push(edge);
  }
  return incident;
}

function ringAround(edges: readonly SceneEdge[], letter?: string): Ring {
  const { left, bottom, width, height } = boundingBox(endsOf(edges));
  const radius = Math.max(smallestRing, Math.hypot(width, height) / 2 + 5);
  return { x: left + width / 2, y: bottom + height / 2, radius, letter };
}

/** Takes `first` out of `waiting`, with the edges that touch it or are one edge away, and so on. */
function takeGroup(first: SceneEdge, waiting: Set<SceneEdge>, incident: Incidence): SceneEdge[] {
  const group = [first];
  waiting.delete(first);
  for (const member of group) {
    const near = endsOf(endsOf([member]).flatMap(({ index }) => incident[index]));
    for (const edge of near.flatMap(({ index }) => incident[index])) {
      if (group.length === mostEdgesInInset) return group;
      if (!waiting.has(edge)) continue;
      waiting.delete(edge);
      group.push(edge);
    }
  }
  return group;
}

/** In pixels. Among many nodes, an edge must be longer to be noticed. */
function shortestVisible({ nodes }: Scene): number {
  return nodes.length > 200 ? 22 : 12;
}

/** The places where the figure's leading edges are too short to see, the most important first. */
export function findSites(overview: Overview): Site[] {
  const candidates = overview.leading.filter(
    (edge) => edge.from !== edge.to && lengthOf(edge) < longEdge,
  );
  const short = candidates.filter((edge) => lengthOf(edge) < shortestVisible(overview));
  if (short.length === 0) return [];
  const incident = incidenceOf(overview);
  const waiting = new Set(candidates);
  const sites: Site[] = [];
  for (const edge of short) {
    if (!waiting.has(edge) || sites.length === mostRings) continue;
    const edges = takeGroup(edge, waiting, incident);
    sites.push({ edges, ring: ringAround(edges, letters[sites.length]) });
  }
  return sites;
}

/** The site's nodes, and then their nearest others, one from each in turn. */
function surroundings(site: Site, incident: Incidence): SceneNode[] {
  const nodes = new Set(endsOf(site.edges));
  const most = nodes.size + surroundingNodes;
  const neighboursOf = (node: SceneNode): SceneNode[] =>
    incident[node.index].map((edge) => otherEnd(edge, node));
  for (let round = 0; round < surroundingRounds; round++) {
    for (const node of [...nodes]) {
      const next = neighboursOf(node).find((other) => !nodes.has(other));
      if (next && nodes.size < most) nodes.add(next);
    }
  }
  return [...nodes];
}

function insetRadius({ bought, featured, disturbed, observed }: SceneNode): number {
  if (bought) return 5.5;
  return featured || disturbed || observed ? 3.5 : 2.2;
}

/** The site and its surroundings, laid out afresh. */
function insetScene(site: Site, incident: Incidence, size: Size): Scene {
  const members = surroundings(site, incident);
  const placeOf = new Map(members.map((node, place) => [node, place]));
  const edges = [...new Set(members.flatMap(({ index }) => incident[index]))].filter(
    ({ from, to }) => placeOf.has(from) && placeOf.has(to),
  );
  const neighbours = members.map((node) =>
    edges
      .filter(({ from, to }) => from !== to && (from === node || to === node))
      .map((edge) => placeOf.get(otherEnd(edge, node))!),
  );
  const { points, height } = toPixels(stressLayout(neighbours), size);
  const nodes = members.map((node, place) => ({
    ...node,
    x: points[place].x,
    y: points[place].y + (size.height - height) / 2,
    radius: insetRadius(node),
    guessed: false,
  }));
  const moved = (node: SceneNode): SceneNode => nodes[placeOf.get(node)!];
  return {
    ...size,
    nodes,
    edges: edges.map((edge) => ({ ...edge, from: moved(edge.from), to: moved(edge.to) })),
  };
}

function columnsFor(insets: number): number {
  if (insets > 9) return 4;
  return insets === 3 || insets > 4 ? 3 : 2;
}

/** A framed inset for each site that has a letter, in rows. */
export function insetsPanel(overview: Overview, sites: readonly Site[]): Panel {
  const lettered = sites.filter(({ ring }) => ring.letter);
  if (lettered.length === 0) return { markup: "", height: 0 };
  const incident = incidenceOf(overview);
  const fitting = Math.max(1, Math.floor(overview.width / narrowestInset));
  const columns = Math.min(fitting, columnsFor(lettered.length));
  const width = Math.floor((overview.width - (columns - 1) * gap) / columns);
  const height = Math.min(width, lettered.length > 6 ? 170 : 220);
  const insets = lettered.map((site, place) => {
    const scene = insetScene(site, incident, { width, height });
    const ends = new Set(endsOf(site.edges).map(({ index }) => index));
    const named = scene.nodes.filter(({ index }) => ends.has(index));
    const left = (place % columns) * (width + gap);
    const top = Math.floor(place / columns) * (height + gap);
    return (
      `<g transform="translate(${left},${top})" aria-label="inset">\n` +
      `<rect width="${width}" height="${height}" rx="4" fill="none" stroke="${palette.inert}"/>\n` +
      `<text x="6" y="16" font-size="13" font-weight="bold" fill="${palette.protected}">${site.ring.letter}</text>\n` +
      `${scenePanel(scene, named).markup}\n</g>`
    );
  });
  const rows = Math.ceil(lettered.length / columns);
  return { markup: insets.join("\n"), height: rows * (height + gap) };
}
