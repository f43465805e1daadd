import type { Adjacency } from "../sparse/adjacency.js";

/** The bytes of one complex number in every SIMD lane. */
export const CELL = 32;

/** The parent of each column in the elimination tree, or −1 (Liu, 1986). */
function eliminationTree(
  { size, starts, neighbours }: Adjacency,
  position: Int32Array,
): Int32Array {
  const parent = new Int32Array(size).fill(-1);
  const ancestor = new Int32Array(size).fill(-1);
  inversePermutation(position).forEach((node, row) => {
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      for (let column = position[neighbours[at]]; column >= 0 && column < row;) {
        const next = ancestor[column];
        ancestor[column] = row;
        if (next < 0) parent[column] = row;
        column = next;
      }
    }
  });
  return parent;
}

function inversePermutation(position: Int32Array): Int32Array {
  const inverse = new Int32Array(position.length);
  for (let i = 0; i < position.length; i++) inverse[position[i]] = i;
  return inverse;
}

/** New numbers in which every subtree is a run that ends with its root. Children keep their order. */
function postorder(parent: Int32Array): Int32Array {
  const size = parent.length;
  const subtree = new Int32Array(size).fill(1);
  for (let j = 0; j < size; j++) if (parent[j] >= 0) subtree[parent[j]] += subtree[j];
  const renumbered = new Int32Array(size);
  // The highest number that is still free below each column. The last item serves the roots.
  const free = new Int32Array(size + 1).fill(size - 1);
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j] < 0 ? size : parent[j];
    renumbered[j] = free[above];
    free[above] -= subtree[j];
    free[j] = renumbered[j] - 1;
  }
  return renumbered;
}

/** Where the lower triangular factor of a matrix with a symmetric pattern has its entries. */
export class FactorPattern {
  readonly size: number;
  /** The column of each node. */
  readonly position: Int32Array;
  /** The first entry of each column, which is its diagonal. */
  readonly starts: Int32Array;
  /** The row of each entry, ascending within a column. */
  readonly rows: Int32Array;
  /** The byte offset of each column's slot, as assembly/resolvent-layout.ts explains. */
  readonly slots: Int32Array;
  readonly slotBytes: number;
  /** The pairs of rows that share a column, in all. */
  readonly updates: number;
  /** The parent of each column in the elimination tree, which is a later one, or −1. */
  readonly parent: Int32Array;

  /** `order` gives each node's place in a fill-reducing order. An equivalent one is used. */
  constructor(graph: Adjacency, order: Int32Array) {
    const { size } = graph;
    const renumbered = postorder(eliminationTree(graph, order));
    this.size = size;
    this.position = order.map((place) => renumbered[place]);
    this.parent = eliminationTree(graph, this.position);

    const starts = new Int32Array(size + 1);
    this.forEachEntry(graph, (column) => void starts[column + 1]++);
    for (let j = 0; j < size; j++) starts[j + 1] += starts[j];
    const rows = new Int32Array(starts[size]);
    const next = starts.slice();
    this.forEachEntry(graph, (column, row) => void (rows[next[column]++] = row));
    this.starts = starts;
    this.rows = rows;

    this.slots = new Int32Array(size);
    this.slotBytes = 0;
    this.updates = 0;
    for (let j = size - 1; j >= 0; j--) {
      const above = this.parent[j];
      if (above >= 0) this.slots[j] = this.slots[above] + CELL * this.lengthOf(above);
      this.slotBytes = Math.max(this.slotBytes, this.slots[j] + CELL * this.lengthOf(j));
      this.updates += this.pairCount(j);
    }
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

  /** For the rows r below each column's diagonal, the slot offset of (r[a], r[b]), for each b and a ≥ b. */
  pairTable(): { readonly pairStarts: Int32Array; readonly pairs: Int32Array } {
    const { size, starts, rows, slots } = this;
    // A column that repeats its last child's rows shares the end of that child's list.
    const isShared = (j: number): boolean =>
      j > 0 && this.parent[j - 1] === j && this.lengthOf(j - 1) === this.lengthOf(j) + 1;
    let count = 0;
    for (let j = 0; j < size; j++) if (!isShared(j)) count += this.pairCount(j);
    const pairStarts = new Int32Array(size);
    const pairs = new Int32Array(count);
    for (let j = 0, used = 0; j < size; j++) {
      if (isShared(j)) {
        pairStarts[j] = pairStarts[j - 1] + this.lengthOf(j);
        continue;
      }
      pairStarts[j] = used;
      for (let b = starts[j] + 1; b < starts[j + 1]; b++) {
        const first = starts[rows[b]];
        for (let a = b, entry = first; a < starts[j + 1]; a++) {
          while (rows[entry] !== rows[a]) entry++;
          pairs[used++] = slots[rows[b]] + CELL * (entry - first);
        }
      }
    }
    return { pairStarts, pairs };
  }

  /** These columns and their ancestors, ascending. */
  reach(columns: Iterable<number>): Int32Array {
    const found = new Set<number>();
    for (const column of columns) {
      for (let j = column; j >= 0 && !found.has(j); j = this.parent[j]) found.add(j);
    }
    return Int32Array.from(found).sort();
  }

  private lengthOf(column: number): number {
    return this.starts[column + 1] - this.starts[column];
  }

  private pairCount(column: number): number {
    return (this.lengthOf(column) * (this.lengthOf(column) - 1)) / 2;
  }

  /** A row has an entry in each column on the tree's paths from its neighbours up to itself. */
  private forEachEntry(graph: Adjacency, visit: (column: number, row: number) => void): void {
    const { position, parent } = this;
    const visitedBy = new Int32Array(graph.size).fill(-1);
    inversePermutation(position).forEach((node, row) => {
      visitedBy[row] = row;
      visit(row, row);
      for (let at = graph.starts[node]; at < graph.starts[node + 1]; at++) {
        for (
          let j = position[graph.neighbours[at]];
          j < row && visitedBy[j] !== row;
          j = parent[j]
        ) {
          visitedBy[j] = row;
          visit(j, row);
        }
      }
    });
  }
}
