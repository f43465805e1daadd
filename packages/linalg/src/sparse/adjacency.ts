/** An undirected graph without loops or repeated edges. Node i's neighbours begin at `starts[i]`. */
export interface Adjacency {
  readonly size: number;
  readonly starts: Int32Array;
  readonly neighbours: Int32Array;
}

/** The graph that joins `first[e]` with `second[e]`. Loops and repeats are dropped. */
export function adjacencyOf(
  size: number,
  first: ArrayLike<number>,
  second: ArrayLike<number>,
): Adjacency {
  const ends = new Int32Array(size + 1);
  for (let e = 0; e < first.length; e++) {
    if (first[e] === second[e]) continue;
    ends[first[e] + 1]++;
    ends[second[e] + 1]++;
  }
  for (let node = 0; node < size; node++) ends[node + 1] += ends[node];
  const listed = new Int32Array(ends[size]);
  for (let e = 0; e < first.length; e++) {
    if (first[e] === second[e]) continue;
    listed[ends[first[e]]++] = second[e];
    listed[ends[second[e]]++] = first[e];
  }

  const starts = new Int32Array(size + 1);
  const seenBy = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let node = 0, at = 0; node < size; node++) {
    for (; at < ends[node]; at++) {
      if (seenBy[listed[at]] === node) continue;
      seenBy[listed[at]] = node;
      listed[kept++] = listed[at];
    }
    starts[node + 1] = kept;
  }
  return { size, starts, neighbours: listed.slice(0, kept) };
}
