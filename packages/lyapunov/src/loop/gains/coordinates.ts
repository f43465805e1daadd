// Each channel's weighted map is written as P C Qᵀ, with as few columns in P and Q as its rank: one for a
// diffusive edge, and three at most. In those *coordinates* the response is K̂ = Qᵀ K P and the noise is
// the block diagonal of the cores C. Each core has a size near 1, so an entry of K̂ is a share of feedback,
// whatever the units.
import { Block, largestEntry, type Workspace } from "@bilin/linalg";
import { Numbering, type Pair } from "@bilin/linalg/internal";
import type { Response } from "../../contract/response.js";
import type { PortChannel } from "../../reduction/channels.js";
import { addTo, inner, lengthOf, scaleBy } from "../../support/vectors.js";
import type { Noise } from "../noise.js";

/** A column of P or of Q: its few ports, and its entries there. */
interface Column {
  readonly ports: readonly number[];
  readonly values: readonly number[];
}

/** A channel in the form that `effect` takes. Its `ports` are coordinates, and its `block` is its core. */
export interface CoreChannel extends PortChannel {
  readonly channel: number;
}

/** An orthonormal basis of what some vectors span beyond rounding. */
function basisOf(vectors: readonly Float64Array[]): Float64Array[] {
  const longest = Math.max(...vectors.map(lengthOf));
  const basis: Float64Array[] = [];
  for (const vector of vectors) {
    const rest = vector.slice();
    for (const known of basis) addTo(rest, -inner(known, rest), known);
    if (lengthOf(rest) > 1e-13 * longest) basis.push(scaleBy(rest, 1 / lengthOf(rest)));
  }
  return basis;
}

function read({ ports, values }: Column, vector: Float64Array, offset = 0): number {
  let sum = 0;
  for (let i = 0; i < ports.length; i++) sum += values[i] * vector[offset + ports[i]];
  return sum;
}

export class Coordinates {
  /** The exposed channels that have any effect. */
  readonly channels: CoreChannel[] = [];
  /** The columns of P, and those of Q. */
  private readonly writes: Column[] = [];
  private readonly reads: Column[] = [];

  private constructor(private readonly response: Response) {}

  /** Undefined if an exposed channel has more than two states, or a rank that rounding hides. */
  static of(response: Response, noise: Noise, weights: Float64Array): Coordinates | undefined {
    const coordinates = new Coordinates(response);
    const fits = weights.every((weight, k) => weight === 0 || coordinates.add(noise, k, weight));
    return fits ? coordinates : undefined;
  }

  get size(): number {
    return this.writes.length;
  }

  /** Qᵀ z, or Pᵀ y for the `adjoint`. */
  project(vector: Float64Array, adjoint = false): Float64Array {
    const columns = adjoint ? this.writes : this.reads;
    const projected = new Float64Array(columns.length);
    for (let i = 0; i < columns.length; i++) projected[i] = read(columns[i], vector);
    return projected;
  }

  /** K̂ x, or K̂ᵀ x for the `adjoint`. */
  apply(x: Float64Array, adjoint: boolean): Float64Array {
    const { response } = this;
    const vector = new Float64Array(response.ports.size);
    (adjoint ? this.reads : this.writes).forEach(({ ports, values }, coordinate) => {
      for (let i = 0; i < ports.length; i++) vector[ports[i]] += values[i] * x[coordinate];
    });
    return this.project(response.apply(vector, "full", adjoint, vector), adjoint);
  }

  /** K̂ on some coordinates, with the lifetime of `Workspace.allocate`. */
  block(workspace: Workspace, coordinates: readonly number[]): Block {
    const { ports: layout } = this.response;
    const places = new Numbering<number>();
    const [writes, reads] = [this.writes, this.reads].map((columns) =>
      coordinates.map((coordinate): Column => {
        const { ports, values } = columns[coordinate];
        return { ports: ports.map((port) => places.of(port)), values };
      }),
    );
    const pairs = places.keys.map((port): Pair => [layout.first[port], layout.second[port]]);
    const K = this.response.block(pairs);
    const block = Block.zeros(workspace, coordinates.length, coordinates.length);
    reads.forEach(({ ports, values }, i) => {
      const row = block.row(i);
      for (let p = 0; p < ports.length; p++) {
        const offset = ports[p] * pairs.length;
        for (let j = 0; j < row.length; j++) row[j] += values[p] * read(writes[j], K, offset);
      }
    });
    return block;
  }

  private add(noise: Noise, channel: number, weight: number): boolean {
    const M = noise.ownMap(channel, weight);
    if (!M) return false;
    const rows = [0, 1, 2].map((p) => M.slice(3 * p, 3 * p + 3));
    const columns = rows.map((_, q) => Float64Array.from(rows, (row) => row[q]));
    const [P, Q] = [basisOf(columns), basisOf(rows)];
    if (P.length !== Q.length) return false;
    if (P.length === 0) return true;

    const images = Q.map((q) => Float64Array.from(rows, (row) => inner(row, q)));
    const core = Float64Array.from(P.flatMap((p) => images.map((image) => inner(p, image))));
    const size = largestEntry(core);
    const columnOf = (vector: Float64Array): Column => {
      const filled = [0, 1, 2].filter((p) => vector[p] !== 0);
      return {
        ports: filled.map((p) => noise.triples[3 * channel + p]),
        values: filled.map((p) => vector[p] * Math.sqrt(size)),
      };
    };
    const ports = Int32Array.from(P, (_, i) => this.size + i);
    this.channels.push({ channel, ports, block: scaleBy(core, 1 / size), offset: 0, reads: [] });
    this.writes.push(...P.map(columnOf));
    this.reads.push(...Q.map(columnOf));
    return true;
  }
}
