import type { SystemFile } from "@bilin/model";
import { keyOf, labelKeys } from "../read/keys.js";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { chooseEnds } from "../tables/ends.js";
import { findEnds, findPair } from "../tables/names.js";
import { quoteSome } from "@bilin/model/text";
import { asNodeLink } from "./json-shapes.js";
import {
  featuresIn,
  isCollection,
  isObject,
  parseJson,
  property,
  type JsonObject,
} from "./json-text.js";

/** An id as text. networkx writes a tuple as a list, and d3 puts a whole node in an id's place. */
function idText(value: unknown): string | undefined {
  if (typeof value === "string" || typeof value === "number") return String(value);
  if (Array.isArray(value)) return JSON.stringify(value);
  return isObject(value) ? idText(property(value, "id", "key", "name", "index")) : undefined;
}

/** graphology keeps attributes under `attributes`, Cytoscape everything under `data`. */
function flatten(item: JsonObject): JsonObject {
  const { attributes, data, position } = item;
  const inner = [attributes, data, position].filter(isObject);
  return inner.length === 0 ? item : (Object.assign({}, ...inner, item) as JsonObject);
}

/** Whether the nodes have names and no ids, and every end is a text that one of them is called. */
function goByNames(nodes: unknown, links: readonly Link[]): boolean {
  if (!Array.isArray(nodes) || !nodes.every(isObject)) return false;
  if (nodes.some((node) => property(flatten(node), "id", "key") !== undefined)) return false;
  const names = new Set(nodes.map((node) => idText(property(node, "name"))));
  const isName = (end: unknown): boolean => typeof end === "string" && names.has(end);
  return (
    names.size === nodes.length &&
    links.every(({ source, target }) => isName(source) && isName(target))
  );
}

/** Returns the nodes' indices by position. `nodes` is a list, or an object keyed by id. */
function readNodes(nodes: unknown, links: readonly Link[], draft: Draft): number[] {
  const idKeys = goByNames(nodes, links) ? ["name"] : ["id", "key"];
  const items: [string | undefined, unknown][] = Array.isArray(nodes)
    ? nodes.map((node) => [undefined, node])
    : Object.entries(isObject(nodes) ? nodes : {});
  return items.map(([key, node], position) => {
    const item = isObject(node) ? flatten(node) : {};
    const own = isObject(node) ? idText(node.attributes ? node.key : undefined) : idText(node);
    const id = key ?? own ?? idText(property(item, ...idKeys)) ?? String(position);
    const index = draft.declare(id, -1 - position);
    const place = property(item, "pos", "coordinates", "position");
    const [x, y] = Array.isArray(place) ? (place as unknown[]) : [];
    draft.nodeValues.setAll(index, { x, y, ...item }, idKeys);
    return index;
  });
}

interface Link {
  readonly source: unknown;
  readonly target: unknown;
  readonly item: JsonObject;
  /** The properties of `item` that hold the ends. */
  readonly endNames?: readonly string[];
}

/** The keys of the ends, where they have unusual names: the edges are weighed as a table's rows are. */
function keysByEvidence(edges: readonly unknown[], draft: Draft): string[] {
  const items = edges.slice(0, 1000).filter(isObject).map(flatten);
  const header = Object.keys(items[0] ?? {}).slice(0, 1000);
  const isUsual = header.includes("source") && header.includes("target");
  const isChosen = (draft.options.source ?? draft.options.target) !== undefined;
  if (isUsual || isChosen || !(findEnds(header) ?? findPair(header))) return [];
  const rows = items.map((item) => header.map((key) => idText(item[key]) ?? ""));
  const table = { header, rows, lines: rows.map((_, row) => row + 1), comments: [] };
  return chooseEnds(table, draft).map((column) => header[column]);
}

function readLinks(edges: readonly unknown[], draft: Draft): Link[] {
  let names = keysByEvidence(edges, draft);
  const endNames = (item: JsonObject): string[] => {
    const keys = Object.keys(item);
    const usual = findEnds(keys) ?? [];
    return [draft.options.source, draft.options.target].map(
      (choice, end) =>
        keys.find((key) => choice !== undefined && keyOf(key) === keyOf(String(choice))) ??
        (choice === undefined ? keys[usual[end] ?? -1] : ""),
    );
  };
  return edges.map((edge, index) => {
    if (Array.isArray(edge)) {
      // A multigraph's edge has its key before its attributes.
      const [source, target, ...rest] = edge as unknown[];
      const last = rest.at(-1);
      if (isObject(last)) return { source, target, item: last };
      if (rest.length <= 1) return { source, target, item: { weight: last ?? null } };
      const remedy = "Write an edge as [source, target, weight], or make the matrix square.";
      throw draft.fault(index + 1, `it has ${edge.length} values. ${remedy}`);
    }
    const item = isObject(edge) ? flatten(edge) : {};
    if (!(names[0] in item && names[1] in item)) names = endNames(item);
    if (names[0] in item && names[1] in item)
      return { source: item[names[0]], target: item[names[1]], item, endNames: names };
    const has = Object.keys(item).length > 0 ? ` It has ${quoteSome(Object.keys(item))}.` : "";
    const remedy = "Give it both, or name their keys with `source` and `target`.";
    throw draft.fault(index + 1, `it has no source and target.${has} ${remedy}`, "missing-end");
  });
}

