import { Pacer, type RunOptions } from "@bilin/lyapunov";

/**
 * Returns a function to await between the pieces of a stage. It reports progress, lets timers and
 * events run now and then, and throws if they abort the call.
 */
export function paceStage(
  stage: string,
  { signal, progress }: RunOptions,
): (done: number, total: number) => Promise<void> {
  signal?.throwIfAborted();
  const pacer = new Pacer();
  return (done, total) => {
    if (pacer.isDue) progress?.({ stage, done, total });
    return pacer.pause(signal);
  };
}
