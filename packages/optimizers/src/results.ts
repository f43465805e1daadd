import type { Evaluation } from "@bilin/lyapunov";
import type { Details } from "./contract.js";

// Every result is plain data. A value is ρ, the square of the H2 norm; it is infinite where the
// system is unstable, which JSON writes as null.

/** One protected channel, and what it buys once those before it are protected. */
export interface Step {
  readonly channel: number;
  readonly cost: number;
  /** The fall in ρ: 0 while the system stays unstable, infinite at the step that stabilises it. */
  readonly gain: number;
  /** ρ after this step. */
  readonly value: number;
  /**
   * Given where the step was not solved on its own: on a very large network, or after an
   * interruption. `gain` and `value` are then NaN. The estimates add up to the exact reduction.
   */
  readonly estimatedGain?: number;
  readonly estimatedValue?: number;
  /** The load after this step. Given only for steps from an unstable system, unless there are very many. */
  readonly load?: number;
}

export interface Certificate {
  /** No selection within the budget has a smaller ρ. −∞ for a function that allows no proof. */
  readonly lowerBound: number;
  /** (before − after) / (before − lowerBound): 1 where nothing can be gained, null if unstable before or without a proof. */
  readonly certifiedShare: number | null;
  /** True only when proven. */
  readonly optimal: boolean;
}

/** Why a search returned before it had finished. */
export type Interruption = "time-limit" | "aborted";

/** A selection within the budget that leaves the system stable. */
export interface Selection extends Certificate {
  readonly kind: "selected";
  readonly method: string;
  readonly budget: number;
  /** What the protected channels cost together. */
  readonly cost: number;
  readonly protected: readonly number[];
  /** One for each of `protected`, in the same order. */
  readonly steps: readonly Step[];
  readonly before: Evaluation;
  readonly after: Evaluation;
  /** ρ with every channel protected. */
  readonly floor: number;
  readonly details: Details;
  /** Given where the budget could pay for further channels, but none of them would gain anything. */
  readonly exhausted?: true;
  readonly interrupted?: Interruption;
}

/** The method found no selection within the budget that makes the system stable. */
export interface Unstabilized {
  readonly kind: "unstable";
  readonly method: string;
  readonly budget: number;
  readonly before: Evaluation;
  /** Whether it is proven that no selection within the budget is stable. */
  readonly impossible: boolean;
  /** The cheapest stable selection found. Only a plugin can have missed one within the budget. */
  readonly needed: {
    readonly budget: number;
    readonly protected: readonly number[];
    /** Whether every smaller budget is proven impossible. */
    readonly least: boolean;
  };
  readonly interrupted?: Interruption;
}

/** The system is unstable even with everything protected, so that no budget helps. */
export interface UnstableDrift {
  readonly kind: "unstable-drift";
  /**
   * Given when the drift itself is stable, and the fault lies with noise that no purchase removes:
   * the load of that noise alone.
   */
  readonly remainingLoad?: number;
}

export type ProtectResult = Selection | Unstabilized | UnstableDrift;

/** A selection that reaches the target. Its `budget` is the least that was found to do so. */
export interface Reached extends Selection {
  readonly target: number | "stable";
  /** Whether every smaller budget is proven to fall short. */
  readonly least: boolean;
}

/** The target is below the H2 norm that remains with every channel protected, √floor. */
export interface Unreachable {
  readonly kind: "unreachable";
  readonly target: number;
  readonly floor: number;
}

export type ReachResult = Reached | Unreachable | UnstableDrift;

/** How ρ varies over the draws of a randomized method. */
export interface Spread {
  readonly draws: number;
  /** How many draws left the system unstable. One is enough to make the mean infinite. */
  readonly unstable: number;
  /** The sample standard deviation. */
  readonly deviation: number;
  readonly min: number;
  readonly max: number;
}

/** One method at one budget. */
export interface SweepPoint {
  readonly budget: number;
  /** ρ; for a randomized method, its mean over the draws. */
  readonly value: number;
  /** As in a certificate; null also where `value` is infinite. */
  readonly certifiedShare: number | null;
  readonly optimal: boolean;
  /** For a randomized method, the first draw's. So are the details. */
  readonly protected: readonly number[];
  readonly details: Details;
  readonly spread?: Spread;
  readonly interrupted?: Interruption;
}

export interface Sweep {
  readonly kind: "swept";
  /** Ascending. `lowerBounds` and each curve's `points` have one entry for each. */
  readonly budgets: readonly number[];
  readonly before: Evaluation;
  /** Covers the error of every value, also where `before` is unstable. */
  readonly relativeError?: number;
  readonly floor: number;
  /** Infinite where it is proven that no selection is stable. */
  readonly lowerBounds: readonly number[];
  readonly curves: readonly { readonly method: string; readonly points: readonly SweepPoint[] }[];
}

export type SweepResult = Sweep | UnstableDrift;

export interface RankedChannel {
  readonly channel: number;
  /** How far ρ falls if this channel alone is protected. Null when the system is unstable. */
  readonly gain: number | null;
  /** An upper bound on the gain, where the sparse route has not solved for it. `gain` is then null. */
  readonly gainBound?: number;
  /** How far ρ rises above the floor if this channel alone is attacked. May be infinite. */
  readonly harm: number;
  /** The derivative of ρ by this channel's variance factor. Null when the system is unstable. */
  readonly gradient: number | null;
  /** The derivative of the load by the same. Given only when the system is unstable. */
  readonly loadGradient?: number;
}

export interface Ranking {
  readonly kind: "ranked";
  readonly before: Evaluation;
  readonly floor: number;
  /** By falling gain or `gainBound`; by falling `loadGradient` when the system is unstable. */
  readonly channels: readonly RankedChannel[];
}

export type RankResult = Ranking | UnstableDrift;
