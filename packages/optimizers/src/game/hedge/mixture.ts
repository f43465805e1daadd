// A bound on the least share. It is at most any weighted mean of the shares, and by submodularity such a
// mean is at most its present value and the best knapsack of single rises. The weights are chosen to make
// that bound low, and any weights give a valid one.
import { byFallingRate } from "../../bounds/knapsack.js";
import type { Position } from "./position.js";

export interface Mixture {
  readonly bound: number;
  /** For each scenario. They add up to 1. */
  readonly weights: readonly number[];
  /** The weighted rise of each purchase, and the open purchases by falling rise per cost. */
  readonly scores: Float64Array;
  readonly order: readonly number[];
  /** The rise per cost of the first purchase that does not fit whole. */
  readonly rate: number;
}

/** The nearest weights of 0 or more that add up to 1. */
function ontoSimplex(values: readonly number[]): number[] {
  let [sum, shift] = [0, 0];
  values
    .toSorted((a, b) => b - a)
    .forEach((value, at) => {
      sum += value;
      if (value > (sum - 1) / (at + 1)) shift = (sum - 1) / (at + 1);
    });
  return values.map((value) => Math.max(0, value - shift));
}

/** The bound for these weights, and each scenario's share at the fractional selection that gives it. */
function weigh(
  position: Position,
  weights: readonly number[],
  open: readonly number[],
  costs: readonly number[],
  money: number,
): Mixture & { readonly shares: number[] } {
  const { rises } = position;
  const scores = new Float64Array(costs.length);
  rises.forEach((own, at) => {
    if (own && weights[at] > 0) for (const k of open) scores[k] += weights[at] * own[k];
  });
  const order = byFallingRate(open, scores, costs);
  // Nothing is known of an unstable scenario but that no share is above 1.
  const shares = position.shares.map((share, at) => (rises[at] ? share : 1));
  let [left, rate] = [money, 0];
  for (const purchase of order) {
    const part = costs[purchase] <= left ? 1 : left / costs[purchase];
    rises.forEach((own, at) => (shares[at] += part * (own?.[purchase] ?? 0)));
    left -= costs[purchase];
    if (part === 1) continue;
    rate = scores[purchase] / costs[purchase];
    break;
  }
  position.spent.work += 1500 + 3 * open.length * (weights.length + 20);
  const bound = shares.reduce((sum, share, at) => sum + weights[at] * share, 0);
  return { bound, weights, scores, order, rate, shares };
}

/** What `lowestMixture` is asked: which purchases may still be added, for how much, and what would do. */
export interface MixtureQuery {
  readonly open: readonly number[];
  readonly costs: readonly number[];
  readonly money: number;
  /** The steps aim at this bound, and end once it is reached. */
  readonly aim: number;
  readonly steps: number;
}

/** The lowest bound that subgradient steps of Polyak's length find, from these weights. */
export function lowestMixture(
  position: Position,
  start: readonly number[],
  { open, costs, money, aim, steps }: MixtureQuery,
): Mixture {
  let latest = weigh(position, start, open, costs, money);
  let [lowest, length] = [latest, 1.2];
  for (let step = 0; step < steps && lowest.bound > aim; step++) {
    const { shares, weights, bound } = latest;
    // A scenario without weight and with a high share cannot move, so it does not shorten the step.
    const moving = shares.filter((share, at) => weights[at] > 0 || share < bound);
    const mean = moving.reduce((a, b) => a + b) / moving.length;
    const square = moving.reduce((sum, share) => sum + (share - mean) ** 2, 0);
    if (square < 1e-20) break;
    const factor = (length * (bound - aim)) / square;
    const next = ontoSimplex(weights.map((weight, at) => weight - factor * (shares[at] - mean)));
    latest = weigh(position, next, latest.order, costs, money);
    if (latest.bound < lowest.bound) lowest = latest;
    else length *= 1 - 3 / (steps + 3);
  }
  return lowest;
}
