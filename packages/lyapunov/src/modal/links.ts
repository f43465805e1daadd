// A link is a rank-one part of a channel, write · readᵀ: it reads one combination of the states, such as
// the difference of two angles, and pushes along another. A diffusive edge is one link. With the links
// in the place of states, the ports are the entries of Rᵀ P R that channels touch, where R holds the
// read vectors: one port for an edge, and no digits lost in P_ii + P_jj − 2 P_ij.
import type { Entry, SparseMatrix } from "@bilin/linalg";
import type { BilinearSystem } from "../system.js";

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

/**
 * The force that changes each state of a swing system at rate 1. A line pushes with forces that mirror
 * what it reads, so write vectors that have length 1 as forces make K symmetric.
 */
function forcePerRate({ swing }: BilinearSystem): number[] | undefined {
  return swing && [...swing.damping, ...swing.inertia.filter((mass) => mass > 0)];
}

/** The distinct links of a system's channels, numbered from 0. */
export class Links {
  readonly list: Link[] = [];
  private readonly numbers = new Map<string, number[]>();
  private readonly weights?: readonly number[];

  constructor(system: BilinearSystem) {
    this.weights = forcePerRate(system);
    for (const link of system.channels.flatMap(splitChannel)) {
      const unit = this.normalized(link);
      if (this.numberOf(unit) !== undefined) continue;
      this.numbers.set(keyOf(unit), [...(this.numbers.get(keyOf(unit)) ?? []), this.list.length]);
      this.list.push(unit);
    }
  }

  /** Each channel as a diagonal matrix on the links. Undefined if one needs a link that is not here. */
  express(channels: readonly SparseMatrix[]): SparseMatrix[] | undefined {
    const { length } = this.list;
    const expressed: SparseMatrix[] = [];
    for (const channel of channels) {
      const entries: Entry[] = [];
      for (const link of splitChannel(channel)) {
        const number = this.numberOf(this.normalized(link));
        if (number === undefined) return undefined;
        entries.push([number, number, signedLength(link.write, this.weights)]);
      }
      expressed.push({ rows: length, columns: length, entries });
    }
    return expressed;
  }

  private normalized({ read, write }: Link): Link {
    return { read, write: scaled(write, 1 / signedLength(write, this.weights)) };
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
