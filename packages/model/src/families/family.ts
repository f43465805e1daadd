import type { BilinearSystem } from "@bilin/lyapunov";
import type { Network } from "../network.js";
import type { Coupling, Measure, ModelSettings, SettingName } from "../settings/table.js";
import type { Forcing, ResolvedSettings, States } from "../types.js";

/** One network's dynamics without noise, in continuous time. State i is the value of node i. */
export interface Dynamics extends States {
  /** It has the drift. Its channels, B and C are left to the other settings. */
  readonly system: BilinearSystem;
  /** Default: a force on a node is the rate of change of its value. */
  readonly forcing?: Forcing;
  /** Each node's inertia, that of its machines included. */
  readonly inertia?: readonly number[];
  /** For the measure `frequency`: the states that are speeds, each with the inertia that has it. */
  readonly speeds?: readonly { readonly state: number; readonly inertia: number }[];
  /** What each edge carries at a state. Default: its weight times the difference of its ends. */
  readonly flows?: (state: readonly number[]) => number[];
  /** The state at which a constant force on each node holds the system. */
  readonly steadyState: (force: readonly number[]) => number[];
  /** The values in force of the settings that this family reads. */
  readonly resolved: Partial<ResolvedSettings>;
  /** What the family brings where the settings are silent. */
  readonly defaults?: {
    readonly coupling?: Coupling;
    readonly measure?: Measure;
    readonly noiseProfile?: "weight";
    /** From a grid's own data, for each node. */
    readonly disturbance?: readonly number[];
    readonly injection?: readonly number[];
  };
  /** The stated rules by which missing data were supplied, a sentence each. */
  readonly rules?: readonly string[];
  readonly notes?: readonly string[];
}

/** A family of dynamics: one value of the setting `drift`. */
export interface Family {
  /** The settings that only this family reads. Giving one to another family is an error. */
  readonly ownSettings?: readonly SettingName[];
  /** Whether self-loops count. Otherwise they are dropped. */
  readonly usesSelfLoops?: boolean;
  /** What to try if the drift is unstable even without noise. */
  readonly unstableRemedy: string;
  /** Throws `InputError` if the network or the settings do not fit the family. */
  readonly build: (network: Network, settings: ModelSettings) => Dynamics;
}
