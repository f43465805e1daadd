// What a route supplies to the table in objective/choose.ts.
import { InputError, Workspace } from "@bilin/linalg";
import { capRemedy } from "@bilin/linalg/internal";
import type { Method, Progress } from "../support/run-options.js";
import type { Resource } from "../support/shared.js";
import type { BilinearSystem } from "../system/system.js";
import type { Route } from "./route.js";

/** Work is counted in multiply-adds, of which one thread makes about this many in a second. */
export const WORK_PER_SECOND = 4e9;

/** The work of a route that could serve, but is not worth estimating. */
export const LAST_RESORT = Number.MAX_VALUE;

/** What a route would need for one system. */
export interface Estimate {
  /** The work of the set-up, the load and a short search. */
  readonly work: number;
  /** Whether the route only multiplies by K, so that a search estimates its gains on windows. */
  readonly isIterative?: boolean;
  /** With more work than this, the route turns the system down. Default: no limit. */
  readonly mostWork?: number;
  /** The peak memory, with every matrix that will be built. */
  readonly bytes: number;
  /** The most bytes that the route can use. Default: what one workspace holds. */
  readonly capacity?: number;
  /** What makes it that large, as a clause: "it has 9,000 states". */
  readonly reason: string;
}

/** The expensive part of a route. It depends on the drift, so many systems can share it. */
export interface Setup extends Resource {
  readonly method: Method;
  /** Whether `route` can take this system, which the route's row accepts. */
  serves(system: BilinearSystem): boolean;
  /**
   * Adds what depends on B, C and the noise. Earlier objectives may use the set-up during a pause, so
   * it must not pause while threads are at work.
   */
  route(system: BilinearSystem): Generator<Progress, Route>;
}

/** One row of the table of routes. */
export interface RouteRow {
  readonly method: Method;
  /** Whether it holds K as a dense matrix, so that a gain needs no solve. */
  readonly formsK?: boolean;
  /** Why the route cannot solve this system, as a clause. Undefined if it can. */
  refusal(system: BilinearSystem): string | undefined;
  /** Allocates nothing large. */
  estimate(system: BilinearSystem): Estimate;
  /**
   * Undefined if the drift is unstable. It pauses at least once a second, and holds nothing if it ends
   * without a set-up. A `ConvergenceError` passes the system on to the next route.
   */
  prepare(system: BilinearSystem, threads?: number): Generator<Progress, Setup | undefined>;
}

/** Runs `build` in a new workspace, which is disposed of unless a result takes it over. */
export function* inNewWorkspace<Result>(
  threads: number | undefined,
  build: (workspace: Workspace) => Generator<Progress, Result | undefined>,
): Generator<Progress, Result | undefined> {
  const workspace = new Workspace(threads);
  let result: Result | undefined;
  try {
    result = yield* build(workspace);
    return result;
  } finally {
    if (result === undefined) workspace.dispose();
  }
}

/** A whole number for a message: 20,000. */
export function counted(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** The refusal of a system that would not fit in memory. */
export function tooLarge(
  { bytes, reason, capacity = Workspace.capacity }: Omit<Estimate, "work">,
  remedy = "Keep the busiest nodes with `top`, or let fewer edges shake with `vulnerable`.",
): InputError {
  const [need, limit] = [bytes, capacity].map((size) => (size / 2 ** 30).toFixed(1));
  const fault = `This system needs about ${need} GiB of memory, and the limit is ${limit} GiB`;
  return new InputError("too-large", `${fault}: ${reason}. ${capRemedy() ?? remedy}`);
}
