import {
  Block,
  finish,
  InputError,
  withWorkspace,
  type SparseMatrix,
  type Workspace,
} from "@bilin/linalg";
import type { Matrix } from "ml-matrix";
import { isWorthRefining, refinedSolution } from "../routes/extended/gramian.js";
import { sourceTerm } from "../routes/schur/ends.js";
import { Equation, factorDrift, residualOf } from "../routes/schur/equation.js";
import { isStable, loadOf } from "../routes/schur/load.js";
import { NoiseTerm } from "../routes/schur/noise.js";
import { solveSteps, trusted, type Measured } from "../routes/schur/solve.js";
import { evenUnits, scaleEntries } from "../stability/units.js";
import { hurwitzTest } from "../stability/verdict.js";
import { checkRoom, denseMatrix, denseOperator } from "../system/dense.js";
import { readShaped, type MatrixInput } from "../system/matrix-input.js";
import { createSystem, dualSystem, type BilinearSystem } from "../system/system.js";
import { readDense } from "./dense-input.js";
import { checkpoint, toMatrix, withEquation, withRoom } from "./dense-run.js";
import {
  toSystem,
  unstableDrift,
  type DenseOptions,
  type SystemLike,
  type Unstable,
} from "./outcomes.js";

/** `X` exists only on the stable branch, so no caller can read it without checking. */
export type LyapunovResult =
  | {
      readonly kind: "stable";
      readonly X: Matrix;
      /** Relative, as in `lyapunovResidual`, after any rescaling of the states. */
      readonly residual: number;
      /** `gmres` iterates around Bartels–Stewart, and is taken when there are channels. */
      readonly method: "bartels-stewart" | "gmres";
    }
  | Unstable;

function readSquare(name: string, M: MatrixInput, { size }: BilinearSystem): SparseMatrix {
  return readShaped(name, M, { rows: size, columns: size });
}

/** Q; or in its absence B Bᵀ, with the noise at any operating points. */
function constantTerm(workspace: Workspace, system: BilinearSystem, Q?: SparseMatrix): Block {
  return Q ? denseMatrix(workspace, Q) : sourceTerm(workspace, system);
}

function isSymmetric(M: Block): boolean {
  for (let i = 0; i < M.rows; i++) {
    for (let j = 0; j < i; j++) if (M.get(i, j) !== M.get(j, i)) return false;
  }
  return true;
}

function solveStable(equation: Equation, constant: Block, options: DenseOptions): Measured {
  checkpoint(options, 2, 3);
  return finish(solveSteps(equation, constant, { symmetric: isSymmetric(constant) }));
}

function resultOf(
  equation: Equation,
  solution: Measured,
  constant: Block,
  options: DenseOptions,
  scales?: Float64Array,
): LyapunovResult {
  const X = trusted(solution);
  const residual = equation.residual(X, constant, { symmetric: isSymmetric(constant) }).relative;
  checkpoint(options, 3, 3);
  const method = equation.isLinear ? "bartels-stewart" : "gmres";
  return { kind: "stable", X: toMatrix(X, scales), residual, method };
}

function solve(given: BilinearSystem, options: DenseOptions, Q?: SparseMatrix): LyapunovResult {
  const { system, scales } = evenUnits(given);
  const evenQ = Q && scales ? scaleEntries(Q, (i, j) => 1 / (scales[i] * scales[j])) : Q;
  return withEquation(system, options, (equation): LyapunovResult => {
    checkpoint(options, 1, 3);
    if (!finish(isStable(equation)))
      return { kind: "unstable", cause: "noise", load: finish(loadOf(equation)) };
    const constant = constantTerm(equation.workspace, system, evenQ);
    const plain = solveStable(equation, constant, options);
    const refined =
      isWorthRefining(equation, plain, constant) && isSymmetric(constant)
        ? refinedSolution(system, equation, Q || system.operatingPoints ? constant : undefined)
        : undefined;
    return resultOf(equation, refined ?? plain, constant, options, scales);
  });
}

/**
 * Solves A X + X Aᵀ + Q = 0 (Bartels and Stewart, 1972). Inputs are not modified.
 * For A = [-2] and Q = [1], X = [0.25].
 *
 * Cost: O(n³) time, O(n²) memory.
 * Failure: `unstable` unless every eigenvalue of A lies left of the imaginary axis by more than
 * rounding. Throws `InputError` unless A and Q are finite, square, of one size and fit in memory, and
 * `ConvergenceError` if X cannot be trusted.
 */
