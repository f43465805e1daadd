import type { BilinearSystem, Objective } from "@bilin/lyapunov";
import type { FileSummary } from "./network.js";
import type { Description } from "./describe.js";
import type { Coupling, Drift, ModelSettings } from "./settings.js";

/** What one channel of a model's system stands for. */
export interface Channel {
  /** Its index in the model's `network.edges`, or in a system file's N (from 0). */
  readonly index: number;
  /** "a – b", "a → b" or "channel 3". */
  readonly label: string;
  /** 1 unless the file gives costs. */
  readonly cost: number;
  /** The names of the edge's ends. A system file's channel has none. */
  readonly source?: string;
  readonly target?: string;
}

/** An edge between two states. */
export type Endpoints = readonly [source: number, target: number, directed: boolean];

/** The settings in force. A system file has no drift, decay, coupling or noise profile. */
export interface ResolvedSettings {
  readonly drift?: Drift;
  /** `nodes` where each node has its own. The consensus drift has none. */
  readonly decay?: number | "nodes";
  readonly coupling?: Coupling;
  /** `column` where the edges' own noise values serve. */
  readonly noiseProfile?: "uniform" | "weight" | "column";
  /** The noise scale. */
  readonly noise: number;
  /**
   * Where the scale came from: the setting `noise`, `paper` or `load`; the `file`, which gives the
   * noise itself; or nowhere, so that it was `assumed` and "stable" is no finding.
   */
  readonly noiseFrom: "noise" | "paper" | "load" | "file" | "assumed";
  /** Indices of states. Undefined means all, or a system file's own B and C. */
  readonly disturbed?: readonly number[];
  readonly observed?: readonly number[];
}

/** A system with names for its states and channels. Plain data. */
export interface NamedSystem extends Description {
  /** The input's name. */
  readonly name: string;
  readonly file: FileSummary;
  /** At the noise scale in force, with one channel for each vulnerable, unprotected edge. */
  readonly system: BilinearSystem;
  /** Each state's name. State i is the network's node i. */
  readonly states: readonly string[];
  /** One for each of the system's channels, in file order. */
  readonly channels: readonly Channel[];
  /** What the setting `protect` took out of the system. */
  readonly alreadyProtected: readonly Channel[];
  /** Each channel's cost. */
  readonly costs: readonly number[];
  /** Whether the file gives costs, so that a budget counts cost rather than edges. */
  readonly hasCosts: boolean;
  /** Each channel's edge. Not for a system file. */
  readonly endpoints?: readonly Endpoints[];
  /** The network's edges that are no channel, being safe or protected already. */
  readonly otherEdges?: readonly Endpoints[];
  readonly settings: ResolvedSettings;
  /** The settings that bear on this model and were left to their defaults. */
  readonly defaults: readonly (keyof ModelSettings)[];
}

/** A named system that is ready to be solved. */
export interface Model extends NamedSystem {
  readonly objective: Objective;
  /** The load of `system`: infinite if the drift is unstable. Solved on first use. */
  load(): number;
  /**
   * The noise scale at which the load reaches 1: infinite if it never does, and 0 if the drift is
   * unstable. Undefined at a scale of 0 or next to it, which shows nothing of the channels.
   */
  criticalNoise(): number | undefined;
}
