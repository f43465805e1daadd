import {
  transposeOperator,
  transposeSparse,
  type Entry,
  type SparseMatrix,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import type { BilinearSystem } from "../../system/system.js";
import { congruence, times, WideMatrix } from "./wide.js";

/** A channel N without its empty rows and columns. */
class WideChannel {
  private readonly rows: number[];
  private readonly columns: number[];
  private readonly block: SparsePlusRankOne;

  constructor({ entries }: SparseMatrix) {
    this.rows = [...new Set(entries.map((entry) => entry[0]))];
    this.columns = [...new Set(entries.map((entry) => entry[1]))];
    const { rows, columns } = this;
    const local = entries.map(([i, j, value]): Entry => [
      rows.indexOf(i),
      columns.indexOf(j),
      value,
    ]);
    this.block = { sparse: { rows: rows.length, columns: columns.length, entries: local } };
  }

  get cost(): number {
    const { rows, columns, entries } = this.block.sparse;
    return entries.length * (rows + columns);
  }

  /** Y += weight · N X Nᵀ. */
  addTo(Y: WideMatrix, X: WideMatrix, weight: number): void {
    Y.addPart(this.rows, congruence(this.block, X.part(this.columns)), weight);
  }

  /** ⟨Q, N P Nᵀ⟩. */
  pairing(Q: WideMatrix, P: WideMatrix): number {
    return Q.part(this.rows).dot(congruence(this.block, P.part(this.columns)));
  }

  /** ⟨|Q|, |N| |P| |N|ᵀ⟩: the size of what cancels in `pairing`. */
  pairingSize(Q: WideMatrix, P: WideMatrix): number {
    const { sparse } = this.block;
    const entries = sparse.entries.map(([i, j, value]): Entry => [i, j, Math.abs(value)]);
    const size = congruence({ sparse: { ...sparse, entries } }, P.part(this.columns).absolute());
    return size.absoluteDot(Q.part(this.rows));
  }
}

/** The left side of a system's Lyapunov equation, or of its dual, in 32 digits. Matrices are symmetric. */
export class WideOperator {
  readonly channels: readonly WideChannel[];
  /** Wide multiply-adds for one residual. */
  readonly cost: number;
  private readonly drift: SparsePlusRankOne;
  private readonly isDiscrete: boolean;

  constructor(
    { size, drift, channels, time }: Pick<BilinearSystem, "size" | "drift" | "channels" | "time">,
    readonly transposed = false,
  ) {
    const { sparse, rankOne } = transposed ? transposeOperator(drift) : drift;
    const remainders = drift.diagonalRemainder?.map((value, i): Entry => [i, i, value]) ?? [];
    this.drift = { sparse: { ...sparse, entries: sparse.entries.concat(remainders) }, rankOne };
    this.channels = channels.map((N) => new WideChannel(transposed ? transposeSparse(N) : N));
    this.isDiscrete = time === "discrete";
    this.cost = this.channels.reduce((sum, N) => sum + N.cost, size * sparse.entries.length);
  }

  /** Y += Π(X) = Σ w_k N_k X N_kᵀ. Returns Y. */
  addNoise(Y: WideMatrix, X: WideMatrix, weights: Float64Array): WideMatrix {
    weights.forEach((weight, k) => {
      if (weight !== 0) this.channels[k].addTo(Y, X, weight);
    });
    return Y;
  }

  /** N0 X + X N0ᵀ + Π(X) + source. Discrete time adds N0 X N0ᵀ. */
  residual(X: WideMatrix, source: WideMatrix, weights: Float64Array): WideMatrix {
    const half = times(this.drift, X);
    const mirrored = half.transposed();
    if (this.isDiscrete) half.add(times(this.drift, mirrored));
    return this.addNoise(half.add(mirrored).add(source), X, weights);
  }
}