export function solveLyapunov(
  A: MatrixInput,
  Q: MatrixInput,
  options: DenseOptions = {},
): LyapunovResult {
  const [drift, constant] = [readDense("A", A), readDense("Q", Q)];
  if (constant.size !== drift.size) {
    const fault = `Q is ${constant.size}×${constant.size}, but A is ${drift.size}×${drift.size}.`;
    throw new InputError("bad-shape", `${fault} Give them the same size.`);
  }
  const quick = withRoom(drift.size, false, options, (workspace) => {
    const factored = factorDrift(drift.copyInto(workspace));
    if (!factored.isStable) return undefined;
    const [equation, source] = [new Equation(factored, []), constant.copyInto(workspace)];
    const solution = solveStable(equation, source, options);
    if (isWorthRefining(equation, solution, source)) return undefined;
    return resultOf(equation, solution, source, options);
  });
  if (quick) return quick;
  // A doubtful verdict or solution is worth the cost of listing the entries and choosing better units.
  const system = createSystem({ N0: A });
  const { hurwitz, abscissa } = hurwitzTest(system);
  return hurwitz ? solve(system, options, readSquare("Q", Q, system)) : unstableDrift(abscissa);
}

/**
 * Solves N0 X + X N0ᵀ + Σ N_k X N_kᵀ + Q = 0, by GMRES around one Schur form of N0 (Damm, 2008).
 * For N0 = [-1], N_1 = [1] and Q = [1], X = [1].
 *
 * Cost: O(n³) for each step, and tens of steps.
 * Failure: as for `solveLyapunov`, and `unstable` too when the load is 1 or more. The equation may then
 * have a formal solution, but that is no covariance.
 */
export function solveGeneralizedLyapunov(
  N0: MatrixInput,
  N: readonly MatrixInput[],
  Q: MatrixInput,
  options: DenseOptions = {},
): LyapunovResult {
  const system = createSystem({ N0, N });
  return solve(system, options, readSquare("Q", Q, system));
}

/**
 * The P of N0 P + P N0ᵀ + Σ N_k P N_kᵀ + B Bᵀ = 0, which is the stationary covariance of the state.
 * At an operating point x̄ the channels read P + x̄ x̄ᵀ. In discrete time, with the step matrix A, the first
 * two terms are A P Aᵀ − P, here and in the other functions that take a system.
 * Cost and failure: as for `solveGeneralizedLyapunov`.
 */
export function reachabilityGramian(
  system: SystemLike,
  options: DenseOptions = {},
): LyapunovResult {
  return solve(toSystem(system), options);
}

/**
 * The Q of N0ᵀ Q + Q N0 + Σ N_kᵀ Q N_k + Cᵀ C = 0. From x(0), the expected output energy is x(0)ᵀ Q x(0).
 * Cost and failure: as for `solveGeneralizedLyapunov`.
 */
export function observabilityGramian(
  system: SystemLike,
  options: DenseOptions = {},
): LyapunovResult {
  return solve(dualSystem(toSystem(system)), options);
}

/**
 * N0 X + X N0ᵀ + Σ N_k X N_kᵀ + Q, where Q defaults to B Bᵀ. `relative` is its norm over
 * 2 ‖N0‖ ‖X‖ + ‖Σ N_k X N_kᵀ‖ + ‖Q‖ in the Frobenius norm, and is near 1e-16 for an accurate X.
 */
export function lyapunovResidual(
  system: SystemLike,
  X: MatrixInput,
  Q?: MatrixInput,
): { readonly matrix: Matrix; readonly relative: number } {
  const checked = toSystem(system);
  checkRoom(checked.size, 7);
  return withWorkspace((workspace) => {
    const solution = denseMatrix(workspace, readSquare("X", X, checked));
    const constant = constantTerm(workspace, checked, Q && readSquare("Q", Q, checked));
    const noise = Block.zeros(workspace, checked.size, checked.size);
    for (const channel of checked.channels) new NoiseTerm(channel).addTo(noise, solution, 1);
    const N0 = denseOperator(workspace, checked.drift);
    const { matrix, relative } = residualOf(N0, solution, noise, constant, false, checked.time);
    return { matrix: toMatrix(matrix), relative };
  });
}
