// How strong each edge's noise is, and the channel N_k through which it acts.
import { InputError, type Entry, type SparseMatrix } from "@bilin/lyapunov";
import { rowNumbers, rowsOf } from "./columns.js";
import type { Dynamics } from "./families/family.js";
import type { Network, NetworkEdge } from "./network.js";
import { settingsTable, type Coupling, type ModelSettings } from "./settings/table.js";
import type { ResolvedSettings } from "./types.js";

export type NoiseProfile = NonNullable<ResolvedSettings["noiseProfile"]>;

export function chooseCoupling(
  network: Network,
  settings: ModelSettings,
  { defaults }: Dynamics,
): Coupling {
  const isGrid = network.grid !== undefined || network.file.format === "matpower";
  const weightsFluctuate = isGrid || settings.loss !== undefined;
  return settings.coupling ?? defaults?.coupling ?? (weightsFluctuate ? "diffusive" : "adjacency");
}

export function chooseProfile(
  { edges }: Network,
  { loss, period, noiseProfile }: ModelSettings,
  { defaults }: Dynamics,
): NoiseProfile {
  if (loss === undefined) {
    if (noiseProfile) return noiseProfile;
    return edges[0]?.noise === undefined ? (defaults?.noiseProfile ?? "uniform") : "column";
  }
  if (period === undefined) {
    throw new InputError(
      "bad-setting",
      "`loss` is the share of packets lost, so it needs the time between two packets. " +
        "Add `period`, such as `period: 0.1`.",
    );
  }
  if (noiseProfile === undefined) return "loss";
  throw new InputError(
    "bad-setting",
    "`loss` and `noiseProfile` both say how the noise varies by edge. Give only one.",
  );
}

/**
 * A link of mean weight w that loses a share p of its packets has σ² = w² p / (1 − p). Parallel links
 * lose theirs independently, so their variances add.
 */
function lossVariances(edge: NetworkEdge, losses: readonly number[]): number[] {
  return rowsOf(edge).map(({ weight }, row) => (weight ** 2 * losses[row]) / (1 - losses[row]));
}

/** The noise of each of the `vulnerable` edges at scale 1, by the edge's index. Adds to `notes`. */
export function edgeNoises(
  network: Network,
  profile: NoiseProfile,
  loss: ModelSettings["loss"],
  vulnerable: readonly number[],
  notes: string[],
): (edge: number) => number {
  const { edges } = network;
  if (profile === "weight") return (edge) => Math.abs(edges[edge].weight);
  if (profile === "column") return (edge) => edges[edge].noise ?? 1;
  if (loss === undefined) return () => 1;
  const rule = { setting: "loss", ...settingsTable.loss.values };
  const noises = new Float64Array(edges.length);
  rowNumbers(network, vulnerable, loss, rule, notes).forEach((losses, position) => {
    const edge = vulnerable[position];
    noises[edge] = Math.sqrt(lossVariances(edges[edge], losses).reduce((a, b) => a + b));
  });
  return (edge) => noises[edge];
}

/**
 * The arc i→j gives σ E_ji, and under diffusive coupling also −σ sign(w) E_jj, with sign(0) = 1.
 * An undirected edge has both arcs. Entries come row by row, without zeros, as a system keeps them.
 */
export function edgeEntries(
  { source, target, directed, weight }: NetworkEdge,
  coupling: Coupling,
  sigma: number,
): Entry[] {
  const signed = weight < 0 ? -sigma : sigma;
  const own = coupling === "diffusive" ? -signed : 0;
  if (source === target) return sigma + own === 0 ? [] : [[source, source, sigma + own]];
  const entries: Entry[] = [];
  const add = (row: number, column: number, value: number): void => {
    if (value !== 0 && (!directed || row === target)) entries.push([row, column, value]);
  };
  const [low, high] = source < target ? [source, target] : [target, source];
  add(low, low, own);
  add(low, high, sigma);
  add(high, low, sigma);
  add(high, high, own);
  // A copy has no spare capacity, which counts when there are a million of them.
  return entries.slice();
}

/** The matrix of these entries, row by row, with those at one place added and zeros left out. */
export function summedMatrix(
  entries: readonly Entry[],
  rows: number,
  columns: number,
): SparseMatrix {
  const merged: Entry[] = [];
  for (const entry of entries.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    const last = merged.at(-1);
    const isRepeat = last?.[0] === entry[0] && last[1] === entry[1];
    if (isRepeat) merged[merged.length - 1] = [entry[0], entry[1], last[2] + entry[2]];
    else merged.push(entry);
  }
  return { rows, columns, entries: merged.filter((entry) => entry[2] !== 0) };
}

/** The matrix by which `forces`, whose rows are nodes, change the state. */
export function forcingMatrix(
  { system, forcing }: Dynamics,
  forces: readonly Entry[],
  columns: number,
): SparseMatrix {
  if (!forcing) return summedMatrix(forces, system.size, columns);
  const { states, gains } = forcing;
  const moved = forces.map(([node, column, value]): Entry => [
    states[node],
    column,
    value * gains[node],
  ]);
  return summedMatrix(moved, system.size, columns);
}
