import { safeJson } from "@bilin/model/text";
import { edgeFields, nodeFields, recordOf, type Annotated } from "./fields.js";

/** A list with one item on each line. */
export function jsonList(items: readonly unknown[]): string {
  return `[${items.map((item) => `\n    ${safeJson(item)}`).join(",")}\n  ]`;
}

/** Node-link JSON, as networkx and d3 read it. An undirected edge among arcs says so itself. */
export function writeNodeLink(annotated: Annotated): string {
  const { network, edgeResults } = annotated;
  const { nodes, edges } = network;
  const [ofNodes, ofEdges] = [nodeFields(annotated), edgeFields(network, edgeResults)];
  const directed = edges.some((edge) => edge.directed);
  const nodeList = jsonList(nodes.map(({ id }, node) => ({ id, ...recordOf(ofNodes, node) })));
  const edgeList = jsonList(
    edges.map((edge, k) => ({
      source: nodes[edge.source].id,
      target: nodes[edge.target].id,
      ...(edge.directed !== directed && { directed: false }),
      ...recordOf(ofEdges, k),
    })),
  );
  return (
    `{\n  "schema": 1,\n  "directed": ${directed},\n  "multigraph": false,\n` +
    `  "nodes": ${nodeList},\n  "edges": ${edgeList}\n}\n`
  );
}
