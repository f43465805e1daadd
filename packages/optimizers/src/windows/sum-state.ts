import { InputError, type ObjectiveState, type Progress } from "@bilin/lyapunov";
import { sumOf } from "../search/budget.js";

export function joined(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(sumOf(arrays.map(({ length }) => length)));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** Where the channels of each window, and then the stand-ins, lie among those of their sum. */
export class SumLayout {
  /** The first channel of each window. */
  readonly starts: number[] = [];
  /** For each channel before the stand-ins, its window. */
  readonly windowOf: number[] = [];
  /** The first stand-in. */
  readonly width: number;
  readonly size: number;

  constructor(
    windows: readonly { readonly size: number }[],
    readonly ceilings: Float64Array,
    readonly floor: number,
  ) {
    windows.forEach(({ size }, window) => {
      this.starts.push(this.windowOf.length);
      for (let i = 0; i < size; i++) this.windowOf.push(window);
    });
    this.width = this.windowOf.length;
    this.size = this.width + ceilings.length;
  }

  check(channel: number): void {
    if (Number.isInteger(channel) && channel >= 0 && channel < this.size) return;
    const remedy = `There are ${this.size}, numbered from 0.`;
    throw new InputError("bad-channel", `There is no channel ${String(channel)}. ${remedy}`);
  }

  /** For each window, those of `channels` that lie in it, in its own numbers. */
  split(channels: readonly number[]): number[][] {
    const lists = this.starts.map((): number[] => []);
    for (const channel of channels) {
      this.check(channel);
      const window = this.windowOf[channel];
      if (channel < this.width) lists[window].push(channel - this.starts[window]);
    }
    return lists;
  }
}

type Figure = "gains" | "gainCeilings" | "harms" | "gradient";

/** One window's state, with the figures that it has given so far. Forks share it until they change it. */
interface Part extends Partial<Record<Figure, Float64Array>> {
  readonly state: ObjectiveState;
}

/** A state of a sum of windows. A step changes one window, and the others keep their figures. */
export class SumState implements ObjectiveState {
  /** The windows whose state no fork shares. */
  private readonly owned: Set<number>;

  constructor(
    private readonly layout: SumLayout,
    private readonly parts: Part[],
    private readonly flags: Uint8Array,
  ) {
    this.owned = new Set(parts.keys());
  }

  get stable(): boolean {
    return this.parts.every(({ state }) => state.stable);
  }

  get value(): number {
    return this.layout.floor + this.excess;
  }

  get excess(): number {
    return sumOf(this.parts.map(({ state }) => state.excess)) + sumOf(this.standIns(0));
  }

  isProtected(channel: number): boolean {
    this.layout.check(channel);
    return this.flags[channel] === 1;
  }

  *prepareGains(channels?: readonly number[]): Iterable<Progress> {
    const lists = channels && this.layout.split(channels);
    for (const [i, { state }] of this.parts.entries())
      yield* state.prepareGains?.(lists?.[i]) ?? [];
  }

  gains(): Float64Array {
    return this.gather("gains", this.standIns(0));
  }

  /** One of several windows is small, so its exact gains cost little. */
  gainCeilings(): Float64Array {
    return this.gather(this.parts.length > 1 ? "gains" : "gainCeilings", this.standIns(0));
  }

  gainsOf(channels: readonly number[]): number[] {
    const { layout, parts } = this;
    const found = layout
      .split(channels)
      .map((own, i) => (own.length > 0 ? parts[i].state.gainsOf(own) : []).values());
    return channels.map((channel) => {
      if (channel < layout.width) return found[layout.windowOf[channel]].next().value ?? 0;
      return this.flags[channel] ? 0 : layout.ceilings[channel - layout.width];
    });
  }

  harms(): Float64Array {
    return this.gather("harms", this.standIns(1));
  }

  gradient(): Float64Array {
    return this.gather("gradient", this.layout.ceilings);
  }

  load(): number {
    return Math.max(...this.parts.map(({ state }) => state.load()));
  }

  loadGradient(): Float64Array {
    const loads = this.parts.map(({ state }) => state.load());
    const highest = loads.indexOf(Math.max(...loads));
    const gradient = new Float64Array(this.layout.size);
    gradient.set(this.parts[highest].state.loadGradient(), this.layout.starts[highest]);
    return gradient;
  }

  protect(channel: number): void {
    if (!this.isProtected(channel)) this.toggle(channel, "protect");
  }

  expose(channel: number): void {
    if (this.isProtected(channel)) this.toggle(channel, "expose");
  }

  fork(): ObjectiveState {
    const copy = new SumState(this.layout, [...this.parts], this.flags.slice());
    this.owned.clear();
    copy.owned.clear();
    return copy;
  }

  private toggle(channel: number, change: "protect" | "expose"): void {
    const { layout, parts, owned } = this;
    this.flags[channel] ^= 1;
    if (channel >= layout.width) return;
    const window = layout.windowOf[channel];
    const state = owned.has(window) ? parts[window].state : parts[window].state.fork();
    state[change](channel - layout.starts[window]);
    parts[window] = { state };
    owned.add(window);
  }

  private gather(figure: Figure, ofStandIns: Float64Array): Float64Array {
    for (const part of this.parts) part[figure] ??= part.state[figure]();
    return joined([...this.parts.map((part) => part[figure]!), ofStandIns]);
  }

  /** The ceilings of the stand-ins with this flag, and 0 for the others. */
  private standIns(flag: number): Float64Array {
    const { ceilings, width } = this.layout;
    const kept = new Float64Array(ceilings.length);
    for (let i = 0; i < kept.length; i++) if (this.flags[width + i] === flag) kept[i] = ceilings[i];
    return kept;
  }
}
