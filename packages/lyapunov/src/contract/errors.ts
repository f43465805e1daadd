import type { Evaluation } from "./objective.js";
import type { Route, Solution } from "./route.js";

/** What a short chain of operations may lose, as a share of its terms' sizes. */
export const ROUNDING = 4 * Number.EPSILON;
/** The relative error of a route that states none. */
export const USUAL_ERROR = 1e-13;
/** Relative errors stop here, so that they stay finite where the value is 0. */
const HOPELESS = 1e30;

/** An error as a share of a value. No error is no share, even of nothing. */
export function shareOf(error: number, value: number): number {
  if (error === 0) return 0;
  const share = error / Math.abs(value);
  return share < HOPELESS ? share : HOPELESS;
}

/**
 * The errors of one stable solution. Where the route gives none of its own, the feedback through the
 * channels is taken to amplify the drift's error and the residual by 1 / (1 − load).
 */
export function errorsOf(
  route: Route,
  weights: Float64Array,
  solution: Solution,
  load: number,
): Pick<Evaluation, "relativeError" | "excessError"> {
  const { floor, driftError = USUAL_ERROR, floorError = driftError * floor } = route;
  const { excess, residual } = solution;
  const usual = (excess * (2 * driftError + residual)) / (1 - load);
  const own = route.excessError?.(weights) ?? usual;
  const share = shareOf(floorError + own, floor + excess);
  // The error is stated as a share of the true value, which may be smaller than the computed one by as much.
  const relativeError = share && shareOf(share, Math.max(0, 1 - share)) + Number.EPSILON;
  return { relativeError, excessError: own + (route.stateError?.(weights) ?? 0) };
}

/** The diagonals of Π(P) and Π*(Q): how hard the channels push each state, and how much each one matters. */
export interface NoiseDiagonals {
  readonly pushed: Float64Array;
  readonly read: Float64Array;
}

/** The errors that the way in which K, z0, h and the floor were found brings to one system. */
export interface SetupErrors {
  readonly floorError: number;
  /** The largest relative error among z0, h and K. */
  readonly driftError: number;
  /** The absolute error that they bring to an excess of this size. */
  excessError(diagonals: NoiseDiagonals, excess: number): number;
}
