import type { Evaluation, RunOptions } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";

/** `own` with at least the errors of `other`, which solved the same set on another form of the function. */
export function withErrorsOf(own: Evaluation, other: Evaluation): Evaluation {
  if (!own.stable) return own;
  return {
    ...own,
    relativeError: Math.max(own.relativeError, other.relativeError),
    excessError: Math.max(own.excessError, other.excessError),
  };
}

/**
 * Evaluates a set, with progress and cancellation. If `objective` is another form of an `original`, it
 * may have inherited errors that it does not know of, so the original's are stated too.
 */
export async function evaluateWith(
  objective: SetFunction,
  original: SetFunction | undefined,
  channels: readonly number[],
  { signal, progress }: RunOptions,
): Promise<Evaluation> {
  await objective.prepare?.(channels, { signal, progress, load: true });
  const own = objective.evaluate(channels);
  if (!original || original === objective) return own;
  return withErrorsOf(own, await evaluateWith(original, undefined, channels, { signal, progress }));
}
