import {
  addProduct,
  addScaled,
  Block,
  factorLu,
  finish,
  largestEntry,
  LyapunovSolver,
  multiply,
  solveLu,
  stronglyConnected,
  symmetrize,
  type SparsePlusRankOne,
  type Workspace,
} from "@bilin/linalg";
import { schurSteps } from "@bilin/linalg/internal";
import { scaleEntries } from "../../stability/units.js";
import { denseIdentity, frobenius } from "../../system/dense.js";
import { NoiseTerm } from "./noise.js";

/** Which equation is meant. Defaults: the one for P, with symmetric matrices. */
export interface Form {
  /** N0ᵀ X + X N0 + Σ w_k N_kᵀ X N_k + Q = 0 instead. */
  readonly transposed?: boolean;
  readonly symmetric?: boolean;
}

/** A dense drift and its Schur form, which equations with different channels can share. */
export interface FactoredDrift {
  readonly matrix: Block;
  readonly time?: "discrete";
  /** For the drift A; in discrete time, for S⁻¹ A with S = I + A/2. */
  readonly solver: LyapunovSolver;
  /** S⁻¹, in discrete time. */
  readonly inverseMass?: Block;
  /** Whether the drift is stable by more than rounding. Nothing can be solved unless it is. */
  readonly isStable: boolean;
  /** Multiply-adds spent on it so far. */
  readonly spent: { work: number };
}

/** (I + A/2)⁻¹. Undefined if the step matrix I + A has the eigenvalue −1. */
function invertMass(A: Block): Block | undefined {
  const { workspace, rows: n } = A;
  const inverse = denseIdentity(workspace, n);
  return workspace.scoped(() => {
    const S = denseIdentity(workspace, n);
    addScaled(workspace, S.data, 0.5, A.data);
    const factors = factorLu(S);
    if (factors) solveLu(factors, inverse);
    return factors && Number.isFinite(largestEntry(inverse.data)) ? inverse : undefined;
  });
}

/**
 * `factorDrift`, yielding the share done. In discrete time A X + X Aᵀ + A X Aᵀ is A X Sᵀ + S X Aᵀ, so
 * multiplying by S⁻¹ on both sides leaves a continuous equation in S⁻¹ A (the Cayley transform).
 */
export function* factorDriftSteps(
  matrix: Block,
  time?: "discrete",
  spent = { work: 0 },
): Generator<number, FactoredDrift> {
  spent.work += 12 * matrix.rows ** 3;
  const inverseMass = time && invertMass(matrix);
  yield 0;
  const A = inverseMass ? multiply(inverseMass, matrix) : matrix;
  const solver = new LyapunovSolver(A, yield* schurSteps(A, { balanced: true }));
  const isStable = solver.isHurwitz && (!time || inverseMass !== undefined);
  return { matrix, time, solver, inverseMass, isStable, spent };
}

/** `spent` is the tally to add its work to. */
export function factorDrift(matrix: Block, spent = { work: 0 }, time?: "discrete"): FactoredDrift {
  return finish(factorDriftSteps(matrix, time, spent));
}

/**
 * The operators of N0 X + X N0ᵀ + Σ w_k N_k X N_kᵀ + Q = 0. In discrete time, where I + N0 is the step
 * matrix, N0 X N0ᵀ joins the sum. Matrices are whole, row-major and in the
 * drift's workspace, and those that are returned have the lifetime of `Workspace.allocate`.
 */
export class Equation {
  readonly workspace: Workspace;
  readonly size: number;

  constructor(
    readonly drift: FactoredDrift,
    readonly terms: readonly NoiseTerm[],
    readonly weights: Float64Array = new Float64Array(terms.length).fill(1),
    /** A drift that gives the same load and splits into more groups. */
    readonly untied?: SparsePlusRankOne,
  ) {
    this.workspace = drift.matrix.workspace;
    this.size = drift.matrix.rows;
  }

  get isLinear(): boolean {
    return this.terms.every(({ matrix }, k) => this.weights[k] === 0 || !matrix.entries.length);
  }

