/** Each node's neighbours, ignoring direction. */
export type Adjacency = readonly (readonly number[])[];

/** A node from which the distance to every other is known. */
export interface Pivot {
  readonly node: number;
  /** The number of edges on a shortest path to each node. */
  readonly hops: Int32Array;
}

function hopsFrom(start: number, neighbours: Adjacency): Int32Array {
  const hops = new Int32Array(neighbours.length).fill(-1);
  hops[start] = 0;
  const queue = [start];
  for (const node of queue) {
    for (const next of neighbours[node]) {
      if (hops[next] >= 0) continue;
      hops[next] = hops[node] + 1;
      queue.push(next);
    }
  }
  return hops;
}

/** `count` pivots spread over a connected graph: each is the node farthest from those before it. */
export function choosePivots(neighbours: Adjacency, count: number): Pivot[] {
  const toNearestPivot = new Float64Array(neighbours.length).fill(Infinity);
  const pivots: Pivot[] = [];
  let farthest = 0;
  while (pivots.length < count) {
    const hops = hopsFrom(farthest, neighbours);
    pivots.push({ node: farthest, hops });
    farthest = 0;
    for (let node = 0; node < hops.length; node++) {
      toNearestPivot[node] = Math.min(toNearestPivot[node], hops[node]);
      if (toNearestPivot[node] > toNearestPivot[farthest]) farthest = node;
    }
  }
  return pivots;
}
