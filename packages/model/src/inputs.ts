// What drives a network: random disturbances, and constant injections.
import { InputError, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import { nodeColumn, nodeNumbers } from "./columns.js";
import type { Dynamics } from "./families/family.js";
import type { Network } from "./network.js";
import { forcingMatrix } from "./noise.js";
import { settingsTable, type ModelSettings } from "./settings/table.js";
import { listedColumns } from "./settings/uses.js";

/** Each operating point's injection at each node. Adds to `notes`. */
export function injectionsOf(
  network: Network,
  { injection }: ModelSettings,
  { defaults }: Dynamics,
  notes: string[],
): (readonly number[])[] {
  if (injection === undefined) return defaults?.injection ? [defaults.injection] : [];
  const columns = listedColumns(injection);
  if (columns.length === 1 && columns[0] === "none") return [];
  const rule = { setting: "injection", each: "a number", allows: Number.isFinite, empty: 0 };
  return columns.map((column) => nodeColumn(network, column, rule, notes));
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
