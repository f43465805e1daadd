/** A directed graph on the nodes 0 … n − 1. Arc a leads from `tails[a]` to `heads[a]`. */
export interface Arcs {
  readonly nodes: number;
  readonly tails: readonly number[];
  readonly heads: readonly number[];
}

/**
 * The betweenness of each arc, counted in hops (Brandes, 2001). It adds one source at a time, so that
 * the caller can pause or stop. Each source costs O(nodes + arcs).
 */
export class ArcBetweenness {
  /** For each arc, its share of the shortest paths from the sources so far. */
  readonly scores: Float64Array;
  /** The arcs that leave each node. */
  private readonly leaving: number[][];

  constructor(private readonly arcs: Arcs) {
    this.scores = new Float64Array(arcs.tails.length);
    this.leaving = Array.from({ length: arcs.nodes }, () => []);
    arcs.tails.forEach((tail, arc) => this.leaving[tail].push(arc));
  }

  addSource(source: number): void {
    const { nodes, heads } = this.arcs;
    const hops = new Int32Array(nodes).fill(-1);
    const paths = new Float64Array(nodes);
    const reached = [source];
    hops[source] = 0;
    paths[source] = 1;
    for (const node of reached) {
      for (const arc of this.leaving[node]) {
        const head = heads[arc];
        if (hops[head] < 0) {
          hops[head] = hops[node] + 1;
          reached.push(head);
        }
        if (hops[head] === hops[node] + 1) paths[head] += paths[node];
      }
    }

    // From the farthest node back, each passes on its own path and those that run through it.
    const through = new Float64Array(nodes);
    for (const node of reached.reverse()) {
      for (const arc of this.leaving[node]) {
        const head = heads[arc];
        if (hops[head] !== hops[node] + 1) continue;
        const share = (paths[node] / paths[head]) * (1 + through[head]);
        this.scores[arc] += share;
        through[node] += share;
      }
    }
  }
}
