import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";

/** Each state's variance. Undefined when unstable, and under outages on all but small networks. */
export function variancesIfKnown(
  { objective, outages }: Model,
  picks: readonly number[] = [],
): Float64Array | undefined {
  try {
    return objective.variances(picks);
  } catch (error) {
    if (outages && error instanceof InputError && error.code === "too-large") return undefined;
    throw error;
  }
}
