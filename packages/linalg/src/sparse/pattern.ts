// The symbolic analysis that every factorisation without pivoting shares.
import type { Adjacency } from "./adjacency.js";
import {
  columnCounts,
  eliminationTree,
  inversePermutation,
  postorder,
} from "./elimination-tree.js";

/** A column with at least this many entries is given those of its parent, if that adds this share at most. */
const PADDED_FROM = 16;
const MOST_PADDING = 0.15;

/** Renumbers the columns of a tree or of any array over them. */
function renumber(values: Int32Array, renumbered: Int32Array): Int32Array {
  const moved = new Int32Array(values.length);
  for (let j = 0; j < values.length; j++) moved[renumbered[j]] = values[j];
  return moved;
}

/** Adds a few entries, which stay zero, where they let a long column join its parent's supernode. */
function padCounts(counts: Int32Array, parent: Int32Array): void {
  for (let j = counts.length - 2; j >= 0; j--) {
    if (parent[j] !== j + 1 || counts[j] < PADDED_FROM) continue;
    if (counts[j + 1] + 1 <= (1 + MOST_PADDING) * counts[j]) counts[j] = counts[j + 1] + 1;
  }
}

/**
 * Where the lower triangular factor of a matrix with a symmetric pattern has its entries. A *supernode* is a
 * run of columns of which each has the next as its parent, and the same rows below that.
 */
export class FactorPattern {
  readonly size: number;
  /** The column of each node. */
  readonly position: Int32Array;
  /** The parent of each column in the elimination tree, which is a later one, or −1. */
  readonly parent: Int32Array;
  /** The first entry of each column, which is its diagonal. */
  readonly starts: Int32Array;
  /** The row of each entry, ascending within a column. */
  readonly rows: Int32Array;
  /** The pairs of rows that share a column, in all. */
  readonly updates: number;

  /** `order` gives each node's place in a fill-reducing order. An equivalent one is used. */
  constructor(graph: Adjacency, order: Int32Array) {
    const { size } = graph;
    const tree = eliminationTree(graph, order);
    const givenCounts = columnCounts(graph, order, tree);
    const renumbered = postorder(tree, givenCounts);
    this.size = size;
    this.position = order.map((place) => renumbered[place]);
    this.parent = renumber(tree, renumbered).map((above) => (above < 0 ? -1 : renumbered[above]));

    const counts = renumber(givenCounts, renumbered);
    padCounts(counts, this.parent);
    this.starts = new Int32Array(size + 1);
    this.updates = 0;
    for (let j = 0; j < size; j++) {
      this.starts[j + 1] = this.starts[j] + counts[j] + 1;
      this.updates += (counts[j] * (counts[j] + 1)) / 2;
    }
    this.rows = this.listRows(graph);
  }

  /** The entries of a column, with its diagonal. */
  lengthOf(column: number): number {
    return this.starts[column + 1] - this.starts[column];
  }

  /** Whether a column is in one supernode with the next. */
  joinsNext(column: number): boolean {
    const next = column + 1;
    return this.parent[column] === next && this.lengthOf(column) === this.lengthOf(next) + 1;
  }

  /** The entry that joins two nodes, or a node's diagonal. It must be in the pattern. */
  locate(a: number, b: number): number {
    const { position } = this;
    return this.entryAt(Math.max(position[a], position[b]), Math.min(position[a], position[b]));
  }

  /** The entry in a row and column, or another entry of that column if the pattern has none there. */
  entryAt(row: number, column: number): number {
    const { rows } = this;
    let low = this.starts[column];
    let high = this.starts[column + 1] - 1;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** These columns and their ancestors, ascending. */
  reach(columns: Iterable<number>): Int32Array {
    const found = new Set<number>();
    for (const column of columns) {
      for (let j = column; j >= 0 && !found.has(j); j = this.parent[j]) found.add(j);
    }
    return Int32Array.from(found).sort();
  }

  /** Follows each row up the tree as `columnCounts` does, but visits only the last column of a supernode. */
  private listRows({ starts: links, neighbours }: Adjacency): Int32Array {
    const { size, position, parent, starts } = this;
    const lastOf = new Int32Array(size);
    for (let j = size - 1; j >= 0; j--) lastOf[j] = this.joinsNext(j) ? lastOf[j + 1] : j;
    const rows = new Int32Array(starts[size]);
    const latest = starts.slice();
    const nodeAt = inversePermutation(position);
    for (let row = 0; row < size; row++) {
      rows[starts[row]] = row;
      for (let at = links[nodeAt[row]]; at < links[nodeAt[row] + 1]; at++) {
        let j = lastOf[position[neighbours[at]]];
        for (; j < row && rows[latest[j]] !== row; j = lastOf[parent[j]]) rows[++latest[j]] = row;
      }
    }
    for (let j = size - 2; j >= 0; j--) {
      if (lastOf[j] !== j) rows.copyWithin(starts[j] + 1, starts[j + 1], starts[j + 2]);
    }
    return rows;
  }
}
