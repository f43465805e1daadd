import { ConvergenceError, finish, InputError } from "@bilin/linalg";
import { statesOf } from "../ports/channels.js";
import { reduceSystem } from "../ports/reduction.js";
import { PortsRoute } from "../ports/route.js";
import type { Method, Progress, SolveOptions } from "../run-options.js";
import { createSchurRoute } from "../schur/route.js";
import { refuseFields, type BilinearSystem } from "../system.js";
import { evenUnits } from "../units.js";
import { RoutedObjective } from "./objective.js";
import type { Route } from "./route.js";
import type { Objective } from "./types.js";
import { unstableDriftRoute } from "./unstable-drift.js";

export interface ObjectiveOptions extends SolveOptions {
  /**
   * An earlier objective that lends its set-up if it has the same drift and its channels cover the
   * same entries. B, C and the noise may differ. It is ignored otherwise.
   */
  readonly reuse?: Objective;
}

/** A channel across more states than this has too many ports to be worth reducing. */
const WIDEST_CHANNEL = 6;
/** How long the set-up may keep the event loop waiting, in milliseconds. */
const PATIENCE = 100;

function chooseMethod({ size, drift, channels }: BilinearSystem): Method {
  if (channels.length === 0) return drift.sparse.entries.length > size ** 2 / 4 ? "schur" : "ports";
  const isWide = channels.some(
    (channel) =>
      channel.entries.length > WIDEST_CHANNEL &&
      Math.max(statesOf(channel, 0).length, statesOf(channel, 1).length) > WIDEST_CHANNEL,
  );
  return isWide ? "schur" : "ports";
}

function checkVariances({ channels }: BilinearSystem): void {
  const channel = channels.findIndex(({ entries }) => entries.some((e) => Math.abs(e[2]) > 1e150));
  if (channel < 0) return;
  const fault = `The noise of channel ${channel + 1} is above 1e150, so its variance overflows.`;
  throw new InputError("bad-noise", `${fault} Check its value, or change the unit of time.`);
}

/** The one place where the route is chosen. */
function* buildRoute(
  system: BilinearSystem,
  options: ObjectiveOptions,
): Generator<Progress, Route> {
  const { threads, reuse, method = chooseMethod(system) } = options;
  if (method !== "ports" && method !== "schur") {
    throw new InputError(
      "bad-method",
      `There is no method "${String(method)}". Use "ports" or "schur".`,
    );
  }
  const previous = reuse instanceof RoutedObjective ? reuse.route : undefined;
  if (method === "ports") {
    try {
      const lender = previous instanceof PortsRoute ? previous.reduction : undefined;
      const reduction = yield* reduceSystem(system, threads, lender);
      return reduction ? new PortsRoute(reduction) : unstableDriftRoute(method);
    } catch (error) {
      // A spectrum strung out along the imaginary axis defeats ADI, but not the Schur form.
      if (options.method || !(error instanceof ConvergenceError)) throw error;
    }
  }
  return createSchurRoute(system, { threads, previous }) ?? unstableDriftRoute("schur");
}

function* buildSteps(
  system: BilinearSystem,
  options: ObjectiveOptions,
): Generator<void, Objective> {
  checkVariances(system);
  refuseFields("The objective", system, ["time", "operatingPoints", "outputRankOne"]);
  const even = evenUnits(system);
  const steps = buildRoute(even.system, options);
  try {
    for (;;) {
      options.signal?.throwIfAborted();
      const step = steps.next();
      if (step.done) return new RoutedObjective(system, step.value, even.scales);
      yield options.progress?.(step.value);
    }
  } finally {
    steps.return(undefined as never);
  }
}

/** `createObjective` without its pauses. */
export function buildObjective(system: BilinearSystem, options: ObjectiveOptions = {}): Objective {
  return finish(buildSteps(system, options));
}

/**
 * Prepares ρ as a function of the protected channels. This is the expensive step, and it lets the
 * event loop run now and then. `objective.method` says which method it took.
 *
 * Throws `InputError` with an estimate, before allocating, if the system would not fit in memory.
 */
export async function createObjective(
  system: BilinearSystem,
  options: ObjectiveOptions = {},
): Promise<Objective> {
  const steps = buildSteps(system, options);
  for (let resumed = Date.now(); ;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (Date.now() - resumed < PATIENCE) continue;
    await new Promise((resolve) => setTimeout(resolve));
    resumed = Date.now();
  }
}
