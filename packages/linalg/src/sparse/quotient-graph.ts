// Gaussian elimination on a graph, without forming the fill (Amestoy, Davis and Duff, 1996).
//
// A node is a *variable* until it is eliminated, and an *element* afterwards. An element stands for
// the clique of the variables in its list. A variable lists its elements first, then the variables to
// which it is still joined directly. Variables with the same lists are merged into one, whose *weight*
// counts them.
import type { Adjacency } from "./adjacency.js";
import { Buckets } from "./buckets.js";

export class QuotientGraph {
  /** The total weight of the variables that are left. */
  remaining = 0;
  /** The part of that weight which is held. */
  private held = 0;
  /** The nodes in the order of their elimination. */
  readonly order: number[] = [];

  private lists: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** 0 for a node that is no variable. */
  private readonly weight: Int32Array;
  /** For a variable, a bound on its neighbours' weight. For an element, its weight: 0 once absorbed. */
  private readonly degree: Int32Array;
  /** The variables merged into one form a circular list. */
  private readonly nextMerged: Int32Array;
  /** The last pivot whose clique held the variable, or met the element. */
  private readonly metBy: Int32Array;
  /** The weight of an element's variables outside the latest clique. */
  private readonly outside: Int32Array;
  private readonly hash: Int32Array;
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  private readonly listedBy: Float64Array;
  private comparisons = 0;
  private readonly queue: Buckets;

  /** Nodes flagged in `isLeftOut` take no part. Those in `isHeld` count as neighbours, but are never eliminated. */
  constructor(
    { size, starts, neighbours }: Adjacency,
    isLeftOut: Uint8Array,
    private readonly isHeld: Uint8Array = new Uint8Array(size),
  ) {
    this.lists = new Int32Array(2 * neighbours.length + size);
    this.lists.set(neighbours);
    this.used = neighbours.length;
    this.start = starts.slice(0, size);
    this.length = new Int32Array(size);
    this.elementCount = new Int32Array(size);
    this.weight = new Int32Array(size);
    this.degree = new Int32Array(size);
    this.nextMerged = new Int32Array(size);
    this.metBy = new Int32Array(size).fill(-1);
    this.outside = new Int32Array(size);
    this.hash = new Int32Array(size);
    this.firstWithHash = new Int32Array(size).fill(-1);
    this.nextWithHash = new Int32Array(size);
    this.listedBy = new Float64Array(size);
    this.queue = new Buckets(size);
    for (let node = size - 1; node >= 0; node--) {
      if (isLeftOut[node]) continue;
      this.length[node] = starts[node + 1] - starts[node];
      for (let at = starts[node]; at < starts[node + 1]; at++) {
        this.degree[node] += 1 - isLeftOut[neighbours[at]];
      }
      this.weight[node] = 1;
      this.nextMerged[node] = node;
      if (isHeld[node]) this.held++;
      else this.queue.add(node, this.degree[node]);
      this.remaining++;
    }
  }

  /** Whether only held variables are left. */
  get isFinished(): boolean {
    return this.remaining === this.held;
  }

  /** Eliminates the best variable and those that go with it. Returns how many nodes they were joined to. */
  eliminate(): number {
    const pivot = this.queue.take();
    this.retire(pivot);
    this.formClique(pivot);
    const first = this.start[pivot];
    const end = first + this.length[pivot];
    for (let at = first; at < end; at++) this.meetElements(this.lists[at], pivot);
    for (let at = first; at < end; at++) this.prune(this.lists[at], pivot);
    for (let at = first; at < end; at++) this.mergeTwins(this.lists[at]);
    return this.requeue(pivot);
  }

  private retire(variable: number): void {
    let node = variable;
    do {
      this.order.push(node);
      node = this.nextMerged[node];
    } while (node !== variable);
    this.remaining -= this.weight[variable];
    this.weight[variable] = 0;
  }

  /** Gives the pivot the list of all its neighbours, and absorbs its elements. */
  private formClique(pivot: number): void {
    if (this.used + this.remaining > this.lists.length) {
      const longer = new Int32Array(2 * this.lists.length);
      longer.set(this.lists);
      this.lists = longer;
    }
    const { lists, start, length } = this;
    const first = this.used;
    const direct = start[pivot] + this.elementCount[pivot];
    for (let at = start[pivot]; at < direct; at++) {
      const element = lists[at];
      if (this.degree[element] === 0) continue;
      this.admit(start[element], start[element] + length[element], pivot);
      this.degree[element] = 0;
    }
    this.admit(direct, start[pivot] + length[pivot], pivot);
    start[pivot] = first;
    length[pivot] = this.used - first;
  }

