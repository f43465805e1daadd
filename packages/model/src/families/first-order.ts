// What the families with one state a node have in common.
import { InputError, steadyState, type BilinearSystem, type Entry } from "@bilin/lyapunov";
import { linkedComponents } from "../components.js";
import type { Network } from "../network.js";
import type { ModelSettings } from "../settings/table.js";
import { quote } from "../text.js";
import type { Dynamics } from "./family.js";

type Place = [row: number, column: number, value: number];

/** The places of Aᵀ row by row, with each place once and the whole diagonal. */
function incomingPlaces({ nodes, edges }: Network): Place[] {
  const forEachArc = (visit: (row: number, column: number, weight: number) => void): void => {
    for (let node = 0; node < nodes.length; node++) visit(node, node, 0);
    for (const { source, target, directed, weight } of edges) {
      visit(target, source, weight);
      if (!directed && source !== target) visit(source, target, weight);
    }
  };
  // Two counting sorts, by column and then by row, need no list for each node.
  const [nextInRow, nextInColumn] = [0, 1].map(() => new Int32Array(nodes.length + 1));
  forEachArc((row, column) => {
    nextInRow[row + 1]++;
    nextInColumn[column + 1]++;
  });
  for (let node = 0; node < nodes.length; node++) {
    nextInRow[node + 1] += nextInRow[node];
    nextInColumn[node + 1] += nextInColumn[node];
  }
  const [byColumn, byRow] = [0, 1].map(() => new Array<Place>(nextInRow[nodes.length]));
  forEachArc((row, column, weight) => {
    byColumn[nextInColumn[column]] = [row, column, weight];
    nextInColumn[column]++;
  });
  for (const place of byColumn) {
    byRow[nextInRow[place[0]]] = place;
    nextInRow[place[0]]++;
  }

  const places: Place[] = [];
  for (const place of byRow) {
    const last = places.at(-1);
    if (last?.[0] === place[0] && last[1] === place[1]) last[2] += place[2];
    else places.push(place);
  }
  return places;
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
  const places = incomingPlaces(network);
  let next = 0;
  const diagonalRemainder = network.nodes.map(({ name }, node) => {
    const terms: number[] = [];
    let diagonal = places[next];
    let degree = 0;
    for (; places[next]?.[0] === node; next++) {
      const place = places[next];
      if (place[1] === node) diagonal = place;
      if (form === "laplacian") terms.push(-Math.abs(place[2]));
      degree += Math.abs(place[2]);
    }
    terms.push(-decay(node), diagonal[2]);
    const { sum, remainder } = sumWithRemainder(terms);
    if (!Number.isFinite(sum) || !Number.isFinite(degree)) {
      const fault = `the weights at ${quote(name)} have no finite sum.`;
      throw new InputError("bad-weight", `${network.name}: ${fault} Use a larger unit.`);
    }
    diagonal[2] = sum;
    return remainder;
  });
  const entries = places.filter((place) => place[2] !== 0);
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
