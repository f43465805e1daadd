// Which entries Gaussian elimination fills in, on a symmetric pattern.
import type { Entry } from "../sparse/sparse-matrix.js";

/** For each unknown, the later ones that it is joined to once all earlier ones are eliminated, sorted. */
export function filledPattern(size: number, entries: readonly Entry[]): Int32Array[] {
  const later = Array.from({ length: size }, () => new Set<number>());
  for (const entry of entries) {
    if (entry[0] !== entry[1])
      later[Math.min(entry[0], entry[1])].add(Math.max(entry[0], entry[1]));
  }
  return later.map((neighbours) => {
    const sorted = Int32Array.from(neighbours).sort();
    for (let at = 1; at < sorted.length; at++) later[sorted[0]].add(sorted[at]);
    return sorted;
  });
}

/** Where each of the lists begins when they are laid end to end, and where the last one ends. */
export function startsOf(lists: readonly ArrayLike<number>[]): number[] {
  const starts = [0];
  lists.forEach((list, i) => starts.push(starts[i] + list.length));
  return starts;
}

/**
 * New places for the unknowns that cause the same fill, and in which each unknown directly follows all
 * that are eliminated into it (a postorder of the elimination tree). The last unknown stays last.
 */
export function postorder(size: number, entries: readonly Entry[]): Int32Array {
  const earlier = Array.from({ length: size }, (): number[] => []);
  for (const entry of entries)
    earlier[Math.max(entry[0], entry[1])].push(Math.min(entry[0], entry[1]));
  // Liu's algorithm: `ancestor` skips along the paths that are known so far. `size` stands for no unknown.
  const parent = new Int32Array(size).fill(size);
  const ancestor = new Int32Array(size).fill(size);
  earlier.forEach((neighbours, j) => {
    for (let i of neighbours) {
      while (i < j) {
        const next = ancestor[i];
        ancestor[i] = j;
        if (next === size) parent[i] = j;
        i = next;
      }
    }
  });
  const subtree = new Int32Array(size + 1).fill(1);
  parent.forEach((above, j) => (subtree[above] += subtree[j]));
  // Each unknown takes the end of the range that its parent has left, and hands the rest to its children.
  const places = new Int32Array(size);
  const free = new Int32Array(size + 1).fill(size);
  for (let j = size - 1; j >= 0; j--) {
    places[j] = free[parent[j]] - 1;
    free[j] = places[j];
    free[parent[j]] -= subtree[j];
  }
  return places;
}
