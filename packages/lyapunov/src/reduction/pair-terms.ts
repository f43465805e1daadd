// A channel N of rank r reads only the r × r matrix Y = Lᵀ P L, where L Lᵀ = Nᵀ N. A diffusive edge has
// r = 1, so P_ii + P_jj − 2 P_ij is one number, whose terms cancel before any absolute value is taken.
import type { SparseMatrix } from "@bilin/linalg";
import type { PortChannel } from "./channels.js";
import type { PortEquations } from "./reduction.js";

/**
 * Some channels as each acts on the others. Each reads a small positive semidefinite matrix, whose lower
 * triangle, row by row, gives its numbers. With these channels exposed and no others, the numbers z solve
 * z = s + G z, and ρ is hᵀ z above its noise-free value. A channel's variance multiplies its columns.
 */
export interface PairTerms {
  /** Where the numbers of each channel begin, and then how many there are. */
  readonly offsets: Int32Array;
  /** [G s; hᵀ 0], row by row. */
  readonly matrix: Float64Array;
}

/** A column of N depends on those before it if they leave less than this share of its squared length. */
const DEPENDENT = 1e-14;

/** A vector on a channel's ports for each of its numbers, such that M = Σ write · readᵀ. */
interface Factors {
  readonly reads: Float64Array[];
  readonly writes: Float64Array[];
}

/** At most how many numbers a channel reads. */
export function numbersRead({ entries }: SparseMatrix): number {
  const [rows, columns] = [0, 1].map((side) => new Set(entries.map((entry) => entry[side])).size);
  const values = entries.map((entry) => entry[2]);
  const isSingular =
    rows === 2 &&
    columns === 2 &&
    Math.abs(values[0] * values[3] - values[1] * values[2]) <=
      DEPENDENT * Math.abs(values[0] * values[3]);
  const rank = isSingular ? 1 : Math.min(rows, columns);
  return (rank * (rank + 1)) / 2;
}

/** Nᵀ N on the states that a channel reads, from trace(N P Nᵀ) = ⟨Nᵀ N, P⟩. */
function gramOf({ ports, block, reads }: PortChannel, identity: Float64Array): number[][] {
  const size = Math.sqrt(reads.length);
  const traceBy = (q: number): number =>
    ports.reduce((sum, port, p) => sum + identity[port] * block[p * ports.length + q], 0);
  return Array.from({ length: size }, (_, a) =>
    Array.from(
      { length: size },
      (_, b) => traceBy(reads[a * size + b]) * (a === b ? 1 : Math.SQRT1_2),
    ),
  );
}

/** The columns of S with Sᵀ Q S = I, by Gram and Schmidt, and those of L = Q S. */
function orthonormalBasis(Q: readonly number[][]): { S: number[][]; L: number[][] } {
  const [S, L]: number[][][] = [[], []];
  Q.forEach((row, a) => {
    const s = row.map((_, b) => S.reduce((rest, u, j) => rest - L[j][a] * u[b], Number(a === b)));
    const l = row.map((entry, b) => L.reduce((rest, u) => rest - u[a] * u[b], entry));
    if (!(l[a] > DEPENDENT * row[a])) return;
    const length = Math.sqrt(l[a]);
    S.push(s.map((value) => value / length));
    L.push(l.map((value) => value / length));
  });
  return { S, L };
}

/** With N = N S Lᵀ, the channel maps P to N S Y Sᵀ Nᵀ. */
function factorChannel(channel: PortChannel, identity: Float64Array): Factors {
  const { ports, block, reads: places } = channel;
  const { S, L } = orthonormalBasis(gramOf(channel, identity));
  /** The ports of (u vᵀ + v uᵀ) / 2. */
  const onPorts = (u: readonly number[], v: readonly number[]): Float64Array => {
    const vector = new Float64Array(ports.length);
    places.forEach((port, at) => {
      const [a, b] = [Math.floor(at / u.length), at % u.length];
      vector[port] += u[a] * v[b] * (a === b ? 1 : Math.SQRT1_2);
    });
    return vector;
  };
  const factors: Factors = { reads: [], writes: [] };
  for (let a = 0; a < S.length; a++) {
    for (let b = 0; b <= a; b++) {
      const unit = onPorts(S[a], S[b]).map((value) => (a === b ? value : 2 * value));
      factors.reads.push(onPorts(L[a], L[b]));
      factors.writes.push(
        unit.map((_, p) => unit.reduce((sum, x, q) => sum + block[p * ports.length + q] * x, 0)),
      );
    }
  }
  return factors;
}

/** Sparse vectors on all ports, end to end. */
class PortVectors {
  readonly starts = [0];
  readonly ports: number[] = [];
  readonly values: number[] = [];

  add(ports: Int32Array, vector: Float64Array, factor: number): void {
    vector.forEach((value, p) => {
      if (value === 0) return;
      this.ports.push(ports[p]);
      this.values.push(factor * value);
    });
    this.starts.push(this.ports.length);
  }

  dot(index: number, x: Float64Array): number {
    const { starts, ports, values } = this;
    let sum = 0;
    for (let t = starts[index]; t < starts[index + 1]; t++) sum += values[t] * x[ports[t]];
    return sum;
  }
}

/** The pair terms of some of the equations' channels, each with `variance` times its own. */
export function pairTermsOf(
  { coupling, source, readout }: PortEquations,
  channels: readonly PortChannel[],
  variance: number,
): PairTerms {
  const [reads, writes] = [new PortVectors(), new PortVectors()];
  const offsets = new Int32Array(channels.length + 1);
  channels.forEach((channel, k) => {
    const factors = factorChannel(channel, coupling.identity);
    for (const read of factors.reads) reads.add(channel.ports, read, 1);
    for (const write of factors.writes) writes.add(channel.ports, write, variance);
    offsets[k + 1] = offsets[k] + factors.reads.length;
  });

  const size = offsets[channels.length];
  const matrix = new Float64Array((size + 1) ** 2);
  const heard = new Float64Array(coupling.size);
  for (let i = 0; i < size; i++) {
    heard.fill(0);
    for (let t = reads.starts[i]; t < reads.starts[i + 1]; t++) {
      const [row, factor] = [coupling.matrix.row(reads.ports[t]), reads.values[t]];
      for (let q = 0; q < heard.length; q++) heard[q] += factor * row[q];
    }
    for (let j = 0; j < size; j++) matrix[i * (size + 1) + j] = writes.dot(j, heard);
    matrix[i * (size + 1) + size] = reads.dot(i, source);
    matrix[size * (size + 1) + i] = writes.dot(i, readout);
  }
  return { offsets, matrix };
}
