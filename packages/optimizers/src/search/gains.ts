import type { ObjectiveState } from "@bilin/lyapunov";
import { bestBy, perCost, rankBy, tieFloor } from "./budget.js";
import type { Scope } from "./scope.js";
import { gainTactic } from "./work.js";

/** Channels are solved for in batches. The least costs hardly more than one channel would. */
export const BATCH = { least: 4, full: 16 };

/** The channels solved for so far. States forked from one another give their gains again cheaply. */
function solvedChannels(): Set<number> {
  return new Set();
}

/** Says that nearly every gain will be needed, so that solving for them in batches would not pay. */
export function expectAllGains({ candidates, reuse }: Scope): void {
  const solved = reuse(solvedChannels);
  if (solved.size < candidates.length) for (const channel of candidates) solved.add(channel);
}

/** Writes the exact gains of `channels` over their bounds in `gains`, which it returns. */
export function withExactGains(
  state: ObjectiveState,
  gains: Float64Array,
  channels: readonly number[],
): Float64Array {
  for (const [i, gain] of state.gainsOf(channels).entries()) gains[channels[i]] = gain;
  return gains;
}

/** The least score that ties with the `count`-th best of `scores`; 0 if there are fewer. */
function qualifyingScore(scores: number[], count: number): number {
  return tieFloor(scores.sort((a, b) => b - a)[count - 1] ?? 0);
}

/** `leadingGains` where each gain costs a solve: the highest ceiling is replaced until none competes. */
async function oneByOne(
  scope: Scope,
  state: ObjectiveState,
  eligible: readonly number[],
  count: number,
): Promise<Float64Array> {
  const gains = state.gainCeilings();
  await scope.pause();
  const score = (channel: number): number => perCost(gains[channel], scope.costs[channel]);
  const exactScores: number[] = [];
  let unsolved = eligible.filter((channel) => gains[channel] > 0);
  while (unsolved.length > 0 && !scope.overdue()) {
    const channel = bestBy(unsolved, score);
    gains[channel] = state.gainsOf([channel])[0];
    exactScores.push(score(channel));
    const bar = qualifyingScore(exactScores, count);
    unsolved = unsolved.filter((other) => other !== channel && score(other) >= bar);
    await scope.pause();
  }
  return gains;
}

/**
 * Does the long part of the gains of `channels`, or of all gains and harms, with pauses. False if the
 * time runs out first.
 */
export async function prepareGains(
  scope: Pick<Scope, "overdue" | "progress" | "pause">,
  state: ObjectiveState,
  channels?: readonly number[],
): Promise<boolean> {
  for (const progress of state.prepareGains?.(channels) ?? []) {
    if (scope.overdue()) return false;
    scope.progress(progress);
    await scope.pause();
  }
  return true;
}

async function allGains(scope: Scope, state: ObjectiveState): Promise<Float64Array> {
  return (await prepareGains(scope, state)) ? state.gains() : state.gainCeilings();
}

/**
 * Upper bounds on the gains of all channels in a stable state. Unless the search is overdue by then,
 * they are exact for the `count` channels of `eligible` with the best gain per cost, and for any that
 * tie with those. A caller with many steps to come asks for a larger `leastBatch`.
 */
export async function leadingGains(
  scope: Scope,
  state: ObjectiveState,
  eligible: readonly number[],
  count: number,
  leastBatch = BATCH.least,
): Promise<Float64Array> {
  const { objective, costs, reuse } = scope;
  const tactic = gainTactic(objective);
  if (tactic === "all") return state.gains();
  if (tactic === "singly") return oneByOne(scope, state, eligible, count);
  const solved = reuse(solvedChannels);
  const solvedMost = (): boolean => solved.size > objective.size / 4;
  if (solvedMost()) return allGains(scope, state);

  const gains = state.gainCeilings();
  const score = (channel: number): number => perCost(gains[channel], costs[channel]);
  const exactScores: number[] = [];
  let batch = eligible.filter((channel) => solved.has(channel));
  while (!scope.overdue() && (await prepareGains(scope, state, batch))) {
    if (batch.length > 0) withExactGains(state, gains, batch);
    exactScores.push(...batch.map(score));
    const bar = qualifyingScore(exactScores, count);
    const unsolved = eligible.filter((channel) => !solved.has(channel) && gains[channel] > 0);
    const contenders = unsolved.filter((channel) => score(channel) >= bar).length;
    if (contenders === 0) break;
    const size = Math.min(contenders, Math.max(BATCH.full, solved.size >> 1));
    batch = rankBy(unsolved, score).slice(0, Math.max(size, leastBatch));
    for (const channel of batch) solved.add(channel);
    if (solvedMost()) return allGains(scope, state);
    await scope.pause();
  }
  return gains;
}

/** The harms in a stable state. An infinite one gives way to the gradient, which is below any harm. */
export function finiteHarms(state: ObjectiveState): Float64Array {
  const harms = state.harms();
  if (harms.every(Number.isFinite)) return harms;
  const gradient = state.gradient();
  return harms.map((harm, channel) => (harm < Infinity ? harm : gradient[channel]));
}

/** The channels by what they promise per cost, from figures that a state has at hand. */
export function quickOrder(
  costs: readonly number[],
  state: ObjectiveState,
  channels: readonly number[],
): number[] {
  const scores = state.stable ? state.gainCeilings() : state.loadGradient();
  return rankBy(channels, (channel) => perCost(scores[channel], costs[channel]));
}
