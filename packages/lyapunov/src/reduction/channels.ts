// A port is an entry of the symmetric P that some channel reads or writes. Ports are coordinates in
// the orthonormal basis E_aa and (E_ab + E_ba) / √2, so transposing a matrix on them gives its adjoint.
import type { SparseMatrix } from "@bilin/linalg";
import { Numbering, type Pair } from "@bilin/linalg/internal";
import { zeros } from "./vectors.js";

/** The map P ↦ N P Nᵀ of one channel, on the few ports that it touches. */
export interface PortChannel {
  readonly ports: Int32Array;
  /** M, row by row. */
  readonly block: Float64Array;
  /** Where its block begins when every channel's is laid end to end. */
  readonly offset: number;
  /** The square block of P that it reads, row by row, as positions in `ports`. */
  readonly reads: readonly number[];
}

/** One number for each unordered pair of states. */
export function pairKey(a: number, b: number): number {
  return a < b ? (b * (b + 1)) / 2 + a : (a * (a + 1)) / 2 + b;
}

/** The entry of P that a port's coordinate of 1 stands for. */
function entryPerCoordinate(a: number, b: number): number {
  return a === b ? 1 : Math.SQRT1_2;
}

/** The distinct rows (side 0) or columns (side 1) in which a channel has entries. */
export function statesOf({ entries }: SparseMatrix, side: 0 | 1): number[] {
  return [...new Set(entries.map((entry) => entry[side]))];
}

/** The number of ports of one channel. */
export function portsTouched(channel: SparseMatrix): number {
  const [written, read] = [statesOf(channel, 0), statesOf(channel, 1)];
  const both = written.length + read.length - new Set([...written, ...read]).size;
  const pairs = (states: number): number => (states * (states + 1)) / 2;
  return pairs(written.length) + pairs(read.length) - pairs(both);
}

/** The ports of the mean of x̄ x̄ᵀ over the operating points. */
export function meanSquare(
  ports: readonly Pair[],
  points: readonly (readonly number[])[] = [],
): Float64Array {
  return Float64Array.from(ports, ([a, b]) => {
    const sum = points.reduce((total, point) => total + point[a] * point[b], 0);
    return sum && sum / points.length / entryPerCoordinate(a, b);
  });
}

export function listPorts(channels: readonly SparseMatrix[]): Pair[] {
  const ports = new Map<number, Pair>();
  for (const channel of channels) {
    for (const states of [statesOf(channel, 0), statesOf(channel, 1)]) {
      for (const a of states) for (const b of states) if (a <= b) ports.set(pairKey(a, b), [a, b]);
    }
  }
  return [...ports.values()];
}

/** (N P Nᵀ)[r][s] = Σ N[r][c] P[c][e] N[s][e], written on the ports that `portOf` numbers. */
export function reduceChannels(
  channels: readonly SparseMatrix[],
  portOf: ReadonlyMap<number, number>,
): PortChannel[] {
  let end = 0;
  return channels.map((channel) => {
    const local = new Numbering<number>();
    const [, reads] = [statesOf(channel, 0), statesOf(channel, 1)].map((states) =>
      states.flatMap((a) => states.map((b) => local.of(pairKey(a, b)))),
    );
    const width = local.keys.length;
    const block = zeros(width * width);
    channel.entries.forEach((first) =>
      channel.entries.forEach((second) => {
        const written = local.of(pairKey(first[0], second[0]));
        const read = local.of(pairKey(first[1], second[1]));
        const scale =
          entryPerCoordinate(first[0], second[0]) * entryPerCoordinate(first[1], second[1]);
        block[written * width + read] += scale * (first[2] * second[2]);
      }),
    );
    const ports = new Int32Array(local.keys.map((key) => portOf.get(key) ?? -1));
    const offset = end;
    end += block.length;
    return { ports, block, reads, offset };
  });
}

/** The row and the column of K for each entry of each channel's block, laid end to end. */
export interface Cells {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export function listCells(channels: readonly PortChannel[]): Cells {
  const length = channels.reduce((sum, { block }) => sum + block.length, 0);
  const [rows, columns] = [new Int32Array(length), new Int32Array(length)];
  for (const { ports, offset } of channels) {
    for (let p = 0, at = offset; p < ports.length; p++) {
      for (let q = 0; q < ports.length; q++, at++) {
        rows[at] = ports[p];
        columns[at] = ports[q];
      }
    }
  }
  return { rows, columns };
}

/** yᵀ M z on a channel's ports. Another matrix of M's shape may stand in for it. */
export function throughChannel(
  { ports, block }: PortChannel,
  y: Float64Array,
  z: Float64Array,
  M: Float64Array = block,
): number {
  const width = ports.length;
  if (width === 3) {
    const a = z[ports[0]],
      b = z[ports[1]],
      c = z[ports[2]];
    return (
      y[ports[0]] * (M[0] * a + M[1] * b + M[2] * c) +
      y[ports[1]] * (M[3] * a + M[4] * b + M[5] * c) +
      y[ports[2]] * (M[6] * a + M[7] * b + M[8] * c)
    );
  }
  let sum = 0;
  for (let p = 0, at = 0; p < width; p++) {
    let row = 0;
    for (let q = 0; q < width; q++) row += M[at++] * z[ports[q]];
    sum += y[ports[p]] * row;
  }
  return sum;
}

/** |y|ᵀ |M| |z|: the size of the terms that cancel in `throughChannel`. */
export function sizeThroughChannel(
  { ports, block }: PortChannel,
  y: Float64Array,
  z: Float64Array,
): number {
  let sum = 0;
  for (let p = 0, at = 0; p < ports.length; p++) {
    for (let q = 0; q < ports.length; q++, at++)
      sum += Math.abs(y[ports[p]] * block[at] * z[ports[q]]);
  }
  return sum;
}

/**
 * Whether the block of P that a channel reads exceeds ½ I, given P on the channel's own ports.
 * The solution of x = I + K D x is at least I if the system is stable, and indefinite if not.
 */
export function readsPositive({ reads }: PortChannel, x: Float64Array): boolean {
  if (reads.length === 1) return x[reads[0]] > 0.5;
  if (reads.length === 4) {
    const first = x[reads[0]] - 0.5;
    return first > 0 && 2 * first * (x[reads[3]] - 0.5) > x[reads[1]] ** 2;
  }
  const n = Math.sqrt(reads.length);
  const P = reads.map((port, at) => (at % (n + 1) === 0 ? x[port] - 0.5 : x[port] * Math.SQRT1_2));
  for (let k = 0; k < n; k++) {
    const pivot = P[k * n + k];
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < n; i++) {
      for (let j = k + 1; j <= i; j++) P[i * n + j] -= (P[i * n + k] / pivot) * P[j * n + k];
    }
  }
  return true;
}
