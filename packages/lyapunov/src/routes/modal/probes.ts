// The kernel finds only squares: vᵀ R(u uᵀ) v. A port of two links a and b follows from the squares of a,
// b and a + b, since √2 P_ab = (P_(a+b) − P_a − P_b) / √2. So each port has one read and one write vector,
// its probes, and the same change of basis takes both sides from probes to ports.
import { addScaled, setScaled, type Block, type Entry, type SparseMatrix } from "@bilin/linalg";
import type { Pair } from "@bilin/linalg/internal";
import { listPorts, pairKey } from "../../reduction/channels.js";
import type { BilinearSystem } from "../../system/system.js";
import type { Links, SparseVector } from "./links.js";

/** The ports of a system's links. */
export class Probes {
  readonly links: Links;
  /** The pair of links of each port. */
  readonly ports: readonly Pair[];
  readonly portOf: ReadonlyMap<number, number>;
  /** The read vector and the write vector of each port, as rows. */
  readonly reads: SparseMatrix;
  readonly writes: SparseMatrix;
  /** Each port of two links, with the ports of either alone. */
  private readonly mixed: (readonly [port: number, first: number, second: number])[];

  /** Ports are sorted by the least `position` of a state that they write to. */
  constructor(system: BilinearSystem, links: Links, position: Int32Array) {
    this.links = links;
    const firsts = links.list.map(({ write }) =>
      write.states.reduce((least, state) => Math.min(least, position[state]), Infinity),
    );
    const firstOf = (pair: Pair): number => Math.min(firsts[pair[0]], firsts[pair[1]]);
    this.ports = listPorts(links.channels).sort((a, b) => firstOf(a) - firstOf(b));
    this.portOf = new Map(this.ports.map(([a, b], port) => [pairKey(a, b), port]));
    const alone = (link: number): number => this.portOf.get(pairKey(link, link)) ?? -1;
    this.mixed = this.ports.flatMap(([a, b], port) =>
      a === b ? [] : [[port, alone(a), alone(b)]],
    );
    const rowsOf = (vectors: readonly SparseVector[]): SparseMatrix => ({
      rows: this.ports.length,
      columns: system.size,
      entries: this.ports.flatMap((pair, port) =>
        [...new Set(pair)].flatMap((link) => {
          const { states, values } = vectors[link];
          return states.map((state, k): Entry => [port, state, values[k]]);
        }),
      ),
    });
    this.reads = rowsOf(this.links.list.map(({ read }) => read));
    this.writes = rowsOf(this.links.list.map(({ write }) => write));
  }

  /** Whether K is symmetric on a swing drift, where a push here moves there as much as the reverse. */
  get isReciprocal(): boolean {
    return this.mixed.length === 0 && this.links.areLines;
  }

  /** What each link reads from a state. */
  readings(state: readonly number[]): number[] {
    return this.links.list.map(({ read }) =>
      read.values.reduce((sum, value, k) => sum + value * state[read.states[k]], 0),
    );
  }

  /** Takes values on the probes to values on the ports, in place. */
  toPorts(values: Float64Array): Float64Array {
    for (const [port, a, b] of this.mixed) {
      values[port] = (values[port] - values[a] - values[b]) * Math.SQRT1_2;
    }
    return values;
  }

  /** `toPorts` on both sides of a row-major matrix. */
  matrixToPorts(K: Block): void {
    for (let row = 0; this.mixed.length > 0 && row < K.rows; row++) this.toPorts(K.row(row));
    for (const [port, a, b] of this.mixed) {
      for (const other of [a, b]) addScaled(K.workspace, K.row(port), -1, K.row(other));
      setScaled(K.workspace, K.row(port), Math.SQRT1_2, K.row(port));
    }
  }

  /** The factors on the squares of the write vectors that add up to a source given on the ports. */
  sourceOnProbes(source: Float64Array): Float64Array {
    const factors = source.slice();
    for (const [port, a, b] of this.mixed) {
      factors[port] *= Math.SQRT1_2;
      factors[a] -= factors[port];
      factors[b] -= factors[port];
    }
    return factors;
  }
}
