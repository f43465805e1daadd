import { finiteHarms } from "../search/gains.js";
import { greedyPath, type Snapshot } from "../search/greedy-path.js";
import type { Scope, SearchProblem } from "../search/scope.js";
import { leadingChannels } from "./knapsack.js";
import { roundingMargin } from "./tolerance.js";

/** excess(x) ≥ constant − Σ weights[k] x_k for every selection, where x_k = 1 protects channel k. */
export interface Cut {
  readonly constant: number;
  readonly weights: Float64Array;
  /** Each of these may be added to the right-hand side, in any proportion from 0 to 1. */
  readonly surcharges?: readonly Cut[];
}

/** The harms of all channels alone may take this much work, or else that of this many fresh solves. */
const MOST_FOR_LONE_HARMS = { work: 2e9, solves: 4 };

/** Each channel's harm when it alone is exposed. Where those take long, the gradient, which is less. */
export function loneHarms({ objective, candidates }: SearchProblem): Float64Array {
  const state = objective.start(candidates, { steps: 0 });
  const { work, solves } = MOST_FOR_LONE_HARMS;
  const most = Math.max(work, solves * objective.workOf("value"));
  return objective.workOf("loneHarms") <= most ? finiteHarms(state) : state.gradient();
}

/** ρ(x) ≥ ρ(S) − Σ_k∉S gains_k x_k + Σ_k∈S harms_k (1 − x_k). */
export function cutOf(
  scope: Scope,
  { channels, excess, gains, harms }: Omit<Snapshot, "gradient">,
): Cut {
  const weights = new Float64Array(gains.length);
  for (let k = 0; k < gains.length; k++) weights[k] = Math.max(gains[k], 0);
  let constant = excess;
  for (const channel of channels) {
    weights[channel] = Math.max(harms[channel], 0);
    constant += weights[channel];
  }
  return { constant: constant - roundingMargin(scope.objective, constant), weights };
}

/**
 * The cuts that supermodularity gives at a stable set S: one with the gains at S and the harms at
 * everything protected, and, if nothing protected is stable, one with its gains and the harms at S.
 * A convex ρ adds its tangent plane at S.
 */
export function cutsAt(scope: Scope, snapshot: Snapshot): Cut[] {
  if (snapshot.channels.length === 0) return [cutOf(scope, snapshot)];
  const cuts = [cutOf(scope, { ...snapshot, harms: scope.reuse(loneHarms) })];
  const first = greedyPath(scope).snapshots.at(0);
  if (first?.channels.length === 0) cuts.push(cutOf(scope, { ...snapshot, gains: first.gains }));
  const { gradient } = snapshot;
  if (scope.objective.promises.convex)
    cuts.push(cutOf(scope, { ...snapshot, gains: gradient, harms: gradient }));
  return cuts;
}

/** The cuts along the greedy path so far, and the one at everything protected. */
export function pathCuts(scope: Scope): Cut[] {
  const harms = scope.reuse(loneHarms);
  const atAll = cutOf(scope, { channels: scope.candidates, excess: 0, gains: harms, harms });
  return [atAll, ...greedyPath(scope).snapshots.flatMap((snapshot) => cutsAt(scope, snapshot))];
}

/** The least value of a cut over fractional selections, for each of the ascending `limits` on cost. */
export function minimizeCut(
  cut: Cut,
  costs: readonly number[],
  limits: readonly number[],
): number[] {
  const order = leadingChannels(cut.weights, costs, limits[limits.length - 1]);
  let taken = 0;
  let spent = 0;
  let value = cut.constant;
  return limits.map((limit) => {
    for (; taken < order.length && spent + costs[order[taken]] <= limit; taken++) {
      spent += costs[order[taken]];
      value -= cut.weights[order[taken]];
    }
    if (taken === order.length) return value;
    return value - (cut.weights[order[taken]] * (limit - spent)) / costs[order[taken]];
  });
}

/** Σ factors[i] · cuts[i], without their surcharges. */
export function combineCuts(cuts: readonly Cut[], factors: readonly number[]): Cut {
  const weights = new Float64Array(cuts[0].weights.length);
  let constant = 0;
  cuts.forEach((cut, i) => {
    const factor = factors[i];
    if (factor === 0) return;
    constant += factor * cut.constant;
    for (let k = 0; k < weights.length; k++) weights[k] += factor * cut.weights[k];
  });
  return { constant, weights };
}
