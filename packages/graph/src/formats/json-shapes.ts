import type { Draft } from "../read/draft.js";
import { findEnds } from "../tables/names.js";
import { isCollection, isObject, property, type JsonObject } from "./json-text.js";

function isCytoscapeEdge(item: unknown): boolean {
  return isObject(item) && isObject(item.data) && "source" in item.data;
}

/** Where the graph is: at the top, or inside a wrapper such as Cytoscape's or the JSON Graph Format's. */
function findGraph(document: unknown, depth = 0): JsonObject | undefined {
  if (Array.isArray(document)) {
    // Cytoscape may list its nodes and edges together.
    const edges = document.filter(isCytoscapeEdge);
    if (edges.length > 0)
      return { nodes: document.filter((item) => !isCytoscapeEdge(item)), edges };
    return depth === 0 ? { edges: document } : findGraph(document[0], depth);
  }
  if (!isObject(document) || depth > 3) return undefined;
  if (property(document, "links", "edges", "nodes") !== undefined) return document;
  const inner = Object.values(document).map((value) => findGraph(value, depth + 1));
  const graph = inner.find(Boolean);
  return graph && { directed: document.directed, ...graph };
}

/** networkx's adjacency form lists each node's neighbours. */
function adjacencyEdges({ nodes, adjacency }: JsonObject): unknown[] | undefined {
  if (!Array.isArray(adjacency) || !Array.isArray(nodes)) return undefined;
  return adjacency.flatMap((neighbours: unknown, node) =>
    (Array.isArray(neighbours) ? neighbours : [neighbours]).map((other: unknown) => ({
      ...(isObject(other) && other),
      source: nodes[node] as unknown,
      target: other,
    })),
  );
}

/** `{ "source": […], "target": […] }`, as pandas and MATLAB write a table: column by column. */
function fromColumns(document: JsonObject, draft: Draft): JsonObject | undefined {
  const ends = findEnds(Object.keys(document));
  const columns = Object.entries(document);
  if (!ends || !ends.every((end) => isCollection(columns[end][1]))) return undefined;
  const lists = columns.filter((column): column is [string, JsonObject] => isCollection(column[1]));
  const [rows, targetRows] = ends.map((end) => Object.keys(columns[end][1] as object));
  if (rows.length !== targetRows.length) return undefined;
  draft.spend(rows.length * lists.length);
  const edges = rows.map((row) =>
    Object.fromEntries(lists.map(([name, cells]) => [name, cells[row]])),
  );
  return { directed: document.directed, edges };
}

/** `{ "a": ["b"] }`, `{ "a": { "b": 2 } }` or `{ "a": { "b": { "weight": 2 } } }`. */
function fromNeighbours(document: JsonObject, draft: Draft): JsonObject | undefined {
  if (!Object.values(document).every(isCollection)) return undefined;
  const edges = Object.entries(document).flatMap(([source, others]): unknown[][] =>
    Array.isArray(others)
      ? others.map((target: unknown) => [source, target])
      : Object.entries(others as JsonObject).map((entry) => [source, ...entry]),
  );
  const targets = edges.map(([, target]) => target);
  if (targets.some(isCollection)) return undefined;
  if (!targets.some((target) => Object.hasOwn(document, String(target)))) return undefined;
  draft.undirectedIfMirrored = true;
  draft.note("Read each key as a node with its neighbours: directed, unless each lists the other.");
  return { directed: true, nodes: Object.keys(document), edges };
}

/** Brings the shapes that networks take in JSON to that of node-link JSON. */
export function asNodeLink(document: unknown, draft: Draft): JsonObject | undefined {
  const graph = findGraph(document);
  if (!graph) {
    if (!isObject(document)) return undefined;
    return fromColumns(document, draft) ?? fromNeighbours(document, draft);
  }
  const edges = property(graph, "links", "edges") ?? adjacencyEdges(graph);
  return { ...graph, edges: isObject(edges) ? fromColumns(edges, draft)?.edges : edges };
}