  /** The equation for the states x_i / scales[i], with a Schur form of its own. */
  inUnits(scales: Float64Array | undefined): Equation {
    if (!scales) return this;
    const { size: n, drift } = this;
    const factor = (i: number, j: number): number => scales[j] / scales[i];
    const matrix = drift.matrix.copy();
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) matrix.data[i * n + j] *= factor(i, j);
    const terms = this.terms.map((term) => new NoiseTerm(scaleEntries(term.matrix, factor)));
    return new Equation(factorDrift(matrix, drift.spent, drift.time), terms, this.weights);
  }

  zeros(): Block {
    return Block.zeros(this.workspace, this.size, this.size);
  }

  /** An array of the workspace, seen as a matrix. */
  view(data: Float64Array): Block {
    return new Block(this.workspace, data, this.size, this.size);
  }

  /** Y += Π(X) = Σ w_k N_k X N_kᵀ. Returns Y. */
  addNoise(Y: Block, X: Block, form: Form = {}): Block {
    this.terms.forEach((term, k) => {
      if (this.weights[k] === 0) return;
      term.addTo(Y, X, this.weights[k], form.transposed);
      this.drift.spent.work += term.cost;
    });
    return Y;
  }

  /** X ← R(X), the solution Y of N0 Y + Y N0ᵀ + X = 0. Returns X. */
  respond(X: Block, form: Form = {}): Block {
    finish(this.respondSteps(X, form));
    return X;
  }

  /** `respond`, with pauses. */
  *respondSteps(X: Block, form: Form = {}): Generator<void, void> {
    const { solver, inverseMass, spent } = this.drift;
    if (inverseMass) {
      const M = form.transposed ? inverseMass.transposed : inverseMass;
      this.workspace.scoped(() => X.assign(multiply(multiply(M, X), M.transposed)));
      if (form.symmetric ?? true) symmetrize(X);
      yield;
    }
    yield* solver.solveSteps(X, form);
    spent.work += 4 * this.size ** 3 + 20_000;
  }

  /** Y ← R(Π(X)), one round of the noise through the drift, with pauses. */
  feedBack(Y: Block, X: Block, form: Form = {}): Generator<void, void> {
    Y.data.fill(0);
    return this.respondSteps(this.addNoise(Y, X, form), form);
  }

  residual(X: Block, Q: Block, form: Form = {}): Residual {
    const { matrix } = this.drift;
    const noise = this.addNoise(this.zeros(), X, form);
    return residualOf(
      form.transposed ? matrix.transposed : matrix,
      X,
      noise,
      Q,
      form.symmetric ?? true,
      this.drift.time,
    );
  }

  /**
   * The states in groups that drive each other through the drift or an exposed channel. Each group
   * comes after those that drive it, so all the matrices are block lower triangular in this order.
   */
  groups(N0 = this.drift.matrix): number[][] {
    const sources = Array.from({ length: this.size }, (_, i) => {
      const row = N0.row(i);
      const list: number[] = [];
      for (let j = 0; j < row.length; j++) if (row[j] !== 0) list.push(j);
      return list;
    });
    this.terms.forEach(({ matrix }, k) => {
      if (this.weights[k] !== 0) for (const [i, j] of matrix.entries) sources[i].push(j);
    });
    return stronglyConnected(sources);
  }
}

export interface Residual {
  readonly matrix: Block;
  /** Its norm over 2 ‖N0‖ ‖X‖ + ‖Π(X)‖ + ‖Q‖, all Frobenius: near 1e-16 for the best X there is. */
  readonly relative: number;
}

/** N0 X + X N0ᵀ + Π(X) + Q, written over `noise`, which holds Π(X). Discrete time adds N0 X N0ᵀ. */
export function residualOf(
  N0: Block,
  X: Block,
  noise: Block,
  Q: Block,
  symmetric = false,
  time?: "discrete",
): Residual {
  const { workspace } = X;
  const driftNorm = workspace.scoped(() => frobenius(N0.copy()));
  const growth = time ? driftNorm * (2 + driftNorm) : 2 * driftNorm;
  const scale = growth * frobenius(X) + frobenius(noise) + frobenius(Q);
  addScaled(workspace, noise.data, 1, Q.data);
  if (time) workspace.scoped(() => addProduct(noise, multiply(N0, X), N0.transposed));
  addProduct(noise, X, N0.transposed, symmetric ? 2 : 1);
  if (symmetric) symmetrize(noise);
  else addProduct(noise, N0, X);
  return { matrix: noise, relative: scale === 0 ? 0 : frobenius(noise) / scale };
}
