// The shape of a triangular factor, from the graph of its matrix and the `position` of each node. Column j's
// parent in the *elimination tree* is the first row below the diagonal in which it has an entry.
import type { Adjacency } from "./adjacency.js";

export function inversePermutation(position: Int32Array): Int32Array {
  const inverse = new Int32Array(position.length);
  for (let i = 0; i < position.length; i++) inverse[position[i]] = i;
  return inverse;
}

/** The parent of each column, or −1 (Liu, 1986). */
export function eliminationTree(graph: Adjacency, position: Int32Array): Int32Array {
  const { size, starts, neighbours } = graph;
  const nodeAt = inversePermutation(position);
  const parent = new Int32Array(size).fill(-1);
  // Skips along the paths that are known so far.
  const ancestor = new Int32Array(size).fill(-1);
  for (let row = 0; row < size; row++) {
    for (let at = starts[nodeAt[row]]; at < starts[nodeAt[row] + 1]; at++) {
      let column = position[neighbours[at]];
      while (column >= 0 && column < row) {
        const next = ancestor[column];
        ancestor[column] = row;
        if (next < 0) parent[column] = row;
        column = next;
      }
    }
  }
  return parent;
}

/**
 * The entries of each column below its diagonal. A row has one in each column on the tree's paths from its
 * neighbours up to itself. Counting stops after the row that passes `most` entries in all.
 */
export function columnCounts(
  graph: Adjacency,
  position: Int32Array,
  parent: Int32Array,
  most = Infinity,
): Int32Array {
  const { size, starts, neighbours } = graph;
  const nodeAt = inversePermutation(position);
  const counts = new Int32Array(size);
  const visitedBy = new Int32Array(size).fill(-1);
  for (let row = 0, total = 0; row < size && total <= most; row++) {
    for (let at = starts[nodeAt[row]]; at < starts[nodeAt[row] + 1]; at++) {
      for (let j = position[neighbours[at]]; j < row && visitedBy[j] !== row; j = parent[j]) {
        visitedBy[j] = row;
        counts[j]++;
        total++;
      }
    }
  }
  return counts;
}

/**
 * New numbers in which every subtree is a run that ends with its root. The child with the largest count
 * comes last, next to its parent, and the other children and the roots keep their order.
 */
export function postorder(parent: Int32Array, counts: Int32Array): Int32Array {
  const size = parent.length;
  const subtree = new Int32Array(size).fill(1);
  const lastChild = new Int32Array(size).fill(-1);
  for (let j = 0; j < size; j++) {
    const above = parent[j];
    if (above < 0) continue;
    subtree[above] += subtree[j];
    if (lastChild[above] < 0 || counts[j] >= counts[lastChild[above]]) lastChild[above] = j;
  }
  const renumbered = new Int32Array(size);
  // The highest number that is still free for the other children of each column. The last item serves the roots.
  const free = new Int32Array(size + 1).fill(size - 1);
  for (let j = size - 1; j >= 0; j--) {
    const above = parent[j] < 0 ? size : parent[j];
    if (lastChild[above] === j) {
      renumbered[j] = renumbered[above] - 1;
    } else {
      renumbered[j] = free[above];
      free[above] -= subtree[j];
    }
    free[j] = renumbered[j] - 1 - (lastChild[j] < 0 ? 0 : subtree[lastChild[j]]);
  }
  return renumbered;
}