/** Finds an end's node: by id, else by position if it is an integer, else by label. */
function resolver(
  links: readonly Link[],
  positions: readonly number[],
  draft: Draft,
): (end: unknown, line: number) => number {
  const isPosition = (end: unknown): end is number =>
    Number.isInteger(end) && Number(end) in positions;
  const isId = (end: unknown): boolean => draft.indexOf(idText(end) ?? "") !== undefined;
  const every = (test: (end: unknown) => boolean): boolean =>
    links.every(({ source, target }) => test(source) && test(target));
  // With ids from 1 and positions from 0, most ends would match an id, but the wrong one.
  const byPosition = every(isPosition) && !every(isId);
  const labels = draft.nodeValues.field(labelKeys) ?? [];
  const byLabel = new Map(labels.map((label, node) => [String(label), node]));
  return (end, line) => {
    const id = idText(end) ?? "";
    const known = byPosition ? undefined : draft.indexOf(id);
    if (known !== undefined) return known;
    if (!isPosition(end)) return byLabel.get(id.trim()) ?? draft.node(id, line);
    draft.note("Read the edges' numbers as positions in the list of nodes, from 0.");
    return positions[end];
  };
}

function readGraph(graph: JsonObject, draft: Draft): void {
  const { edges } = graph;
  if (!Array.isArray(edges)) {
    throw draft.fault(0, `it has no list of edges. Put them in a list called "edges" or "links".`);
  }
  draft.place = (line) =>
    line === 0 ? draft.name : `${draft.name}, ${line > 0 ? `edge ${line}` : `node ${-line}`}`;
  const nodes = property(graph, "nodes", "vertices");
  // In graphology's form an edge is directed unless it, or the graph's type, says otherwise.
  const type = isObject(graph.options) ? graph.options.type : undefined;
  const first: unknown = Array.isArray(nodes) ? nodes[0] : undefined;
  const isGraphology =
    type !== undefined || (isObject(first) && "key" in first && !("id" in first));
  const directed =
    readDirection(property(graph, "directed"), 0, draft) ?? (isGraphology && type !== "undirected");
  const links = readLinks(edges, draft);
  const resolve = resolver(links, readNodes(nodes, links, draft), draft);
  links.forEach(({ source, target, item, endNames = [] }, index) => {
    const line = index + 1;
    const own = item.undirected === true ? false : readDirection(item.directed, line, draft);
    const from = resolve(source, line);
    const edge = draft.edge(from, resolve(target, line), own ?? directed, line);
    draft.edgeValues.setAll(edge, item, [...endNames, "directed", "undirected"]);
  });
}

/** A system has N0, or A as a path, a number or rows of numbers. A node called A has a flat list or an object. */
function holdsSystem(document: JsonObject): boolean {
  if (property(document, "n0") !== undefined) return true;
  const { A } = document;
  const isMatrix =
    ["string", "number"].includes(typeof A) || (Array.isArray(A) && Array.isArray(A[0]));
  return isMatrix && ["B", "C", "N", "N1", "E", "Ts"].some((name) => name in document);
}

/** PowerModels keeps buses and branches by their keys, at the top or in each network of `nw`. */
function checkNotPowerModels(document: JsonObject, draft: Draft): void {
  const cases = [document, ...Object.values(isObject(document.nw) ? document.nw : {})];
  if (!cases.some((it) => isObject(it) && isObject(it.bus) && isObject(it.branch ?? it.line)))
    return;
  const remedy = "Write it as a MATPOWER case, with PowerModels' export_matpower.";
  throw draft.fault(
    0,
    `it is a grid in PowerModels' JSON, which is not read. ${remedy}`,
    "bad-format",
  );
}

/** Reads node-link JSON, graphology's JSON and their relatives, or a system file. */
export async function readJson(text: string, draft: Draft): Promise<SystemFile | void> {
  const document = parseJson(text, draft);
  if (isObject(document) && holdsSystem(document)) {
    return (await import("./system/json.js")).readSystemFile(document, draft);
  }
  if (featuresIn(document)) return (await import("./geojson.js")).readFeatures(document, draft);
  if (isObject(document)) checkNotPowerModels(document, draft);
  const first: unknown = Array.isArray(document) ? document[0] : undefined;
  const isSquare =
    Array.isArray(document) && Array.isArray(first) && first.length === document.length;
  if (isSquare && !document.some((row) => Array.isArray(row) && row.some(isCollection))) {
    const { readRows } = await import("../tables/read-table.js");
    return readRows(
      document.map((row: unknown) =>
        [row].flat().map((cell) => idText(cell) ?? (cell === null ? "" : JSON.stringify(cell))),
      ),
      draft,
    );
  }
  const graph = asNodeLink(document, draft);
  if (graph) return readGraph(graph, draft);
  throw draft.fault(
    0,
    `the JSON is neither a network nor a system. Give it "nodes" and "edges", or "N0", "N" and "B".`,
  );
}
