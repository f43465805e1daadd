/// <reference lib="esnext.disposable" preserve="true" />
import type { Method, Progress, RunOptions } from "../support/run-options.js";
import type { BilinearSystem } from "../system/system.js";

/** One set of protected channels, solved afresh. */
export interface Evaluation {
  readonly stable: boolean;
  /** Stable means below 1. Infinite when the drift itself is unstable. */
  readonly load: number;
  /** Given only where the load resisted convergence: it lies in this interval, and so does `load`. */
  readonly loadInterval?: readonly [low: number, high: number];
  /** ρ, the square of the H2 norm. Infinite when unstable. */
  readonly value: number;
  /** ρ less the noise-free floor, computed directly so that it keeps its digits. */
  readonly excess: number;
  /** The relative residual of the equation that was solved. Infinite when unstable. */
  readonly residual: number;
  /**
   * An estimate of the error in `value`, as a share of it, made to cover the true error. Near 1e-13 on
   * ordinary input, 1 or more where no digit holds, and 0 when unstable.
   */
  readonly relativeError: number;
  /** The same for `excess`, and so for gains, but absolute. 0 when unstable. */
  readonly excessError: number;
}

/** ρ at fractional exposures. Only a stable point has a gradient. */
export type Relaxation =
  | {
      readonly stable: true;
      readonly value: number;
      readonly excess: number;
      readonly gradient: Float64Array;
    }
  | { readonly stable: false };

/** Gains with an error of their own, beyond the `excessError` of every gain. */
export interface NearGains {
  readonly gains: Float64Array;
  /** As a share of each gain. */
  readonly relativeError: number;
}

/** Channels that a symmetry of the system exchanges, two by two. It leaves the others in place. */
export type Symmetry = readonly (readonly [number, number])[];

/** The two nodes that an edge joins. It is undirected unless it says otherwise. */
export type Endpoints = readonly [
  source: string | number,
  target: string | number,
  directed?: boolean,
];

/** What is known of the channels besides their matrices. `withCosts` puts it on an objective. */
export interface ChannelFacts {
  /** What protecting each channel costs, 0 or more. Without them a budget counts channels. */
  readonly costs?: ArrayLike<number>;
  /** The edge of each channel. The methods `degree` and `betweenness` need them. */
  readonly endpoints?: readonly Endpoints[];
  /** The network's edges that are no channel. They count towards degree and betweenness. */
  readonly otherEdges?: readonly Endpoints[];
}

/** ρ as a function of the set of protected channels. Channels are numbered from 0. */
export interface Objective extends ChannelFacts {
  readonly system: BilinearSystem;
  readonly method: Method;
  /** The number of channels. */
  readonly size: number;
  /** ρ with every channel protected. Infinite when the drift is unstable: then no set is stable. */
  readonly floor: number;
  /** ρ without any noise. Given by `withPurchases`, where some noise may stay in the floor. */
  readonly noiseFree?: number;
  /** Given by `withPurchases`: for each purchase, the channels of `system` that it protects. */
  readonly covers?: readonly (readonly number[])[];
  /** Whether the load is known to be convex in the exposures, so that its gradient bounds it below. */
  readonly convexLoad: boolean;
  /** ρ with these channels protected, solved afresh. Infinite when unstable. */
  value(protectedChannels?: Iterable<number>): number;
  /** The load with these channels protected. */
  load(protectedChannels?: Iterable<number>): number;
  /** `value` and `load` together, with the verdict and the residual. */
  evaluate(protectedChannels?: Iterable<number>): Evaluation;
  /** Each state's variance, the diagonal of P. Undefined when unstable. */
  variances(protectedChannels?: Iterable<number>): Float64Array | undefined;
  /**
   * For each channel of `system`, protected or not, the mean square of N_k x: trace(N_k (P + x̄ x̄ᵀ) N_kᵀ).
   * It says how hard the channel shakes, whatever that does to ρ. Undefined when unstable.
   */
  channelPowers(protectedChannels?: Iterable<number>): Float64Array | undefined;
  /** ρ and its gradient when channel k has `exposures[k]` times its variance: 0 is protected. */
  relaxed(exposures: ArrayLike<number>): Relaxation;
  /**
   * A state to search from. `steps` is roughly how many channels will be protected or exposed; it
   * only helps to choose the cheapest route.
   */
  start(protectedChannels?: Iterable<number>, hint?: { readonly steps?: number }): ObjectiveState;
  /**
   * Given where every set of channels, and every exact gain, costs a solve of the whole system, as on
   * the sparse route. A state's `gainCeilings` and `gradient` cost no more than its value.
   *
   * Returns a small dense problem over `channels`, which it numbers in the order given, while the
   * others stay as they are with `protectedChannels` protected. That set must be stable, and there the
   * window has the true value and gradient. With more protected, the window's value is a lower bound on
   * ρ and its gains are upper bounds, usually within a percent. The reductions of disjoint windows,
   * and the `gainCeilings` of channels outside them, add up to a bound on any reduction. Its load is a
   * lower bound too. A window over every channel is exact.
   */
  window?(channels: readonly number[], protectedChannels?: Iterable<number>): Objective;
  /**
   * Given where a solve can take long. Solves for this set with progress and cancellation, and keeps the
   * result for `value`, `start` and `window`.
   */
  prepare?(protectedChannels: Iterable<number>, options?: PrepareOptions): Promise<void>;
  /** Exchanges of channels that leave ρ and the load unchanged for every set. May miss some. */
  symmetries(): readonly Symmetry[];
  /** The objective with every channel multiplied by `factor`. Shares the expensive set-up. */
  rescale(factor: number): Objective;
  /** An estimate of the multiply-adds spent so far, set-up included. Unlike time, it repeats. */
  work(): number;
  /**
   * Ends this objective: it and its states must not be used again. The memory and threads of the set-up
   * are given up with the last objective that shares it through `rescale` or `reuse`. Without this
   * call they wait for the garbage collector. Calling it twice does nothing.
   */
  dispose(): void;
  /** `dispose`, for a `using` declaration. */
  [Symbol.dispose](): void;
}

