import { UndirectedGraph } from "graphology";
import { complete, empty, ladder, path } from "graphology-generators/classic/index.js";
import type { AbstractGraph } from "graphology-types";
import type { GeneratorName } from "./specs.js";

function ring(order: number): AbstractGraph {
  const graph = path(UndirectedGraph, order);
  graph.addEdge(order - 1, 0);
  return graph;
}

/** Runs a generator on checked parameters. Only the classic ones load with this module. */
export async function makeGraph(
  name: GeneratorName,
  values: readonly number[],
  seed: number,
): Promise<AbstractGraph> {
  switch (name) {
    case "ring":
      return ring(values[0]);
    case "path":
      // graphology's path of one node has none.
      return (values[0] === 1 ? empty : path)(UndirectedGraph, values[0]);
    case "complete":
    case "empty":
    case "ladder":
      return { complete, empty, ladder }[name](UndirectedGraph, values[0]);
    default:
      return (await import("./others.js")).makeOther(name, values, seed);
  }
}
