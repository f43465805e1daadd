import type { ObjectiveState, Progress } from "@bilin/lyapunov";

/** A function in a sum, and how the sum's channels map to its own. */
export interface Placed {
  readonly weight: number;
  /** For each channel of the sum, the function's own; −1 where it has none. */
  readonly places: ArrayLike<number>;
}

/** The function's own channels among these. */
export function placesOf({ places }: Placed, channels: Iterable<number>): number[] {
  return Array.from(channels, (channel) => places[channel]).filter((place) => place >= 0);
}

/** The weighted sum of one array for each term, by the channels of the sum. */
export function spread(
  terms: readonly Placed[],
  arrays: readonly ArrayLike<number>[],
): Float64Array {
  const sums = new Float64Array(terms[0].places.length);
  terms.forEach(({ weight, places }, term) => {
    const values = arrays[term];
    for (let k = 0; k < sums.length; k++) if (places[k] >= 0) sums[k] += weight * values[places[k]];
  });
  return sums;
}

/** One state for each term of a sum. */
export class SumState implements ObjectiveState {
  /** `leastExcess` is the weighted excess of the terms with every channel of the sum protected. */
  constructor(
    private readonly terms: readonly Placed[],
    private readonly states: readonly ObjectiveState[],
    private readonly flags: Uint8Array,
    private readonly leastExcess: number,
  ) {}

  get stable(): boolean {
    return this.states.every(({ stable }) => stable);
  }

  get value(): number {
    return this.total((state) => state.value);
  }

  get excess(): number {
    return this.total((state) => state.excess) - this.leastExcess;
  }

  isProtected(channel: number): boolean {
    return this.flags[channel] === 1;
  }

  gains(): Float64Array {
    return this.byChannel((state) => state.gains());
  }

  *prepareGains(channels?: readonly number[]): Iterable<Progress> {
    for (const [term, state] of this.states.entries()) {
      yield* state.prepareGains?.(channels && placesOf(this.terms[term], channels)) ?? [];
    }
  }

  gainCeilings(): Float64Array {
    return this.byChannel((state) => state.gainCeilings());
  }

  gainsOf(channels: readonly number[]): number[] {
    const sums = channels.map(() => 0);
    this.terms.forEach((term, at) => {
      const gains = this.states[at].gainsOf(placesOf(term, channels));
      const own = [...channels.keys()].filter((i) => term.places[channels[i]] >= 0);
      own.forEach((i, position) => (sums[i] += term.weight * gains[position]));
    });
    return sums;
  }

  harms(): Float64Array {
    return this.byChannel((state) => state.harms());
  }

  gradient(): Float64Array {
    return this.byChannel((state) => state.gradient());
  }

  /** That of the term nearest to instability. */
  load(): number {
    return Math.max(...this.states.map((state) => state.load()));
  }

  loadGradient(): Float64Array {
    const loads = this.states.map((state) => state.load());
    const worst = loads.indexOf(Math.max(...loads));
    return spread([{ ...this.terms[worst], weight: 1 }], [this.states[worst].loadGradient()]);
  }

  protect(channel: number): void {
    this.flags[channel] = 1;
    this.terms.forEach(({ places }, term) => {
      if (places[channel] >= 0) this.states[term].protect(places[channel]);
    });
  }

  expose(channel: number): void {
    this.flags[channel] = 0;
    this.terms.forEach(({ places }, term) => {
      if (places[channel] >= 0) this.states[term].expose(places[channel]);
    });
  }

  fork(): ObjectiveState {
    const states = this.states.map((state) => state.fork());
    return new SumState(this.terms, states, this.flags.slice(), this.leastExcess);
  }

  private total(valueOf: (state: ObjectiveState) => number): number {
    return this.states.reduce((sum, state, at) => sum + this.terms[at].weight * valueOf(state), 0);
  }

  private byChannel(arrayOf: (state: ObjectiveState) => Float64Array): Float64Array {
    return spread(this.terms, this.states.map(arrayOf));
  }
}
