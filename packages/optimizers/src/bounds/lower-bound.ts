import { capacity, fillUpTo, rankBy } from "../search/budget.js";
import { greedyPath, takeSnapshot } from "../search/greedy-path.js";
import { greedyPrefix } from "../search/least-cost.js";
import { hasDearGains, isSmall, type Candidate, type Scope } from "../search/scope.js";
import { BranchAndBound } from "./branch-and-bound.js";
import { isConvex } from "./convexity.js";
import { cutsAt, minimizeCut, pathCuts, type Cut } from "./cuts.js";
import { exchangeCut } from "./exchanges.js";
import { mixCuts } from "./linear-program.js";
import { lowestTangent } from "./tangents.js";
import { optimalityTolerance } from "./tolerance.js";

/** Up to this many channels, a short search usually finds the optimum before the LP solver could load. */
const TINY = { channels: 64, nodes: 200 };
/** Shares of the reduction that a bound may leave open: before any more work, and before long work. */
const GAP = { closed: 0.005, tolerable: 0.008 };
/**
 * An exchange cut costs a step for each protected channel, so there may be at most `channels`. Another
 * follows while each closes this share of the gap.
 */
const EXCHANGES = { channels: 200, rounds: 4, leastProgress: 0.1 };
/** The LP is dense, so it gets slow beyond this many entries. */
const MOST_LP_ENTRIES = 100_000;

/** The best single cut's bound on the excess, for each of the ascending budgets. */
export function singleCutBounds(
  { costs }: Scope,
  cuts: readonly Cut[],
  budgets: readonly number[],
): number[] {
  const limits = budgets.map((budget) => capacity(costs, budget));
  const bounds = budgets.map(() => 0);
  for (const cut of cuts) {
    minimizeCut(cut, costs, limits).forEach((bound, i) => (bounds[i] = Math.max(bounds[i], bound)));
  }
  return bounds;
}

/** Whether `bound` proves a selection with this excess optimal. */
function provesOptimal(scope: Scope, bound: number, excess: number): boolean {
  const before = greedyPath(scope).start(scope).excess;
  return bound >= excess - optimalityTolerance(scope.objective, before, excess);
}

/**
 * A lower bound on the excess within the budget, by ever dearer means until one is good enough:
 * the bound `known` already, single cuts, a short search, a descent, and the best mixture of cuts.
 * If it `isThorough`, it descends on large systems too, and goes on to exchange cuts.
 */
export async function lowerBound(
  scope: Scope,
  budget: number,
  answer: Candidate,
  known: number,
  isThorough = false,
): Promise<number> {
  if (provesOptimal(scope, known, answer.excess)) return known;
  const { objective, costs } = scope;
  const path = greedyPath(scope);
  const prefix = await greedyPrefix(scope, budget);
  const greedy = { channels: prefix, excess: path.excessAfter(scope, prefix) };
  const best = answer.excess < greedy.excess ? answer : greedy;
  const cuts = pathCuts(scope);
  const states = path.snapshots.length === 0 ? [path.start(scope)] : [];
  if (best.excess < Infinity) {
    const isLate = scope.overdue();
    states.push(isLate ? objective.start(best.channels) : path.stateAt(scope, best.channels));
  }
  for (const state of states)
    if (state.stable) cuts.push(...cutsAt(scope, takeSnapshot(scope, state)));
  let bound = Math.max(known, singleCutBounds(scope, cuts, [budget])[0]);
  if (provesOptimal(scope, bound, best.excess) || best.excess === Infinity) return bound;
  if (scope.overdue()) return bound;

  if (objective.size <= TINY.channels) {
    const search = new BranchAndBound(scope, budget, best);
    await search.run({ nodes: TINY.nodes });
    bound = Math.max(bound, search.bound);
    if (search.optimal) return bound;
  }
  const reduction = path.start(scope).excess - best.excess;
  const scale = Math.min(reduction, best.excess);
  const limit = capacity(costs, budget);
  const isWithin = (gap: number, value = bound): boolean =>
    !(scale > 0) || best.excess - value <= gap * (reduction < Infinity ? reduction : scale);
  const isCheap = isSmall(objective);
  const mayToil = isThorough && !hasDearGains(objective);

  const isWorthDescent = isCheap ? !isWithin(GAP.closed) : mayToil && !isWithin(GAP.tolerable);
  if (isWorthDescent && scope.reuse(isConvex)) {
    const isEnough = (value: number): boolean => !isCheap && isWithin(GAP.tolerable, value);
    const lowest = await lowestTangent(scope, best.channels, limit, isEnough);
    bound = Math.max(bound, singleCutBounds(scope, lowest, [budget])[0]);
    cuts.push(...lowest);
  }

  const entries = cuts.length * Math.min(objective.size, 4 * best.channels.length);
  const gap = isWorthDescent && !isCheap ? GAP.tolerable : GAP.closed;
  if (isWithin(gap) || scope.overdue() || entries > MOST_LP_ENTRIES) return bound;
  // Cuts from next to instability are too steep to help, and would ruin the LP's scaling.
  const isUsable = (cut: Cut): boolean => cut.constant < 1e8 * scale;
  const usable = cuts.filter(isUsable);
  if (usable.length < 2) return bound;
  let mixture = await mixCuts(usable, costs, limit, scale);
  bound = Math.max(bound, mixture.bound);

  // The first exchange cut is at the best selection, and each further one where the bound is weakest.
  const rounds = mayToil && best.channels.length <= EXCHANGES.channels ? EXCHANGES.rounds : 0;
  for (let round = 0, at = best.channels; round < rounds; round++) {
    if (isWithin(GAP.tolerable) || scope.expired()) break;
    const state = path.stateAt(scope, at);
    const cut = state.stable ? await exchangeCut(scope, state, limit) : undefined;
    if (!cut || !isUsable(cut)) break;
    usable.push({ ...cut, surcharges: cut.surcharges?.filter(isUsable) });
    mixture = await mixCuts(usable, costs, limit, scale);
    const closedShare = (mixture.bound - bound) / (best.excess - bound);
    bound = Math.max(bound, mixture.bound);
    if (round > 0 && closedShare < EXCHANGES.leastProgress) break;
    const { weakest } = mixture;
    at = fillUpTo(
      costs,
      rankBy(scope.candidates, (channel) => weakest[channel]),
      limit,
    );
  }
  return bound;
}
