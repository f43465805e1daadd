import { defineOptimizer, type Endpoints, type Problem } from "../contract.js";
import { perCost, rankBy } from "../search/budget.js";
import { followOrder, restoreOption } from "../search/restore-first.js";

function arcsOf([source, target, directed]: Endpoints): [string, string][] {
  const [from, to] = [String(source), String(target)];
  if (from === to) return [];
  return directed
    ? [[from, to]]
    : [
        [from, to],
        [to, from],
      ];
}

async function orderByBetweenness(problem: Problem): Promise<number[]> {
  const { candidates, costs, endpoints = [], otherEdges } = problem;
  const [graphology, metric] = await Promise.all([
    import("graphology"),
    import("graphology-metrics/centrality/edge-betweenness.js"),
  ]);
  // The metric's types declare a default export where its CommonJS has `module.exports =`.
  const edgeBetweenness = metric.default as unknown as typeof metric.default.default;

  // An undirected edge is two arcs, so that networks with both kinds need no second rule.
  const graph = new graphology.DirectedGraph();
  for (const arc of [...endpoints, ...otherEdges].flatMap(arcsOf)) graph.mergeEdge(...arc);
  const paths = graph.size > 0 ? edgeBetweenness(graph, { getEdgeWeight: null }) : {};
  return rankBy(candidates, (channel) => {
    const shares = arcsOf(endpoints[channel]).map((arc) => paths[graph.edge(...arc) as string]);
    return perCost(
      shares.reduce((sum, share) => sum + share, 0),
      costs[channel],
    );
  });
}

export const betweenness = defineOptimizer({
  name: "betweenness",
  summary: "Protects the edges on the most shortest paths, counted in hops. Ignores the dynamics.",
  apiVersion: 1,
  wholeNetwork: true,
  needsNetwork: true,
  options: restoreOption,
  select: async (context) => followOrder(context, await context.reuse(orderByBetweenness)),
});
