import { InputError, type Progress, type RunOptions } from "@bilin/lyapunov";

/** Work that has nothing to show yet may pass the limit by this many seconds, in case it ends. */
const GRACE_SECONDS = 1;
/** A set-up gets at least this long, so that a short limit still gives a small network an answer. */
const LEAST_SET_UP_SECONDS = 5;

/** The seconds that one question may take. */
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

  /** `run` for work that has no answer to give early. Past the limit, it throws `InputError`. */
  guard(
    { signal, progress }: RunOptions,
    { leastSeconds = LEAST_SET_UP_SECONDS } = {},
  ): RunOptions {
    const { seconds } = this;
    if (seconds === undefined) return { signal, progress };
    const allowed = Math.max(seconds + GRACE_SECONDS, leastSeconds);
    const checking = (report: Progress): void => {
      if (this.elapsed() > allowed) {
        throw new InputError(
          "time-limit",
          `\`timeLimit: ${seconds}\` passed while the equations were still being set up, so there ` +
            "is no selection yet. Allow more time.",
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
