import { adjacencyOf, type Adjacency } from "./adjacency.js";
import { QuotientGraph } from "./quotient-graph.js";
import type { SparseMatrix } from "./sparse-matrix.js";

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

/**
 * A fill-reducing order by approximate minimum degree, with what it will cost. Hubs would be examined
 * at nearly every step, so they go last unexamined, and count as joined to everything.
 */
export function orderGraph(graph: Adjacency): CostedOrdering {
  const { size, starts } = graph;
  const mostNeighbours = 16 + 10 * Math.sqrt(size);
  const isHub = new Uint8Array(size).map((_, i) =>
    Number(starts[i + 1] - starts[i] > mostNeighbours),
  );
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
  for (let clique = 0; quotient.remaining > 0 && clique < LONGEST_COLUMN;) {
    const before = order.length;
    clique = quotient.eliminate();
    countColumns(order.length - before, clique + hubs);
  }
  countColumns(size - order.length, 0);

  const position = new Int32Array(size).fill(-1);
  let placed = 0;
  for (; placed < order.length; placed++) position[order[placed]] = placed;
  for (const wanted of [0, 1]) {
    for (let node = 0; node < size; node++) {
      if (position[node] < 0 && isHub[node] === wanted) position[node] = placed++;
    }
  }
  return { position, fill: 2 * below + size, updates };
}

/** A fill-reducing order for the pattern of A + Aᵀ, by approximate minimum degree. */
export function minimumDegree({ rows, entries }: SparseMatrix): Ordering {
  const first = new Int32Array(entries.length);
  const second = new Int32Array(entries.length);
  for (let e = 0; e < entries.length; e++) {
    first[e] = entries[e][0];
    second[e] = entries[e][1];
  }
  return orderGraph(adjacencyOf(rows, first, second));
}
