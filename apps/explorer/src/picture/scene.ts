import type { Network } from "@bilin/model";
import type { Position } from "@bilin/report";
import type { Target } from "../picks.js";

export type EdgeRole = "safe" | "exposed" | "chosen" | "by-hand" | "attacked";

/** What the picture says of each node and edge. */
export interface Marks {
  readonly roles: readonly EdgeRole[];
  /** From 0 to 1: each edge's gain beside the largest. */
  readonly emphasis: ArrayLike<number>;
  /** The nodes whose edges are bought together. */
  readonly bought: ReadonlySet<number>;
  /** Empty when every node is disturbed, as by default. */
  readonly disturbed: ReadonlySet<number>;
}

export type Point = readonly [x: number, y: number];

/** A network as it lies on the screen, in CSS pixels. */
export interface Scene {
  readonly network: Network;
  readonly positions: readonly Position[];
  readonly points: readonly Point[];
  /** The nodes and edges that may be in view. Only they are drawn, and can be pointed at. */
  readonly visible: { readonly nodes: readonly number[]; readonly edges: readonly number[] };
  /** A node's radius. */
  readonly radius: number;
  /** The arcs whose reverse is there too. Each moves to its own side, so that both can be seen. */
  readonly twoWay: ReadonlySet<number>;
}

/** How far a disturbed node's diamond reaches from its centre. */
export function cornerOf(radius: number): number {
  return Math.max(8, 1.5 * radius);
}

export function extent(values: readonly number[]): [low: number, high: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** The area of the box around the points. Points in a line count as a band. */
export function areaOf(points: readonly Point[]): number {
  const [width, height] = [0, 1].map((axis) => {
    const [low, high] = extent(points.map((point) => point[axis]));
    return Math.max(high - low, 100);
  });
  return width * height;
}

/** The nodes in a box, and the edges that are not wholly beyond one of its sides. */
export function visibleIn(
  { edges }: Network,
  points: readonly Point[],
  width: number,
  height: number,
): Scene["visible"] {
  const margin = 20;
  // One bit for each side that a point lies beyond.
  const sides = points.map(
    ([x, y]) =>
      Number(x < -margin) +
      2 * Number(x > width + margin) +
      4 * Number(y < -margin) +
      8 * Number(y > height + margin),
  );
  return {
    nodes: [...points.keys()].filter((node) => sides[node] === 0),
    edges: [...edges.keys()].filter((k) => (sides[edges[k].source] & sides[edges[k].target]) === 0),
  };
}

export function twoWayArcs({ nodes, edges }: Network): Set<number> {
  if (!edges.some(({ directed }) => directed)) return new Set();
  const key = (from: number, to: number): number => from * nodes.length + to;
  const present = new Set(edges.map(({ source, target }) => key(source, target)));
  return new Set(
    [...edges.keys()].filter((k) => present.has(key(edges[k].target, edges[k].source))),
  );
}

/** Where an edge is drawn. A self-loop is a circle, and both its ends are the circle's top. */
export function segmentOf(
  { network, points, radius, twoWay }: Scene,
  edge: number,
): [Point, Point] {
  const { source, target } = network.edges[edge];
  const [[x0, y0], [x1, y1]] = [points[source], points[target]];
  if (source === target) {
    const top: Point = [x0, y0 - 3 * radius];
    return [top, top];
  }
  if (!twoWay.has(edge)) return [points[source], points[target]];
  const shift = (0.45 * radius) / (Math.hypot(x1 - x0, y1 - y0) || 1);
  const [dx, dy] = [(y0 - y1) * shift, (x1 - x0) * shift];
  return [
    [x0 + dx, y0 + dy],
    [x1 + dx, y1 + dy],
  ];
}

function distanceToSegment([x, y]: Point, [[x0, y0], [x1, y1]]: [Point, Point]): number {
  const [dx, dy] = [x1 - x0, y1 - y0];
  const along = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1);
  const t = Math.max(0, Math.min(1, along));
  return Math.hypot(x - x0 - t * dx, y - y0 - t * dy);
}

function nearest(
  indices: readonly number[],
  reach: number,
  distance: (index: number) => number,
): number {
  let [best, least] = [-1, reach];
  for (const index of indices) {
    const away = distance(index);
    if (away < least) [best, least] = [index, away];
  }
  return best;
}

/** The node under a point, or else the nearest edge within a few pixels. */
export function targetAt(scene: Scene, point: Point): Target | undefined {
  const { visible, points, radius } = scene;
  const node = nearest(visible.nodes, radius + 3, (i) =>
    Math.hypot(points[i][0] - point[0], points[i][1] - point[1]),
  );
  if (node >= 0) return { kind: "node", index: node };
  const edge = nearest(visible.edges, 8, (k) => distanceToSegment(point, segmentOf(scene, k)));
  return edge >= 0 ? { kind: "edge", index: edge } : undefined;
}
