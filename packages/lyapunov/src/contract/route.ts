import type { Method, Progress } from "../support/run-options.js";
import type { Resource } from "../support/shared.js";
import type { ObjectiveState } from "./objective.js";
import type { OperationWork } from "./set-function.js";

/** A load this close to 1 cannot be told from 1, and counts as unstable. */
export const CRITICAL_LOAD = 1 - 1e-11;

/** The load at some weights. */
export interface Load {
  readonly value: number;
  /** Its derivative by each weight. */
  readonly gradient: () => Float64Array;
}

export interface Solution {
  /** ρ less the floor, computed directly. */
  readonly excess: number;
  /** Relative. */
  readonly residual: number;
}

/** A route, and the memory that it holds. */
export interface OwnedRoute {
  readonly route: Route;
  readonly resource: Resource;
}

/**
 * One way to solve a system with a Hurwitz drift. `weights[k]` multiplies the variance of channel k,
 * and 0 protects it. A solve returns undefined where the system is unstable, and throws
 * `ConvergenceError` where it cannot tell.
 */
export interface Route {
  readonly method: Method;
  readonly floor: number;
  readonly operationWork: OperationWork;
  /** The relative error, from truncation and rounding, of a solve with the drift alone. */
  readonly driftError?: number;
  /** The absolute error of `floor`. Default: `driftError` times it. */
  readonly floorError?: number;
  /** The relative error of the gains that matter, under weak noise. A large one calls for more digits. */
  readonly gainError?: number;
  /** True if the drift and every channel are known to be symmetric, which makes the load convex. */
  readonly symmetric?: boolean;
  load(weights: Float64Array): number;
  /** The derivative of the load by each weight. */
  loadGradient(weights: Float64Array): Float64Array;
  solve(weights: Float64Array): Solution | undefined;
  /** The absolute error of the excess at stable weights. Default: from `driftError`, the residual and the load. */
  excessError?(weights: Float64Array): number;
  /** What a state's excess and gains may be off by besides, if states are less accurate than `solve`. */
  stateError?(weights: Float64Array): number;
  /** The excess, and its derivative by each weight. */
  differentiate(weights: Float64Array): { excess: number; gradient: Float64Array } | undefined;
  /** y at the weights `later` times M_k times z at the weights `earlier`, for every channel k. */
  pathSums?(later: Float64Array, earlier: Float64Array): Float64Array | undefined;
  variances(weights: Float64Array): Float64Array | undefined;
  /** Each channel's mean square of S N_k x at weight 1, where S = diag(`scales`) defaults to I. */
  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined;
  /** A state in which an exposed channel has weight `variance`. It owns `isProtected`. */
  start(variance: number, isProtected: Uint8Array, steps: number): ObjectiveState;
  /** Where the load resists convergence, an interval that holds it. */
  loadInterval?(weights: Float64Array): readonly [number, number] | undefined;
  /** The dense problem on some channels, while the others keep these weights. See `Objective.window`. */
  window?(channels: readonly number[], weights: Float64Array): OwnedRoute;
  /** Solves for these weights in steps, and keeps the result. `withError` adds its estimated error. */
  prepare?(weights: Float64Array, withError: boolean): Generator<Progress, void>;
  /** Finds the load in steps, and keeps it. */
  prepareLoad?(weights: Float64Array): Generator<Progress, unknown>;
  /** Given where the variances take long. Finds them in steps, and keeps them for `variances`. */
  prepareVariances?(weights: Float64Array): Generator<Progress, unknown>;
  /** Multiply-adds so far, roughly. */
  work(): number;
}
