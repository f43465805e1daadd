import type { EdgeRow, Network, NetworkEdge } from "./network.js";
import { counted } from "./text.js";
import { componentRoots } from "./components.js";
import { families } from "./families/index.js";
import { shapeGrid } from "./grid/shape.js";
import type { ModelSettings } from "./settings/table.js";

function keepNodes(network: Network, keep: (node: number) => boolean, why: string): Network {
  const keptNodes = [...network.nodes.keys()].filter(keep);
  const kept = keptNodes.length;
  const position = new Int32Array(network.nodes.length).fill(-1);
  keptNodes.forEach((node, index) => {
    position[node] = index;
  });
  if (kept === network.nodes.length) return network;
  const edges = network.edges
    .map((edge) => ({ ...edge, source: position[edge.source], target: position[edge.target] }))
    .filter(({ source, target }) => source >= 0 && target >= 0);
  const nodes = network.nodes.filter((_, node) => position[node] >= 0);
  const note = `Kept ${why}: ${kept} of ${counted(network.nodes.length, "node")}.`;
  return { ...network, nodes, edges, notes: [...network.notes, note] };
}

function topNodes(network: Network, count: number): Network {
  const neighbours = network.nodes.map(() => new Set<number>());
  for (const { source, target } of network.edges) {
    if (source === target) continue;
    neighbours[source].add(target);
    neighbours[target].add(source);
  }
  const ranked = [...neighbours.keys()].sort((a, b) => neighbours[b].size - neighbours[a].size);
  const top = new Set(ranked.slice(0, count));
  return keepNodes(network, (node) => top.has(node), "the nodes with the most neighbours");
}

function largestComponent(network: Network): Network {
  const roots = componentRoots(network.nodes.length, network.edges);
  const sizes = new Int32Array(roots.length);
  for (const root of roots) sizes[root]++;
  const largest = sizes.reduce((best, size, root) => (size > sizes[best] ? root : best), 0);
  return keepNodes(network, (node) => roots[node] === largest, "the largest component");
}

function withWeight<Row extends EdgeRow>(row: Row, weight: number): Row {
  return { ...row, weight, ...(row.susceptance !== undefined && { susceptance: weight }) };
}

/** The rows of a merged edge share its weight of 1 evenly. */
function withUnitWeight(edge: NetworkEdge): NetworkEdge {
  const parallel = edge.parallel?.map((row, _, rows) => withWeight(row, 1 / rows.length));
  return { ...withWeight(edge, 1), ...(parallel && { parallel }) };
}

/** The network that a model stands on. Ties go to the node that comes first in the file. */
export function shapeNetwork(input: Network, settings: ModelSettings): Network {
  let network = input;
  const proper = input.edges.filter(({ source, target }) => source !== target);
  const keepsLoops = settings.drift !== undefined && families[settings.drift].usesSelfLoops;
  if (!keepsLoops && proper.length < input.edges.length) {
    const loops = counted(input.edges.length - proper.length, "self-loop");
    const note = `Dropped ${loops}, which only \`drift: adjacency\` uses.`;
    network = { ...input, edges: proper, notes: [...input.notes, note] };
  }
  if (network.grid) network = shapeGrid(network, settings);
  if (settings.top !== undefined) network = topNodes(network, settings.top);
  if (settings.largestComponent) network = largestComponent(network);
  if (!settings.unweighted) return network;
  return { ...network, edges: network.edges.map(withUnitWeight) };
}
