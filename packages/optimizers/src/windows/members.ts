import type { SetFunction } from "@bilin/lyapunov/internal";
import { byFalling, perCost } from "../search/budget.js";

export function ratesOf(gains: Float64Array, costs: readonly number[]): Float64Array {
  return gains.map((gain, channel) => (gain > 0 ? perCost(gain, costs[channel]) : 0));
}

/** How many channels of the system these candidates stand for. It sets the cost of their window. */
export function widthOf({ covers }: SetFunction, members: readonly number[]): number {
  return covers ? new Set(members.flatMap((purchase) => covers[purchase])).size : members.length;
}

/** `members`, and as many of `wanted`, in that order, as keep the window within `width`. */
export function widened(
  { covers }: SetFunction,
  members: readonly number[],
  wanted: readonly number[],
  width: number,
): number[] {
  const coverOf = (candidate: number): readonly number[] => covers?.[candidate] ?? [candidate];
  const taken = new Set(members);
  const covered = new Set(members.flatMap(coverOf));
  for (const candidate of wanted) {
    if (covered.size >= width) break;
    const added = coverOf(candidate).filter((channel) => !covered.has(channel));
    if (covered.size + added.length > width) continue;
    taken.add(candidate);
    for (const channel of added) covered.add(channel);
  }
  return [...taken].sort((a, b) => a - b);
}

/**
 * The `outside` channels that need a stand-in. One needs none if the channels with a higher ceiling
 * and no higher cost cannot all be bought beside it, since one of those could then take its place.
 */
export function undominated(
  outside: readonly number[],
  ceilings: Float64Array,
  costs: readonly number[],
  limit: number,
): number[] {
  const kept: number[] = [];
  let cheapestDominated = Infinity;
  for (const channel of byFalling(outside, ceilings)) {
    const cost = costs[channel];
    if (cost >= cheapestDominated || ceilings[channel] === 0) continue;
    const better = kept.reduce((sum, other) => sum + (costs[other] <= cost ? costs[other] : 0), 0);
    if (better + cost <= limit) kept.push(channel);
    else cheapestDominated = cost;
  }
  return kept;
}
