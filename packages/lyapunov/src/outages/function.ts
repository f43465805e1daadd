// ρ under outages, as a function of the protected channels: a floor, and a sum of terms that are not
// negative. Each term counts while its one or two channels are all exposed, so ρ is supermodular.
import { InputError } from "@bilin/linalg";
import type { Evaluation, ObjectiveState, Relaxation } from "../contract/objective.js";
import type { Operation, Promises, SetFunction } from "../contract/set-function.js";
import { checkChannel } from "../system/system.js";

/** What ρ gains while two channels are exposed. They are the same one for a single failure. */
export interface Term {
  readonly first: number;
  readonly second: number;
  /** 0 or more. Infinite where the system runs away. */
  readonly weight: number;
}

export interface OutageSum {
  readonly size: number;
  readonly terms: readonly Term[];
  /** ρ with every channel protected, and without any failure. */
  readonly floor: number;
  readonly noiseFree: number;
  /** The absolute errors of `noiseFree`, and of all that failures add to it. */
  readonly floorError: number;
  readonly excessError: number;
  /** The relative residual of the healthy system's equation. */
  readonly residual: number;
}

/** A running sum is added up afresh once it falls below this share of its peak, before it loses digits. */
const MOST_CANCELLATION = 1e-3;

/** The terms, and for each channel those that it is in. */
class Terms {
  readonly byChannel: Term[][];
  /** Terms visited so far. */
  visits = 0;

  constructor(readonly sum: OutageSum) {
    this.byChannel = Array.from({ length: sum.size }, () => []);
    for (const term of sum.terms) {
      this.byChannel[term.first].push(term);
      if (term.second !== term.first) this.byChannel[term.second].push(term);
    }
  }

  /** The finite terms at these exposures, and how many infinite ones count. */
  total(exposures: ArrayLike<number>): { excess: number; runaways: number } {
    let [excess, runaways] = [0, 0];
    for (const { first, second, weight } of this.sum.terms) {
      const share = first === second ? exposures[first] : exposures[first] * exposures[second];
      if (weight < Infinity) excess += share * weight;
      else if (share > 0) runaways++;
    }
    this.visits += this.sum.terms.length;
    return { excess, runaways };
  }

  /** What exposing a channel adds to `total`, whether it is exposed now or not. */
  slope(channel: number, exposures: ArrayLike<number>): { excess: number; runaways: number } {
    let [excess, runaways] = [0, 0];
    for (const { first, second, weight } of this.byChannel[channel]) {
      const share = first === second ? 1 : exposures[first + second - channel];
      if (weight < Infinity) excess += share * weight;
      else if (share > 0) runaways++;
    }
    this.visits += 1 + this.byChannel[channel].length;
    return { excess, runaways };
  }
}

class OutageState implements ObjectiveState {
  private finiteExcess: number;
  private peak: number;
  private runaways: number;

  /** `exposures` is 1 for each exposed channel, else 0. */
  constructor(
    private readonly terms: Terms,
    private readonly exposures: Uint8Array,
    { excess, runaways } = terms.total(exposures),
    peak = excess,
  ) {
    this.finiteExcess = excess;
    this.runaways = runaways;
    this.peak = peak;
  }

  get stable(): boolean {
    return this.runaways === 0 && this.terms.sum.floor < Infinity;
  }

  get excess(): number {
    return this.stable ? this.finiteExcess : Infinity;
  }

