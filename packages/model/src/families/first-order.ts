// What the families with one state a node have in common.
import { InputError, steadyState, type BilinearSystem, type Entry } from "@bilin/lyapunov";
import { linkedComponents } from "../components.js";
import type { Network } from "../network.js";
import type { ModelSettings } from "../settings/table.js";
import { quote } from "../text.js";
import type { Dynamics } from "./family.js";

type Place = [row: number, column: number, value: number];

/** The rows of Aᵀ with each place once, the diagonal included. Filled by columns, so in order. */
function incomingRows({ nodes, edges }: Network): Place[][] {
  const columns = nodes.map((_, node): Place[] => [[node, node, 0]]);
  for (const { source, target, directed, weight } of edges) {
    columns[source].push([target, source, weight]);
    if (!directed && source !== target) columns[target].push([source, target, weight]);
  }
  const rows = nodes.map((): Place[] => []);
  for (const column of columns) {
    for (const place of column) {
      const last = rows[place[0]].at(-1);
      if (last?.[1] === place[1]) last[2] += place[2];
      else rows[place[0]].push(place);
    }
  }
  return rows;
}

/** The sum of the terms, and what rounding dropped from it (Neumaier, 1974). */
function sumWithRemainder(terms: readonly number[]): { sum: number; remainder: number } {
  let [sum, remainder] = [0, 0];
  for (const term of terms) {
    const next = sum + term;
    remainder += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
    sum = next;
  }
  return { sum, remainder };
}

/**
 * Aᵀ − diag(`decay`), where A[i][j] is the weight of i→j. In a `laplacian`, each node also loses its
 * degree, the row sum of |Aᵀ|, so that without decay this is −L. Entries come row by row, without zeros.
 */
export function inflowDrift(
  network: Network,
  form: "laplacian" | "adjacency",
  decay: (node: number) => number = () => 0,
): BilinearSystem["drift"] {
  const entries: Entry[] = [];
  const diagonalRemainder = incomingRows(network).map((row, node) => {
    const weights = row.map((place) => -Math.abs(place[2]));
    const diagonal = row[row.findIndex((place) => place[1] === node)];
    const lost = form === "laplacian" ? weights : [];
    const { sum, remainder } = sumWithRemainder([...lost, -decay(node), diagonal[2]]);
    if (!Number.isFinite(sum) || !Number.isFinite(weights.reduce((a, b) => a + b))) {
      const fault = `the weights at ${quote(network.nodes[node].name)} have no finite sum.`;
      throw new InputError("bad-weight", `${network.name}: ${fault} Use a larger unit.`);
    }
    diagonal[2] = sum;
    for (const place of row) if (place[2] !== 0) entries.push(place);
    return remainder;
  });
  const sparse = { rows: network.nodes.length, columns: network.nodes.length, entries };
  return diagonalRemainder.some((value) => value !== 0)
    ? { sparse, diagonalRemainder }
    : { sparse };
}

/** The dynamics dx/dt = N0 x, in the form that `createSystem` gives, without checking them again. */
export function firstOrder(
  { nodes }: Network,
  drift: BilinearSystem["drift"],
  resolved: Dynamics["resolved"],
): Dynamics {
  const size = nodes.length;
  const identity = { rows: size, columns: size, entries: nodes.map((_, i): Entry => [i, i, 1]) };
  const system = { size, drift, channels: [], input: identity, output: identity };
  const everyNode = [...nodes.keys()];
  return {
    system,
    states: nodes.map(({ name }) => name),
    stateNodes: everyNode,
    watchedStates: everyNode,
    steadyState: (force) => steadyState(system, force),
    resolved,
  };
}

/** Each node's decay, and the setting in force: `nodes` where each has its own. */
export function decayOf(
  { nodes }: Network,
  settings: ModelSettings,
): { readonly at: (node: number) => number; readonly decay: number | "nodes" } {
  const hasOwn = nodes.some(({ decay }) => decay !== undefined);
  return {
    at: (node) => settings.decay ?? nodes[node].decay ?? 1,
    decay: settings.decay ?? (hasOwn ? "nodes" : 1),
  };
}

/** A note if a decay was given to a drift that has none. */
export function idleDecayNotes(network: Network, settings: ModelSettings, drift: string): string[] {
  if (settings.decay === undefined && decayOf(network, settings).decay !== "nodes") return [];
  return [`The ${drift} drift has no decay. Pass \`drift: leaky\` to use it.`];
}

/** Throws `InputError` unless the edges of non-zero weight connect the network. */
export function requireConnected(network: Network, drift: string, remedy: string): void {
  const components = linkedComponents(network);
  if (components === 1) return;
  throw new InputError(
    "disconnected",
    `${network.name}: \`drift: ${drift}\` needs a connected network, but its edges of non-zero ` +
      `weight make ${components} components. ${remedy}`,
  );
}
