/** Keeps the last few results of a function of the channels' weights. */
export function remembering<Result>(
  compute: (weights: Float64Array) => Result,
  count = 6,
): (weights: Float64Array) => Result {
  let recent: { weights: Float64Array; result: Result }[] = [];
  return (weights) => {
    const found = recent.find((entry) => entry.weights.every((value, k) => value === weights[k]));
    const entry = found ?? { weights: weights.slice(), result: compute(weights.slice()) };
    recent = [entry, ...recent.filter((other) => other !== entry).slice(0, count - 1)];
    return entry.result;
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
