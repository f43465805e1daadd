// A link is a rank-one part of a channel, write · readᵀ: it reads one combination of the states, such as
// the difference of two angles, and pushes along another. A diffusive edge is one link. With the links
// in the place of states, the ports are the entries of Rᵀ P R that channels touch, where R holds the
// read vectors: one port for an edge, and no digits lost in P_ii + P_jj − 2 P_ij.
import type { Entry, SparseMatrix } from "@bilin/linalg";
import type { BilinearSystem, Swing } from "../../system/system.js";

/** A vector by its non-zero entries, in the order of their states. */
export interface SparseVector {
  readonly states: readonly number[];
  readonly values: readonly number[];
}

export interface Link {
  /** Of length 1, with a positive first entry. */
  readonly read: SparseVector;
  readonly write: SparseVector;
}

function scaled({ states, values }: SparseVector, factor: number): SparseVector {
  return { states, values: values.map((value) => value * factor) };
}

/** Whether two vectors on the same states agree but for rounding. */
function isClose(a: SparseVector, b: SparseVector): boolean {
  return a.values.every(
    (value, k) => Math.abs(value - b.values[k]) <= 8 * Number.EPSILON * Math.abs(value),
  );
}

/** The length of a vector whose states count `weights` times, with the sign of its first entry. */
function signedLength({ states, values }: SparseVector, weights?: readonly number[]): number {
  const length = values.reduce(
    (sum, value, k) => Math.hypot(sum, value * (weights?.[states[k]] ?? 1)),
    0,
  );
  return Math.sign(values[0]) * length;
}

/** A canonical matrix as a sum of links, one for each set of rows that are multiples of one another. */
function splitChannel({ entries }: SparseMatrix): Link[] {
  const rows = new Map<number, { states: number[]; values: number[] }>();
  for (const [i, j, value] of entries) {
    const row = rows.get(i) ?? { states: [], values: [] };
    row.states.push(j);
    row.values.push(value);
    rows.set(i, row);
  }
  const links = new Map<
    string,
    { read: SparseVector; write: { states: number[]; values: number[] } }[]
  >();
  for (const [state, row] of rows) {
    const length = signedLength(row);
    const read = scaled(row, 1 / length);
    const alike = links.get(String(read.states)) ?? [];
    links.set(String(read.states), alike);
    const link = alike.find((other) => isClose(other.read, read));
    link?.write.states.push(state);
    link?.write.values.push(length);
    if (!link) alike.push({ read, write: { states: [state], values: [length] } });
  }
  return [...links.values()].flat();
}

/** For each state of a swing system, the node that it belongs to and the force that changes it at rate 1. */
function forcesOf({ inertia, damping }: Swing): { nodes: number[]; forces: number[] } {
  const machines = inertia.flatMap((mass, node) => (mass > 0 ? [node] : []));
  return {
    nodes: [...inertia.map((mass, node) => (mass > 0 ? -1 : node)), ...machines],
    forces: [...damping, ...machines.map((node) => inertia[node])],
  };
}

/** The distinct links of a system's channels, numbered from 0. */
export class Links {
  /** Under swing, a write vector has length 1 as a force, which is what can make K symmetric. */
  readonly list: Link[] = [];
  /** Each channel as a diagonal matrix on the links. */
  readonly channels: SparseMatrix[];
  private readonly numbers = new Map<string, number[]>();
  private readonly mechanics?: ReturnType<typeof forcesOf>;

  constructor({ swing, channels }: BilinearSystem) {
    this.mechanics = swing && forcesOf(swing);
    this.channels = this.onLinks(channels, (link) => this.numberOf(link) ?? this.add(link)) ?? [];
  }

  /** Whether each link is like a line of a swing network: it pushes the nodes just as it reads their angles. */
  get areLines(): boolean {
    const { nodes = [], forces = [] } = this.mechanics ?? {};
    return this.list.every(({ read, write }) => {
      const pushes = new Map(
        write.states.map((state, k) => [nodes[state], write.values[k] * forces[state]]),
      );
      const force = { ...read, values: read.states.map((node) => pushes.get(node) ?? NaN) };
      return (
        pushes.size === read.states.length &&
        isClose(read, scaled(force, Math.sign(force.values[0])))
      );
    });
  }

  /** Other channels as diagonal matrices on these links. Undefined if one needs a link that is not here. */
  express(channels: readonly SparseMatrix[]): SparseMatrix[] | undefined {
    return this.onLinks(channels, (link) => this.numberOf(link));
  }

  private onLinks(
    channels: readonly SparseMatrix[],
    numberOf: (link: Link) => number | undefined,
  ): SparseMatrix[] | undefined {
    const diagonals: Entry[][] = [];
    for (const channel of channels) {
      const entries: Entry[] = [];
      for (const { read, write } of splitChannel(channel)) {
        const length = signedLength(write, this.mechanics?.forces);
        const number = numberOf({ read, write: scaled(write, 1 / length) });
        if (number === undefined) return undefined;
        entries.push([number, number, length]);
      }
      diagonals.push(entries);
    }
    return diagonals.map((entries) => ({
      rows: this.list.length,
      columns: this.list.length,
      entries,
    }));
  }

  private add(link: Link): number {
    const number = this.list.length;
    this.list.push(link);
    this.numbers.set(keyOf(link), [...(this.numbers.get(keyOf(link)) ?? []), number]);
    return number;
  }

  private numberOf(link: Link): number | undefined {
    return this.numbers.get(keyOf(link))?.find((number) => {
      const { read, write } = this.list[number];
      return isClose(read, link.read) && isClose(write, link.write);
    });
  }
}

function keyOf({ read, write }: Link): string {
  return `${String(read.states)}>${String(write.states)}`;
}
