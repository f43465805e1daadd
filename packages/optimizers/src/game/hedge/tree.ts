import { costOf } from "../../search/budget.js";
import { lowestMixture } from "./mixture.js";
import type { Position } from "./position.js";
import type { Market } from "./saturate.js";

/** The steps that the weights may take at a node, from those of its parent. */
const STEPS = 10;

/** A depth-first search for a selection whose least share is above a level. */
export class ShareTree {
  /** Once the search has ended: no selection has a greater least share. */
  proven = -Infinity;

  /** `offer` hears of each selection, and raises the `level` to at least its least share. */
  constructor(
    private readonly market: Market,
    private readonly level: () => number,
    private readonly offer: (position: Position) => void,
  ) {}

  /** Searches the selections that add some of `open` to a position. Yields at each node. */
  *run(
    position: Position,
    open: readonly number[],
    weights: readonly number[],
  ): Generator<void, void> {
    const { costs, limit } = this.market;
    const money = limit - costOf(costs, position.purchases);
    this.offer(position);
    this.proven = Math.max(this.proven, position.judged.least);
    let rest = open.filter((purchase) => costs[purchase] <= money);
    while (rest.length > 0) {
      yield;
      rest = this.usefulOf(position, rest, money);
      if (rest.length === 0) return;
      const query = { open: rest, costs, money, aim: this.level(), steps: STEPS };
      const mixture = lowestMixture(position, weights, query);
      const { bound, scores, order, rate } = mixture;
      weights = mixture.weights;
      // Taking a purchase that the knapsack leaves out costs the bound at least its shortfall from the rate.
      const ceilingOf = (k: number): number => bound + Math.min(0, scores[k] - rate * costs[k]);
      const [next, ...others] = order.filter((purchase) => this.isOpen(ceilingOf(purchase)));
      if (next === undefined) return;
      rest = others;
      yield* this.run(position.with(next), rest, weights);
    }
  }

  /** Where only one more purchase fits, those that could lift every scenario above the level. */
  private usefulOf(position: Position, open: readonly number[], money: number): number[] {
    const { costs } = this.market;
    const { shares, rises } = position;
    const cheapest = open.reduce((least, purchase) => Math.min(least, costs[purchase]), Infinity);
    const leastWith = (purchase: number): number =>
      rises.reduce(
        (least, own, at) => (own ? Math.min(least, shares[at] + own[purchase]) : least),
        1,
      );
    return open.filter((k) => costs[k] + cheapest <= money || this.isOpen(leastWith(k)));
  }

  /** Whether selections with this bound must be searched. If not, the bound goes into the proof. */
  private isOpen(bound: number): boolean {
    if (Math.min(1, bound) > this.level()) return true;
    this.proven = Math.max(this.proven, Math.min(1, bound));
    return false;
  }
}
