/** Two indices: an entry of a symmetric matrix. */
export type Pair = readonly [number, number];

/** The position of each key in order of first use. */
export class Numbering<Key> {
  readonly keys: Key[] = [];
  private readonly positions = new Map<Key, number>();

  of(key: Key): number {
    const known = this.positions.get(key);
    if (known !== undefined) return known;
    this.positions.set(key, this.keys.length);
    this.keys.push(key);
    return this.keys.length - 1;
  }
}

/**
 * Splits pairs into slices that each use at most `width` indices, growing a slice along pairs that
 * share an index so that few indices serve many pairs. Returns positions in `pairs`.
 */
export function slicePairs(pairs: readonly Pair[], width: number): number[][] {
  const pairsAt: number[][] = [];
  pairs.forEach(([a, b], position) => {
    (pairsAt[a] ??= []).push(position);
    if (b !== a) (pairsAt[b] ??= []).push(position);
  });
  const isTaken = new Uint8Array(pairs.length);
  const slices: number[][] = [];
  for (let seed = 0; seed < pairs.length;) {
    const members = new Set<number>();
    const slice: number[] = [];
    // How many pairs each index outside the slice would bring in.
    const offers = new Map<number, number>();
    const admit = (index: number): void => {
      members.add(index);
      offers.delete(index);
      for (const position of pairsAt[index]) {
        if (isTaken[position]) continue;
        const other = pairs[position][0] + pairs[position][1] - index;
        if (members.has(other)) {
          slice.push(position);
          isTaken[position] = 1;
        } else offers.set(other, (offers.get(other) ?? 0) + 1);
      }
    };
    while (members.size < width) {
      while (isTaken[seed]) seed++;
      if (seed === pairs.length) break;
      let [best, most] = [pairs[seed][0], 0];
      offers.forEach((count, index) => {
        if (count > most) [best, most] = [index, count];
      });
      admit(best);
    }
    while (isTaken[seed]) seed++;
    slices.push(slice);
  }
  return slices;
}
