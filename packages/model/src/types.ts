import type { BilinearSystem, Objective } from "@bilin/lyapunov";
import type { Channel } from "./channel.js";
import type { FileSummary, Network } from "./network.js";
import type { Outages } from "./outages/types.js";
import type { Coupling, Drift, Measure, ModelSettings, SettingName } from "./settings/table.js";

export type { Channel };

/** For a system file: its states, its channels, and the links of its matrices. */
export interface NetworkSummary {
  readonly nodes: number;
  readonly edges: number;
  /** Whether any edge is. */
  readonly directed: boolean;
  /** Ignoring direction. */
  readonly components: number;
}

/** An input after the settings that change its nodes and edges. */
export interface Description {
  /** Without self-loops, and after `top`, `largestComponent` and `unweighted`. Not for a system. */
  readonly network?: Network;
  readonly summary: NetworkSummary;
  /** The reader's notes, and then those on the settings. */
  readonly notes: readonly string[];
}

/** An edge between two nodes. */
export type Endpoints = readonly [source: number, target: number, directed: boolean];

/** The settings that are stated in another form once they are resolved. */
type Restated =
  | "drift"
  | "decay"
  | "coupling"
  | "noiseProfile"
  | "noise"
  | "load"
  | "measure"
  | "disturb"
  | "observe"
  | "vulnerable"
  | "protect";

/**
 * The settings in force. A system file has no drift, decay, coupling, measure or noise profile.
 * An inertia, damping, disturbance or injection that follows from a grid's own data is "grid".
 */
export interface ResolvedSettings extends Omit<ModelSettings, Restated> {
  readonly drift?: Drift;
  /** `nodes` where each node has its own. The consensus and swing drifts have none. */
  readonly decay?: number | "nodes";
  readonly coupling?: Coupling;
  readonly measure?: Measure;
  /** `column` where the edges' own noise values serve, and `loss` where packet loss sets them. */
  readonly noiseProfile?: "uniform" | "weight" | "column" | "loss";
  /** The noise scale. */
  readonly noise: number;
  /**
   * Where the scale came from: the setting `noise`, `paper` or `load`; the `file`, which gives the
   * noise itself, as packet loss does; or nowhere, so that it was `assumed`. Under `outages` there is
   * no noise, and the scale is 0.
   */
  readonly noiseFrom: "noise" | "paper" | "load" | "file" | "assumed" | "outages";
  /** Indices of nodes, or of a system file's states. Undefined means all, or the file's B and C. */
  readonly disturbed?: readonly number[];
  readonly observed?: readonly number[];
}

/** Which states belong to which node. The first states are the nodes' values, in their order. */
export interface States {
  /** Each state's name. */
  readonly states: readonly string[];
  /** Each state's node. In a system file, each state is a node of its own. */
  readonly stateNodes: readonly number[];
  /** The states whose variances tell how much their nodes suffer, at most one for each: under swing, the speeds. */
  readonly watchedStates: readonly number[];
}

/** Where a force on each node enters the state, and by which factor. */
export interface Forcing {
  readonly states: readonly number[];
  readonly gains: readonly number[];
}

/** One setting in force, in words. */
export interface Statement {
  readonly setting: SettingName;
  /** Such as "consensus drift". */
  readonly text: string;
  readonly isDefault: boolean;
}

/** A system with names for its states and channels. Plain data. */
export interface NamedSystem extends Description, States {
  /** The input's name. */
  readonly name: string;
  readonly file: FileSummary;
  /** At the noise scale in force, with one channel for each noise that is left. */
  readonly system: BilinearSystem;
  /** What can still be protected, in file order. */
  readonly channels: readonly Channel[];
  /**
   * For each of `channels`, the channels of `system` that it removes. Undefined where each removes
   * the one with its own index and there are no others, as it is without `by` and `efficacy`.
   */
  readonly covers?: readonly (readonly number[])[];
  /** Given with `covers`: for each channel of `system`, the edge or group whose noise it carries. */
  readonly noises?: readonly Channel[];
  /** The edges that the setting `protect` names, or their groups where those share a noise. */
  readonly alreadyProtected: readonly Channel[];
  /** Each channel's cost. */
  readonly costs: readonly number[];
  /** Whether there are prices, so that a budget counts cost rather than channels. */
  readonly hasCosts: boolean;
  /** Each channel's edge. Only where each channel is one edge of a network. */
  readonly endpoints?: readonly Endpoints[];
  /** The network's edges that are no channel, being safe or protected already. */
  readonly otherEdges?: readonly Endpoints[];
  /**
   * At a single operating point, what each edge of the network carries from its source to its
   * target. For a grid it is in MW.
   */
  readonly flows?: readonly number[];
  /** Undefined where a force on a node is the rate of change of its value. */
  readonly forcing?: Forcing;
  /**
   * Given where links fail and are repaired. `system` is then the healthy one, without channels, and
   * `channels` are the purchases that prevent some damage.
   */
  readonly outages?: Outages;
  readonly settings: ResolvedSettings;
  /** The settings that bear on this model and were left to their defaults. */
  readonly defaults: readonly SettingName[];
  /** Every setting that bears on this model but the noise scale, in words. */
  readonly statements: readonly Statement[];
  /** The rules by which a grid's missing data were supplied, a sentence each. */
  readonly rules: readonly string[];
}

/** A named system that is ready to be solved. */
export interface Model extends NamedSystem {
  /**
   * ρ as a function of the protected ones of `channels`. It carries their costs. Under outages its
   * `system`, `channelPowers` and `rescale` throw `InputError`, and its load counts the failures that
   * would let the network run away.
   */
  readonly objective: Objective;
  /** ρ without any noise. It is the objective's floor, unless protection leaves some noise. */
  readonly noiseFree: number;
  /** The variance σ² of the noise in each channel of `system`. For a system file, ‖N_k‖² (Frobenius). */
  noiseVariances(): number[];
  /** The load of `system`: infinite if the drift is unstable. Solved on first use. */
  load(): number;
  /**
   * The noise scale at which the load reaches 1: infinite if it never does, and 0 if the drift is
   * unstable. Undefined at a scale of 0 or next to it, which shows nothing of the channels.
   */
  criticalNoise(): number | undefined;
}
