import { MultiGraph } from "graphology";
import type { AbstractGraph } from "graphology-types";
import type { Network } from "@bilin/model";

/**
 * The network as a graphology graph, for its layouts and metrics. Nodes are keyed by name, with the
 * attributes `label`, `id`, `decay`, `x` and `y`; edges by index, with `weight`, `noise` and `cost`.
 * Both keep their other attributes.
 */
export function toGraphology({ nodes, edges }: Network): AbstractGraph {
  const arcs = edges.filter((edge) => edge.directed).length;
  const typeWithArcs = arcs === edges.length ? "directed" : "mixed";
  const type = arcs === 0 ? "undirected" : typeWithArcs;
  const graph = new MultiGraph().nullCopy({ type, multi: false });
  // graphology keeps neighbours in plain objects, where a key such as "constructor" is taken. No
  // name ends in a space, so this one is free.
  const keys = nodes.map(({ name }) => (name in Object.prototype ? `${name} ` : name));
  nodes.forEach(({ name, attributes, ...fields }, node) =>
    graph.addNode(keys[node], { ...attributes, ...fields, label: name }),
  );
  edges.forEach(({ source, target, directed, weight, noise, cost, attributes: others }, edge) => {
    const attributes = {
      ...others,
      weight,
      ...(noise !== undefined && { noise }),
      ...(cost !== undefined && { cost }),
    };
    if (directed) graph.addDirectedEdgeWithKey(edge, keys[source], keys[target], attributes);
    else graph.addUndirectedEdgeWithKey(edge, keys[source], keys[target], attributes);
  });
  return graph;
}
