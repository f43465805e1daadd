import { findBelow } from "../bounds/branch-and-bound.js";
import { costOf, fits, justBelow, rankBy, stepsWithin } from "./budget.js";
import { exposeWhileStable } from "./expose-path.js";
import { greedyPath } from "./greedy-path.js";
import type { Scope } from "./scope.js";
import { Allowance, gainTactic } from "./work.js";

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

/** A stable selection without the channels that stability can spare, the most expensive going first. */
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

/**
 * Each step from an unstable state solves for the load, which is slow on a large system. Greedy takes
 * them if it expects to need `few`, or if it expects to succeed within a budget of at most `many`.
 */
export const UNSTABLE_STEPS = { few: 32, many: 100 };

/** Whether stability is too far off for greedy's steps. */
export async function isFarFromStable(scope: Scope, budget = 0): Promise<boolean> {
  const tactic = gainTactic(scope.objective);
  if (tactic === "all") return false;
  const path = greedyPath(scope);
  const affordable = stepsWithin(scope.costs, budget);
  if (path.start(scope, affordable).stable) return false;
  const { few, many } = UNSTABLE_STEPS;
  const mayTakeAll = affordable <= many && tactic === "batches";
  return !(await path.stabilizesWithin(scope, mayTakeAll ? Math.max(few, affordable) : few));
}

/** The beginning of the greedy path that fits the budget; only what is known, if stability is far off. */
export async function greedyPrefix(scope: Scope, budget: number): Promise<number[]> {
  const path = greedyPath(scope);
  if (await isFarFromStable(scope, budget)) return path.knownWithin(scope, budget);
  return path.within(scope, budget);
}

/** The cheapest stable selection that both greedy directions and a bounded search can find. */
export async function cheapestStable(scope: Scope): Promise<Cheapest> {
  const { objective, costs } = scope;
  if (await isFarFromStable(scope)) {
    if (gainTactic(objective) === "singly") {
      return { channels: await greedyPath(scope).leapUntil(scope, Number.isFinite), least: false };
    }
    // Exposing passes through stable states only, whose steps are cheap.
    return cheapen(scope, await exposeWhileStable(scope));
  }
  let channels = await trim(scope, await greedyPath(scope).until(scope, Number.isFinite));
  if (gainTactic(objective) === "all") {
    const exposing = await exposeWhileStable(scope);
    if (costOf(costs, exposing) < costOf(costs, channels)) channels = exposing;
  }
  return cheapen(scope, channels);
}

/** Channels within the budget that restore stability, if greedy gets there soon enough to try. */
export async function stabilizeGreedily(
  scope: Scope,
  budget: number,
): Promise<number[] | undefined> {
  if (await isFarFromStable(scope, budget)) return undefined;
  const prefix = await greedyPath(scope).until(scope, Number.isFinite, budget);
  return fits(scope.costs, prefix, budget) ? prefix : undefined;
}
