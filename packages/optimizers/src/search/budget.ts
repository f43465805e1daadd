/** Scores that agree to this relative difference tie, and the channel first in the file wins. */
export const TIE = 1e-10;

/** Lets costs of 0.1 and 0.2 fit a budget of 0.3. */
const COST_ROUNDING = 1e-12;

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

export function totalCost(costs: readonly number[]): number {
  return sumOf(costs);
}

export function costOf(costs: readonly number[], channels: readonly number[]): number {
  return channels.reduce((sum, channel) => sum + costs[channel], 0);
}

/** Whether the costs are whole numbers that add up without rounding. */
export function areWhole(costs: readonly number[]): boolean {
  return costs.every(Number.isInteger) && Number.isSafeInteger(totalCost(costs));
}

/** The most that can be spent of a budget. Compare sums of costs with this, not with the budget. */
export function capacity(costs: readonly number[], budget: number): number {
  const slack = budget * COST_ROUNDING;
  // However large the budget, its slack must not buy another whole unit.
  return areWhole(costs) ? Math.floor(budget + Math.min(slack, 1e-3)) : budget + slack;
}

export function fits(
  costs: readonly number[],
  channels: readonly number[],
  budget: number,
): boolean {
  return costOf(costs, channels) <= capacity(costs, budget);
}

/** Whether `channels` are all the channels that the budget could pay for, even one at a time. */
export function isForced(
  costs: readonly number[],
  channels: readonly number[],
  budget: number,
): boolean {
  const limit = capacity(costs, budget);
  return costs.filter((cost) => cost <= limit).length === channels.length;
}

/** The largest budget that cannot pay for `cost`, which must be positive. */
export function justBelow(costs: readonly number[], cost: number): number {
  return areWhole(costs) ? cost - 1 : cost * (1 - 100 * COST_ROUNDING);
}

/** A score per unit of cost. What is free comes before everything else. */
export function perCost(score: number, cost: number): number {
  return cost > 0 ? score / cost : Infinity;
}

/** The least score that ties with `score`. */
export function tieFloor(score: number): number {
  return score * (score > 0 ? 1 - TIE : 1 + TIE);
}

/** The channel with the highest score; of those that tie with it, the first in `channels`. */
export function bestBy(channels: readonly number[], score: (channel: number) => number): number {
  let highest = -Infinity;
  for (const channel of channels) highest = Math.max(highest, score(channel));
  const least = tieFloor(highest);
  return channels.find((channel) => score(channel) >= least) ?? channels[0];
}

export function allChannels({ size }: { readonly size: number }): number[] {
  return Array.from({ length: size }, (_, channel) => channel);
}

/** The channels by falling score. Those with equal scores stay in the order given. */
export function byFalling(channels: readonly number[], scores: ArrayLike<number>): number[] {
  return channels.toSorted((a, b) => scores[b] - scores[a] || 0);
}

/** The channels by falling score. Those that tie come in the order of the file. */
export function rankBy(channels: readonly number[], score: (channel: number) => number): number[] {
  const scored = channels.map((channel) => ({ channel, score: score(channel) }));
  scored.sort((a, b) => b.score - a.score || a.channel - b.channel);
  let leader = Infinity;
  for (const entry of scored) {
    if (entry.score < tieFloor(leader)) leader = entry.score;
    entry.score = leader;
  }
  scored.sort((a, b) => b.score - a.score || a.channel - b.channel);
  return scored.map((entry) => entry.channel);
}

/** Takes each channel of `order` that still fits the budget, once. */
export function fillInOrder(
  costs: readonly number[],
  order: readonly number[],
  budget: number,
): number[] {
  return fillUpTo(costs, order, capacity(costs, budget));
}

/** `fillInOrder` for a `limit` that `capacity` gave. */
export function fillUpTo(
  costs: readonly number[],
  order: readonly number[],
  limit: number,
): number[] {
  const taken = new Set<number>();
  let spent = 0;
  for (const channel of order) {
    if (spent + costs[channel] > limit || taken.has(channel)) continue;
    taken.add(channel);
    spent += costs[channel];
  }
  return [...taken];
}

/** About how many channels a budget buys. */
export function stepsWithin(costs: readonly number[], budget: number): number {
  const total = totalCost(costs);
  return budget >= total ? costs.length : Math.ceil((costs.length * budget) / total);
}
