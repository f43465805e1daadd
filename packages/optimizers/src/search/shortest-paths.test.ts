import { DirectedGraph } from "graphology";
import edgeBetweenness from "graphology-metrics/centrality/edge-betweenness.js";
import { expect, test } from "vitest";
import { seeded } from "../../../lyapunov/src/testing/systems.js";
import { ArcBetweenness } from "./shortest-paths.js";

test.each([1, 2, 3])("the betweenness of arcs is graphology's (seed %i)", (seed) => {
  const random = seeded(seed);
  const graph = new DirectedGraph();
  for (let node = 0; node < 20; node++) graph.addNode(node);
  for (let i = 0; i < 45; i++)
    graph.mergeEdge(Math.floor(20 * random()), Math.floor(20 * random()));
  const [tails, heads] = ["source", "target"].map((end) =>
    graph.mapEdges((arc) => Number(graph[end](arc))),
  );
  const paths = new ArcBetweenness({ nodes: 20, tails, heads });
  for (let node = 0; node < 20; node++) paths.addSource(node);
  const expected = edgeBetweenness(graph, { getEdgeWeight: null, normalized: false });
  graph.edges().forEach((arc, i) => expect(paths.scores[i]).toBeCloseTo(expected[arc], 10));
});
