import { InputError, type Progress, type RunOptions } from "@bilin/lyapunov";

/** Optional work may pass the limit by this many seconds, in case it is about to end. */
const GRACE_SECONDS = 1;

/** The seconds that one question may take. A set-up is never cut short, since no answer exists without it. */
export class TimeLimit {
  private began = performance.now();

  constructor(private readonly seconds: number | undefined) {}

  restart(): void {
    this.began = performance.now();
  }

  /** The seconds that are left, or undefined without a limit. */
  left(): number | undefined {
    return this.seconds === undefined ? undefined : Math.max(0, this.seconds - this.elapsed());
  }

  /** Call it after the set-up. It gives a note for the user if that has used up the limit. */
  setUpNotes(): string[] {
    if (this.left() !== 0) return [];
    return [
      `\`timeLimit: ${this.seconds}\` passed while the equations were being set up, so the answer ` +
        "comes late and after only a brief search. Allow more time for a better one.",
    ];
  }

  /** The options for work that the answer can do without. Past the limit, it throws `InputError`. */
  guard({ signal, progress }: RunOptions): RunOptions {
    const { seconds } = this;
    if (seconds === undefined) return { signal, progress };
    const checking = (report: Progress): void => {
      if (this.elapsed() > seconds + GRACE_SECONDS) {
        throw new InputError(
          "time-limit",
          `\`timeLimit: ${seconds}\` has passed. Allow more time.`,
        );
      }
      progress?.(report);
    };
    return { signal, progress: checking };
  }

  private elapsed(): number {
    return (performance.now() - this.began) / 1000;
  }
}
