import type { Objective, RunOptions } from "@bilin/lyapunov";
import type { Matrix } from "ml-matrix";

/** How the white noise is read. Stratonovich's reading adds ½ Σ N_k² to Itô's drift. */
export type Calculus = "ito" | "stratonovich";

/**
 * `implicit` is the drift-implicit trapezoidal rule, `euler` is Euler–Maruyama, and `heun` is the
 * stochastic Heun method, which follows Stratonovich's reading. A system in discrete time takes its
 * own exact step, which is `euler` with a step of 1; all its times count steps.
 */
export type SchemeName = "implicit" | "euler" | "heun";

/** What fixes a path: with these equal, the path of a given number repeats to the bit. */
export interface IntegrationOptions {
  /** The master seed, a whole number. Default: 1. */
  readonly seed?: number;
  /** Default: Itô's, unless the scheme is `heun`. */
  readonly calculus?: Calculus;
  /** Default: `implicit`; under Stratonovich's reading, `heun` unless the drift is too stiff. */
  readonly scheme?: SchemeName;
  /** The time step. Default: chosen from the system. */
  readonly step?: number;
  /** Channels to switch off, numbered from 0. The others keep the noise that they had. */
  readonly protected?: readonly number[];
}

export interface PathOptions extends IntegrationOptions, RunOptions {
  /** How many paths, or the numbers of the paths to replay, counted from 0. Default: 1. */
  readonly paths?: number | readonly number[];
  /** Default: about 100 times the drift's slowest time constant. */
  readonly duration?: number;
  /** The most times to record after time 0. Default: 1,000. */
  readonly points?: number;
  /** The state at time 0, less any operating point. Default: 0. */
  readonly initial?: ArrayLike<number>;
}

/** What a call needs if it sets a result beside the theory's. */
export interface PredictionOptions extends RunOptions {
  /** An objective of this system, if there is one already. It saves the set-up. Channels go by their numbers in the system, even if the objective has purchases. */
  readonly objective?: Objective;
  /** The most threads to use. Default: one for each core, up to a cap. Results do not depend on it. */
  readonly threads?: number;
}

export interface EnsembleOptions extends IntegrationOptions, PredictionOptions {
  /** Stop once the 95% interval is within this share of the estimate. Default: 0.01. */
  readonly precision?: number;
  /** Run this many paths instead, rounded up to a multiple of 8, or to whole pools. */
  readonly paths?: number;
  /** The cap on steps over all paths. Default: what takes some seconds, unless `paths` is given. */
  readonly maxSteps?: number;
  /** A cap in seconds. Unlike `maxSteps`, it ends a run at a point that does not repeat. */
  readonly timeLimit?: number;
  /** The time that each path runs before it is sampled. Default: chosen from the system. */
  readonly burnIn?: number;
  /** The time over which each path is sampled. Default: chosen from the system. */
  readonly duration?: number;
  /** Whether to estimate the states' whole covariance matrix. Default: up to 100 states. */
  readonly covariance?: boolean;
}

/** A vector that depends on time. One number stands for the same value in every entry. */
export type Signal = (time: number) => number | ArrayLike<number>;

export interface AccuracyOptions extends RunOptions {
  /** The error allowed in one step, as a share of the largest value so far. Default: 1e-7. */
  readonly tolerance?: number;
}

export interface AttackOptions extends PredictionOptions, AccuracyOptions {
  /** η(t), with one entry per channel. Default: 0. */
  readonly attack?: Signal;
  /** v(t), with one entry per column of B. */
  readonly disturbance: Signal;
  readonly duration: number;
  /** Times at which a signal jumps or bends. List them, or a brief pulse may be stepped over. */
  readonly breaks?: readonly number[];
  /** The number of times to record after time 0. Default: 200. */
  readonly points?: number;
  /** The number of Volterra terms to sum. Default: 4. */
  readonly terms?: number;
  /** Channels that the attack cannot reach, numbered from 0. */
  readonly protected?: readonly number[];
}

export interface MomentOptions
  extends PredictionOptions, AccuracyOptions, Pick<IntegrationOptions, "protected"> {
  /** Default: Itô's. */
  readonly calculus?: Calculus;
  /** Default: about 10 times the drift's slowest time constant. */
  readonly duration?: number;
  /** The number of times to record after time 0. Default: 50. */
  readonly points?: number;
  /** The state at time 0, less any operating point. Default: 0. */
  readonly initial?: ArrayLike<number>;
}

/** One path, recorded at the times of its `SamplePaths`. */
export interface SamplePath {
  /** The number of its noise stream. */
  readonly path: number;
  /** ‖y‖ at each time. Like `outputs`, it ends early if the path overflows. */
  readonly norm: Float64Array;
  /** `outputs[i][t]` is output i at time number t. */
  readonly outputs: readonly Float64Array[];
  /** The first recorded time at which the path had left the range of floating point. */
  readonly overflowAt?: number;
}

