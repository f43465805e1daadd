import type { Attributes, EdgeRow, NetworkEdge } from "@bilin/model";
import { counted, quote } from "@bilin/model/text";
import type { Draft } from "./draft.js";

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
  const isPaired = new Uint8Array(edges.length);
  let distinct = 0;
  let pairs = 0;
  for (let k = 0; k < edges.length; k++) {
    const edge = edges[k];
    if (edge.source === edge.target) continue;
    if (edge.directed) return false;
    if (first[k] === k) {
      distinct++;
      continue;
    }
    const twin = edges[first[k]];
    if (isPaired[first[k]] || twin.source !== edge.target || twin.weight !== edge.weight) {
      return false;
    }
    isPaired[first[k]] = 1;
    pairs++;
  }
  return pairs > 0 && pairs === distinct;
}

/** Whether the edges, taken as undirected, would all be mirror pairs. */
export function isMirrored(edges: readonly NetworkEdge[], order: number): boolean {
  return mirrored(edges, firstParallels(edges, order));
}

/** The attributes on which all the rows agree. */
function sharedAttributes(rows: readonly NetworkEdge[]): Attributes | undefined {
  const shared = Object.entries(rows[0].attributes ?? {}).filter(([name, value]) =>
    rows.every((row) => row.attributes?.[name] === value),
  );
  return shared.length > 0 ? Object.fromEntries(shared) : undefined;
}

/** One edge for parallel rows: weights and costs add, and noise adds in squares. */
function combine(rows: readonly NetworkEdge[]): NetworkEdge {
  const { source, target, directed, noise, cost } = rows[0];
  const attributes = sharedAttributes(rows);
  return {
    source,
    target,
    directed,
    weight: rows.reduce((sum, row) => sum + row.weight, 0),
    ...(noise !== undefined && {
      noise: rows.reduce((sum, row) => Math.hypot(sum, row.noise ?? 0), 0),
    }),
    ...(cost !== undefined && { cost: rows.reduce((sum, row) => sum + (row.cost ?? 0), 0) }),
    ...(attributes && { attributes }),
    parallel: rows.map((row): EdgeRow => ({
      weight: row.weight,
      ...(row.attributes && { attributes: row.attributes }),
    })),
  };
}

/** Only the first of two mirror rows is kept, so a difference in a column that counts is lost. */
function noteDifferences(kept: NetworkEdge, dropped: NetworkEdge, draft: Draft): void {
  for (const name in dropped.attributes) {
    if (dropped.attributes[name] === kept.attributes?.[name] || !draft.isReserved(name)) continue;
    draft.note(
      `The two directions of an edge differ in ${quote(name)}: took the first. ` +
        "Use `directed` to keep both.",
    );
  }
}

/** Drops mirror rows, or else adds parallel edges up. Each edge keeps the place of its first row. */
export function mergeEdges(edges: readonly NetworkEdge[], draft: Draft): NetworkEdge[] {
  const first = firstParallels(edges, draft.ids.length);
  const dropsMirrors = mirrored(edges, first);
  const merged: NetworkEdge[] = [];
  const positions = new Int32Array(edges.length);
  /** The rows of each edge that has several, by the edge's position. */
  const groups = new Map<number, NetworkEdge[]>();
  let dropped = 0;
  for (let k = 0; k < edges.length; k++) {
    const edge = edges[k];
    if (first[k] === k) {
      positions[k] = merged.length;
      merged.push(edge);
    } else if (dropsMirrors && edge.source !== edge.target) {
      noteDifferences(edges[first[k]], edge, draft);
      dropped++;
    } else {
      const position = positions[first[k]];
      const rows = groups.get(position) ?? [merged[position]];
      rows.push(edge);
      groups.set(position, rows);
    }
  }
  for (const [position, rows] of groups) merged[position] = combine(rows);
  if (dropped > 0) {
    const rows = counted(dropped, "mirror row");
    draft.note(`Every edge is listed in both directions: dropped ${rows}.`);
  }
  const parallel = edges.length - merged.length - dropped;
  if (parallel > 0) {
    draft.note(`Merged ${counted(parallel, "parallel edge")} by adding the weights.`);
  }
  const opposed = [...groups.values()].filter((rows) =>
    rows.some((row) => row.source !== rows[0].source),
  );
  if (opposed.length > Math.max(2, merged.length / 2) && draft.options.directed === undefined) {
    draft.note("Most edges are listed in both directions. If each row is one-way, use `directed`.");
  }
  return merged;
}
