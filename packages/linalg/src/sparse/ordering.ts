import { adjacencyOf, type Adjacency } from "./adjacency.js";
import { dissect } from "./dissection.js";
import { columnCounts, eliminationTree } from "./elimination-tree.js";
import { QuotientGraph } from "./quotient-graph.js";
import type { SparseMatrix } from "./sparse-matrix.js";
import { tripletsOf } from "./triplets.js";

export interface Ordering {
  /** Where each row and column goes. */
  readonly position: Int32Array;
  /** The entries of L and U together, if every pivot is taken from the diagonal. */
  readonly fill: number;
}

export interface CostedOrdering extends Ordering {
  /** The multiply-adds of a symmetric factorisation: Σ c (c + 1) / 2 over columns with c entries. */
  readonly updates: number;
}

/** Once a column is this long, the rest fills in anyway, and is counted as full without being ordered. */
const LONGEST_COLUMN = 2500;
/** A larger separator would take hours to eliminate. */
const LONGEST_SEPARATOR = 5000;
/** With fewer updates than this for each entry of the matrix, dissection takes longer than it can save. */
const WORTH_DISSECTING = 30;

/** Hubs would be examined at nearly every step, so they go last unexamined. */
function findHubs({ size, starts }: Adjacency): Uint8Array {
  const mostNeighbours = 16 + 10 * Math.sqrt(size);
  return new Uint8Array(size).map((_, i) => Number(starts[i + 1] - starts[i] > mostNeighbours));
}

/** The positions that put `order` first, then the other nodes, and the hubs last. */
function positionsOf(order: readonly number[], isHub: Uint8Array): Int32Array {
  const position = new Int32Array(isHub.length).fill(-1);
  let placed = 0;
  for (; placed < order.length; placed++) position[order[placed]] = placed;
  for (const wanted of [0, 1]) {
    for (let node = 0; node < isHub.length; node++) {
      if (position[node] < 0 && isHub[node] === wanted) position[node] = placed++;
    }
  }
  return position;
}

/** Hubs count as joined to everything. */
function byMinimumDegree(graph: Adjacency, isHub: Uint8Array): CostedOrdering {
  const { size } = graph;
  const quotient = new QuotientGraph(graph, isHub);
  const { order } = quotient;
  const hubs = size - quotient.remaining;
  let below = 0;
  let updates = 0;
  const countColumns = (columns: number, shortest: number): void => {
    for (let length = shortest; length < shortest + columns; length++) {
      below += length;
      updates += (length * (length + 1)) / 2;
    }
  };
  for (let clique = 0; !quotient.isFinished && clique < LONGEST_COLUMN;) {
    const before = order.length;
    clique = quotient.eliminate();
    countColumns(order.length - before, clique + hubs);
  }
  countColumns(size - order.length, 0);
  return { position: positionsOf(order, isHub), fill: 2 * below + size, updates };
}

/** Undefined as soon as it is clear that the `rival` is better. */
function byDissection(
  graph: Adjacency,
  isHub: Uint8Array,
  rival: CostedOrdering,
): CostedOrdering | undefined {
  // A separator of s nodes takes s³ / 6 updates by itself, and those below it take several times more.
  const separators = dissect(
    graph,
    isHub,
    Math.min(LONGEST_SEPARATOR, Math.cbrt(2 * rival.updates)),
  );
  if (!separators) return undefined;
  const mostEntries = rival.fill / 2;
  const isHeld = new Uint8Array(graph.size);
  for (const node of separators) isHeld[node] = 1;
  const quotient = new QuotientGraph(graph, isHub, isHeld);
  for (let clique = 0; !quotient.isFinished; clique = quotient.eliminate()) {
    if (clique >= LONGEST_COLUMN) return undefined;
  }
  const position = positionsOf(quotient.order.concat(separators), isHub);
  const counts = columnCounts(graph, position, eliminationTree(graph, position), mostEntries);
  const below = counts.reduce((sum, count) => sum + count, 0);
  const updates = counts.reduce((sum, count) => sum + (count * (count + 1)) / 2, 0);
  return below > mostEntries ? undefined : { position, fill: 2 * below + graph.size, updates };
}

/**
 * A fill-reducing order, with what it will cost. Approximate minimum degree suits roads, grids and graphs
 * with hubs. Where it leaves much work, nested dissection is tried too, which suits meshes.
 */
export function orderGraph(graph: Adjacency): CostedOrdering {
  const isHub = findHubs(graph);
  const greedy = byMinimumDegree(graph, isHub);
  if (greedy.updates < WORTH_DISSECTING * (graph.size + graph.neighbours.length)) return greedy;
  const dissected = byDissection(graph, isHub, greedy);
  return dissected && dissected.updates < greedy.updates ? dissected : greedy;
}

/** A fill-reducing order for the pattern of A + Aᵀ, by approximate minimum degree. */
export function minimumDegree({ rows, entries }: SparseMatrix): Ordering {
  const triplets = tripletsOf(entries);
  const graph = adjacencyOf(rows, triplets.rows, triplets.columns);
  return byMinimumDegree(graph, findHubs(graph));
}