  get value(): number {
    return this.terms.sum.floor + this.excess;
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.exposures.length);
    return this.exposures[channel] === 0;
  }

  gains(): Float64Array {
    return this.gradient().map((slope, channel) => (this.exposures[channel] ? slope : 0));
  }

  gainCeilings(): Float64Array {
    return this.gains();
  }

  gainsOf(channels: readonly number[]): number[] {
    this.requireStable();
    return channels.map((channel) => (this.isProtected(channel) ? 0 : this.slopeAt(channel)));
  }

  harms(): Float64Array {
    return this.gradient().map((slope, channel) => (this.exposures[channel] ? 0 : slope));
  }

  jointEffect(channels: readonly number[]): number {
    this.requireStable();
    const switchAll = (): void => channels.forEach((channel) => (this.exposures[channel] ^= 1));
    let sum = 0;
    for (const channel of channels) {
      sum += this.slopeAt(channel);
      this.exposures[channel] ^= 1;
    }
    switchAll();
    return sum;
  }

  gradient(): Float64Array {
    this.requireStable();
    return new Float64Array(this.exposures.length).map((_, channel) => this.slopeAt(channel));
  }

  /** The number of failures that would let the system run away: 0 where it is stable. */
  load(): number {
    const { floor, noiseFree } = this.terms.sum;
    return noiseFree < Infinity ? this.runaways + Number(floor === Infinity) : Infinity;
  }

  loadGradient(): Float64Array {
    const { terms, exposures } = this;
    return new Float64Array(exposures.length).map((_, k) => terms.slope(k, exposures).runaways);
  }

  protect(channel: number): void {
    if (!this.isProtected(channel)) this.step(channel, -1);
  }

  expose(channel: number): void {
    if (this.isProtected(channel)) this.step(channel, 1);
  }

  fork(): ObjectiveState {
    const { terms, exposures, finiteExcess: excess, runaways, peak } = this;
    terms.visits += exposures.length / 16;
    return new OutageState(terms, exposures.slice(), { excess, runaways }, peak);
  }

  private slopeAt(channel: number): number {
    const { excess, runaways } = this.terms.slope(channel, this.exposures);
    return runaways > 0 ? Infinity : excess;
  }

  private step(channel: number, sign: 1 | -1): void {
    const { excess, runaways } = this.terms.slope(channel, this.exposures);
    this.exposures[channel] += sign;
    this.runaways += sign * runaways;
    this.finiteExcess += sign * excess;
    this.peak = Math.max(this.peak, this.finiteExcess);
    if (this.finiteExcess >= MOST_CANCELLATION * this.peak) return;
    this.finiteExcess = this.terms.total(this.exposures).excess;
    this.peak = this.finiteExcess;
  }

  private requireStable(): void {
    if (this.stable) return;
    throw new InputError("unstable", "An unstable state has no gains. Check `stable` first.");
  }
}

/** The multiply-adds that one visit to a term is worth in time. */
const WORK_PER_VISIT = 20;

class OutageFunction implements SetFunction {
  readonly size: number;
  readonly floor: number;
  readonly noiseFree: number;
  readonly promises: Promises;
  private readonly terms: Terms;

  constructor(private readonly sum: OutageSum) {
    this.size = sum.size;
    this.floor = sum.floor;
    this.noiseFree = sum.noiseFree;
    this.terms = new Terms(sum);
    const isLinear = sum.terms.every(
      ({ first, second, weight }) => first === second && weight < Infinity,
    );
    this.promises = { supermodular: true, convex: isLinear, convexLoad: false };
  }

  start(protectedChannels: Iterable<number> = []): ObjectiveState {
    const exposures = new Uint8Array(this.size).fill(1);
    for (const channel of protectedChannels) {
      checkChannel(channel, this.size);
      exposures[channel] = 0;
    }
    return new OutageState(this.terms, exposures);
  }

  value(protectedChannels?: Iterable<number>): number {
    return this.start(protectedChannels).value;
  }

  load(protectedChannels?: Iterable<number>): number {
    return this.start(protectedChannels).load();
  }

  evaluate(protectedChannels?: Iterable<number>): Evaluation {
    const state = this.start(protectedChannels);
    const { stable, value, excess } = state;
    const found = { stable, load: state.load(), value, excess };
    if (!stable) return { ...found, residual: Infinity, relativeError: 0, excessError: 0 };
    const { residual, floorError, excessError } = this.sum;
    const relativeError = value > 0 ? (floorError + excessError) / value : 0;
    return { ...found, residual, relativeError, excessError };
  }

  relaxed(exposures: ArrayLike<number>): Relaxation {
    const shares = Float64Array.from(exposures);
    if (shares.length !== this.size || !shares.every((share) => share >= 0 && share < Infinity)) {
      const remedy = `Give one finite number of 0 or more for each of the ${this.size} channels.`;
      throw new InputError("bad-exposures", `The ${shares.length} exposures do not fit. ${remedy}`);
    }
    const { excess, runaways } = this.terms.total(shares);
    if (runaways > 0 || this.floor === Infinity) return { stable: false };
    const gradient = shares.map((_, channel) => this.terms.slope(channel, shares).excess);
    return { stable: true, value: this.floor + excess, excess, gradient };
  }

  workOf(operation: Operation): number {
    const all = WORK_PER_VISIT * (this.size + 2 * this.sum.terms.length);
    return operation === "step" || operation === "gain" ? all / Math.max(1, this.size) : all;
  }

  work(): number {
    return WORK_PER_VISIT * this.terms.visits;
  }
}

/** The set function of a sum of terms. Its load counts the failures that would let the system run away. */
export function outageFunction(sum: OutageSum): SetFunction {
  return new OutageFunction(sum);
}
