import {
  addProduct,
  Block,
  ConvergenceError,
  finish,
  InputError,
  solveLu,
  solveLuLower,
} from "@bilin/linalg";
import type { Progress } from "../support/run-options.js";
import { batchesOf, exposeBatch } from "./batches.js";
import { MOST_DIRECT } from "./coupling.js";
import { Loop, noiseEntries, unitsOf } from "./loop.js";
import type { Reduction } from "./reduction.js";
import { zeros } from "./vectors.js";

/** One line of T by GMRES costs about this share of all of T, times the number of ports. */
const LINE_COST = 10;
const LINE_TOLERANCE = 1e-12;
const BATCH = 48;
/** With fewer ports, all of T takes too little time to need pauses. */
const LEAST_STEPWISE = 500;

/**
 * T = (I − K D)⁻¹ K at one stable set of weights. It solves for single columns and rows until that
 * has cost as much as all of T would, and then holds all of T. A symmetric T keeps its lower half.
 */
export class Resolvent {
  private readonly solved = [new Map<number, Float64Array>(), new Map<number, Float64Array>()];
  private readonly isCoupling: boolean;
  private loop?: Loop;

  /** `expectedLines` is how many columns and rows are likely to be asked for. */
  constructor(
    private readonly reduction: Reduction,
    private readonly weights: Float64Array,
    private readonly probe: Float64Array,
    private readonly expectedLines: number,
  ) {
    this.isCoupling = weights.every((weight) => weight === 0);
  }

  /** All of T, if it is at hand. */
  get held(): Block | undefined {
    const { matrix, slots } = this.reduction.coupling;
    return this.isCoupling ? matrix : slots.find(this);
  }

  /** All of T, at O(d³) unless it is at hand. */
  whole(): Block {
    const { reduction, held } = this;
    if (held) return held;
    const { workspace, matrix, slots } = reduction.coupling;
    if (!slots.isAvailable) {
      throw new InputError(
        "too-large",
        `The exact effect of every channel at once needs ${((24 * matrix.rows ** 2) / 2 ** 30).toFixed(1)} ` +
          `GiB of memory here, which is too much. ` +
          "Use `method: greedy`, `top` or `vulnerable`.",
      );
    }
    reduction.work += matrix.rows ** 3;
    const T = slots.take(this).assign(matrix);
    workspace.scoped(() => {
      const factors = this.feedback.factor(unitsOf(reduction, this.probe));
      if (!factors) throw new ConvergenceError("The load is too close to 1 to be solved.");
      (reduction.symmetric ? solveLuLower : solveLu)(factors, T);
    });
    for (const lines of this.solved) lines.clear();
    return T;
  }

  /** `whole` in short steps. Given `ports`, it does nothing unless their columns would call for it. */
  *wholeInSteps(ports?: readonly number[]): Generator<Progress, void> {
    const { reduction, weights } = this;
    const { matrix, slots } = reduction.coupling;
    if (matrix.rows < LEAST_STEPWISE || this.held || !slots.isAvailable) return;
    if (unitsOf(reduction, this.probe)) return;
    if (ports && !this.isWorthWhole(new Set(ports.filter((p) => !this.solved[0].has(p))).size))
      return;
    // The matrix is not this resolvent's until it is complete, and others may take it during a pause.
    const builder = {};
    const T = slots.take(builder).assign(matrix);
    const batches = batchesOf(reduction, weights);
    for (const [done, batch] of batches.entries()) {
      yield { stage: "gains", done, total: batches.length };
      if (!slots.find(builder)) return;
      exposeBatch(reduction, weights, T, batch);
    }
    slots.take(this, builder);
    for (const lines of this.solved) lines.clear();
  }

