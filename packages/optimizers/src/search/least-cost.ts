import { findBelow } from "../bounds/branch-and-bound.js";
import { costOf, justBelow, rankBy } from "./budget.js";
import { exposeWhileStable } from "./expose-path.js";
import { greedyPath } from "./greedy-path.js";
import { Allowance, isSmall, type Scope } from "./scope.js";

/** The cheapest stable selection found. */
export interface Cheapest {
  readonly channels: readonly number[];
  /** Whether every cheaper selection is proven unstable. */
  readonly least: boolean;
}

/** What may be spent on showing that no cheaper selection will do, in multiply-adds. */
export const LEAST_COST_WORK = 1e9;

/** Searches below the cost of the stable `channels` for ever cheaper stable selections. */
async function cheapen(scope: Scope, channels: readonly number[]): Promise<Cheapest> {
  const allowance = new Allowance(scope.objective, LEAST_COST_WORK);
  for (;;) {
    const cost = costOf(scope.costs, channels);
    if (cost === 0) return { channels, least: true };
    if (scope.overdue()) return { channels, least: false };
    const budget = justBelow(scope.costs, cost);
    const { found, impossible } = await findBelow(scope, budget, Infinity, {
      work: allowance.left(),
    });
    if (!found) return { channels, least: impossible };
    channels = found.channels;
  }
}

/** A stable selection without the channels that stability can spare, the dearest going first. */
async function trim(scope: Scope, channels: readonly number[]): Promise<readonly number[]> {
  if (scope.overdue()) return channels;
  let state = greedyPath(scope).stateAt(scope, channels);
  for (const channel of rankBy(channels, (k) => scope.costs[k])) {
    if (scope.overdue()) break;
    const trial = state.fork();
    trial.expose(channel);
    if (trial.stable) state = trial;
    await scope.pause();
  }
  return channels.filter((channel) => state.isProtected(channel));
}

/** The beginning of the greedy path that restores stability. */
export function stabilizingPrefix(scope: Scope): Promise<number[]> {
  return greedyPath(scope).until(scope, Number.isFinite);
}

/** The cheapest stable selection that both greedy directions and a bounded search can find. */
export async function cheapestStable(scope: Scope): Promise<Cheapest> {
  let channels = await trim(scope, await stabilizingPrefix(scope));
  if (isSmall(scope.objective)) {
    const exposing = await exposeWhileStable(scope);
    if (costOf(scope.costs, exposing) < costOf(scope.costs, channels)) channels = exposing;
  }
  return cheapen(scope, channels);
}
