import type { Step } from "../results.js";
import { chooseNext, greedyPath, takeStep, type Move } from "../search/greedy-path.js";
import { rankBy } from "../search/budget.js";
import { BATCH, prepareGains } from "../search/gains.js";
import { UNSTABLE_STEPS } from "../search/least-cost.js";
import { solveCandidate, type Scope } from "../search/scope.js";
import { gainTactic } from "../search/work.js";

/** A selection, and whether its order means anything. */
export interface Listing {
  readonly protected: readonly number[];
  readonly unordered: boolean;
}

/** A selection in order: first the steps that were solved, then those with only a rough gain. */
export interface Trace {
  readonly moves: readonly Move[];
  readonly rough: readonly { readonly channel: number; readonly gain: number }[];
  /** Where `moves` end unstable: a number of steps after which the system is stable, and its excess. */
  readonly stableAt?: { readonly count: number; readonly excess: number };
}

/** The steps of the greedy path with which a selection begins. */
export function movesOnPath(scope: Scope, listing: Listing): Move[] {
  const { moves } = greedyPath(scope);
  const members = new Set(listing.protected);
  const belongs = ({ channel }: Move, i: number): boolean =>
    listing.unordered ? members.has(channel) : listing.protected[i] === channel;
  const length = moves.findIndex((move, i) => !belongs(move, i));
  return moves.slice(0, length < 0 ? moves.length : length);
}

/** Completes a trace with the rest of a selection, whose gains are roughly those in `gains`. */
export function finishRoughly(moves: Move[], listing: Listing, gains?: Float64Array): Trace {
  const done = new Set(moves.map((move) => move.channel));
  const rest = listing.protected.filter((channel) => !done.has(channel));
  const gainOf = (channel: number): number => gains?.[channel] ?? 0;
  const order = listing.unordered ? rankBy(rest, gainOf) : rest;
  return { moves, rough: order.map((channel) => ({ channel, gain: gainOf(channel) })) };
}

/**
 * Extends `moves`, which end unstable, in the order of `channels` up to the step that restores stability.
 * Bisection finds that step, so the others are not solved and have no load. It adds none if time runs out.
 */
async function skipToStable(
  scope: Scope,
  moves: Move[],
  channels: readonly number[],
): Promise<void> {
  const done = new Set(moves.map((move) => move.channel));
  const order = [...done, ...channels.filter((channel) => !done.has(channel))];
  const excessAt = (count: number): number =>
    solveCandidate(scope.objective, order.slice(0, count)).excess;
  let [unstable, stable] = [moves.length, order.length];
  while (stable - unstable > 1) {
    if (scope.overdue()) return;
    const middle = Math.floor((unstable + stable) / 2);
    if (excessAt(middle) < Infinity) stable = middle;
    else unstable = middle;
    await scope.pause();
  }
  for (const channel of order.slice(done.size, unstable))
    moves.push({ channel, gain: 0, excess: Infinity });
  moves.push({ channel: order[unstable], gain: Infinity, excess: excessAt(stable) });
}

/** Protects a selection's channels one by one, while time allows: in its order, or the best first. */
export async function retrace(scope: Scope, listing: Listing): Promise<Trace> {
  const total = listing.protected.length;
  const moves = movesOnPath(scope, listing);
  if (moves.length === total) return { moves, rough: [] };

  const path = greedyPath(scope);
  const tactic = gainTactic(scope.objective);
  const isFar = total - moves.length > UNSTABLE_STEPS.many && tactic !== "all";
  if (isFar && (moves.at(-1) ?? path.start(scope)).excess === Infinity) {
    await skipToStable(scope, moves, listing.protected);
  }
  const done = moves.map((move) => move.channel);
  const state = scope.overdue() ? path.latest(scope) : path.stateAt(scope, done);
  const isDone = new Set(done);
  let pending = listing.protected.filter((channel) => !isDone.has(channel));
  if (listing.unordered) pending.sort((a, b) => a - b);
  while (pending.length > 0 && !scope.overdue()) {
    if (state.stable && tactic !== "singly") {
      // Asking for several gains at once lets the objective solve for them in one batch.
      const isDue = (moves.length - done.length) % BATCH.full === 0;
      const batch = isDue ? pending.slice(0, BATCH.full) : [];
      if (!(await prepareGains(scope, state, batch))) break;
      if (isDue) state.gainsOf(batch);
    }
    const channel = listing.unordered
      ? (await chooseNext(scope, state, pending)).channel
      : pending[0];
    pending = pending.filter((other) => other !== channel);
    moves.push(takeStep(state, channel, state.stable ? state.gainsOf([channel])[0] : 0));
    scope.progress({ stage: "steps", done: moves.length, total });
    await scope.pause();
  }
  if (pending.length === 0) return { moves, rough: [] };
  return finishRoughly(moves, listing, state.stable ? state.gradient() : undefined);
}

/**
 * The steps of a trace that leads from the excess `before` to the excess `after`. The rough gains are
 * scaled so that they add up to what those steps are known to gain together.
 */
export function stepsOf(scope: Scope, trace: Trace, before: number, after: number): Step[] {
  const { costs, objective } = scope;
  const { moves, rough } = trace;
  const steps = moves.map(({ excess, ...move }): Step => ({
    ...move,
    cost: costs[move.channel],
    value: objective.floor + excess,
  }));
  const addRough = (channel: number, estimatedGain: number, excess: number): void => {
    const estimatedValue = objective.floor + excess;
    steps.push({
      channel,
      cost: costs[channel],
      gain: NaN,
      value: NaN,
      estimatedGain,
      estimatedValue,
    });
  };

  let excess = moves.at(-1)?.excess ?? before;
  let rest = rough;
  if (excess === Infinity && rough.length > 0) {
    const stableAt = trace.stableAt ?? { count: moves.length + rough.length, excess: after };
    const last = stableAt.count - moves.length - 1;
    for (const { channel } of rough.slice(0, last)) addRough(channel, 0, Infinity);
    excess = stableAt.excess;
    addRough(rough[last].channel, Infinity, excess);
    rest = rough.slice(last + 1);
  }
  const roughTotal = rest.reduce((sum, { gain }) => sum + gain, 0);
  const reduction = excess - after;
  for (const { channel, gain } of rest) {
    const share = roughTotal > 0 ? gain / roughTotal : 1 / rest.length;
    excess -= share * reduction;
    addRough(channel, share * reduction, excess);
  }
  return steps;
}
