/** How long a call may keep the event loop waiting, in milliseconds. */
const TURN = 50;

/** Lets timers and events run during a long calculation, so that an abort can arrive. */
export class Pacer {
  private turnEnds = performance.now() + TURN;

  /** Whether the next `pause` will wait. It is true about 20 times a second: a good rate for progress. */
  get isDue(): boolean {
    return performance.now() >= this.turnEnds;
  }

  /** Await this between pieces of work. Throws the signal's reason if it is aborted. */
  async pause(signal?: AbortSignal): Promise<void> {
    if (this.isDue) {
      await new Promise((resolve) => setTimeout(resolve));
      this.turnEnds = performance.now() + TURN;
    }
    signal?.throwIfAborted();
  }

  /**
   * Runs a generator to its end, pausing where it yields, and gives `report` what it yields at each
   * pause. An abort runs its `finally` blocks.
   */
  async finish<Step, Result>(
    steps: Generator<Step, Result>,
    signal?: AbortSignal,
    report?: (step: Step) => void,
  ): Promise<Result> {
    try {
      for (;;) {
        signal?.throwIfAborted();
        const step = steps.next();
        if (step.done) return step.value;
        if (!this.isDue) continue;
        report?.(step.value);
        await this.pause();
      }
    } finally {
      steps.return(undefined as never);
    }
  }
}
