import { canonical, type Entry } from "@bilin/linalg";
import { withoutChannels, type BilinearSystem } from "@bilin/lyapunov";
import { checkChoice } from "./checks.js";
import type { Calculus } from "./types.js";

/** The system with these channels emptied. Every channel keeps its number, and so its noise. */
export function switchOff(system: BilinearSystem, off: readonly number[] = []): BilinearSystem {
  if (off.length === 0) return system;
  // This call throws at a number that is no channel.
  withoutChannels(system, off);
  const isOff = new Set(off);
  const channels = system.channels.map((N, k) => (isOff.has(k) ? { ...N, entries: [] } : N));
  return { ...system, channels };
}

/**
 * The system that has the same solutions under the reading `to` as `system` has under `from`.
 * Itô's drift is Stratonovich's plus ½ Σ N_k².
 */
export function convertCalculus(
  system: BilinearSystem,
  from: Calculus,
  to: Calculus,
): BilinearSystem {
  checkChoice("calculus", from, ["ito", "stratonovich"]);
  if (from === to) return system;
  const half = to === "ito" ? 0.5 : -0.5;
  const entries = [...system.drift.sparse.entries];
  for (const channel of system.channels) {
    const rows = new Map<number, Entry[]>(channel.entries.map(([row]) => [row, []]));
    for (const entry of channel.entries) rows.get(entry[0])?.push(entry);
    for (const [row, own] of rows) {
      const square = new Map<number, number>();
      for (const [, middle, left] of own) {
        for (const [, column, right] of rows.get(middle) ?? []) {
          square.set(column, (square.get(column) ?? 0) + left * right);
        }
      }
      for (const [column, value] of square) entries.push([row, column, half * value]);
    }
  }
  const sparse = canonical({ ...system.drift.sparse, entries });
  // The new drift no longer has the form that `swing` describes.
  return { ...system, drift: { ...system.drift, sparse }, swing: undefined };
}
