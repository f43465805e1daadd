// A *separator* is a set of nodes without which a graph falls into two sides. This file finds a small one
// with sides of similar size. It cuts between the levels of a breadth-first search (George and Liu, 1978),
// and improves the cut by moving nodes one by one (Ashcraft and Liu, 1994).
import type { Adjacency } from "./adjacency.js";
import { Buckets } from "./buckets.js";

/** The side of a node is 0, 1 or this. */
export const SEPARATOR = 2;
/** Each side has at least this share of the nodes. Cutting off twigs one by one would take quadratic time. */
const LEAST_SHARE = 0.1;
/** How many searches are tried, from nodes that lie far apart. */
const ATTEMPTS = 3;
/** A pass gives up after this many moves without a better cut, or three for each node of the separator. */
const LEAST_PATIENCE = 30;

interface Cut {
  readonly sides: Uint8Array;
  /** How many nodes each side has, and the separator. */
  readonly counts: number[];
}

/** Smaller for a small separator and for even sides. */
function costOf([first, second, separator]: readonly number[]): number {
  const isEven = Math.min(first, second) >= LEAST_SHARE * (first + second + separator);
  return isEven ? separator / (first * second) : Infinity;
}

/** The distance of each node from `root`, or −1, and the nodes that were reached, nearest first. */
function searchFrom(
  { size, starts, neighbours }: Adjacency,
  root: number,
): { levels: Int32Array; reached: Int32Array } {
  const levels = new Int32Array(size).fill(-1);
  const queue = new Int32Array(size);
  levels[root] = 0;
  queue[0] = root;
  let count = 1;
  for (let head = 0; head < count; head++) {
    const node = queue[head];
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      if (levels[neighbours[at]] >= 0) continue;
      levels[neighbours[at]] = levels[node] + 1;
      queue[count++] = neighbours[at];
    }
  }
  return { levels, reached: queue.subarray(0, count) };
}

/** The best cut that takes one whole level as its separator. */
function cutAtLevel(levels: Int32Array): Cut {
  const size = levels.length;
  const widths = new Int32Array(size);
  for (let node = 0; node < size; node++) widths[levels[node]]++;
  let best = { level: 0, counts: [0, size - widths[0], widths[0]] };
  for (let level = 1, before = widths[0]; before < size; level++) {
    const counts = [before, size - before - widths[level], widths[level]];
    if (costOf(counts) < costOf(best.counts)) best = { level, counts };
    before += widths[level];
  }
  const sides = new Uint8Array(size);
  for (let node = 0; node < size; node++) {
    if (levels[node] >= best.level) sides[node] = levels[node] === best.level ? SEPARATOR : 1;
  }
  return { sides, counts: best.counts };
}

/**
 * Moves nodes from the separator to the side `target`. Each pulls its neighbours on the other side into the
 * separator, so the one that pulls in fewest goes first. Keeps the best cut on the way, and says whether
 * that is a new one.
 */
function improve({ size, starts, neighbours }: Adjacency, cut: Cut, target: number): boolean {
  const { sides, counts } = cut;
  const other = 1 - target;
  const pulls = new Int32Array(size);
  const queue = new Buckets(size);
  const enqueue = (node: number): void => {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      if (sides[neighbours[at]] === other) pulls[node]++;
    }
    queue.add(node, pulls[node]);
  };
  const changes: number[] = [];
  const shift = (node: number, side: number): void => {
    counts[sides[node]]--;
    counts[side]++;
    sides[node] = side;
  };
  const pullIn = (node: number): void => {
    shift(node, SEPARATOR);
    changes.push(node);
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const neighbour = neighbours[at];
      if (sides[neighbour] !== SEPARATOR) continue;
      pulls[neighbour]--;
      queue.remove(neighbour);
      queue.add(neighbour, pulls[neighbour]);
    }
    enqueue(node);
  };
  for (let node = 0; node < size; node++) if (sides[node] === SEPARATOR) enqueue(node);

  const patience = Math.max(LEAST_PATIENCE, 3 * counts[SEPARATOR]);
  let least = costOf(counts);
  let kept = 0;
  for (let idle = 0; idle < patience && counts[SEPARATOR] > 0 && counts[other] > 0; idle++) {
    const node = queue.take();
    shift(node, target);
    changes.push(node);
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      if (sides[neighbours[at]] === other) pullIn(neighbours[at]);
    }
    if (costOf(counts) >= least) continue;
    least = costOf(counts);
    kept = changes.length;
    idle = 0;
  }
  for (const node of changes.slice(kept).reverse()) {
    shift(node, sides[node] === target ? SEPARATOR : other);
  }
  return kept > 0;
}

/** The side of each node of a connected graph. Undefined if no separator is found, as in a clique. */
export function separate(graph: Adjacency): Uint8Array | undefined {
  const farthestFrom = (root: number): number => searchFrom(graph, root).reached[graph.size - 1];
  let best: Cut | undefined;
  // Each search starts from the node that is farthest from all earlier starts.
  const nearest = new Int32Array(graph.size).fill(graph.size);
  let root = farthestFrom(0);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const { levels } = searchFrom(graph, root);
    const cut = cutAtLevel(levels);
    for (let side = 0, failures = 0; failures < 2; side = 1 - side) {
      failures = improve(graph, cut, side) ? 0 : failures + 1;
    }
    if (costOf(cut.counts) < (best ? costOf(best.counts) : Infinity)) best = cut;
    for (let node = 0; node < graph.size; node++)
      nearest[node] = Math.min(nearest[node], levels[node]);
    for (let node = 0; node < graph.size; node++) if (nearest[node] > nearest[root]) root = node;
  }
  return best?.sides;
}
