import { InputError } from "@bilin/linalg";
import type { ObjectiveState } from "../../contract/objective.js";
import type { Route } from "../../contract/route.js";
import type { Progress } from "../../support/run-options.js";
import { mapSteps } from "../../support/steps.js";
import { checkChannel } from "../../system/system.js";

/** What a state needs from its route. The Gramians are for stable weights only. */
export interface Gramians<Gramian = Float64Array> extends Pick<
  Route,
  "floor" | "load" | "loadGradient"
> {
  isStable(weights: Float64Array): boolean;
  reachability(weights: Float64Array): Gramian;
  observability(weights: Float64Array): Gramian;
  /** Given where a solve takes long. Does it in steps, and keeps the result for `observability`. */
  findObservability?(weights: Float64Array): Generator<void, unknown>;
  /** ⟨Q, N_k (P + x̄ x̄ᵀ) N_kᵀ⟩ for the given channels. Default: all. */
  pairings(Q: Gramian, P: Gramian, channels?: number[]): Float64Array;
  excess(weights: Float64Array, P: Gramian): number;
}

/** What has been worked out for one set. Forks share it until they change. */
interface Known<Gramian> {
  stable?: boolean;
  load?: number;
  excess?: number;
  P?: Gramian;
  Q?: Gramian;
  /** The gain or harm of each channel. */
  readonly effects: Map<number, number>;
}

/**
 * A state that solves afresh for each set. Protecting or exposing channel k changes ρ by exactly
 * w ⟨Q, N_k P N_kᵀ⟩, with Q from the set that protects k and P from the set that exposes it.
 */
export class SchurState<Gramian> implements ObjectiveState {
  constructor(
    private readonly route: Gramians<Gramian>,
    private readonly variance: number,
    private readonly flags: Uint8Array,
    private known: Known<Gramian> = { effects: new Map() },
  ) {}

  get stable(): boolean {
    this.known.stable ??= this.route.isStable(this.weights());
    return this.known.stable;
  }

  get value(): number {
    return this.route.floor + this.excess;
  }

  get excess(): number {
    if (!this.stable) return Infinity;
    this.known.excess ??= this.route.excess(this.weights(), this.P);
    return this.known.excess;
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.flags.length);
    return this.flags[channel] !== 0;
  }

  gains(): Float64Array {
    return Float64Array.from(this.gainsOf([...this.flags.keys()]));
  }

  *prepareGains(channels: readonly number[] = [...this.flags.keys()]): Generator<Progress, void> {
    this.checkStable();
    const open = channels.filter((k) => !this.flags[k] && !this.known.effects.has(k));
    for (const [done, k] of open.entries()) {
      const progress = { stage: "gains", done, total: open.length };
      const steps = this.route.findObservability?.(this.weights(k));
      if (steps) yield* mapSteps(steps, () => progress);
      this.effect(k);
      yield progress;
    }
  }

  gainCeilings(): Float64Array {
    return this.gradient().map((slope, k) => (this.flags[k] ? 0 : slope));
  }

  gainsOf(channels: readonly number[]): number[] {
    this.checkStable();
    return channels.map((k) => (this.isProtected(k) ? 0 : this.effect(k)));
  }

  harms(): Float64Array {
    this.checkStable();
    return Float64Array.from(this.flags, (flag, k) => (flag ? this.effect(k) : 0));
  }

  gradient(): Float64Array {
    this.checkStable();
    return this.route.pairings(this.Q, this.P).map((part) => this.variance * part);
  }

  load(): number {
    this.known.load ??= this.route.load(this.weights());
    return this.known.load;
  }

  loadGradient(): Float64Array {
    return this.route.loadGradient(this.weights()).map((slope) => this.variance * slope);
  }

  protect(channel: number): void {
    if (this.isProtected(channel)) return;
    this.flags[channel] = 1;
    // Protection never raises the load.
    this.known = { effects: new Map(), stable: this.known.stable || undefined };
  }

  expose(channel: number): void {
    if (!this.isProtected(channel)) return;
    this.flags[channel] = 0;
    this.known = { effects: new Map() };
  }

  fork(): ObjectiveState {
    return new SchurState(this.route, this.variance, this.flags.slice(), this.known);
  }

  private get P(): Gramian {
    this.known.P ??= this.route.reachability(this.weights());
    return this.known.P;
  }

  private get Q(): Gramian {
    this.known.Q ??= this.route.observability(this.weights());
    return this.known.Q;
  }

  /** The weights of this set, or of its neighbour that differs in channel `toggled`. */
  private weights(toggled?: number): Float64Array {
    return Float64Array.from(this.flags, (flag, k) =>
      (flag === 0) === (k === toggled) ? 0 : this.variance,
    );
  }

  private effect(k: number): number {
    const { route, known } = this;
    const solve = (): number => {
      const neighbour = this.weights(k);
      if (this.flags[k] && !route.isStable(neighbour)) return Infinity;
      const Q = this.flags[k] ? this.Q : route.observability(neighbour);
      const P = this.flags[k] ? route.reachability(neighbour) : this.P;
      return this.variance * route.pairings(Q, P, [k])[0];
    };
    const effect = known.effects.get(k) ?? solve();
    known.effects.set(k, effect);
    return effect;
  }

  private checkStable(): void {
    if (this.stable) return;
    throw new InputError(
      "unstable-state",
      "An unstable state has no gains, harms or gradient. Check `stable` first, and protect by " +
        "`loadGradient()` until it holds.",
    );
  }
}
