// The effect of a loss by its definition, from dense Lyapunov equations. For continuous time.
import {
  addProduct,
  addScaled,
  Block,
  factorLu,
  largestEntry,
  LyapunovSolver,
  multiply,
  solveLu,
  symmetrize,
  type Workspace,
} from "@bilin/linalg";
import type { SparseVector } from "@bilin/linalg/internal";
import { denseMatrix, denseOperator } from "../system/dense.js";
import type { BilinearSystem } from "../system/system.js";
import { driftChange, runaway, type Effect, type Link, type Loss } from "./losses.js";

/** One round of refinement shows the size of an error, and this many times it covers the error. */
const SAFETY = 10;

/** The multiply-adds for one loss: a Schur form and two solves, and the calls that set them up. */
export function denseWork(states: number): number {
  return 30 * states ** 3 + 3000 * states ** 2;
}

function toColumn(workspace: Workspace, size: number, vector: SparseVector): Block {
  const column = Block.zeros(workspace, size, 1);
  for (const [state, value] of vector) column.data[state] += value;
  return column;
}

/** A − shift · I. */
function shifted(A: Block, shift: number): Block {
  const copy = A.copy();
  for (let i = 0; i < A.rows; i++) copy.set(i, i, A.get(i, i) - shift);
  return copy;
}

/** trace(W S) for symmetric matrices, and the sum of the sizes of its terms. */
function traceOf(W: Block, S: Block): { trace: number; size: number } {
  let [trace, size] = [0, 0];
  for (let at = 0; at < W.rows * W.columns; at++) {
    trace += W.data[at] * S.data[at];
    size += Math.abs(W.data[at] * S.data[at]);
  }
  return { trace, size };
}

/** A solution, and the correction that its residual asks for. */
interface Checked {
  readonly solution: Block;
  readonly correction: Block;
}

/** Solves A S + S Aᵀ + source = 0. `doubt` is a sample of the source's own error. */
function solveChecked(
  solver: LyapunovSolver,
  A: Block,
  source: Block,
  { transposed = false, doubt }: { transposed?: boolean; doubt?: Block } = {},
): Checked {
  const solution = source.copy();
  solver.solve(solution, { transposed });
  const correction = source.copy();
  if (doubt) addScaled(A.workspace, correction.data, 1, doubt.data);
  addProduct(correction, transposed ? A.transposed : A, solution, 2);
  symmetrize(correction);
  solver.solve(correction, { transposed });
  return { solution, correction };
}

/** A healthy system with its two Gramians. It has the lifetime of `Workspace.allocate`. */
export class DenseEffects {
  private readonly drift: Block;
  private readonly solver: LyapunovSolver;
  /** Cᵀ C. */
  private readonly outputSquare: Block;
  /** P0 and Q, the Gramians of the input and the output. */
  private readonly covariance: Block;
  private readonly observability: Block;
  private readonly gramianError: number;

  constructor(
    private readonly workspace: Workspace,
    system: BilinearSystem,
    private readonly links: readonly Link[],
  ) {
    const B = denseMatrix(workspace, system.input);
    const C = denseOperator(workspace, { sparse: system.output, rankOne: system.outputRankOne });
    this.drift = denseOperator(workspace, system.drift);
    this.outputSquare = multiply(C.transposed, C);
    this.solver = new LyapunovSolver(this.drift);
    const gramians = [
      solveChecked(this.solver, this.drift, multiply(B, B.transposed)),
      solveChecked(this.solver, this.drift, this.outputSquare, { transposed: true }),
    ];
    [this.covariance, this.observability] = gramians.map(({ solution }) => solution);
    this.gramianError = gramians.reduce(
      (sum, { solution, correction }) =>
        sum + largestEntry(correction.data) / (largestEntry(solution.data) || 1),
      system.size * Number.EPSILON,
    );
  }

  /** μ E = trace((Cᵀ C + V Γ Vᵀ + μ Q) S) + trace(V Γ Vᵀ P0), where the output gains V Γ Vᵀ. */
  effectOf(loss: Loss): Effect {
    const { workspace, links, covariance } = this;
    const size = covariance.rows;
    return workspace.scoped(() => {
      const found = this.covarianceChange(loss);
      if (!found) return runaway;
      const outputChange = Block.zeros(workspace, size, size);
      for (const { link, outputWeight } of loss.changes) {
        const read = toColumn(workspace, size, links[link].read);
        addProduct(outputChange, read, read.transposed, outputWeight);
      }
      const weights = outputChange.copy();
      addScaled(workspace, weights.data, 1, this.outputSquare.data);
      addScaled(workspace, weights.data, loss.repairRate, this.observability.data);
      const [moved, unseen] = [traceOf(weights, found.solution), traceOf(outputChange, covariance)];
      const fromGramians = this.gramianError * (moved.size + unseen.size);
      const error = SAFETY * (traceOf(weights, found.correction).size + fromGramians);
      return { value: moved.trace + unseen.trace, error };
    });
  }

  /** Each state's variance, where each loss lasts for its share of the time. None may run away. */
  variances(losses: readonly Loss[], shares: readonly number[]): Float64Array {
    const { workspace, covariance } = this;
    const during = covariance.copy();
    const atRepair = Block.zeros(workspace, covariance.rows, covariance.rows);
    losses.forEach((loss, k) => {
      workspace.scoped(() => {
        const { data } = this.covarianceChange(loss)!.solution;
        addScaled(workspace, during.data, shares[k], data);
        addScaled(workspace, atRepair.data, shares[k] * loss.repairRate, data);
      });
    });
    // What is left at each repair dies away under the healthy drift.
    this.solver.solve(atRepair);
    return new Float64Array(covariance.rows).map((_, i) => during.get(i, i) + atRepair.get(i, i));
  }

  /**
   * The mean change S in the covariance while a loss lasts. Undefined if it runs away. With the drift
   * A = N0 + U Vᵀ and the force f,
   *
   *     X = U Vᵀ P0 + f ((μ − A)⁻¹ f)ᵀ      (A − μ/2) S + S (A − μ/2)ᵀ + X + Xᵀ = 0
   */
  private covarianceChange({ changes, repairRate }: Loss): Checked | undefined {
    const { workspace, links, covariance } = this;
    const size = covariance.rows;
    const change = denseMatrix(workspace, {
      rows: size,
      columns: size,
      entries: driftChange(links, changes),
    });
    const A = shifted(this.drift, repairRate / 2);
    addScaled(workspace, A.data, 1, change.data);
    const solver = new LyapunovSolver(A);
    if (!solver.isHurwitz) return undefined;

    const source = Block.zeros(workspace, size, size);
    addProduct(source, change, covariance, 2);
    const doubt = Block.zeros(workspace, size, size);
    const points = changes[0]?.levels.length ?? 0;
    if (points > 0) {
      const forces = Block.zeros(workspace, size, points);
      for (const { link, weight, levels } of changes) {
        const push = toColumn(workspace, size, links[link].push);
        addProduct(forces, push, Block.from(workspace, 1, points, levels), weight);
      }
      const factors = factorLu(shifted(A, repairRate / 2));
      if (!factors) return undefined;
      const negatedMeans = forces.copy();
      solveLu(factors, negatedMeans);
      addProduct(source, forces, negatedMeans.transposed, -2 / points);
      const correction = forces.copy();
      addProduct(correction, shifted(A, repairRate / 2), negatedMeans, -1);
      solveLu(factors, correction);
      addProduct(doubt, forces, correction.transposed, -2 / points);
    }
    symmetrize(source);
    return solveChecked(solver, A, source, { doubt });
  }
}
