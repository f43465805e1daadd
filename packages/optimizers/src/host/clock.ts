import { Pacer } from "@bilin/lyapunov";
import type { Interruption } from "../results.js";

/**
 * Milliseconds past the time limit for work that an answer can hardly do without. Greedy gets them
 * to finish a first selection, and then the report gets them for its steps and its bound.
 */
const GRACE = 400;

/** The time limit of one call, and the pauses that let an abort arrive. */
export class Clock {
  private readonly pacer = new Pacer();
  private deadline = Infinity;
  /** Whether a search has been told that its time is up. */
  private ranOut = false;
  private isWindingUp = false;

  constructor(
    readonly signal: AbortSignal,
    private readonly seconds = Infinity,
  ) {
    this.restart();
  }

  restart(): void {
    this.deadline = performance.now() + 1000 * this.seconds;
    this.ranOut = false;
  }

  /** Why work has ended early, if it has. */
  get interruption(): Interruption | undefined {
    if (this.signal.aborted) return "aborted";
    return this.ranOut ? "time-limit" : undefined;
  }

  readonly expired = (): boolean => this.isPast(0);

  readonly overdue = (): boolean => this.isPast(GRACE);

  readonly secondsLeft = (): number => Math.max(0, this.deadline - performance.now()) / 1000;

  /** The signal that may still end the call with an error. */
  get fatalSignal(): AbortSignal | undefined {
    return this.isWindingUp ? undefined : this.signal;
  }

  readonly pause = (): Promise<void> => this.pacer.pause(this.fatalSignal);

  /** From now on an abort acts as the time limit, and no longer ends the call with an error. */
  keepAnswer(): void {
    this.isWindingUp = true;
  }

  /** Gives the report a grace of its own. */
  startReport(): void {
    this.deadline = Math.max(this.deadline, performance.now());
  }

  private isPast(grace: number): boolean {
    if (this.isWindingUp && this.signal.aborted) {
      this.deadline = Math.min(this.deadline, performance.now());
    }
    const isPast = this.deadline < Infinity && performance.now() >= this.deadline + grace;
    this.ranOut ||= isPast;
    return isPast;
  }
}
