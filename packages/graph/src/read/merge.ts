import type { NetworkEdge } from "@bilin/model";
import { counted } from "@bilin/model/text";

/**
 * For each edge, the first one between the same ends: in the same direction where it is directed.
 * Buckets by one end and stamps the other, so it is linear and needs no hashing.
 */
function firstParallels(edges: readonly NetworkEdge[], order: number): Int32Array {
  const first = new Int32Array(edges.length);
  const heads = new Int32Array(order).fill(-1);
  const next = new Int32Array(edges.length);
  const low = (edge: NetworkEdge): number =>
    edge.directed ? edge.source : Math.min(edge.source, edge.target);
  for (let k = edges.length - 1; k >= 0; k--) {
    next[k] = heads[low(edges[k])];
    heads[low(edges[k])] = k;
  }
  const seen = new Int32Array(2 * order).fill(-1);
  for (let node = 0; node < order; node++) {
    for (let k = heads[node]; k >= 0; k = next[k]) {
      const { source, target, directed } = edges[k];
      const slot = 2 * (source + target - node) + Number(directed && source !== target);
      if (seen[slot] < 0 || low(edges[seen[slot]]) !== node) seen[slot] = k;
      first[k] = seen[slot];
    }
  }
  return first;
}

/** Whether every edge but the self-loops is undirected and listed once each way, equally heavy. */
function mirrored(edges: readonly NetworkEdge[], first: Int32Array): boolean {
  const paired = new Uint8Array(edges.length);
  let unpaired = 0;
  let pairs = 0;
  for (let k = 0; k < edges.length; k++) {
    const edge = edges[k];
    if (edge.source === edge.target) continue;
    const twin = edges[first[k]];
    if (edge.directed) return false;
    if (first[k] === k) unpaired++;
    else if (paired[first[k]]++ || twin.source !== edge.target || twin.weight !== edge.weight) {
      return false;
    } else pairs++;
  }
  return pairs > 0 && pairs === unpaired;
}

/** Whether the edges, taken as undirected, would all be mirror pairs. */
export function isMirrored(edges: readonly NetworkEdge[], order: number): boolean {
  return mirrored(edges, firstParallels(edges, order));
}

function combine(a: NetworkEdge, b: NetworkEdge): NetworkEdge {
  return {
    ...a,
    weight: a.weight + b.weight,
    ...(a.noise !== undefined && { noise: Math.hypot(a.noise, b.noise ?? 0) }),
    ...(a.cost !== undefined && { cost: a.cost + (b.cost ?? 0) }),
  };
}

/** Drops mirror rows, or else adds parallel edges up. Each edge keeps the place of its first row. */
export function mergeEdges(
  edges: readonly NetworkEdge[],
  order: number,
  note: (text: string) => void,
): NetworkEdge[] {
  const first = firstParallels(edges, order);
  const dropMirrors = mirrored(edges, first);
  const merged: NetworkEdge[] = [];
  const position = new Int32Array(edges.length);
  let dropped = 0;
  for (let k = 0; k < edges.length; k++) {
    const edge = edges[k];
    const kept = position[first[k]];
    if (first[k] === k) position[k] = merged.push(edge) - 1;
    else if (dropMirrors && edge.source !== edge.target) dropped++;
    else merged[kept] = combine(merged[kept], edge);
  }
  if (dropped > 0) {
    note(`Every edge is listed in both directions: dropped ${counted(dropped, "mirror row")}.`);
  }
  const parallel = edges.length - merged.length - dropped;
  if (parallel > 0) note(`Merged ${counted(parallel, "parallel edge")} by adding the weights.`);
  return merged;
}
