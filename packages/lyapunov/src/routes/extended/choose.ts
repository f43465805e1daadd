import { ConvergenceError, type Workspace } from "@bilin/linalg";
import { shareOf } from "../../contract/errors.js";
import type { Route } from "../../contract/route.js";
import { PortsRoute } from "../../reduction/route.js";
import { inUnits } from "../../stability/units.js";
import type { Progress } from "../../support/run-options.js";
import { staged } from "../../support/steps.js";
import { denseOperator } from "../../system/dense.js";
import type { BilinearSystem } from "../../system/system.js";
import { factorDriftSteps, type FactoredDrift } from "../schur/equation.js";
import { WideOperator } from "./operator.js";
import { refinedPorts } from "./ports.js";
import { unitsOfReach } from "./reach.js";
import { ExtendedRoute, ExtendedValuesRoute } from "./route.js";

/** Beyond this many states, one refined evaluation takes more than some seconds. */
export const MOST_STATES = 300;
/** The same limit for dense channels, in wide multiply-adds for one residual. */
export const MOST_RESIDUAL_COST = 1e8;
// The limits below count channels times states cubed, which is what one step of a refined search costs.
/** Up to here a refined search is as good as instant. */
const CHEAP_SEARCH = 1e4;
/** Up to here it takes seconds. */
const MOST_SEARCH_COST = 3e5;
/** Up to here so does refining K, which costs as much as one such step. */
const MOST_PORTS_COST = 1e8;

/** The smallest gains of an ordinary diffusive network cancel a few digits, which no feedback amplifies. */
const TOLERATED_GAIN_ERROR = 1e-8;

/** What to do in extended precision. */
export type Refinement = "values" | "values and gains";

function searchCostOf({ size, channels }: BilinearSystem): number {
  return channels.length * size ** 3;
}

function needsBetterGains(system: BilinearSystem, { gainError = 0 }: Route): boolean {
  return gainError > 1e-13 * searchCostOf(system);
}

/**
 * Whether a route's errors call for extended precision. The longer that takes, the larger the errors that
 * are put up with: 3e-12 up to 8 states, 1e-10 at 25 and 1e-7 at 250.
 */
export function refinementFor(system: BilinearSystem, route: Route): Refinement | undefined {
  const { size } = system;
  if (size > MOST_STATES) return undefined;
  const { floor, floorError = 0, driftError = 0, gainError = 0 } = route;

  const tolerated = 1e-10 * (Math.max(size, 8) / 25) ** 3;
  const areValuesSound = Math.max(shareOf(floorError, floor), driftError) <= tolerated;
  if (areValuesSound && gainError <= Math.max(tolerated, TOLERATED_GAIN_ERROR)) return undefined;
  if (new WideOperator(system).cost > MOST_RESIDUAL_COST) return undefined;
  const isCheap = searchCostOf(system) <= CHEAP_SEARCH;
  return isCheap || needsBetterGains(system, route) ? "values and gains" : "values";
}

/** The route to search on, where gains need more digits. Undefined if every step is to be refined. */
function* searcherFor(
  system: BilinearSystem,
  plain: Route,
  drift: FactoredDrift | undefined,
): Generator<number, Route | undefined> {
  const cost = searchCostOf(system);
  if (cost <= CHEAP_SEARCH) return undefined;
  let best = plain;
  if (drift && cost <= MOST_PORTS_COST && plain instanceof PortsRoute && plain.reduction.layout) {
    best = yield* refinedPorts(plain, plain.reduction.layout, drift);
  }
  // Refining every step makes a search some hundred times slower, so it takes errors that much larger.
  const refinesSteps = (best.gainError ?? 0) > 1e-11 * cost && cost <= MOST_SEARCH_COST;
  return refinesSteps ? undefined : best;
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
    // K is refined only in the plain route's own units.
    const searching = searcherFor(system, plain, units ? undefined : drift);
    const searcher =
      refinement === "values" ? plain : yield* staged("Refining the gains", searching);
    const route = searcher
      ? new ExtendedValuesRoute(system, drift, plain, units, searcher)
      : new ExtendedRoute(system, drift, plain, units);
    const isBetter = route.floorError <= Math.max(2 * (plain.floorError ?? 0), 1e-12 * route.floor);
    return isBetter ? route : undefined;
  } catch (error) {
    if (error instanceof ConvergenceError) return undefined;
    throw error;
  }
}
