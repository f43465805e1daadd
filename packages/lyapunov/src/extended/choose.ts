import { ConvergenceError, type Workspace } from "@bilin/linalg";
import { shareOf } from "../accuracy/estimate.js";
import type { Route } from "../objective/route.js";
import { staged } from "../objective/setup.js";
import type { Progress } from "../run-options.js";
import { denseOperator } from "../schur/dense.js";
import { factorDriftSteps } from "../schur/equation.js";
import type { BilinearSystem } from "../system.js";
import { inUnits } from "../units.js";
import { WideOperator } from "./operator.js";
import { unitsOfReach } from "./reach.js";
import { ExtendedRoute, ExtendedValuesRoute } from "./route.js";

/** Beyond this many states, one refined evaluation takes more than some seconds. */
export const MOST_STATES = 300;
/** The same limit for dense channels, in wide multiply-adds for one residual. */
export const MOST_RESIDUAL_COST = 1e8;
/** Beyond this many channels times states cubed, one refined step of a search takes some seconds. */
const MOST_SEARCH_COST = 1e8;

/** What to do in extended precision. */
export type Refinement = "values" | "everything";

/**
 * Whether a route's errors call for extended precision. The dearer that is, the larger the errors that
 * are put up with: 3e-12 up to 8 states, 1e-10 at 25 and 1e-7 at 250.
 */
export function refinementFor(system: BilinearSystem, route: Route): Refinement | undefined {
  const { size, channels } = system;
  if (size > MOST_STATES) return undefined;
  const { floor, floorError = 0, gainError = 0 } = route;
  const searchCost = channels.length * size ** 3;
  const error = Math.max(shareOf(floorError, floor), gainError);
  if (error <= 1e-10 * (Math.max(size, 8) / 25) ** 3) return undefined;
  if (new WideOperator(system).cost > MOST_RESIDUAL_COST) return undefined;
  const isSearchWorthIt = searchCost <= 1e4 || gainError > 1e-13 * searchCost;
  return isSearchWorthIt && searchCost <= MOST_SEARCH_COST ? "everything" : "values";
}

/** The extended route. Undefined if it would do no better than `plain`. */
export function* extendRoute(
  workspace: Workspace,
  given: BilinearSystem,
  plain: Route,
  refinement: Refinement,
): Generator<Progress, Route | undefined> {
  const units = unitsOfReach(given);
  const system = units ? inUnits(given, units) : given;
  try {
    const steps = factorDriftSteps(denseOperator(workspace, system.drift), system.time);
    const drift = yield* staged("Refining in extended precision", steps);
    if (!drift.isStable) return undefined;
    const Extended = refinement === "values" ? ExtendedValuesRoute : ExtendedRoute;
    const route = new Extended(system, drift, plain, units);
    const isBetter = route.floorError <= Math.max(2 * (plain.floorError ?? 0), 1e-12 * route.floor);
    return isBetter ? route : undefined;
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  }
}
