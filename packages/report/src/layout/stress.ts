import { pivotMds } from "./pivot-mds.js";
import { choosePivots, type Adjacency, type Pivot } from "./pivots.js";
import type { Position } from "./position.js";

/** How many distances one layout may visit. Counting them, and not seconds, makes it repeatable. */
const work = 2e7;
const mostSweeps = 120;
const fewestPivots = 12;
/** The first guess gains nothing from more pivots than this. */
const mostStartingPivots = 30;

const goldenAngle = Math.PI * (3 - Math.sqrt(5));

/** For each node, the nodes whose distances place it. Those of node i start at `starts[i]`. */
interface Terms {
  readonly starts: Int32Array;
  readonly others: Int32Array;
  readonly distances: Float32Array;
  readonly weights: Float32Array;
}

/**
 * A node's terms are its neighbours and the pivots, with the weight 1 / distance². A pivot's weight
 * is multiplied by the number of nodes that it stands for, which is smaller when it is near.
 */
function termsOf(neighbours: Adjacency, pivots: readonly Pivot[]): Terms {
  const order = neighbours.length;
  const most = neighbours.reduce((sum, near) => sum + near.length + pivots.length, 0);
  const starts = new Int32Array(order + 1);
  const others = new Int32Array(most);
  const distances = new Float32Array(most);
  const weights = new Float32Array(most);
  let count = 0;
  const add = (other: number, distance: number): void => {
    others[count] = other;
    distances[count] = distance;
    weights[count] = Math.min(order / pivots.length, distance) / distance ** 2;
    count++;
  };
  for (let node = 0; node < order; node++) {
    for (const other of neighbours[node]) add(other, 1);
    for (const pivot of pivots) {
      if (pivot.hops[node] > 1) add(pivot.node, pivot.hops[node]);
    }
    starts[node + 1] = count;
  }
  return { starts, others, distances, weights };
}

/**
 * Moves each node in turn to the weighted mean of the places that its terms ask for:
 * x_i = Σ w_ij (x_j + d_ij (x_i − x_j) / ‖x_i − x_j‖) / Σ w_ij.
 */
function sweep(xs: Float64Array, ys: Float64Array, terms: Terms): void {
  const { starts, others, distances: d, weights: w } = terms;
  for (let i = 0; i < xs.length; i++) {
    let sumX = 0;
    let sumY = 0;
    let sumW = 0;
    for (let term = starts[i]; term < starts[i + 1]; term++) {
      const j = others[term];
      const dx = xs[i] - xs[j];
      const dy = ys[i] - ys[j];
      const stretch = d[term] / Math.sqrt(dx * dx + dy * dy + 1e-12);
      sumX += w[term] * (xs[j] + stretch * dx);
      sumY += w[term] * (ys[j] + stretch * dy);
      sumW += w[term];
    }
    xs[i] = sumX / sumW;
    ys[i] = sumY / sumW;
  }
}

/**
 * Positions for a connected graph, in which distances follow the number of edges between nodes
 * (stress majorization). In a small graph every pair counts, and in a large one only the distances
 * to some pivots do. `share` is the part of the whole network, and so of the work, that it takes.
 */
export function stressLayout(neighbours: Adjacency, share = 1): Position[] {
  const order = neighbours.length;
  if (order <= 2) return neighbours.map((_, x) => ({ x, y: 0 }));
  const workPerNode = (share * work) / order;
  const affordable = Math.max(fewestPivots, Math.floor(workPerNode / 40));
  const pivots = choosePivots(neighbours, Math.min(order, affordable));
  const [xs, ys] = pivotMds(pivots.slice(0, mostStartingPivots));
  for (let node = 0; node < order; node++) {
    // Nodes with the same distances start at one point, where nothing could part them.
    const nudge = 0.1 * (1 + node / order);
    xs[node] += nudge * Math.cos(node * goldenAngle);
    ys[node] += nudge * Math.sin(node * goldenAngle);
  }
  const terms = termsOf(neighbours, pivots);
  const sweeps = Math.min(mostSweeps, Math.ceil(workPerNode / pivots.length));
  for (let done = 0; done < sweeps; done++) sweep(xs, ys, terms);
  return neighbours.map((_, node) => ({ x: xs[node], y: ys[node] }));
}
