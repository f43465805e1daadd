// The reduction of any selection is at most what a window credits to the channels inside it, plus the
// ceilings of those outside. So a window, together with one independent channel for each outside
// channel that could matter, is a small problem whose bounds hold for the whole network.
import {
  InputError,
  type BilinearSystem,
  type Evaluation,
  type Method,
  type Objective,
  type ObjectiveState,
  type Progress,
  type Relaxation,
  type Symmetry,
} from "@bilin/lyapunov";
import type { Operation, Promises, SetFunction } from "@bilin/lyapunov/internal";

function joined(inside: Float64Array, outside: ArrayLike<number>): Float64Array {
  const all = new Float64Array(inside.length + outside.length);
  all.set(inside);
  all.set(outside, inside.length);
  return all;
}

function sumOf(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function checkChannel(channel: number, size: number): void {
  if (Number.isInteger(channel) && channel >= 0 && channel < size) return;
  const remedy = `There are ${size}, numbered from 0.`;
  throw new InputError("bad-channel", `There is no channel ${String(channel)}. ${remedy}`);
}

class StandInState implements ObjectiveState {
  /** The window has `width` channels. Each stand-in has an exposure of 1, or 0 if it is protected. */
  constructor(
    private readonly inside: ObjectiveState,
    private readonly width: number,
    private readonly ceilings: Float64Array,
    private readonly exposures: Float64Array,
  ) {}

  get stable(): boolean {
    return this.inside.stable;
  }

  get value(): number {
    return this.inside.value - sumOf(this.outsideHarms());
  }

  get excess(): number {
    return this.inside.excess + sumOf(this.outsideGains());
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.width + this.ceilings.length);
    if (channel < this.width) return this.inside.isProtected(channel);
    return this.exposures[channel - this.width] === 0;
  }

  prepareGains(channels?: readonly number[]): Iterable<Progress> {
    return this.inside.prepareGains?.(channels?.filter((channel) => channel < this.width)) ?? [];
  }

  gains(): Float64Array {
    return joined(this.inside.gains(), this.outsideGains());
  }

  gainCeilings(): Float64Array {
    return joined(this.inside.gainCeilings(), this.outsideGains());
  }

  gainsOf(channels: readonly number[]): number[] {
    const asked = channels.filter((channel) => channel < this.width);
    const gains = new Map(this.inside.gainsOf(asked).map((gain, i) => [asked[i], gain]));
    return channels.map((channel) => {
      if (this.isProtected(channel)) return 0;
      return gains.get(channel) ?? this.ceilings[channel - this.width];
    });
  }

  harms(): Float64Array {
    return joined(this.inside.harms(), this.outsideHarms());
  }

  gradient(): Float64Array {
    return joined(this.inside.gradient(), this.ceilings);
  }

  load(): number {
    return this.inside.load();
  }

  loadGradient(): Float64Array {
    return joined(this.inside.loadGradient(), new Float64Array(this.ceilings.length));
  }

  protect(channel: number): void {
    if (this.isProtected(channel)) return;
    if (channel < this.width) this.inside.protect(channel);
    else this.exposures[channel - this.width] = 0;
  }

  expose(channel: number): void {
    if (!this.isProtected(channel)) return;
    if (channel < this.width) this.inside.expose(channel);
    else this.exposures[channel - this.width] = 1;
  }

  fork(): ObjectiveState {
    return new StandInState(this.inside.fork(), this.width, this.ceilings, this.exposures.slice());
  }

  private outsideGains(): Float64Array {
    return this.ceilings.map((ceiling, i) => ceiling * this.exposures[i]);
  }

  private outsideHarms(): Float64Array {
    return this.ceilings.map((ceiling, i) => ceiling * (1 - this.exposures[i]));
  }
}

/** A window's channels, followed by stand-ins that each gain their ceiling whatever else is protected. */
export class WindowWithStandIns implements SetFunction {
  readonly system: BilinearSystem;
  readonly method: Method;
  readonly size: number;
  readonly floor: number;
  readonly convexLoad: boolean;

  readonly promises: Promises;
  private readonly inside: Objective & SetFunction;

  constructor(
    window: SetFunction,
    private readonly ceilings: Float64Array,
  ) {
    const inside = window as Objective & SetFunction;
    this.inside = inside;
    this.promises = inside.promises;
    this.system = inside.system;
    this.method = inside.method;
    this.size = inside.size + ceilings.length;
    this.floor = inside.floor - sumOf(ceilings);
    this.convexLoad = inside.convexLoad;
  }

  value(channels?: Iterable<number>): number {
    return this.start(channels).value;
  }

  load(channels?: Iterable<number>): number {
    return this.start(channels).load();
  }

  evaluate(channels: Iterable<number> = []): Evaluation {
    const listed = [...channels];
    const { value, excess } = this.start(listed);
    return { ...this.inside.evaluate(this.insideOf(listed)), value, excess };
  }

  variances(channels: Iterable<number> = []): Float64Array | undefined {
    return this.inside.variances(this.insideOf([...channels]));
  }

  channelPowers(channels: Iterable<number> = []): Float64Array | undefined {
    return this.inside.channelPowers(this.insideOf([...channels]));
  }

  relaxed(exposures: ArrayLike<number>): Relaxation {
    const { inside, ceilings, size } = this;
    const shares = Float64Array.from(exposures);
    if (shares.length !== size || !shares.every((share) => share >= 0 && share < Infinity)) {
      const remedy = `Give one finite number of 0 or more for each of the ${size} channels.`;
      throw new InputError("bad-exposures", `The ${shares.length} exposures do not fit. ${remedy}`);
    }
    const solved = inside.relaxed(shares.subarray(0, inside.size));
    if (!solved.stable) return solved;
    const excess = solved.excess + sumOf(ceilings.map((c, i) => c * shares[inside.size + i]));
    const gradient = joined(solved.gradient, ceilings);
    return { stable: true, value: this.floor + excess, excess, gradient };
  }

  start(channels: Iterable<number> = [], hint?: { readonly steps?: number }): ObjectiveState {
    const { inside, ceilings } = this;
    const listed = [...channels];
    const solved = inside.start(this.insideOf(listed), hint);
    const exposures = ceilings.map(() => 1);
    for (const channel of listed) if (channel >= inside.size) exposures[channel - inside.size] = 0;
    return new StandInState(solved, inside.size, ceilings, exposures);
  }

  /** A symmetry of the window need not be one of the network. */
  symmetries(): readonly Symmetry[] {
    return [];
  }

  rescale(): never {
    const cause = "A window holds for one noise scale only, so it cannot be rescaled.";
    const remedy = "An optimizer that needs to must declare that it runs on the whole network.";
    throw new InputError("bad-window", `${cause} ${remedy}`);
  }

  workOf(operation: Operation): number {
    return this.inside.workOf(operation);
  }

  work(): number {
    return this.inside.work();
  }

  /** The window belongs to whoever opened it. */
  dispose(): void {}

  [Symbol.dispose](): void {}

  private insideOf(channels: readonly number[]): number[] {
    for (const channel of channels) checkChannel(channel, this.size);
    return channels.filter((channel) => channel < this.inside.size);
  }
}
