import type { ObjectiveState } from "../contract/objective.js";
import type { Progress } from "../support/run-options.js";
import { checkChannel } from "../system/system.js";

/** For each purchase, the distinct channels that it covers. */
export type Covers = readonly (readonly number[])[];

/** A difference of two excesses that is above this share of them has lost at most four digits. */
const SAFE_DIFFERENCE = 1e-4;

/**
 * The fall in ρ when these exposed channels are all protected. A small one is summed from their gains
 * in turn, since a difference would cancel.
 */
function gainInTurn(state: ObjectiveState, channels: readonly number[]): number {
  const after = state.fork();
  for (const channel of channels) after.protect(channel);
  const difference = state.excess - after.excess;
  if (difference > SAFE_DIFFERENCE * state.excess) return difference;
  const trial = state.fork();
  let sum = 0;
  for (const channel of channels) {
    sum += trial.gainsOf([channel])[0];
    trial.protect(channel);
  }
  return sum;
}

/** The rise in ρ when these protected channels are all exposed. Infinite if that is unstable. */
function harmInTurn(state: ObjectiveState, channels: readonly number[]): number {
  const trial = state.fork();
  for (const channel of channels) trial.expose(channel);
  return trial.stable ? gainInTurn(trial, channels) : Infinity;
}

/** A set of purchases. A channel is protected while at least one of them covers it. */
export class PurchaseState implements ObjectiveState {
  /**
   * `channels` is the state of the channels, `timesCovered` counts for each the purchases made that
   * cover it, and `excessOf` measures that state from the floor of the purchases.
   */
  constructor(
    private readonly covers: Covers,
    private readonly channels: ObjectiveState,
    private readonly isBought: Uint8Array,
    private readonly timesCovered: Int32Array,
    private readonly excessOf: (channelExcess: number) => number,
  ) {}

  get stable(): boolean {
    return this.channels.stable;
  }

  get value(): number {
    return this.channels.value;
  }

  get excess(): number {
    const isComplete = this.covers.every((cover) => cover.every((k) => this.timesCovered[k] > 0));
    return isComplete && this.stable ? 0 : this.excessOf(this.channels.excess);
  }

  isProtected(purchase: number): boolean {
    checkChannel(purchase, this.isBought.length);
    return this.isBought[purchase] === 1;
  }

  prepareGains(purchases?: readonly number[]): Iterable<Progress> {
    return this.channels.prepareGains?.(purchases?.flatMap((p) => this.changedBy(p))) ?? [];
  }

  gains(): Float64Array {
    const single = this.channels.gains();
    return Float64Array.from(this.isBought, (bought, purchase) =>
      bought ? 0 : this.effect(this.changedBy(purchase), (k) => single[k], gainInTurn),
    );
  }

  gainsOf(purchases: readonly number[]): number[] {
    const changed = purchases.map((p) => (this.isProtected(p) ? [] : this.changedBy(p)));
    const alone = changed.filter((channels) => channels.length === 1).flat();
    const gains = this.channels.gainsOf(alone);
    const single = new Map(alone.map((channel, i) => [channel, gains[i]]));
    return changed.map((channels) => this.effect(channels, (k) => single.get(k) ?? 0, gainInTurn));
  }

  /** Gains only fall as more is protected, so channels gain no more together than one by one. */
  gainCeilings(): Float64Array {
    const sums = this.sumOverChanged(this.channels.gainCeilings());
    return sums.map((sum, purchase) => (this.isBought[purchase] ? 0 : sum));
  }

  harms(): Float64Array {
    const single = this.channels.harms();
    return Float64Array.from(this.isBought, (bought, purchase) =>
      bought ? this.effect(this.changedBy(purchase), (k) => single[k], harmInTurn) : 0,
    );
  }

  gradient(): Float64Array {
    return this.sumOverChanged(this.channels.gradient());
  }

  load(): number {
    return this.channels.load();
  }

  loadGradient(): Float64Array {
    return this.sumOverChanged(this.channels.loadGradient());
  }

  protect(purchase: number): void {
    if (this.isProtected(purchase)) return;
    for (const channel of this.changedBy(purchase)) this.channels.protect(channel);
    for (const channel of this.covers[purchase]) this.timesCovered[channel]++;
    this.isBought[purchase] = 1;
  }

  expose(purchase: number): void {
    if (!this.isProtected(purchase)) return;
    for (const channel of this.changedBy(purchase)) this.channels.expose(channel);
    for (const channel of this.covers[purchase]) this.timesCovered[channel]--;
    this.isBought[purchase] = 0;
  }

  fork(): ObjectiveState {
    const { covers, channels, isBought, timesCovered, excessOf } = this;
    const copy = channels.fork();
    return new PurchaseState(covers, copy, isBought.slice(), timesCovered.slice(), excessOf);
  }

  /** The channels that making or undoing this purchase changes: those that no other one covers. */
  private changedBy(purchase: number): number[] {
    const own = this.isBought[purchase];
    return this.covers[purchase].filter((channel) => this.timesCovered[channel] === own);
  }

  private sumOverChanged(byChannel: Float64Array): Float64Array {
    const { covers, isBought, timesCovered } = this;
    const sums = new Float64Array(covers.length);
    for (let purchase = 0; purchase < covers.length; purchase++) {
      for (const channel of covers[purchase]) {
        if (timesCovered[channel] === isBought[purchase]) sums[purchase] += byChannel[channel];
      }
    }
    return sums;
  }

  /** How far ρ moves when all the `changed` channels switch, by the cheapest means at hand. */
  private effect(
    changed: readonly number[],
    alone: (channel: number) => number,
    inTurn: typeof gainInTurn,
  ): number {
    if (changed.length === 0) return 0;
    if (changed.length === 1) return alone(changed[0]);
    return this.channels.jointEffect?.(changed) ?? inTurn(this.channels, changed);
  }
}
