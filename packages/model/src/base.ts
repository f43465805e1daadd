// What a network and a system file each bring to a model, before anything is said of protection.
import type { BilinearSystem, SparseMatrix } from "@bilin/lyapunov";
import type { Input } from "./network.js";
import type { Noise, Offers } from "./purchases.js";
import type { SettingName } from "./settings/table.js";
import type { Forcing, ResolvedSettings, States } from "./types.js";

/** The settings in force, but for the noise scale. */
export type Choices = Omit<ResolvedSettings, "noise" | "noiseFrom">;

export interface Base extends States {
  /** After the settings that change its nodes and edges. */
  readonly input: Input;
  /** Complete but for its channels. */
  readonly system: BilinearSystem;
  readonly forcing?: Forcing;
  readonly offers: Offers;
  /** The channel of a noise at a scale. */
  readonly matrix: (noise: Noise, scale: number) => SparseMatrix;
  /** The variance of a noise at scale 1, summed over its edges. */
  readonly variance: (noise: Noise) => number;
  readonly choices: Choices;
  /** The settings that bear on this model even where they are not given. */
  readonly relevant: readonly SettingName[];
  readonly flows?: readonly number[];
  readonly rules: readonly string[];
  readonly notes: readonly string[];
}
