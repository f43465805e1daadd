// Long work is a generator. It yields wherever it may pause, and what it yields is its progress.
import { finish, Workspace } from "@bilin/linalg";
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

/** Work that cannot tell its share counts as half done after this many pauses. */
const USUAL_PAUSES = 60;

/** Reports the shares that `steps` yields as the progress of one stage. */
export function staged<Result>(
  stage: string,
  steps: Generator<number | void, Result>,
): Generator<Progress, Result> {
  let pauses = 0;
  return mapSteps(steps, (share) => {
    pauses++;
    const done = share ?? pauses / (pauses + USUAL_PAUSES);
    return { stage, done: Math.round(1000 * done), total: 1000 };
  });
}

/** Turns the relative residuals that an iteration yields into the share of the way to `target`. */
export function towards<Result>(
  target: number,
  residuals: Generator<number, Result>,
): Generator<number, Result> {
  const shareAt = (residual: number): number => Math.log(residual) / Math.log(target);
  return mapSteps(residuals, (residual) => Math.max(0, Math.min(1, shareAt(residual))));
}

const paused = new WeakSet<Workspace>();

/**
 * `workspace.scopedSteps` for a workspace that other work may use during a pause. It frees in stack order,
 * so work that begins during another's pause runs without pauses of its own.
 */
export function* scopedSteps<Step, Result>(
  workspace: Workspace,
  body: Generator<Step, Result>,
): Generator<Step, Result> {
  const steps = workspace.scopedSteps(body);
  if (paused.has(workspace)) return finish(steps);
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      paused.add(workspace);
      yield step.value;
      paused.delete(workspace);
    }
  } finally {
    paused.delete(workspace);
    steps.return(undefined as never);
  }
}
