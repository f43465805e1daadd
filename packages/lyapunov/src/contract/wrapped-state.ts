import type { Progress } from "../support/run-options.js";
import type { NearGains, ObjectiveState } from "./objective.js";

/** A state that passes every question on to another. A subclass changes the answers that it must. */
export abstract class WrappedState implements ObjectiveState {
  protected abstract readonly inner: ObjectiveState;

  abstract fork(): ObjectiveState;

  get stable(): boolean {
    return this.inner.stable;
  }

  get value(): number {
    return this.inner.value;
  }

  get excess(): number {
    return this.inner.excess;
  }

  isProtected(channel: number): boolean {
    return this.inner.isProtected(channel);
  }

  gains(): Float64Array {
    return this.inner.gains();
  }

  prepareGains(channels?: readonly number[]): Iterable<Progress> {
    return this.inner.prepareGains?.(channels) ?? [];
  }

  *gainsAtOnce(): Generator<Progress, NearGains | undefined> {
    const steps = this.inner.gainsAtOnce?.();
    return steps && (yield* steps);
  }

  gainCeilings(): Float64Array {
    return this.inner.gainCeilings();
  }

  gainsOf(channels: readonly number[]): number[] {
    return this.inner.gainsOf(channels);
  }

  harms(): Float64Array {
    return this.inner.harms();
  }

  jointEffect(channels: readonly number[]): number | undefined {
    return this.inner.jointEffect?.(channels);
  }

  gradient(): Float64Array {
    return this.inner.gradient();
  }

  load(): number {
    return this.inner.load();
  }

  loadGradient(): Float64Array {
    return this.inner.loadGradient();
  }

  protect(channel: number): void {
    this.inner.protect(channel);
  }

  expose(channel: number): void {
    this.inner.expose(channel);
  }
}
