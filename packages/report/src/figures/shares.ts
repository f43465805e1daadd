/** Each value as a share of the largest. */
export function shares(values: readonly number[]): number[] {
  const largest = values.reduce((most, value) => Math.max(most, value), 0);
  return values.map((value) => (largest > 0 ? Math.max(value, 0) / largest : 0));
}

/** Indices by falling value. Values that differ by rounding alone keep their order. */
export function byFalling(values: readonly number[]): number[] {
  const rounded = shares(values).map((share) => Math.round(share * 1e9));
  return [...values.keys()].sort((a, b) => rounded[b] - rounded[a]);
}

/** The indices of the `count` largest values, in the order of `byFalling`. */
export function largest(values: readonly number[], count: number): number[] {
  if (count <= 0) return [];
  // Sorting the values alone is far quicker than sorting their indices, and tells which can be in.
  const least = Float64Array.from(values).sort().at(-count) ?? -Infinity;
  const contenders = [...values.keys()].filter((i) => values[i] >= least - 1e-8 * Math.abs(least));
  const order = byFalling(contenders.map((index) => values[index]));
  return order.slice(0, count).map((place) => contenders[place]);
}
