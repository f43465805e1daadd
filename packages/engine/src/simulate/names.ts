// The names that a table's columns give to a model's inputs, outputs and channels.
import type { Model } from "@bilin/model";

/** For each column of B, the node that it disturbs; or its number from 1, in a system file. */
export function inputNames({ network, settings, states, stateNodes, system }: Model): string[][] {
  const { columns, entries } = system.input;
  if (!network && !settings.disturbed) {
    return Array.from({ length: columns }, (_, column) => [String(column + 1)]);
  }
  // A node whose disturbance is scaled to 0 cannot be named.
  const names = Array.from({ length: columns }, (): string[] => []);
  for (const [state, column] of entries) names[column] = [states[stateNodes[state]]];
  return names;
}

/** For each row of C, the state that it reads, or both for a flow; or its number from 1, in a system file. */
export function outputNames({ network, settings, states, system }: Model): string[] {
  const read = Array.from({ length: system.output.rows }, (): string[] => []);
  if (network || settings.observed) {
    for (const [row, state] of system.output.entries) read[row].push(states[state]);
  }
  return read.map((names, row) => names.join(":") || String(row + 1));
}

/** An undirected edge has two names. A system file's channel goes by its number from 1, or its name. */
function edgeNames({ network }: Model, index: number, label: string): string[] {
  if (!network) return [String(index + 1), label];
  const { source, target, directed } = network.edges[index];
  const [from, to] = [network.nodes[source].name, network.nodes[target].name];
  return directed ? [`${from}:${to}`] : [`${from}:${to}`, `${to}:${from}`];
}

/** For each channel of the system, the names of its edge, or that of its group if that shakes as one. */
export function channelNames(model: Model): string[][] {
  const { channels, covers, system } = model;
  const names = system.channels.map((): string[] => []);
  channels.forEach(({ edges, label, group }, purchase) => {
    if (model.settings.sharedNoise && group !== undefined) names[purchase] = [group];
    else {
      edges.forEach((edge, at) => {
        names[covers?.[purchase][at] ?? purchase] = edgeNames(model, edge, label);
      });
    }
  });
  return names;
}
