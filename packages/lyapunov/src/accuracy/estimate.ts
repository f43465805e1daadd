import type { Route, Solution } from "../objective/route.js";
import type { Evaluation } from "../objective/types.js";

/** The relative error of a route that states none: what its iterations aim for. */
const USUAL_ERROR = 1e-14;

/**
 * The errors of one stable solution. Where the route gives none of its own, the feedback through the
 * channels is taken to amplify the drift's error and the residual by 1 / (1 − load).
 */
export function errorsOf(
  route: Route,
  solution: Solution,
  load: number,
): Pick<Evaluation, "relativeError" | "excessError"> {
  const { floor, driftError = USUAL_ERROR, floorError = driftError * floor } = route;
  const { excess, residual } = solution;
  const excessError = solution.excessError ?? (excess * (2 * driftError + residual)) / (1 - load);
  const error = floorError + excessError;
  const relativeError = error === 0 ? 0 : error / (floor + excess) + Number.EPSILON;
  return { relativeError, excessError };
}
