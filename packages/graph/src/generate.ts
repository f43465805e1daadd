import { InputError } from "@bilin/lyapunov";
import type { Network } from "@bilin/model";
import { parseSpec } from "./generators/specs.js";
import { Draft } from "./read/draft.js";
import { finish } from "./read/finish.js";
import type { ReadOptions } from "./read/options.js";

/** Makes the network of a spec such as `ring:10` or `ba:100,2`. Nodes are numbered from 1. */
export async function generateNetwork(spec: string, options: ReadOptions = {}): Promise<Network> {
  const { seed = 1, nodes, edges } = options;
  const [name, values] = parseSpec(spec);
  if (!Number.isSafeInteger(seed)) {
    throw new InputError("bad-option", `\`seed\` is ${seed}. Write a whole number.`);
  }
  const { makeGraph } = await import("./generators/make.js");
  const graph = await makeGraph(name, values, seed);
  // Only a table of edges can bring a column of weights.
  const weight = edges === undefined ? undefined : options.weight;
  const draft = new Draft("generator", { ...options, name: spec, weight });
  const node = (key: string): number => draft.node(/^\d+$/.test(key) ? `${+key + 1}` : key, 0);
  graph.forEachNode(node);
  graph.forEachEdge((_key, _attributes, source, target) => {
    draft.edge(node(source), node(target), false, 0);
  });
  if (nodes !== undefined) {
    await (await import("./tables/node-table.js")).applyNodeTable(nodes, draft);
  }
  if (edges !== undefined) {
    await (await import("./tables/edge-join.js")).applyEdgeTable(edges, draft);
  }
  return finish(draft);
}
