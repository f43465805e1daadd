import type { Network, NetworkEdge, NetworkNode } from "@bilin/model";
import { cleanName, counted, quote, quoteSome } from "@bilin/model/text";
import { labelKeys, xKeys, yKeys } from "./attributes.js";
import type { Draft } from "./draft.js";
import { isMirrored, mergeEdges } from "./merge.js";
import { plainNumber, readNumbers, type Cell } from "./numbers.js";

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** One value per edge, with 1 for a missing one. Undefined where no edge has any. */
function edgeNumbers(draft: Draft, noun: string, keys = [noun]): Float64Array | undefined {
  const cells = draft.edgeValues.column(keys);
  if (!cells) return undefined;
  const place = (edge: number): string => draft.place(draft.edgeLines[edge]);
  const remedy =
    noun === "weight" ? ", pick other weights with --weight, or pass --unweighted" : "";
  const style = draft.numberStyle();
  const values = new Float64Array(draft.sources.length).fill(NaN);
  values.set(readNumbers({ cells, noun, place, remedy }, style, draft.note));
  const negative = noun === "weight" ? -1 : values.findIndex((value) => value < 0);
  if (negative >= 0) {
    const message = `the ${noun} ${values[negative]} is negative. Write 0 or more.`;
    throw draft.fault(draft.edgeLines[negative], message, `bad-${noun}`);
  }
  const missing = values.filter(Number.isNaN).length;
  if (missing > 0) draft.note(`Took 1 as the ${noun} of ${counted(missing, "edge")} without one.`);
  return values.map((value) => (Number.isNaN(value) ? 1 : value));
}

function readWeights(draft: Draft): Float64Array | undefined {
  const { weight, unweighted } = draft.options;
  let weights;
  try {
    weights = edgeNumbers(draft, "weight", [...draft.weightKeys]);
  } catch (error) {
    if (unweighted) return undefined;
    throw error;
  }
  if (!weights && weight !== undefined) {
    const names = [...draft.edgeValues.names.keys()];
    const remedy = names.length > 0 ? `Choose among ${quoteSome(names, 12)}` : "Leave the flag out";
    const message = `no edge has a value for --weight ${quote(String(weight))}. ${remedy}.`;
    throw draft.fault(0, message, "unknown-column");
  }
  const { unusedNumbers } = draft.edgeValues;
  if (!weights && !unweighted && unusedNumbers.length > 0) {
    const names = quoteSome(unusedNumbers, 4);
    draft.note(`Gave every edge weight 1. To use other numbers, give --weight a name: ${names}.`);
  }
  return weights;
}

function listEdges(draft: Draft): NetworkEdge[] {
  const weights = readWeights(draft);
  const [noise, cost] = [edgeNumbers(draft, "noise"), edgeNumbers(draft, "cost")];
  const edges = draft.sources.map((source, k) => {
    const edge: Mutable<NetworkEdge> = {
      source,
      target: draft.targets[k],
      directed: false,
      weight: weights?.[k] ?? 1,
    };
    if (noise) edge.noise = noise[k];
    if (cost) edge.cost = cost[k];
    return edge;
  });
  const { directed } = draft.options;
  if (directed === undefined && draft.undirectedIfMirrored && isMirrored(edges, draft.ids.length)) {
    return edges;
  }
  edges.forEach((edge, k) => (edge.directed = directed ?? draft.directed[k]));
  return edges;
}

/** Each node's label, where every node has a unique one. */
function nodeNames(draft: Draft): readonly string[] {
  const cells = draft.nodeValues.column(labelKeys);
  if (!cells) return draft.ids;
  const labels = draft.ids.map((_, node) => cleanName(String(cells[node] ?? "")));
  const seen = new Set([""]);
  const clash = labels.findIndex((label) => seen.size === seen.add(label).size);
  if (clash < 0) return labels;
  const cause = labels[clash]
    ? `the label ${quote(labels[clash])} is used twice`
    : `the node ${quote(draft.ids[clash])} has no label`;
  if (labels.some((label, node) => label && label !== draft.ids[node])) {
    draft.note(`Nodes go by their ids, since ${cause}.`);
  }
  return draft.ids;
}

/** A position only serves drawing, so one that is no number is left out. */
function coordinate(cell: Cell): number {
  return typeof cell === "number" ? cell : plainNumber((cell ?? "").replace(",", "."));
}

function listNodes(draft: Draft): NetworkNode[] {
  const { nodeValues, ids } = draft;
  const names = nodeNames(draft);
  const [decayCells, xs, ys] = [["decay"], xKeys, yKeys].map(
    (keys) => nodeValues.column(keys) ?? [],
  );
  const place = (node: number): string => `${draft.name}, node ${quote(ids[node])}`;
  const style = draft.numberStyle();
  const decays = readNumbers({ cells: decayCells, noun: "decay", place }, style, draft.note);
  return ids.map((id, index) => {
    const node: Mutable<NetworkNode> = { name: names[index], id };
    if (Number.isFinite(decays[index])) node.decay = decays[index];
    const [x, y] = index < xs.length ? [coordinate(xs[index]), coordinate(ys[index])] : [NaN, NaN];
    if (Number.isFinite(x) && Number.isFinite(y)) Object.assign(node, { x: x + 0, y: y + 0 });
    return node;
  });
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

/** Applies the rules that hold for every format: names, numbers, direction and merging. */
export function finish(draft: Draft): Network {
  if (draft.ids.length === 0) {
    throw draft.fault(0, "it holds no nodes or edges. Check the file, or name its --format.");
  }
  const undeclared = draft.ids.filter((_, node) => draft.nodeLines[node] === 0);
  if (draft.declaresNodes && undeclared.length > 0) {
    const nodes = counted(undeclared.length, "node");
    draft.note(`Added ${nodes} that only edges name: ${quoteSome(undeclared, 3)}.`);
  }
  if (!draft.declaresNodes) noteSlips(draft);
  const nodes = listNodes(draft);
  const listed = listEdges(draft);
  const edges = mergeEdges(listed, nodes.length, draft.note);
  const weightSum = listed.reduce((sum, edge) => sum + edge.weight, 0);
  const overflows = ({ weight, noise = 0, cost = 0 }: NetworkEdge): boolean =>
    !Number.isFinite(weight + noise + cost);
  if (!Number.isFinite(weightSum) || edges.some(overflows)) {
    throw draft.fault(0, "its numbers add up to more than 1e308. Write them in a larger unit.");
  }
  const file = { format: draft.format, edges: listed.length, weightSum, ...draft.listed };
  const { name, notes } = draft;
  const network: Network = { kind: "network", name, file, notes, nodes, edges };
  return draft.amend?.(network) ?? network;
}
