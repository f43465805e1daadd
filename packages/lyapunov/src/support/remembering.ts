import { equalVectors } from "./vectors.js";

/** The last few results of a function of the channels' weights, the latest first. */
class Recent<Result> {
  private entries: { readonly weights: Float64Array; readonly result: Result }[] = [];

  constructor(private readonly count: number) {}

  /** Makes the result for these weights the latest. Undefined if there is none. */
  recall(weights: Float64Array): { readonly result: Result } | undefined {
    const found = this.entries.find((entry) => equalVectors(entry.weights, weights));
    if (found) this.entries = [found, ...this.entries.filter((other) => other !== found)];
    return found;
  }

  keep(weights: Float64Array, result: Result): Result {
    this.entries = [{ weights: weights.slice(), result }, ...this.entries.slice(0, this.count - 1)];
    return result;
  }
}

/** Keeps the last few results of a function of the channels' weights. */
export function remembering<Result>(
  compute: (weights: Float64Array) => Result,
  count = 6,
): (weights: Float64Array) => Result {
  const recent = new Recent<Result>(count);
  return (weights) => {
    const found = recent.recall(weights);
    return found ? found.result : recent.keep(weights, compute(weights.slice()));
  };
}

/** The same for work that pauses. */
export function rememberingSteps<Step, Result>(
  compute: (weights: Float64Array) => Generator<Step, Result>,
  count = 6,
): (weights: Float64Array) => Generator<Step, Result> {
  const recent = new Recent<Result>(count);
  return function* (weights) {
    const found = recent.recall(weights);
    return found ? found.result : recent.keep(weights, yield* compute(weights.slice()));
  };
}

/** Calls `make` when its result is first needed, and never again. */
export function once<Result>(make: () => Result): () => Result {
  let made: { readonly result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}
