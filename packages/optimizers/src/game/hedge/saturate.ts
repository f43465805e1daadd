// Good selections for the least share. That is not submodular, but Σ min(share, c) is, and it is greatest
// where every share reaches c (Krause, McMahan, Guestrin and Gupta, 2008).
import { bestBy, costOf, perCost } from "../../search/budget.js";
import { isBetter, judge, type Position } from "./position.js";

export interface Market {
  readonly costs: readonly number[];
  /** The most that can be spent. */
  readonly limit: number;
}

/** What a share above the cap counts, so that money left over still goes where it helps. */
const ABOVE_CAP = 1e-3;

export function affordableFrom({ purchases }: Position, { costs, limit }: Market): number[] {
  const left = limit - costOf(costs, purchases);
  const isBought = new Set(purchases);
  return [...costs.keys()].filter((purchase) => costs[purchase] <= left && !isBought.has(purchase));
}

/** Greedy on Σ min(share, cap), for as long as anything affordable helps. Yields after each purchase. */
export function* saturate(start: Position, market: Market, cap: number): Generator<Position, void> {
  for (let position = start; ;) {
    const { shares, prospects } = position;
    const affordable = affordableFrom(position, market);
    const scores = new Float64Array(market.costs.length);
    prospects.forEach((rises, at) => {
      const room = Math.max(0, cap - shares[at]);
      for (const k of affordable) scores[k] += Math.min(room, rises[k]) + ABOVE_CAP * rises[k];
    });
    const helpful = affordable.filter((purchase) => scores[purchase] > 0);
    if (helpful.length === 0) return;
    position = position.with(bestBy(helpful, (k) => perCost(scores[k], market.costs[k])));
    yield position;
  }
}

/** The purchase that promises the best selection, if any promises better than `rival`. */
function bestAddition(position: Position, market: Market, rival: Position): number | undefined {
  const { shares, prospects } = position;
  let [best, choice]: [ReturnType<typeof judge>, number | undefined] = [rival.judged, undefined];
  for (const purchase of affordableFrom(position, market)) {
    const hoped = judge(
      [],
      shares.map((share, at) => share + prospects[at][purchase]),
    );
    if (isBetter(hoped, best)) [best, choice] = [hoped, purchase];
  }
  position.spent.work += 40 * shares.length * market.costs.length;
  return choice;
}

/** Exchanges one purchase for another while that helps. Yields the best so far after each attempt. */
export function* exchange(start: Position, market: Market): Generator<Position, void> {
  let best = start;
  // The purchases are tried in turn, until none of them has helped.
  for (let [failures, turn] = [0, 0]; failures < best.purchases.length; turn++) {
    const rest = best.without(best.purchases[turn % best.purchases.length]);
    const added = bestAddition(rest, market, best);
    const next = added === undefined ? best : rest.with(added);
    failures++;
    if (isBetter(next.judged, best.judged)) [best, failures] = [next, 0];
    yield best;
  }
}
