import type { Network } from "@bilin/model";

/** The fewest edges from any of `starts` to each node, or from each node to them if `isReversed`. */
function hopsFrom(
  { nodes, edges }: Network,
  starts: readonly number[],
  isReversed: boolean,
): number[] {
  const next = nodes.map((): number[] => []);
  for (const { source, target, directed } of edges) {
    const [from, to] = isReversed ? [target, source] : [source, target];
    next[from].push(to);
    if (!directed) next[to].push(from);
  }
  const hops = nodes.map(() => Infinity);
  const queue = [...starts];
  for (const start of starts) hops[start] = 0;
  for (const node of queue) {
    for (const other of next[node]) {
      if (hops[other] < Infinity) continue;
      hops[other] = hops[node] + 1;
      queue.push(other);
    }
  }
  return hops;
}

/**
 * The nodes through which a signal passes from `inputs` to `outputs`, the most direct first. An
 * undirected network passes it through every node, so there only the shortest paths count.
 */
export function nodesOnPath(
  network: Network,
  inputs: readonly number[],
  outputs: readonly number[],
): number[] {
  const [before, after] = [hopsFrom(network, inputs, false), hopsFrom(network, outputs, true)];
  const lengthVia = (node: number): number => before[node] + after[node];
  const onPath = [...network.nodes.keys()]
    .filter((node) => lengthVia(node) < Infinity)
    .sort((a, b) => lengthVia(a) - lengthVia(b));
  if (network.edges.some(({ directed }) => directed)) return onPath;
  return onPath.filter((node) => lengthVia(node) === lengthVia(onPath[0]));
}