export interface SamplePaths {
  readonly seed: number;
  readonly calculus: Calculus;
  readonly scheme: SchemeName;
  readonly step: number;
  readonly times: Float64Array;
  readonly paths: readonly SamplePath[];
}

/** A reason not to take an estimate at face value. */
export interface Warning {
  readonly code:
    "unstable" | "overflow" | "heavy-tails" | "not-settled" | "step-bias" | "imprecise";
  readonly message: string;
}

/** A Monte Carlo mean. Its error comes from the spread between independent paths, or pools of them. */
export interface Measurement {
  /** Infinite after an overflow. */
  readonly estimate: number;
  /** Infinite where no interval can hold: the system is unstable, or the run was too small. */
  readonly standardError: number;
  /** The 95% confidence interval. From 0 to infinity where the standard error is infinite. */
  readonly interval: readonly [low: number, high: number];
}

/** Averages of the states, less any operating point, over all paths, each at up to 200 times after the burn-in. */
export interface StateMoments {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  /** Present when the `covariance` option holds. */
  readonly covariance?: Matrix;
}

/** The mean of ‖y‖² in one system, beside the ρ that theory predicts for it. */
export interface Estimate extends Measurement {
  readonly stable: boolean;
  readonly load: number;
  /** ρ. Infinite when unstable. */
  readonly predicted: number;
  /** The largest ‖y‖ on any unmixed path, the number of that path, and the mean of the paths' largest. */
  readonly peak: { readonly largest: number; readonly path: number; readonly mean: number };
  /** Hill's estimate of a in Prob(‖y‖² > s) ∝ s⁻ᵃ. Below 2, ‖y‖² has no variance. */
  readonly tailIndex: number;
  /** How many paths left the range of floating point. */
  readonly overflowedPaths: number;
  /** Absent after an overflow. */
  readonly states?: StateMoments;
  readonly warnings: readonly Warning[];
}

/** How an ensemble was run. */
export interface EnsembleRun {
  readonly seed: number;
  readonly calculus: Calculus;
  readonly scheme: SchemeName;
  readonly step: number;
  /** The number of ever shorter parts into which the implicit scheme splits each step. */
  readonly substeps: number;
  /** The time that each path runs from x = 0 before it is sampled. */
  readonly burnIn: number;
  /** The time over which each path is sampled. */
  readonly duration: number;
  /** The paths behind the estimate. */
  readonly paths: number;
  /**
   * Present if those paths were mixed in pools, as heavy tails require. Eight more paths then ran
   * unmixed beside each pool. They give the peaks and the tail index, and can be replayed.
   */
  readonly pools?: { readonly count: number; readonly size: number };
  /** Steps taken by each system, over all paths, the burn-in included. */
  readonly pathSteps: number;
  readonly stoppedBy: "precision" | "paths" | "work" | "time" | "unstable";
}

export interface Simulation extends Estimate {
  readonly run: EnsembleRun;
}

/** A system before and after protection, driven by the same noise. */
export interface Comparison {
  readonly before: Estimate;
  readonly after: Estimate;
  /** Before less after, path by path, so that shared noise cancels. Absent unless both are stable. */
  readonly reduction?: Measurement & { readonly predicted: number };
  readonly run: EnsembleRun;
}

/** The output under given signals, from x = 0. */
export interface AttackResponse {
  readonly times: Float64Array;
  /** ‖y‖ at each time. */
  readonly norm: Float64Array;
  /** `outputs[i][t]` is output i at time number t. */
  readonly outputs: readonly Float64Array[];
  /** The largest ‖y‖ at any step of the integration, recorded or not. */
  readonly peak: number;
  /** Redmann's bound on ‖y‖ for these signals. Infinite unless the system is mean-square stable. */
  readonly bound: number;
  /** The L2 norms of η, over the exposed channels, and of v. */
  readonly signalNorms: { readonly attack: number; readonly disturbance: number };
  /** Entry q − 1 is the Volterra series cut after q terms: its ‖y‖, and its largest error in y. */
  readonly volterra: readonly { readonly norm: Float64Array; readonly error: number }[];
  /** The time at which the response left the range of floating point. The arrays end before it. */
  readonly overflowAt?: number;
}

/** P(t) = E[x xᵀ] under white noise, where x is the state less any operating point. */
export interface MomentTrajectory {
  readonly times: Float64Array;
  /** E‖y‖² = trace(C P Cᵀ) at each time. */
  readonly meanSquare: Float64Array;
  /** ρ, the limit of `meanSquare`. Infinite when unstable. */
  readonly predicted: number;
  /** P at each time. */
  readonly moments: readonly Matrix[];
  /** The time at which P left the range of floating point. The arrays end before it. */
  readonly overflowAt?: number;
}