  /** Fresh copies of columns of T, or of its rows. */
  lines(ports: Int32Array, rows: boolean): Float64Array[] {
    const { symmetric, source } = this.reduction;
    const isRow = rows && !symmetric;
    const T = this.held ?? this.prepare([...ports], isRow);
    const size = source.length;
    const lines: Float64Array[] = [];
    for (const port of ports) {
      const line = zeros(size);
      lines.push(line);
      if (!T) line.set(this.solved[Number(isRow)].get(port) ?? []);
      else {
        const { data } = T;
        // Only the lower half of a symmetric T is held, so its column begins along its row.
        const mirrored = symmetric ? port : 0;
        const alongRow = isRow ? size : mirrored;
        for (let i = 0; i < alongRow; i++) line[i] = data[port * size + i];
        for (let i = alongRow; i < size; i++) line[i] = data[i * size + port];
      }
    }
    return lines;
  }

  /** A reader of T[p][q] for q among the given ports. It lasts until any resolvent is used again. */
  entries(ports?: readonly number[]): (p: number, q: number) => number {
    const T = ports ? this.prepare(ports, false) : this.whole();
    if (!T) return (p, q) => this.solved[0].get(q)?.[p] ?? NaN;
    const { data, rows: size } = T;
    if (!this.reduction.symmetric) return (p, q) => data[p * size + q];
    return (p, q) => (p < q ? data[q * size + p] : data[p * size + q]);
  }

  /**
   * The resolvent at other weights, given as T + Σ left_i right_iᵀ. If `isLastUse`, this one's
   * matrix is updated in place.
   */
  updated(
    weights: Float64Array,
    probe: Float64Array,
    terms: readonly (readonly Float64Array[])[],
    isLastUse: boolean,
  ): Resolvent {
    const { reduction } = this;
    const { workspace, slots } = reduction.coupling;
    const next = new Resolvent(reduction, weights, probe, Infinity);
    if (next.isCoupling) return next;
    const before = this.whole();
    const T = slots.take(next, isLastUse ? this : undefined);
    if (T !== before) T.assign(before);
    workspace.scoped(() => {
      const [left, right] = terms.map((vectors) => {
        const stacked = Block.zeros(workspace, vectors.length, T.rows);
        vectors.forEach((vector, i) => stacked.row(i).set(vector));
        return stacked.transposed.copy();
      });
      reduction.work += left.columns * T.rows ** 2;
      addProduct(T, left, right.transposed, 1, reduction.symmetric);
    });
    return next;
  }

  private get feedback(): Loop {
    this.loop ??= new Loop(this.reduction, noiseEntries(this.reduction, this.weights));
    return this.loop;
  }

  /** Whether all of T costs less than the lines solved for so far and `missing` more. */
  private isWorthWhole(missing: number): boolean {
    const lines = this.solved[0].size + this.solved[1].size + missing;
    const cost = LINE_COST * Math.max(lines, this.expectedLines);
    return missing > 0 && this.reduction.coupling.matrix.rows <= Math.max(MOST_DIRECT, cost);
  }

  /** Makes these lines available: returns all of T, or undefined once they are in `solved`. */
  private prepare(ports: readonly number[], rows: boolean): Block | undefined {
    const { held } = this;
    if (held) return held;
    const { workspace, matrix, slots, symmetric } = this.reduction.coupling;
    const solved = this.solved[Number(rows)];
    const missing = [...new Set(ports)].filter((port) => !solved.has(port));
    if (this.isWorthWhole(missing.length) && slots.isAvailable) return this.whole();
    const K = rows || symmetric ? matrix : matrix.transposed;
    for (let first = 0; first < missing.length; first += BATCH) {
      const batch = missing.slice(first, first + BATCH);
      const converged = workspace.scoped(() => {
        const sides = Block.zeros(workspace, batch.length, K.rows);
        batch.forEach((port, i) => sides.part(i, 0, 1, K.rows).assign(K.part(port, 0, 1, K.rows)));
        if (!finish(this.feedback.iterate(sides, rows, LINE_TOLERANCE))) return false;
        batch.forEach((port, i) => solved.set(port, sides.row(i).slice()));
        return true;
      });
      if (!converged) return this.whole();
    }
    return undefined;
  }
}
