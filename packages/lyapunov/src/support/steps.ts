// Long work is a generator. It yields wherever it may pause, and what it yields is its progress.
import type { Progress } from "./run-options.js";

/** Passes on each step of `steps` in another form. If that is cancelled, so is `steps`. */
export function* mapSteps<Step, Mapped, Result>(
  steps: Generator<Step, Result>,
  map: (step: Step) => Mapped,
): Generator<Mapped, Result> {
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      yield map(step.value);
    }
  } finally {
    steps.return(undefined as never);
  }
}

/** Reports the shares that `steps` yields as the progress of one stage. */
export function staged<Result>(
  stage: string,
  steps: Generator<number | void, Result>,
): Generator<Progress, Result> {
  return mapSteps(steps, (share) => ({
    stage,
    done: Math.round(1000 * (share ?? 0)),
    total: 1000,
  }));
}

/** Turns the relative residuals that an iteration yields into the share of the way to `target`. */
export function towards<Result>(
  target: number,
  residuals: Generator<number, Result>,
): Generator<number, Result> {
  const shareAt = (residual: number): number => Math.log(residual) / Math.log(target);
  return mapSteps(residuals, (residual) => Math.max(0, Math.min(1, shareAt(residual))));
}
