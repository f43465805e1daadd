// What drives a network: random disturbances, and constant injections.
import { InputError, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import { nodeColumn, nodeNumbers } from "./columns.js";
import type { Dynamics } from "./families/family.js";
import type { Network } from "./network.js";
import { forcingMatrix } from "./noise.js";
import { settingsTable, type Drift, type ModelSettings } from "./settings/table.js";
import { listedColumns } from "./settings/uses.js";
import { quote } from "./text.js";

/** What takes up an injection that does not sum to 0, under the drifts in which nothing else leaves. */
const drains: Partial<Record<Drift, string>> = {
  consensus: "evenly over all nodes",
  swing: "over the nodes in proportion to their damping",
};

/** An imbalance below this share of all that is injected counts as rounding. */
const ROUNDING = 1e-3;

function imbalanceNotes(column: string, forces: readonly number[], drift: Drift): string[] {
  const sum = forces.reduce((total, force) => total + force, 0);
  const size = forces.reduce((total, force) => total + Math.abs(force), 0);
  if (!drains[drift] || Math.abs(sum) <= ROUNDING * size) return [];
  return [
    `The injection ${quote(column)} does not balance: it sums to ${Number(sum.toPrecision(6))}. ` +
      `The ${drift} drift spreads the difference ${drains[drift]}, so the flows are not those of a ` +
      "real supply. Make sources positive and demands negative, so that the column sums to 0.",
  ];
}

/** Each operating point's injection at each node. Adds to `notes`. */
export function injectionsOf(
  network: Network,
  { injection }: ModelSettings,
  { defaults }: Dynamics,
  drift: Drift,
  notes: string[],
): (readonly number[])[] {
  if (injection === undefined) return defaults?.injection ? [defaults.injection] : [];
  const columns = listedColumns(injection);
  if (columns.length === 1 && columns[0] === "none") return [];
  const rule = { setting: "injection", each: "a number", allows: Number.isFinite, empty: 0 };
  const injections = columns.map((column) => nodeColumn(network, column, rule, notes));
  notes.push(
    ...injections.flatMap((forces, k) => imbalanceNotes(columns[k], forces, drift)).slice(0, 1),
  );
  return injections;
}

/** B, with a column for each disturbed node. Adds to `notes`. */
export function disturbanceMatrix(
  network: Network,
  { disturbance }: ModelSettings,
  dynamics: Dynamics,
  disturbed: readonly number[],
  notes: string[],
): SparseMatrix {
  const rule = { setting: "disturbance", ...settingsTable.disturbance.values, empty: 0 };
  const sizes =
    disturbance === undefined
      ? dynamics.defaults?.disturbance
      : nodeNumbers(network, disturbance, rule, notes);
  const forces = disturbed.map((node, column): Entry => [node, column, sizes?.[node] ?? 1]);
  return forcingMatrix(dynamics, forces, disturbed.length);
}

/** Throws `InputError` if nothing at all would move the network. */
export function requireExcitation(
  network: Network,
  input: SparseMatrix,
  injections: readonly (readonly number[])[],
): void {
  const isInjected = injections.some((forces) => forces.some((force) => force !== 0));
  if (input.entries.length > 0 || isInjected) return;
  throw new InputError(
    "no-excitation",
    `${network.name}: the disturbance is 0 at every disturbed node and nothing is injected, so ` +
      "nothing would ever move. Give a `disturbance` above 0, or an `injection`.",
  );
}

/** What each edge carries from its source to its target, w (x_i − x_j), at the state `x`. */
export function edgeFlows({ edges }: Network, x: readonly number[]): number[] {
  return edges.map(
    ({ source, target, weight }) => weight * x[source] - Math.abs(weight) * x[target],
  );
}
