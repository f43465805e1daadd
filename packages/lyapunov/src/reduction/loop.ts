import {
  addProduct,
  addScaled,
  addSymmetricProduct,
  Block,
  factorLu,
  factorLuInUnits,
  largestEntry,
  solveLu,
  type Entry,
  type LuFactors,
} from "@bilin/linalg";
import {
  applySeries,
  gmresSteps,
  identityLessProduct,
  seriesFactor,
  withoutPauses,
} from "@bilin/linalg/internal";
import { scopedSteps, towards } from "../support/steps.js";
import { pairKey } from "./channels.js";
import type { Reduction } from "./reduction.js";

/** D = Σ weight_k U_k M_k U_kᵀ, as entries that add. */
export function noiseEntries({ channels }: Reduction, weights: Float64Array): Entry[] {
  const entries: Entry[] = [];
  channels.forEach(({ ports, block }, k) => {
    for (let at = 0; weights[k] !== 0 && at < block.length; at++) {
      const q = at % ports.length;
      if (block[at] === 0) continue;
      entries.push([ports[(at - q) / ports.length], ports[q], weights[k] * block[at]]);
    }
  });
  return entries;
}

/** The size of each port, if noise that flows one way spreads the probe over many decades. */
export function unitsOf(
  { layout, symmetric }: Reduction,
  probe: Float64Array,
): Float64Array | undefined {
  const largest = symmetric ? 0 : largestEntry(probe);
  if (!layout || !(largest > 1e4 && largest < Infinity)) return undefined;
  const root = (state: number): number =>
    Math.sqrt(Math.max(1, Math.abs(probe[layout.portOf.get(pairKey(state, state)) ?? 0])));
  return Float64Array.from(layout.ports, ([a, b]) => root(a) * root(b));
}

/** The feedback K D from the ports through the channels and the drift to the ports again. */
export class Loop {
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;

  constructor(
    private readonly reduction: Reduction,
    private readonly entries: readonly Entry[],
    private readonly K: Block = reduction.coupling.matrix,
  ) {
    this.rows = new Int32Array(entries.map((entry) => entry[0]));
    this.columns = new Int32Array(entries.map((entry) => entry[1]));
    this.values = new Float64Array(entries.map((entry) => entry[2]));
  }

  /** Adds D x to y, or Dᵀ x for the `adjoint`. */
  addNoise(y: Float64Array, x: Float64Array, adjoint = false): Float64Array {
    const { values } = this;
    const to = adjoint ? this.columns : this.rows;
    const from = adjoint ? this.rows : this.columns;
    for (let e = 0; e < values.length; e++) y[to[e]] += values[e] * x[from[e]];
    return y;
  }

  /** Adds factor · K D x, or factor · Kᵀ Dᵀ x, for each row x of `vectors`, which may be `products`. */
  add(products: Block, factor: number, vectors: Block, adjoint = false): void {
    const { K, reduction } = this;
    reduction.work += Math.max(vectors.rows, 2) * K.rows ** 2;
    K.workspace.scoped(() => {
      const noise = Block.zeros(K.workspace, vectors.rows, K.rows);
      for (let i = 0; i < noise.rows; i++) this.addNoise(noise.row(i), vectors.row(i), adjoint);
      const { symmetric } = reduction.coupling;
      if (symmetric && noise.rows === 1)
        addSymmetricProduct(products.row(0), K, noise.data, factor);
      else addProduct(products, noise, adjoint && !symmetric ? K : K.transposed, factor);
    });
  }

  /**
   * Solves x = b + K D x in place for each row b. GMRES is preconditioned by the same equation with
   * only the large entries of K. False if factoring would be cheaper. Yields the share done.
   */
  iterate(sides: Block, adjoint: boolean, tolerance: number): Generator<number, boolean> {
    return towards(
      tolerance,
      scopedSteps(this.K.workspace, this.runGmres(sides, adjoint, tolerance)),
    );
  }

  /**
   * The factors of I − K D, with the lifetime of `Workspace.allocate`. Undefined if it is singular.
   * `units` keep pivoting from mixing large ports into small ones.
   */
  factor(units: Float64Array | undefined): LuFactors | undefined {
    this.reduction.work += this.K.rows ** 3 / 3;
    const target = identityLessProduct(this.K, this.entries);
    return units ? factorLuInUnits(target, units) : factorLu(target);
  }

  /**
   * Solves x = b + K D x, or its `adjoint`, for each row b. Pivoting mixes large ports into small ones,
   * so where noise flows one way, the solution is refined against its residual.
   */
  solve(factors: LuFactors, sides: Block, adjoint: boolean): Float64Array[] {
    const { workspace, rows, columns } = sides;
    const solutions = Block.zeros(workspace, rows, columns);
    const [step, inner] = [sides.copy(), sides.copy()];
    for (let round = 0; round < (this.reduction.symmetric ? 1 : 3); round++) {
      if (round > 0) {
        addScaled(workspace, step.assign(sides).data, -1, solutions.data);
        this.add(step, 1, solutions, adjoint);
      }
      if (adjoint) {
        // (I − Kᵀ Dᵀ)⁻¹ = I + Kᵀ (I − K D)⁻ᵀ Dᵀ.
        for (let i = 0; i < rows; i++) this.addNoise(inner.row(i).fill(0), step.row(i), true);
        solveLu(factors, inner.transposed, true);
        addProduct(step, inner, this.K);
      } else solveLu(factors, step.transposed);
      addScaled(workspace, solutions.data, 1, step.data);
    }
    return Array.from({ length: rows }, (_, i) => solutions.row(i).slice());
  }

  private *runGmres(sides: Block, adjoint: boolean, tolerance: number): Generator<number, boolean> {
    const { workspace, rows: size } = this.K;
    const near = this.reduction.coupling.nearField(adjoint);
    const noise = seriesFactor(workspace, size, this.entries, adjoint);
    const apply = withoutPauses((vectors: Block, products: Block) => {
      applySeries(products.assign(vectors), near, noise);
      this.add(products, -1, products, adjoint);
    });
    const iterations = Math.max(40, Math.ceil(size / Math.max(8, sides.rows)));
    if (!(yield* gmresSteps(apply, sides, { tolerance, iterations, restart: 120 }))) return false;
    const solutions = sides.copy();
    applySeries(solutions, near, noise);
    sides.assign(solutions);
    return true;
  }
}