/**
 * A set of protected channels that is cheap to change by one channel. Arrays are indexed by channel
 * and are the caller's to keep. An unstable state has a load and can be changed, but has no gains,
 * harms or gradient: asking for them throws.
 */
export interface ObjectiveState {
  readonly stable: boolean;
  /** ρ. Infinite when unstable. */
  readonly value: number;
  /** ρ less the objective's floor. Compare states by this, since it keeps more digits. */
  readonly excess: number;
  isProtected(channel: number): boolean;
  /** How far ρ falls if each exposed channel alone is protected next; 0 for protected ones. */
  gains(): Float64Array;
  /**
   * Does ahead, in short pieces, any long work that `gainsOf(channels)` would do; without `channels`,
   * that of `gains` and `harms`. The caller may pause between the pieces, or stop.
   */
  prepareGains?(channels?: readonly number[]): Iterable<Progress>;
  /**
   * Given where each gain costs a solve: all of `gains` at about the cost of a hundred, in short pieces.
   * Undefined where the network has too few narrow places for that, or the gains would lose digits.
   */
  gainsAtOnce?(): Generator<Progress, NearGains | undefined>;
  /** Upper bounds on `gains`, usually within a few percent. Far cheaper on large systems. */
  gainCeilings(): Float64Array;
  /** The exact gains of a few channels, in the order given. One call for many is the cheapest. */
  gainsOf(channels: readonly number[]): number[];
  /**
   * How far ρ rises if each protected channel alone is exposed next; infinite where that makes the
   * system unstable, and 0 for exposed ones.
   */
  harms(): Float64Array;
  /**
   * The gain of several exposed channels together, or the harm of several protected ones, where the
   * route has a cheaper way to it than a step for each. Undefined where it has not.
   */
  jointEffect?(channels: readonly number[]): number | undefined;
  /** The derivative of ρ by each channel's exposure. */
  gradient(): Float64Array;
  load(): number;
  /** The derivative of the load by each channel's exposure. */
  loadGradient(): Float64Array;
  protect(channel: number): void;
  expose(channel: number): void;
  /** An independent copy. */
  fork(): ObjectiveState;
}

/** What `Objective.prepare` finds beside the solution, or in its place. */
export interface PrepareOptions extends RunOptions {
  /** The load too, which `evaluate` needs. */
  readonly load?: boolean;
  /** The variances of the states too. */
  readonly variances?: boolean;
  /** Nothing but the load. */
  readonly loadOnly?: boolean;
}
