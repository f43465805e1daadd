import { largestEntry, type Block } from "@bilin/linalg";
import { frobenius } from "../../system/dense.js";
import type { BilinearSystem } from "../../system/system.js";
import type { Equation } from "../schur/equation.js";
import type { Measured } from "../schur/solve.js";
import { MOST_RESIDUAL_COST, MOST_STATES } from "./choose.js";
import { WideOperator } from "./operator.js";
import { WideSolver } from "./solver.js";
import { WideMatrix, wideSquare } from "./wide.js";

/** A whole solution is refined if its relative error may be larger than this. */
const TOLERATED = 1e-12;

/** Whether a solution is small enough to refine, and either its corrections or its residual's rounding call for that. */
export function isWorthRefining(
  { drift, size }: Equation,
  { X, error }: Measured,
  source: Block,
): boolean {
  if (size > MOST_STATES) return false;
  const rounding = Number.EPSILON * largestEntry(drift.matrix.data) * frobenius(X);
  return !(error <= TOLERATED && rounding <= TOLERATED * frobenius(source));
}

/**
 * Solves the system's equation for a symmetric `source` with 32-digit residuals. Default: B Bᵀ, formed
 * without rounding. Undefined if that would take too long. X has the lifetime of `Workspace.allocate`.
 */
export function refinedSolution(
  system: BilinearSystem,
  equation: Equation,
  source?: Block,
): Measured | undefined {
  const operator = new WideOperator(system);
  if (operator.cost > MOST_RESIDUAL_COST) return undefined;
  const { workspace, drift, terms, weights, size } = equation;
  const side = source ? WideMatrix.from(source.data, size) : wideSquare({ sparse: system.input });
  const solver = new WideSolver(operator, drift, terms);
  const X = solver.solve(side, weights, Number.EPSILON);
  const left = largestEntry(solver.correction(X, side, weights).high);
  return { X: equation.view(workspace.floats(X.high)), error: left && left / largestEntry(X.high) };
}
