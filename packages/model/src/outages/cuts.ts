// Which failures cut the network. Each link outside a spanning forest gets random bits, and each link of the
// forest the exclusive or of those whose cycles pass through it. A set of links is then a cut just where
// their labels cancel (Pritchard and Thurimella, 2011). Direction is ignored.
import { rowsOf } from "../columns.js";
import { componentRoots } from "../components.js";
import type { NamedSystem } from "../types.js";
import { totalRating } from "../grid/dispatch.js";
import type { Network, NetworkNode } from "../network.js";
import type { Circuit, Island } from "./types.js";

/** A false cut has a chance of 2 to the power of minus this. */
const SPARE_BITS = 96;

/** Random bits, the same on every call. A generator that is linear in its bits would not do. */
function randomBits(count: number): () => bigint {
  const words = Math.ceil(count / 32);
  let state = 0;
  return () => {
    let bits = 0n;
    for (let word = 0; word < words; word++) {
      state = (state + 0x9e3779b9) | 0;
      let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
      mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
      bits = (bits << 32n) | BigInt((mixed ^ (mixed >>> 15)) >>> 0);
    }
    return bits;
  };
}

/** A basis of `start` and `labels` together, under exclusive or. Each member lacks the top bit of those before it. */
function basisOf(labels: readonly bigint[], start: readonly bigint[] = []): bigint[] {
  const basis = [...start];
  for (const label of labels) {
    const reduced = basis.reduce(
      (left, member) => ((left ^ member) < left ? left ^ member : left),
      label,
    );
    if (reduced !== 0n) basis.push(reduced);
  }
  return basis;
}

/** Some nodes, with their load and their generators' ratings on a grid. */
interface Part {
  nodes: number;
  load: number;
  capacity: number;
}

function partOf({ bus }: NetworkNode): Part {
  return { nodes: 1, load: bus?.load ?? 0, capacity: bus ? totalRating(bus) : 0 };
}

function addPart(sum: Part, part: Part, sign = 1): Part {
  sum.nodes += sign * part.nodes;
  sum.load += sign * part.load;
  sum.capacity += sign * part.capacity;
  return sum;
}

/** The main part of a split network is the one that can generate most, or else the one with most nodes. */
function outweighs(a: Part, b: Part): boolean {
  const isTied = Math.abs(a.capacity - b.capacity) <= 1e-9 * (a.capacity + b.capacity);
  return isTied ? a.nodes > b.nodes : a.capacity > b.capacity;
}

/** Failures of which every two cut the network together. */
export type CutClass = readonly number[];

export class Cuts {
  /** By edge and row. A link that joins nothing has a label of its own, like any on a cycle. */
  private readonly labels: bigint[][];
  /** The forest: each node's link to its parent, and the nodes in an order with parents first. */
  private readonly parentLink: (Circuit | undefined)[];
  private readonly order: number[] = [];
  /** For each node, what lies at it and below it, and the root above it. */
  private readonly below: (Part & { root: number })[];

  /** `mostLinks` is the most that one failure takes down. */
  constructor(
    private readonly network: Network,
    mostLinks: number,
  ) {
    const { nodes, edges } = network;
    const next = randomBits(SPARE_BITS + 2 * mostLinks);
    this.labels = edges.map((edge) => rowsOf(edge).map(next));
    this.parentLink = nodes.map(() => undefined);
    this.below = nodes.map((node, root) => ({ ...partOf(node), root }));
    const linksAt = nodes.map((): Circuit[] => []);
    edges.forEach((joined, edge) => {
      rowsOf(joined).forEach(({ weight }, row) => {
        if (weight === 0 || joined.source === joined.target) return;
        for (const end of [joined.source, joined.target]) linksAt[end].push({ edge, row });
      });
    });
    this.growForest(linksAt);
    // The labels at every node cancel, which fixes those of the forest from the leaves up.
    for (const node of this.order.toReversed()) {
      const link = this.parentLink[node];
      if (!link) continue;
      const sum = linksAt[node].reduce((all, other) => all ^ this.labelOf(other), 0n);
      this.labels[link.edge][link.row] ^= sum;
      addPart(this.below[this.otherEnd(link, node)], this.below[node]);
    }
  }

