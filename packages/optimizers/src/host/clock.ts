import { Pacer } from "@bilin/lyapunov";
import type { Interruption } from "../results.js";

/** The time limit of one run, and the pauses that let an abort arrive. */
export class Clock {
  /** Whether a search has been told that its time is up. */
  ranOut = false;
  private deadline = Infinity;
  private readonly pacer = new Pacer();

  constructor(public signal: AbortSignal) {}

  restart(seconds = Infinity): void {
    this.deadline = performance.now() + 1000 * seconds;
    this.ranOut = false;
  }

  /** Why the search has ended early, if it has. */
  get interruption(): Interruption | undefined {
    if (this.signal.aborted) return "aborted";
    return this.ranOut ? "time-limit" : undefined;
  }

  readonly expired = (): boolean => {
    if (this.deadline < Infinity && performance.now() >= this.deadline) this.ranOut = true;
    return this.ranOut;
  };

  readonly pause = (): Promise<void> => this.pacer.pause(this.signal);

  /** Lets the host finish the report on a search that an abort has ended. */
  forgetAbort(): void {
    this.signal = new AbortController().signal;
  }
}
