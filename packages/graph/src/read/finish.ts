import type { Network, NetworkEdge } from "@bilin/model";
import { counted, quote, quoteSome } from "@bilin/model/text";
import { listAttributes } from "./attributes.js";
import type { Draft } from "./draft.js";
import { readEdgeNumbers } from "./edge-numbers.js";
import { isMirrored, mergeEdges } from "./merge.js";
import { listNodes } from "./nodes.js";
import { plainNumber } from "./numbers.js";

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

function listEdges(draft: Draft): NetworkEdge[] {
  const { weights, noise, costs, keys } = readEdgeNumbers(draft);
  const attributes = listAttributes(draft.edgeValues, keys, draft);
  const edges = draft.sources.map((source, k) => {
    const edge: Mutable<NetworkEdge> = {
      source,
      target: draft.targets[k],
      directed: false,
      weight: weights?.[k] ?? 1,
    };
    if (noise) edge.noise = noise[k];
    if (costs) edge.cost = costs[k];
    if (k < attributes.length && attributes[k]) edge.attributes = attributes[k];
    return edge;
  });
  const { directed } = draft.options;
  if (directed === undefined && draft.undirectedIfMirrored && isMirrored(edges, draft.ids.length)) {
    return edges;
  }
  edges.forEach((edge, k) => (edge.directed = directed ?? draft.directed[k]));
  return edges;
}

/** Ids are text, so a slip in one makes a new node. Points out the likely ones. */
function noteSlips({ ids, note }: Draft): void {
  const missing = ids.find((id) => /^(?:nan|n\/a|null|none|na|-?inf)$/i.test(id));
  if (missing) note(`Took ${quote(missing)} as a node's name, not as a missing value.`);
  const plain = (id: string): string => {
    const lower = id.normalize("NFKC").toLowerCase();
    return lower.length < 16 && Number.isFinite(plainNumber(lower)) ? String(+lower) : lower;
  };
  if (ids.every((id) => /^(?:0|[1-9]\d*)$/.test(id))) return;
  const seen = new Map<string, string>();
  for (const id of ids) {
    const twin = seen.get(plain(id));
    if (twin) return note(`${quote(twin)} and ${quote(id)} are two nodes, since ids are text.`);
    seen.set(plain(id), id);
  }
}

/** In a list of contacts or a table of properties, any two columns pass for the ends of edges. */
function noteNoNetwork({ sources, targets, ids, note }: Draft): void {
  const advice = "If it is one, pick the columns of the ends with `source` and `target`.";
  if (sources.length >= 3 && ids.length === 2 * sources.length) {
    return note(`No two edges share a node, so this table seems to be no network. ${advice}`);
  }
  if (sources.length < 10 || ids.length <= sources.length + 1) return;
  const starts = new Set(sources);
  if (starts.size < sources.length || targets.some((target) => starts.has(target))) return;
  note(
    "Each source has one row and is never a target, as in a list of things and their kinds, " +
      `so this table seems to be no network. ${advice}`,
  );
}

/** Applies the rules that hold for every format: names, numbers, direction and merging. */
export function finish(draft: Draft): Network {
  if (draft.ids.length === 0) {
    throw draft.fault(0, "it holds no nodes or edges. Check the file, or name its `format`.");
  }
  const undeclared = draft.ids.filter((_, node) => draft.nodeLines[node] === 0);
  if (draft.declaresNodes && undeclared.length > 0) {
    const nodes = counted(undeclared.length, "node");
    draft.note(`Added ${nodes} that only edges name: ${quoteSome(undeclared, 3)}.`);
  }
  if (!draft.declaresNodes) noteSlips(draft);
  if (!draft.declaresNodes) noteNoNetwork(draft);
  const nodes = listNodes(draft);
  const listed = listEdges(draft);
  const edges = mergeEdges(listed, draft);
  const weightSum = listed.reduce((sum, edge) => sum + edge.weight, 0);
  const overflows = ({ weight, noise = 0, cost = 0 }: NetworkEdge): boolean =>
    !Number.isFinite(weight + noise + cost);
  if (!Number.isFinite(weightSum) || edges.some(overflows)) {
    throw draft.fault(0, "its numbers add up to more than 1e308. Write them in a larger unit.");
  }
  const file = { format: draft.format, edges: listed.length, weightSum, ...draft.listed };
  const { name, notes, sideTables } = draft;
  const network: Network = {
    kind: "network",
    name,
    file,
    notes,
    nodes,
    edges,
    ...(sideTables.length > 0 && { sideTables }),
  };
  return draft.amend?.(network) ?? network;
}
