// The effect of a loss by its definition, from dense Lyapunov equations. For continuous time.
import {
  addProduct,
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

/** The S of A S + S Aᵀ + source = 0, and the correction that its residual asks for. */
function solveChecked(
  solver: LyapunovSolver,
  A: Block,
  source: Block,
  transposed = false,
): { solution: Block; correction: Block } {
  const solution = source.copy();
  solver.solve(solution, { transposed });
  const correction = source.copy();
  addProduct(correction, transposed ? A.transposed : A, solution, 2);
  symmetrize(correction);
  solver.solve(correction, { transposed });
  return { solution, correction };
}

/** A healthy system with its two Gramians. It has the lifetime of `Workspace.allocate`. */
export class DenseEffects {
  private readonly drift: Block;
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
    const solver = new LyapunovSolver(this.drift);
    const gramians = [
      solveChecked(solver, this.drift, multiply(B, B.transposed)),
      solveChecked(solver, this.drift, this.outputSquare, true),
    ];
    [this.covariance, this.observability] = gramians.map(({ solution }) => solution);
    this.gramianError = gramians.reduce(
      (sum, { solution, correction }) =>
        sum + largestEntry(correction.data) / (largestEntry(solution.data) || 1),
      system.size * Number.EPSILON,
    );
  }

  /**
   * With A = N0 + U Vᵀ and W = Cᵀ C + V Γ Vᵀ while the links are down, and their force f,
   *
   *     X = U Vᵀ P0 + f ((μ − A)⁻¹ f)ᵀ      (A − μ/2) S + S (A − μ/2)ᵀ + X + Xᵀ = 0
   *     μ E = trace((W + μ Q) S) + trace(V Γ Vᵀ P0)
   */
  effectOf(loss: Loss): Effect {
    return this.workspace.scoped(() => this.solve(loss));
  }

  private solve({ changes, repairRate }: Loss): Effect {
    const { workspace, links, covariance } = this;
    const size = covariance.rows;
    const entries = driftChange(links, changes);
    const change = denseMatrix(workspace, { rows: size, columns: size, entries });
    const A = shifted(this.drift, repairRate / 2);
    for (const [i, j, value] of entries) A.data[i * size + j] += value;
    const solver = new LyapunovSolver(A);
    if (!solver.isHurwitz) return runaway;

    const outputChange = Block.zeros(workspace, size, size);
    const points = changes[0]?.levels.length ?? 0;
    const forces = Block.zeros(workspace, size, points);
    for (const { link, weight, outputWeight, levels } of changes) {
      const read = toColumn(workspace, size, links[link].read);
      addProduct(outputChange, read, read.transposed, outputWeight);
      const push = toColumn(workspace, size, links[link].push);
      addProduct(forces, push, Block.from(workspace, 1, points, levels), weight);
    }

    const source = Block.zeros(workspace, size, size);
    addProduct(source, change, covariance, 2);
    if (points > 0) {
      const negatedMeans = forces.copy();
      const factors = factorLu(shifted(A, repairRate / 2));
      if (!factors) return runaway;
      solveLu(factors, negatedMeans);
      addProduct(source, forces, negatedMeans.transposed, -2 / points);
    }
    symmetrize(source);
    const { solution, correction } = solveChecked(solver, A, source);

    const weights = outputChange.copy();
    for (let at = 0; at < size * size; at++) {
      weights.data[at] += this.outputSquare.data[at] + repairRate * this.observability.data[at];
    }
    const [moved, unseen] = [traceOf(weights, solution), traceOf(outputChange, covariance)];
    const error =
      traceOf(weights, correction).size + this.gramianError * (moved.size + unseen.size);
    return { value: moved.trace + unseen.trace, error: SAFETY * error };
  }
}
