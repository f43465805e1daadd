import type { Targets } from "../attack/targets.js";

/** A set of purchases that is cheap to change, and how strong it leaves each target. */
export class Cover {
  readonly strengths: Float64Array;
  readonly isBought: Uint8Array;
  private readonly bought = new Set<number>();
  /** For each channel, the purchases that cover it, and how many of them are bought. */
  private readonly buyers: number[][];
  private readonly timesCovered: Int32Array;

  /** Purchase p protects the channels `covers[p]`. */
  constructor(
    readonly targets: Targets,
    readonly covers: readonly (readonly number[])[],
  ) {
    this.strengths = targets.full.slice();
    this.isBought = new Uint8Array(covers.length);
    this.timesCovered = new Int32Array(targets.parts.length);
    this.buyers = targets.parts.map(() => []);
    covers.forEach((cover, purchase) => cover.forEach((k) => this.buyers[k].push(purchase)));
  }

  get purchases(): number[] {
    return [...this.bought];
  }

  readonly isExposed = (channel: number): boolean => this.timesCovered[channel] === 0;

  buy(purchase: number): void {
    this.bought.add(purchase);
    this.change(purchase, 1);
  }

  sell(purchase: number): void {
    this.bought.delete(purchase);
    this.change(purchase, -1);
  }

  /** Makes these the purchases, in this order. */
  set(purchases: readonly number[]): void {
    for (const purchase of this.purchases) this.sell(purchase);
    for (const purchase of purchases) this.buy(purchase);
  }

  /** The purchases that would weaken one of these targets further. */
  remediesFor(attacked: readonly number[]): number[] {
    const remedies: number[] = [];
    for (const target of attacked) {
      for (const channel of this.targets.channels[target]) {
        if (!this.isExposed(channel)) continue;
        for (const buyer of this.buyers[channel])
          if (!remedies.includes(buyer)) remedies.push(buyer);
      }
    }
    return remedies;
  }

  private change(purchase: number, step: 1 | -1): void {
    const { targets } = this;
    this.isBought[purchase] += step;
    for (const channel of this.covers[purchase]) {
      const { target } = targets.parts[channel];
      this.timesCovered[channel] += step;
      this.strengths[target] = targets.strength(target, this.isExposed);
    }
  }
}
