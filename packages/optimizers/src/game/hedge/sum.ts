import type { Evaluation, ObjectiveState, Relaxation } from "@bilin/lyapunov";
import type { Operation, Promises, SetFunction } from "@bilin/lyapunov/internal";
import { placesOf, spread, SumState, type Placed } from "./sum-state.js";

/** A function in a sum. Its weight is positive. */
export interface Term extends Placed {
  readonly objective: SetFunction;
  /** Channels of its own that are protected in every set. */
  readonly settled?: readonly number[];
}

/**
 * A weighted sum of set functions, over channels that each knows by numbers of its own. It is stable
 * where all of them are, and promises what all of them do.
 */
export class SumFunction implements SetFunction {
  readonly size: number;
  readonly floor: number;
  readonly promises: Promises;
  readonly channelCount: number;
  readonly relaxed?: SetFunction["relaxed"];
  readonly window?: SetFunction["window"];
  readonly prepare?: SetFunction["prepare"];
  /** What the terms' channels that the sum lacks add to their floors. */
  private readonly leastExcess: number;

  /** `owned` are the functions that end with this one. */
  constructor(
    private readonly terms: readonly Term[],
    readonly costs: readonly number[],
    private readonly owned: readonly SetFunction[] = [],
  ) {
    const objectives = terms.map(({ objective }) => objective);
    const all = (promise: keyof Promises): boolean => objectives.every((f) => f.promises[promise]);
    this.size = costs.length;
    this.leastExcess = this.total((term) => {
      const own = this.setOf(term, costs.keys());
      return own.length === term.objective.size ? 0 : term.objective.start(own).excess;
    });
    this.floor = this.total(({ objective }) => objective.floor) + this.leastExcess;
    this.promises = {
      supermodular: all("supermodular"),
      convex: all("convex"),
      convexLoad: all("convexLoad"),
    };
    this.channelCount = Math.max(this.size, ...objectives.map((f) => f.channelCount ?? 0));
    if (objectives.every((f) => f.relaxed !== undefined))
      this.relaxed = (exposures) => this.relax(exposures);
    if (objectives.some((f) => f.window !== undefined)) {
      this.window = (channels, others = []) => this.windowOn(channels, [...others]);
    }
    if (!objectives.some((f) => f.prepare !== undefined)) return;
    this.prepare = async (channels, options) => {
      const set = [...channels];
      for (const term of terms) await term.objective.prepare?.(this.setOf(term, set), options);
    };
  }

  value(channels: Iterable<number> = []): number {
    const set = [...channels];
    return this.total((term) => term.objective.value(this.setOf(term, set)));
  }

  load(channels: Iterable<number> = []): number {
    const set = [...channels];
    return Math.max(...this.terms.map((term) => term.objective.load(this.setOf(term, set))));
  }

  evaluate(channels: Iterable<number> = []): Evaluation {
    const set = [...channels];
    const each = this.terms.map((term) => term.objective.evaluate(this.setOf(term, set)));
    const greatest = (key: "load" | "residual" | "relativeError"): number =>
      Math.max(...each.map((evaluation) => evaluation[key]));
    const sum = (key: "value" | "excess" | "excessError"): number =>
      this.total((_, at) => each[at][key]);
    const stable = each.every((evaluation) => evaluation.stable);
    return {
      stable,
      load: greatest("load"),
      value: sum("value"),
      excess: sum("excess") - this.leastExcess,
      residual: greatest("residual"),
      relativeError: stable ? greatest("relativeError") : 0,
      excessError: stable ? sum("excessError") : 0,
    };
  }

  start(channels: Iterable<number> = [], hint?: { readonly steps?: number }): ObjectiveState {
    const set = [...channels];
    const flags = new Uint8Array(this.size);
    for (const channel of set) flags[channel] = 1;
    const states = this.terms.map((term) => term.objective.start(this.setOf(term, set), hint));
    return new SumState(this.terms, states, flags, this.leastExcess);
  }

  workOf(operation: Operation): number {
    return this.terms.reduce((sum, { objective }) => sum + objective.workOf(operation), 0);
  }

  work(): number {
    return this.terms.reduce((sum, { objective }) => sum + objective.work(), 0);
  }

  dispose(): void {
    for (const objective of this.owned) objective.dispose?.();
  }

  /** The sum over some channels alone: on a window of each term that has windows, and else on the term. */
  windowOn(channels: readonly number[], others: readonly number[]): SumFunction {
    const isInside = new Set(channels);
    const outside = others.filter((channel) => !isInside.has(channel));
    const windows: SetFunction[] = [];
    const terms = this.terms.map((term): Term => {
      const own = placesOf(term, channels);
      const window = own.length > 0 && term.objective.window?.(own, this.setOf(term, others));
      const places = channels.map((channel) => term.places[channel]);
      if (!window) return { ...term, places, settled: this.setOf(term, outside) };
      windows.push(window);
      const positions = new Map(own.map((place, position) => [place, position]));
      return {
        objective: window,
        weight: term.weight,
        places: places.map((p) => positions.get(p) ?? -1),
      };
    });
    const costs = channels.map((channel) => this.costs[channel]);
    return new SumFunction(terms, costs, windows);
  }

  private setOf(term: Term, channels: Iterable<number>): number[] {
    return [...(term.settled ?? []), ...placesOf(term, channels)];
  }

  private total(valueOf: (term: Term, at: number) => number): number {
    return this.terms.reduce((sum, term, at) => sum + term.weight * valueOf(term, at), 0);
  }

  private relax(exposures: ArrayLike<number>): Relaxation {
    const each: Extract<Relaxation, { stable: true }>[] = [];
    for (const { objective, places, settled = [] } of this.terms) {
      const own = new Float64Array(objective.size).fill(1);
      for (const place of settled) own[place] = 0;
      for (let k = 0; k < this.size; k++) if (places[k] >= 0) own[places[k]] = exposures[k];
      const solved = objective.relaxed!(own);
      if (!solved.stable) return solved;
      each.push(solved);
    }
    return {
      stable: true,
      value: this.total((_, at) => each[at].value),
      excess: this.total((_, at) => each[at].excess) - this.leastExcess,
      gradient: spread(
        this.terms,
        each.map(({ gradient }) => gradient),
      ),
    };
  }
}
