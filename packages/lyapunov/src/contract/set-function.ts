// What the optimizers search over. An `Objective` is one such function, and has a system besides.
import type { RunOptions, SolveOptions } from "../support/run-options.js";
import type {
  ChannelFacts,
  Evaluation,
  Objective,
  ObjectiveState,
  Relaxation,
  Symmetry,
} from "./objective.js";

/** What a function guarantees for every set. A certificate may rely on nothing else. */
export interface Promises {
  /** Protection never raises the value, and a channel's gain only falls as others are protected. */
  readonly supermodular: boolean;
  /** The value is convex in the exposures, so its tangent planes bound it below. */
  readonly convex: boolean;
  /** The same for the load. */
  readonly convexLoad: boolean;
}

/**
 * - `value`: one set, solved afresh.
 * - `step`: protecting or exposing one channel of a state, and reading the new value.
 * - `gain`: one exact gain or harm of a state.
 * - `allGains`: those of every channel, the first time that they are asked for.
 * - `loneHarms`: the harms of the state that protects every channel.
 */
export type Operation = "value" | "step" | "gain" | "allGains" | "loneHarms";

/** How often a search expects to do each operation. */
export type Workload = Readonly<Partial<Record<Operation, number>>>;

export interface BestForOptions extends SolveOptions {
  /** Another form is taken only if its set-up and the workload need fewer multiply-adds than this. */
  readonly mostWork?: number;
}

/** The multiply-adds of each operation. */
export type OperationWork = Readonly<Record<Operation, number>>;

/** A value to minimise, for each set of protected channels. The members mean what they do in `Objective`. */
export interface SetFunction extends ChannelFacts, SetFunctionExtras {
  readonly size: number;
  readonly floor: number;
  readonly promises: Promises;
  value(protectedChannels?: Iterable<number>): number;
  load(protectedChannels?: Iterable<number>): number;
  evaluate(protectedChannels?: Iterable<number>): Evaluation;
  start(protectedChannels?: Iterable<number>, hint?: { readonly steps?: number }): ObjectiveState;
  /** The multiply-adds that one operation would take. A fixed estimate, whatever has been done before. */
  workOf(operation: Operation): number;
  /** The multiply-adds spent so far. */
  work(): number;
}

/** What a set function may offer besides. */
export interface SetFunctionExtras {
  readonly noiseFree?: number;
  readonly covers?: readonly (readonly number[])[];
  /** How many channels lie under the purchases, covered or not. Default: `size`. */
  readonly channelCount?: number;
  relaxed?(exposures: ArrayLike<number>): Relaxation;
  symmetries?(): readonly Symmetry[];
  /** The window is the caller's to dispose of. */
  window?(channels: readonly number[], protectedChannels?: Iterable<number>): SetFunction;
  /**
   * Gathers groups of channels into clusters of at most `width` channels, each of which suits one window
   * because its members interact. Returns the places in `groups` of each cluster.
   */
  clusters?(groups: readonly (readonly number[])[], width: number): number[][] | undefined;
  prepare?(
    protectedChannels: Iterable<number>,
    options?: RunOptions & { readonly load?: boolean },
  ): Promise<void>;
  /**
   * The same function in the form that does this workload with the least work, set-up included. If that
   * is not this function itself, it is the caller's to dispose of.
   */
  bestFor?(workload: Workload, options?: BestForOptions): Promise<SetFunction>;
  dispose?(): void;
}

/** An objective that is a set function too, as every one that this package makes is. */
export interface SystemFunction extends Objective {
  readonly promises: Promises;
  readonly channelCount?: number;
  workOf(operation: Operation): number;
  window?(channels: readonly number[], protectedChannels?: Iterable<number>): SystemFunction;
  bestFor?(workload: Workload, options?: BestForOptions): Promise<SystemFunction>;
  rescale(factor: number): SystemFunction;
}

/** The multiply-adds of a whole workload. */
export function workOfAll(workload: Workload, workOf: (operation: Operation) => number): number {
  const counts = Object.entries(workload) as [Operation, number | undefined][];
  return counts.reduce(
    (sum, [operation, count]) => (count ? sum + count * workOf(operation) : sum),
    0,
  );
}

/** For a dense K on this many ports: a step updates the inverse of I − K D, and all gains need all of it. */
export function workOnPorts(ports: number, channels: number): OperationWork {
  const step = ports ** 2;
  return { value: 8 * step, step, gain: step, allGains: ports ** 3, loneHarms: 400 * channels };
}

/** For a function that solves afresh for every set and every gain. */
export function workBySolves(solve: number, channels: number): OperationWork {
  const all = solve * channels;
  return { value: solve, step: solve, gain: solve, allGains: all, loneHarms: all };
}

/** One solve on the Schur route: some 25 iterations, of 4 n³ multiply-adds each. */
export function workOfSchurSolve(states: number): number {
  return 100 * states ** 3;
}
