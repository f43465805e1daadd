import { capacity } from "../search/budget.js";
import { greedyPath, takeSnapshot } from "../search/greedy-path.js";
import { greedyPrefix } from "../search/least-cost.js";
import type { Candidate, Scope } from "../search/scope.js";
import { gainTactic } from "../search/work.js";
import { BranchAndBound } from "./branch-and-bound.js";
import { cutsAt, minimizeCut, pathCuts, type Cut } from "./cuts.js";
import { CutProgram } from "./linear-program.js";
import { lowestTangent } from "./tangents.js";
import { addExchanges, splitSelections } from "./tighten.js";
import { optimalityTolerance } from "./tolerance.js";

/** Up to this many channels, a short search usually finds the optimum before the LP solver could load. */
const TINY = { channels: 64, nodes: 200 };
/** Shares of the reduction that a bound may leave open. The longer the work, the wider the gap that it is for. */
const GAP = { closed: 0.005, tolerable: 0.008, beforeSplitting: 0.01 };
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

/** The cuts along the greedy path and at the better of greedy's selection and the `answer`, with that one. */
async function cutsAtHand(
  scope: Scope,
  budget: number,
  answer: Candidate,
): Promise<{ cuts: Cut[]; best: Candidate }> {
  const path = greedyPath(scope);
  const prefix = await greedyPrefix(scope, budget);
  const greedy = { channels: prefix, excess: path.excessAfter(scope, prefix) };
  const best = answer.excess < greedy.excess ? answer : greedy;
  const cuts = pathCuts(scope);
  const states = path.snapshots.length === 0 ? [path.start(scope)] : [];
  if (best.excess < Infinity) {
    const { channels } = best;
    states.push(scope.overdue() ? scope.objective.start(channels) : path.stateAt(scope, channels));
  }
  for (const state of states.filter(({ stable }) => stable)) {
    cuts.push(...cutsAt(scope, takeSnapshot(scope, state)));
  }
  return { cuts, best };
}

/**
 * A lower bound on the excess within the budget, by ever slower means until one is good enough: the bound
 * `known` already, single cuts, a short search, a tangent plane, and the best mixture of cuts. Given an
 * `effort` from 0 to 1, it seeks a tangent plane on large systems too, and goes on to tighten the mixture.
 * The objective must be supermodular.
 */
export async function lowerBound(
  scope: Scope,
  budget: number,
  answer: Candidate,
  known: number,
  effort?: number,
): Promise<number> {
  if (provesOptimal(scope, known, answer.excess)) return known;
  const { objective, costs } = scope;
  const { cuts, best } = await cutsAtHand(scope, budget, answer);
  let bound = Math.max(known, singleCutBounds(scope, cuts, [budget])[0]);
  if (provesOptimal(scope, bound, best.excess) || best.excess === Infinity) return bound;
  if (scope.overdue()) return bound;

  if (objective.size <= TINY.channels) {
    const search = new BranchAndBound(scope, budget, best);
    await search.run({ nodes: TINY.nodes });
    bound = Math.max(bound, search.bound);
    if (search.optimal) return bound;
  }

  const reduction = greedyPath(scope).start(scope).excess - best.excess;
  const scale = Math.min(reduction, best.excess);
  if (!(scale > 0)) return bound;
  /** The bound that leaves this share of the reduction open. */
  const levelOf = (gap: number): number =>
    best.excess - gap * (reduction < Infinity ? reduction : scale);
  const limit = capacity(costs, budget);
  const tactic = gainTactic(objective);
  const canTighten = effort !== undefined && tactic !== "singly";

  let goal = levelOf(GAP.closed);
  const descendsSlowly = tactic === "batches" && canTighten && bound < levelOf(GAP.tolerable);
  if (descendsSlowly) goal = levelOf(GAP.tolerable);
  if (objective.promises.convex && bound < goal && (tactic === "all" || descendsSlowly)) {
    const tangents = await lowestTangent(
      scope,
      best.channels,
      limit,
      descendsSlowly ? goal : Infinity,
    );
    bound = Math.max(bound, singleCutBounds(scope, tangents, [budget])[0]);
    cuts.push(...tangents);
  }

  const entries = cuts.length * Math.min(objective.size, 4 * best.channels.length);
  if (bound >= goal || scope.overdue() || entries > MOST_LP_ENTRIES || cuts.length < 2)
    return bound;
  return CutProgram.use({ costs, limit, scale }, async (program) => {
    program.add(cuts);
    const mixture = program.solve();
    const mixed = Math.max(bound, mixture.bound);
    if (!canTighten || mixed >= levelOf(GAP.tolerable)) return mixed;
    const tightening = { scope, program, limit, best, effort };
    const exchanged = await addExchanges(tightening, mixture, levelOf(GAP.tolerable));
    if (bound >= levelOf(GAP.beforeSplitting)) return Math.max(bound, exchanged.bound);
    const split = await splitSelections(tightening, exchanged, levelOf(GAP.beforeSplitting));
    return Math.max(bound, split);
  });
}
