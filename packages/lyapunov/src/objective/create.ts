import { ConvergenceError, finish, InputError } from "@bilin/linalg";
import { withConstantBlockApart } from "../constant-block.js";
import { extendRoute, refinementFor, type Refinement } from "../extended/choose.js";
import { Pacer } from "../pacer.js";
import type { Progress, SolveOptions } from "../run-options.js";
import { confirmStable } from "../stability/confirm.js";
import type { BilinearSystem } from "../system.js";
import { evenUnits, type EvenSystem } from "../units.js";
import { RoutedObjective } from "./objective.js";
import { withoutPurchases } from "./purchases.js";
import type { Route } from "./route.js";
import { acceptingRows, cheapestFirst } from "./routes.js";
import { inNewWorkspace, type RouteRow, type Setup } from "./setup.js";
import { Shared } from "./shared.js";
import type { Objective } from "./types.js";
import { unstableDriftRoute } from "./unstable-drift.js";

export interface ObjectiveOptions extends SolveOptions {
  /**
   * An earlier objective whose set-up is shared if it has the same drift and its channels cover the
   * same entries. B, C, the operating points and the noise may differ. It is ignored otherwise, and
   * also once it has been disposed of.
   */
  readonly reuse?: Objective;
}

/** The set-up that each objective was built on. Wrappers that inherit from one share its route. */
const setupOfRoute = new WeakMap<object, Shared<Setup>>();
/** The set-ups whose `route` is paused. A workspace frees in stack order, so only one call may pause. */
const pausedSetups = new WeakSet<Setup>();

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
): Shared<Setup> | undefined {
  const earlier = reuse && withoutPurchases(reuse);
  if (!(earlier instanceof RoutedObjective) || earlier.isDisposed) return undefined;
  const shared = setupOfRoute.get(earlier.route);
  const isAllowed = rows.some((row) => row.method === shared?.resource.method);
  return isAllowed && shared?.resource.serves(system) ? shared : undefined;
}

/** The extended route, and a resource that holds both its workspace and the set-up of `plain`. */
function refine(
  setup: Shared<Setup>,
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
  shared: Shared<Setup>,
  given: BilinearSystem,
  { system, scales }: EvenSystem,
  mayRefine: boolean,
): Generator<Progress, Objective> {
  const setup = shared.resource;
  const mayPause = !pausedSetups.has(setup);
  const token = shared.hold();
  try {
    pausedSetups.add(setup);
    const route = mayPause ? yield* setup.route(system) : finish(setup.route(system));
    if (!confirmStable(given, route))
      return new RoutedObjective(given, unstableDriftRoute(route.method));
    const refinement = mayRefine ? refinementFor(system, route) : undefined;
    const refined = refinement && (yield* refine(shared, system, route, refinement));
    setupOfRoute.set(refined?.route ?? route, shared);
    return new RoutedObjective(given, refined?.route ?? route, refined?.shared ?? shared, scales);
  } finally {
    if (mayPause) pausedSetups.delete(setup);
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
      if (!setup) return new RoutedObjective(system, unstableDriftRoute(row.method));
      return yield* objectiveOn(new Shared(setup), system, even, mayRefine);
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      failure = error;
    }
  }
  throw failure;
}

/** Reports the progress of `routeSystem`, and ends it on an abort. */
function* buildSteps(
  system: BilinearSystem,
  options: ObjectiveOptions,
): Generator<void, Objective> {
  const steps = routeSystem(system, options);
  try {
    for (;;) {
      options.signal?.throwIfAborted();
      const step = steps.next();
      if (step.done) return step.value;
      options.progress?.(step.value);
      yield;
    }
  } finally {
    steps.return(undefined as never);
  }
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