  private admit(first: number, end: number, pivot: number): void {
    const { lists, metBy, weight } = this;
    for (let at = first; at < end; at++) {
      const variable = lists[at];
      if (weight[variable] === 0 || metBy[variable] === pivot) continue;
      metBy[variable] = pivot;
      lists[this.used++] = variable;
      if (!this.isHeld[variable]) this.queue.remove(variable);
    }
  }

  /** Takes a clique member's weight off `outside` for each of its elements. */
  private meetElements(variable: number, pivot: number): void {
    const { lists, metBy, outside } = this;
    const end = this.start[variable] + this.elementCount[variable];
    for (let at = this.start[variable]; at < end; at++) {
      const element = lists[at];
      if (metBy[element] !== pivot) outside[element] = this.degree[element];
      metBy[element] = pivot;
      outside[element] -= this.weight[variable];
    }
  }

  /** Replaces by the pivot whatever its clique covers in a member's list, and bounds the rest. */
  private prune(variable: number, pivot: number): void {
    const { lists, weight, degree, outside } = this;
    const first = this.start[variable];
    const direct = first + this.elementCount[variable];
    const end = first + this.length[variable];
    let kept = first;
    let beyond = 0;
    let hash = 0;
    for (let at = first; at < direct; at++) {
      const element = lists[at];
      if (outside[element] <= 0) {
        degree[element] = 0;
        continue;
      }
      beyond += outside[element];
      hash += element;
      lists[kept++] = element;
    }
    const elementsEnd = kept;
    for (let at = direct; at < end; at++) {
      const other = lists[at];
      if (weight[other] === 0 || this.metBy[other] === pivot) continue;
      beyond += weight[other];
      hash += other;
      lists[kept++] = other;
    }
    // With no neighbour outside the clique, it can follow the pivot at no cost.
    if (beyond === 0 && !this.isHeld[variable]) return this.retire(variable);

    // There is room, since the list has lost the pivot or one of the pivot's elements.
    lists[kept] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.elementCount[variable] = elementsEnd + 1 - first;
    this.length[variable] = kept + 1 - first;
    degree[variable] = Math.min(degree[variable], beyond);
    const bucket = hash % weight.length;
    this.hash[variable] = bucket;
    this.nextWithHash[variable] = this.firstWithHash[bucket];
    this.firstWithHash[bucket] = variable;
  }

  /** Merges the clique members with equal lists among those that share this one's hash. */
  private mergeTwins(member: number): void {
    const { lists, start, length, weight, nextWithHash, nextMerged, listedBy } = this;
    if (weight[member] === 0) return;
    const head = this.firstWithHash[this.hash[member]];
    this.firstWithHash[this.hash[member]] = -1;
    for (let kept = head; kept >= 0 && nextWithHash[kept] >= 0; kept = nextWithHash[kept]) {
      if (weight[kept] === 0) continue;
      const mark = ++this.comparisons;
      for (let i = 0; i < length[kept]; i++) listedBy[lists[start[kept] + i]] = mark;
      for (let twin = nextWithHash[kept]; twin >= 0; twin = nextWithHash[twin]) {
        let isSame = weight[twin] > 0 && length[twin] === length[kept];
        isSame &&= this.isHeld[twin] === this.isHeld[kept];
        for (let i = 0; isSame && i < length[twin]; i++) {
          isSame = listedBy[lists[start[twin] + i]] === mark;
        }
        if (!isSame) continue;
        weight[kept] += weight[twin];
        weight[twin] = 0;
        const following = nextMerged[kept];
        nextMerged[kept] = nextMerged[twin];
        nextMerged[twin] = following;
      }
    }
  }

  /** Queues the clique's members by their new degrees, and returns the clique's weight. */
  private requeue(pivot: number): number {
    const { lists, weight, degree } = this;
    const first = this.start[pivot];
    let end = first;
    let total = 0;
    for (let at = first; at < first + this.length[pivot]; at++) {
      if (weight[lists[at]] === 0) continue;
      total += weight[lists[at]];
      lists[end++] = lists[at];
    }
    for (let at = first; at < end; at++) {
      const variable = lists[at];
      const own = weight[variable];
      const joined = total - own;
      degree[variable] = Math.min(degree[variable] + joined, this.remaining - own);
      if (!this.isHeld[variable]) this.queue.add(variable, degree[variable]);
    }
    this.length[pivot] = end - first;
    this.used = end;
    degree[pivot] = total;
    return total;
  }
}
