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
