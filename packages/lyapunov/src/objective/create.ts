import { ConvergenceError, finish, InputError } from "@bilin/linalg";
import type { Objective } from "../contract/objective.js";
import type { Route } from "../contract/route.js";
import { inNewWorkspace, type RouteRow, type Setup } from "../contract/setup.js";
import { extendRoute, refinementFor, type Refinement } from "../routes/extended/choose.js";
import { confirmStable } from "../stability/confirm.js";
import { evenUnits, type EvenSystem } from "../stability/units.js";
import { Pacer } from "../support/pacer.js";
import type { Progress, SolveOptions } from "../support/run-options.js";
import { Shared, type Resource } from "../support/shared.js";
import { mapSteps } from "../support/steps.js";
import { withConstantBlockApart } from "../system/constant-block.js";
import type { BilinearSystem } from "../system/system.js";
import { acceptingRows, cheapestFirst } from "./choose.js";
import { Handover } from "./handover.js";
import { withoutPurchases } from "./purchases.js";
import { RoutedObjective } from "./routed.js";
import { unstableDriftRoute } from "./unstable-drift.js";

export interface ObjectiveOptions extends SolveOptions {
  /**
   * An earlier objective whose set-up is shared if it has the same drift and its channels cover the
   * same entries. B, C, the operating points and the noise may differ. It is ignored otherwise, and
   * also once it has been disposed of.
   */
  readonly reuse?: Objective;
}

/** A set-up that objectives share, with the dense ones that their searches were handed over to. */
class Prepared implements Resource {
  readonly denseSetups: Setup[] = [];
  /** Whether a call of `route` is paused. A workspace frees in stack order, so only one may be. */
  isPaused = false;

  constructor(
    readonly setup: Setup,
    readonly threads: number | undefined,
  ) {}

  dispose(): void {
    for (const setup of [this.setup, ...this.denseSetups]) setup.dispose();
  }
}

/** The set-up that each objective was built on. Wrappers that inherit from one share its route. */
const setupOfRoute = new WeakMap<Route, Shared<Prepared>>();

function checkVariances({ channels }: BilinearSystem): void {
  const channel = channels.findIndex(({ entries }) => entries.some((e) => Math.abs(e[2]) > 1e150));
  if (channel < 0) return;
  const fault = `The noise of channel ${channel + 1} is above 1e150, so its variance overflows.`;
  throw new InputError("bad-noise", `${fault} Check its value, or change the unit of time.`);
}

function reusableSetup(
  reuse: Objective | undefined,
  system: BilinearSystem,
  rows: readonly RouteRow[],
): Shared<Prepared> | undefined {
  const earlier = reuse && withoutPurchases(reuse);
  if (!(earlier instanceof RoutedObjective) || earlier.isDisposed) return undefined;
  const shared = setupOfRoute.get(earlier.route);
  const isAllowed = rows.some((row) => row.method === shared?.resource.setup.method);
  return isAllowed && shared?.resource.setup.serves(system) ? shared : undefined;
}

/** The extended route, and a resource that holds both its workspace and the set-up of `plain`. */
function refine(
  setup: Shared<Prepared>,
  system: BilinearSystem,
  plain: Route,
  refinement: Refinement,
): Generator<Progress, { route: Route; shared: Shared } | undefined> {
  return inNewWorkspace(1, function* (workspace) {
    const route = yield* extendRoute(workspace, system, plain, refinement);
    if (!route) return undefined;
    const token = setup.hold();
    const dispose = (): void => {
      workspace.dispose();
      setup.release(token);
    };
    return { route, shared: new Shared({ dispose }) };
  });
}

function* objectiveOn(
  shared: Shared<Prepared>,
  given: BilinearSystem,
  { system, scales }: EvenSystem,
  mayRefine: boolean,
): Generator<Progress, Objective> {
  const prepared = shared.resource;
  const { setup, threads, denseSetups } = prepared;
  const mayPause = !prepared.isPaused;
  const token = shared.hold();
  try {
    prepared.isPaused = true;
    const route = mayPause ? yield* setup.route(system) : finish(setup.route(system));
    if (!confirmStable(given, route.driftError))
      return new RoutedObjective(given, { route: unstableDriftRoute(route.method) });
    const refinement = mayRefine ? refinementFor(system, route) : undefined;
    const refined = refinement && (yield* refine(shared, system, route, refinement));
    setupOfRoute.set(refined?.route ?? route, shared);
    if (refined) return new RoutedObjective(given, { ...refined, scales });
    const handover = route.window && new Handover(system, route, threads, denseSetups);
    return new RoutedObjective(given, { route, shared, scales, handover });
  } finally {
    if (mayPause) prepared.isPaused = false;
    shared.release(token);
  }
}

/** Takes an earlier set-up if it serves, and else the cheapest route that converges. */
function* routeSystem(
  system: BilinearSystem,
  { method, reuse, threads }: ObjectiveOptions,
): Generator<Progress, Objective> {
  checkVariances(system);
  const even = evenUnits(withConstantBlockApart(system));
  const rows = acceptingRows(even.system, method);
  // The extended route is the Schur route with more digits, so it does not replace another that was asked for.
  const mayRefine = method === undefined || method === "schur";
  const reused = reusableSetup(reuse, even.system, rows);
  if (reused) return yield* objectiveOn(reused, system, even, mayRefine);
  let failure: unknown;
  for (const row of cheapestFirst(even.system, rows)) {
    try {
      const setup = yield* row.prepare(even.system, threads);
      if (!setup) return new RoutedObjective(system, { route: unstableDriftRoute(row.method) });
      return yield* objectiveOn(new Shared(new Prepared(setup, threads)), system, even, mayRefine);
    } catch (error) {
      // How much memory a drift needs may show only once its spectrum is known.
      const isTooLarge = error instanceof InputError && error.code === "too-large";
      if (!isTooLarge && !(error instanceof ConvergenceError)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Reports the progress of `routeSystem`, and ends it on an abort. */
function buildSteps(system: BilinearSystem, options: ObjectiveOptions): Generator<void, Objective> {
  const { signal, progress } = options;
  signal?.throwIfAborted();
  return mapSteps(routeSystem(system, options), (step) => {
    progress?.(step);
    signal?.throwIfAborted();
  });
}

/** `createObjective` without its pauses. */
export function buildObjective(system: BilinearSystem, options: ObjectiveOptions = {}): Objective {
  return finish(buildSteps(system, options));
}

/** Builds an objective, passes it to `body`, and then disposes of it. */
export function withObjective<Result>(
  system: BilinearSystem,
  options: ObjectiveOptions,
  body: (objective: Objective) => Result,
): Result {
  const objective = buildObjective(system, options);
  try {
    return body(objective);
  } finally {
    objective.dispose();
  }
}

/**
 * Prepares ρ as a function of the protected channels. This is the expensive step, and it lets the
 * event loop run now and then. `objective.method` says which route it took, and `objective.dispose()`
 * gives up its memory and threads.
 *
 * Throws `InputError` with an estimate, before allocating, if the system would not fit in memory.
 */
export async function createObjective(
  system: BilinearSystem,
  options: ObjectiveOptions = {},
): Promise<Objective> {
  return new Pacer().finish(buildSteps(system, options));
}
