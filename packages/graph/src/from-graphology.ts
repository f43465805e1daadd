import type { AbstractGraph } from "graphology-types";
import type { Network } from "@bilin/model";
import { Draft } from "./read/draft.js";
import { finish } from "./read/finish.js";
import type { ReadOptions } from "./read/options.js";

/** Reads a graphology graph by the rules for files: attributes, labels and parallel edges. */
export function fromGraphology(
  graph: AbstractGraph,
  options: Pick<ReadOptions, "name" | "directed" | "weight" | "reserved" | "unweighted"> = {},
): Network {
  const draft = new Draft("graphology", { name: "graph", ...options });
  graph.forEachNode((id, attributes) =>
    draft.nodeValues.setAll(draft.declare(id, 0), attributes, ["id"]),
  );
  graph.forEachEdge((key, attributes, source, target, _from, _to, undirected) => {
    const edge = draft.edge(draft.node(source, 0), draft.node(target, 0), !undirected, 0);
    // graphology makes up a key where the caller gives none, and `toGraphology` uses the index.
    if (!key.startsWith("geid_") && key !== String(edge)) draft.edgeValues.set(edge, "id", key);
    draft.edgeValues.setAll(edge, attributes);
  });
  return finish(draft);
}

/** Lets a function take a graphology graph wherever it takes a network. */
export function orGraphology<T extends { readonly kind: string }>(
  input: T | AbstractGraph,
): T | Network {
  return "kind" in input ? input : fromGraphology(input);
}
