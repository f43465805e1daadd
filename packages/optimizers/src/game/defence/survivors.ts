// A bound that needs no search. A budget can touch only so many of the targets that do most harm alone, and
// an attack on those that are left does at least the sum of their harms, since the harm is supermodular.
import { byFallingRate, leadingSum } from "../../bounds/knapsack.js";
import { rankBy } from "../../search/budget.js";
import type { LevelProblem } from "./level-search.js";

/** Against every defence, some attack on `size` targets does at least this harm. Nothing may be bought. */
export function harmOfSurvivors(
  { window, cover, costs, limit }: Pick<LevelProblem, "window" | "cover" | "costs" | "limit">,
  size: number,
): number {
  const { arena } = window;
  const harms = new Map(
    arena.members.map((target) => [target, arena.harm([target], cover.strengths)]),
  );
  /** How many of the targets so far each purchase touches. */
  const touches = new Float64Array(costs.length);
  let [touching, survivors, total]: [number[], number, number] = [[], 0, 0];
  for (const [rank, target] of rankBy(arena.members, (t) => harms.get(t)!).entries()) {
    for (const purchase of cover.remediesFor([target]).filter((p) => costs[p] <= limit)) {
      if (touches[purchase] === 0) touching.push(purchase);
      touches[purchase]++;
    }
    touching = byFallingRate(touching, touches, costs);
    const mostTouched = Math.floor(leadingSum(touching, touches, costs, limit).sum + 1e-9);
    if (rank + 1 - mostTouched <= survivors) continue;
    if (survivors === size) break;
    survivors++;
    total += harms.get(target)!;
  }
  return total;
}
