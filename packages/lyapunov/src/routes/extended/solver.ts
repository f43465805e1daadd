import { ConvergenceError, finish, largestEntry, symmetrize } from "@bilin/linalg";
import { Equation, type FactoredDrift } from "../schur/equation.js";
import type { NoiseTerm } from "../schur/noise.js";
import { roughSolution, UNSOLVED } from "../schur/solve.js";
import type { WideOperator } from "./operator.js";
import { WideMatrix } from "./wide.js";

/** Refinement ends at a correction of this relative size, or at one that no longer shrinks. */
const NEGLIGIBLE = 1e-27;
const SLOWEST_SHRINKING = 0.7;
const MOST_ROUNDS = 80;
/** A wide multiply-add takes about as long as this many in a kernel. */
const WIDE_COST = 40;

/**
 * Solves a stable Lyapunov equation by iterative refinement (Wilkinson, 1963). Residuals have 32 digits
 * and each correction comes from the Schur form, so it converges wherever that alone gets one digit right.
 */
export class WideSolver {
  constructor(
    readonly operator: WideOperator,
    private readonly drift: FactoredDrift,
    private readonly terms: readonly NoiseTerm[],
  ) {}

  /** `goal` is the relative size of the last correction. */
  solve(source: WideMatrix, weights: Float64Array, goal = NEGLIGIBLE): WideMatrix {
    const X = this.roughly(source, weights);
    let previous = Infinity;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const correction = this.correction(X, source, weights);
      const size = largestEntry(correction.high);
      X.add(correction);
      if (size <= goal * largestEntry(X.high) || size > SLOWEST_SHRINKING * previous) break;
      previous = size;
    }
    return X;
  }

  /** What the next round of refinement would add to X. It is about as large as the error of X. */
  correction(X: WideMatrix, source: WideMatrix, weights: Float64Array): WideMatrix {
    this.drift.spent.work += WIDE_COST * this.operator.cost;
    return this.roughly(this.operator.residual(X, source, weights), weights);
  }

  private roughly(source: WideMatrix, weights: Float64Array): WideMatrix {
    const equation = new Equation(this.drift, this.terms, weights);
    const { workspace, size } = equation;
    return workspace.scoped(() => {
      const side = equation.view(workspace.floats(source.high));
      symmetrize(side);
      const X = finish(roughSolution(equation, side, { transposed: this.operator.transposed }));
      if (X && Number.isFinite(largestEntry(X.data))) return WideMatrix.from(X.data, size);
      throw new ConvergenceError(UNSOLVED);
    });
  }
}
