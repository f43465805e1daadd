import type { Input } from "./network.js";
import { countComponents } from "./components.js";
import type { ModelSettings } from "./settings/table.js";
import { checkSettings } from "./settings/uses.js";
import { shapeNetwork } from "./shape.js";
import type { Description, NetworkSummary } from "./types.js";

export function summarize(input: Input): NetworkSummary {
  if (input.kind === "network") {
    const { nodes, edges } = input;
    return {
      nodes: nodes.length,
      edges: edges.length,
      directed: edges.some((edge) => edge.directed),
      components: countComponents(nodes.length, edges),
    };
  }
  const { size, drift, channels } = input.system;
  const matrices = [drift.sparse, ...channels];
  const links = matrices.flatMap(({ entries }) =>
    entries.map(([target, source]) => ({ source, target })),
  );
  const directed = matrices.some(({ entries }) => {
    const values = new Map(entries.map(([row, column, value]) => [row * size + column, value]));
    return entries.some(([row, column, value]) => values.get(column * size + row) !== value);
  });
  return {
    nodes: size,
    edges: channels.length,
    directed,
    components: countComponents(size, links),
  };
}

/** What a model of `input` would stand on. Solves nothing, and builds no matrix. */
export function describeInput(input: Input, settings: ModelSettings = {}): Description {
  checkSettings(settings);
  if (input.kind === "system") return { summary: summarize(input), notes: input.notes };
  const network = shapeNetwork(input, settings);
  return { network, summary: summarize(network), notes: network.notes };
}