  splits(circuits: readonly Circuit[]): boolean {
    return this.basisFor(circuits).length < circuits.length;
  }

  /** The failures that make a cut together which neither makes alone. Pairs with a group are classes of two. */
  classesAmong(failures: readonly (readonly Circuit[])[]): CutClass[] {
    const bases = failures.map((circuits) => this.basisFor(circuits));
    const byLabel = new Map<bigint, number[]>();
    const withGroups: CutClass[] = [];
    bases.forEach((basis, k) => {
      if (basis.length === 1) {
        if (!byLabel.has(basis[0])) byLabel.set(basis[0], []);
        byLabel.get(basis[0])!.push(k);
      }
      if (basis.length <= 1) return;
      bases.forEach((other, l) => {
        if (other.length > 1 && l >= k) return;
        if (basisOf(other, basis).length < basis.length + other.length) withGroups.push([l, k]);
      });
    });
    return [...byLabel.values(), ...withGroups].filter(({ length }) => length > 1);
  }

  /** What some links that split the network cut off from its main part. `flows` are by edge. */
  islandOf(circuits: readonly Circuit[], flows: NamedSystem["flows"]): Island {
    const edges = [...new Set(circuits.map(({ edge }) => edge))];
    const { nodes, load, inflow } =
      circuits.length === 1 ? this.beyondBridge(circuits[0], flows) : this.beyondAll(edges, flows);
    return { nodes, ...(flows && { power: Math.abs(inflow) }), ...(this.network.grid && { load }) };
  }

  private beyondBridge({ edge }: Circuit, flows: NamedSystem["flows"]): Cutoff {
    const { source, target } = this.network.edges[edge];
    const part = this.below[this.parentLink[source]?.edge === edge ? source : target];
    const whole = this.below[part.root];
    const inflow = flows?.[edge] ?? 0;
    const rest = addPart({ ...whole }, part, -1);
    return { ...(outweighs(part, rest) ? rest : part), inflow };
  }

  private beyondAll(lost: readonly number[], flows: NamedSystem["flows"]): Cutoff {
    const { nodes, edges } = this.network;
    const left = edges.filter(({ weight }, edge) => weight !== 0 && !lost.includes(edge));
    const roots = componentRoots(nodes.length, left);
    const parts = nodes.map((): Part => ({ nodes: 0, load: 0, capacity: 0 }));
    nodes.forEach((node, at) => addPart(parts[roots[at]], partOf(node)));
    const main = parts.reduce(
      (best, part, root) => (outweighs(part, parts[best]) ? root : best),
      0,
    );
    const apart = (node: number): number => Number(roots[node] !== main);
    const direction = (edge: number): number =>
      apart(edges[edge].target) - apart(edges[edge].source);
    return {
      nodes: nodes.length - parts[main].nodes,
      load: nodes.reduce((sum, { bus }, node) => sum + apart(node) * (bus?.load ?? 0), 0),
      inflow: lost.reduce((sum, edge) => sum + direction(edge) * (flows?.[edge] ?? 0), 0),
    };
  }

  private labelOf({ edge, row }: Circuit): bigint {
    return this.labels[edge][row];
  }

  private basisFor(circuits: readonly Circuit[]): bigint[] {
    return basisOf(circuits.map((circuit) => this.labelOf(circuit)));
  }

  private otherEnd({ edge }: Circuit, node: number): number {
    const { source, target } = this.network.edges[edge];
    return source + target - node;
  }

  /** Breadth first. */
  private growForest(linksAt: readonly (readonly Circuit[])[]): void {
    const { order, parentLink, below } = this;
    const isReached = new Uint8Array(linksAt.length);
    for (let root = 0, at = 0; root < linksAt.length; root++) {
      if (isReached[root]) continue;
      isReached[root] = 1;
      for (order.push(root); at < order.length; at++) {
        for (const link of linksAt[order[at]]) {
          const node = this.otherEnd(link, order[at]);
          if (isReached[node]) continue;
          isReached[node] = 1;
          parentLink[node] = link;
          below[node].root = root;
          order.push(node);
        }
      }
    }
  }
}

interface Cutoff {
  readonly nodes: number;
  readonly load: number;
  readonly inflow: number;
}
