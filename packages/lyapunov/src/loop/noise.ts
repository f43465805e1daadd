import type { SparseMatrix } from "@bilin/linalg";
import { TermKernel, type Terms } from "@bilin/linalg/internal";
import type { Ports, Response } from "../contract/response.js";
import { endsOf } from "../system/structure.js";

/** Terms of a channel with up to this many entries are merged where they join the same ports. */
const MOST_MERGED = 4;

/** The most terms that D may have. */
const MOST_TERMS = 5e7;

/** Each pair of entries within a channel is a term. */
function countTerms(channels: readonly SparseMatrix[]): number {
  return channels.reduce(
    (sum, { entries }) => sum + (entries.length * (entries.length + 1)) / 2,
    0,
  );
}

/** Why the loop cannot take these channels, as a clause. Undefined if it can. */
export function refusalOfNoise(channels: readonly SparseMatrix[]): string | undefined {
  return countTerms(channels) > MOST_TERMS ? "its channels have too many entries" : undefined;
}

function isSymmetric({ entries }: SparseMatrix): boolean {
  if (entries.length > MOST_MERGED) {
    const values = new Map(entries.map(([i, j, value]) => [`${i},${j}`, value]));
    return entries.every(([i, j, value]) => values.get(`${j},${i}`) === value);
  }
  return entries.every((a) => entries.some((b) => a[0] === b[1] && a[1] === b[0] && a[2] === b[2]));
}

/**
 * The maps P ↦ N_k P N_kᵀ on the ports, in flat arrays, since there may be millions. Term t of a channel
 * adds `values[t]` times the port `reads[t]` to the port `writes[t]`. D is their sum, with weights.
 */
export class Noise {
  /** The number of channels. */
  readonly size: number;
  readonly symmetric: boolean;
  /** Where each channel's terms begin. */
  readonly starts: Int32Array;
  readonly writes: Int32Array;
  readonly reads: Int32Array;
  readonly values: Float64Array;
  /** For each channel on the states a and b, the ports (a, a), (b, b) and (a, b); −1 for a wider one. */
  readonly triples: Int32Array;
  /** All terms in the order of the ports that they write, in which a product reads memory nearly in sequence. */
  private readonly sorted: Terms;
  private readonly layout: Ports;
  private readonly kernel: TermKernel;

  constructor(
    readonly channels: readonly SparseMatrix[],
    { ports: layout, workspace }: Response,
  ) {
    this.layout = layout;
    this.kernel = TermKernel.of(workspace);
    const most = countTerms(channels);
    this.size = channels.length;
    this.symmetric = channels.every(isSymmetric);
    this.starts = new Int32Array(channels.length + 1);
    this.writes = new Int32Array(most);
    this.reads = new Int32Array(most);
    this.values = new Float64Array(most);
    this.triples = new Int32Array(3 * channels.length).fill(-1);
    channels.forEach((channel, k) => {
      this.addTerms(channel, k);
      const ends = endsOf(channel);
      if (!ends) return;
      const across = layout.portAt(ends[0], ends[1]);
      this.triples[3 * k] = layout.portAt(layout.first[across], layout.first[across]);
      this.triples[3 * k + 1] = layout.portAt(layout.second[across], layout.second[across]);
      this.triples[3 * k + 2] = across;
    });
    this.sorted = this.sortTerms();
  }

  /** D x, or Dᵀ x for the `adjoint`. */
  apply(
    weights: Float64Array,
    x: Float64Array,
    adjoint = false,
    result: Float64Array = new Float64Array(x.length),
  ): Float64Array {
    return this.kernel.apply(this.sorted, weights, x, adjoint, result);
  }

  /** yᵀ M_k z. It is 0 or more for the ports of positive semidefinite matrices, and is kept so. */
  through(k: number, y: Float64Array, z: Float64Array): number {
    const { starts, writes, reads, values } = this;
    let sum = 0;
    for (let t = starts[k]; t < starts[k + 1]; t++) sum += y[writes[t]] * values[t] * z[reads[t]];
    return Math.max(0, sum);
  }

  /** yᵀ M_k z for every channel. */
  throughEach(y: Float64Array, z: Float64Array): Float64Array {
    const sums = new Float64Array(this.size);
    for (let k = 0; k < sums.length; k++) sums[k] = this.through(k, y, z);
    return sums;
  }

  /** Which of its channel's three ports this is. */
  placeOf(k: number, port: number): number {
    const { triples } = this;
    if (port === triples[3 * k]) return 0;
    return port === triples[3 * k + 1] ? 1 : 2;
  }

  /** weight · M_k on the channel's three ports, row by row, in `M`. Undefined for a wide channel. */
  ownMap(
    k: number,
    weight: number,
    M: Float64Array = new Float64Array(9),
  ): Float64Array | undefined {
    const { starts, writes, reads, values, triples } = this;
    if (triples[3 * k] < 0) return undefined;
    for (let at = 0; at < 9; at++) M[at] = 0;
    for (let t = starts[k]; t < starts[k + 1]; t++) {
      M[3 * this.placeOf(k, writes[t]) + this.placeOf(k, reads[t])] += weight * values[t];
    }
    return M;
  }

  private sortTerms(): Terms {
    const { starts, writes, reads, values } = this;
    const count = starts[this.size];
    const next = new Int32Array(this.layout.size + 1);
    for (let t = 0; t < count; t++) next[writes[t] + 1]++;
    for (let port = 0; port < this.layout.size; port++) next[port + 1] += next[port];
    const sorted = {
      writes: new Int32Array(count),
      reads: new Int32Array(count),
      channels: new Int32Array(count),
      values: new Float64Array(count),
    };
    for (let k = 0; k < this.size; k++) {
      for (let t = starts[k]; t < starts[k + 1]; t++) {
        const at = next[writes[t]]++;
        sorted.writes[at] = writes[t];
        sorted.reads[at] = reads[t];
        sorted.channels[at] = k;
        sorted.values[at] = values[t];
      }
    }
    return sorted;
  }

  /** (N P Nᵀ)[r][s] = Σ N[r][c] P[c][e] N[s][e], over pairs of entries. */
  private addTerms({ entries }: SparseMatrix, k: number): void {
    const { layout, starts, writes, reads, values } = this;
    let end = starts[k];
    for (let e = 0; e < entries.length; e++) {
      for (let f = 0; f <= e; f++) {
        const written = layout.portAt(entries[e][0], entries[f][0]);
        const read = layout.portAt(entries[e][1], entries[f][1]);
        const scale = layout.entryPerCoordinate[written] * layout.entryPerCoordinate[read];
        let t = entries.length > MOST_MERGED ? end : starts[k];
        while (t < end && (writes[t] !== written || reads[t] !== read)) t++;
        end = Math.max(end, t + 1);
        writes[t] = written;
        reads[t] = read;
        values[t] += (e === f ? 1 : 2) * scale * entries[e][2] * entries[f][2];
      }
    }
    starts[k + 1] = end;
  }
}
