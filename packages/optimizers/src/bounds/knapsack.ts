import { perCost } from "../search/budget.js";

/** The channels by falling score per cost. */
export function byFallingRate(
  channels: readonly number[],
  scores: Float64Array,
  costs: readonly number[],
): number[] {
  // A child inherits its parent's order, which is nearly right, so insertion beats a general sort.
  if (channels.length > 512) {
    return channels.toSorted(
      (a, b) => perCost(scores[b], costs[b]) - perCost(scores[a], costs[a]) || 0,
    );
  }
  const order: number[] = [];
  const rates: number[] = [];
  for (const channel of channels) {
    const rate = perCost(scores[channel], costs[channel]);
    let at = order.length;
    for (; at > 0 && rates[at - 1] < rate; at--) {
      rates[at] = rates[at - 1];
      order[at] = order[at - 1];
    }
    rates[at] = rate;
    order[at] = channel;
  }
  return order;
}

/** Σ scores over the first `amount` of cost in `order`, the last channel counting in part. */
export function leadingSum(
  order: readonly number[],
  scores: Float64Array,
  costs: readonly number[],
  amount: number,
): { sum: number; rate: number } {
  let sum = 0;
  for (const channel of order) {
    if (costs[channel] > amount) {
      const rate = scores[channel] / costs[channel];
      return { sum: amount > 0 ? sum + rate * amount : sum, rate };
    }
    sum += scores[channel];
    amount -= costs[channel];
  }
  return { sum, rate: 0 };
}

/**
 * The channels by falling score per cost, up to the first that takes their cost over `limit`.
 * Only those that could still be among them are ever sorted.
 */
export function leadingChannels(
  scores: Float64Array,
  costs: readonly number[],
  limit: number,
): number[] {
  const rates = new Float64Array(scores.length);
  const leaders: number[] = [];
  let bar = -Infinity;
  let room = 64;
  function trim(): void {
    leaders.sort((a, b) => rates[b] - rates[a] || a - b);
    let spent = 0;
    const last = leaders.findIndex((channel) => {
      spent += costs[channel];
      return spent > limit;
    });
    if (last >= 0) {
      leaders.length = last + 1;
      bar = rates[leaders[last]];
    }
    room = Math.max(room, 2 * leaders.length);
  }
  for (let channel = 0; channel < scores.length; channel++) {
    rates[channel] = perCost(scores[channel], costs[channel]);
    if (rates[channel] > bar) leaders.push(channel);
    if (leaders.length >= room) trim();
  }
  trim();
  return leaders;
}
