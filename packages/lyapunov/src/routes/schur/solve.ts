import {
  addScaled,
  Block,
  ConvergenceError,
  finish,
  gmres,
  setScaled,
  Workspace,
} from "@bilin/linalg";
import { frobenius } from "../../system/dense.js";
import type { Equation, Form } from "./equation.js";

/** The matrices that a solve holds at once, with the shortest Krylov basis that it accepts. */
export const MATRICES_HELD = 64;
export const TOLERANCE = 1e-14;
const MOST_ITERATIONS = 1500;
/** Where the states fall into groups, GMRES gives up sooner, and the groups are solved one by one. */
const GROUPED_ITERATIONS = 300;
/** GMRES loses digits in proportion to how much the noise amplifies its right side. */
const SAFE_GROWTH = 1e4;
/** Rounding alone leaves an error this large only next to the critical load. */
const LARGEST_ERROR = 1e-4;

export const UNSOLVED =
  "The Lyapunov equation could not be solved to working accuracy: its solution is too large or " +
  "too sensitive to rounding. Lower the noise, or damp the drift more.";

export interface Attempt extends Form {
  readonly tolerance: number;
  readonly iterations?: number;
  /** Sets the entries that are not unknowns to zero. */
  readonly confine?: (X: Block) => void;
}

/** Overwrites X with the solution Y of Y − R(Π(Y)) = X, by GMRES. False if it did not converge. */
export function closeLoop(equation: Equation, X: Block, attempt: Attempt): boolean {
  const { workspace, size: n } = equation;
  const { tolerance, iterations = MOST_ITERATIONS, confine } = attempt;
  const restart = Math.min(150, Math.floor(Workspace.capacity / 8 / n ** 2) - MATRICES_HELD / 2);
  const apply = (vectors: Block, products: Block): void => {
    const [x, y] = [vectors.row(0), products.row(0)];
    equation.feedBack(equation.view(y), equation.view(x), attempt);
    confine?.(equation.view(y));
    setScaled(workspace, y, -1, y);
    addScaled(workspace, y, 1, x);
  };
  return gmres(apply, new Block(workspace, X.data, 1, n * n), { tolerance, iterations, restart });
}

/**
 * `closeLoop` for one group of states after another. Along a chain of groups the variance can grow by
 * any factor, and this way the large entries downstream cannot swamp the small ones that cause them.
 */
function closeLoopInStages(equation: Equation, X: Block, groups: number[][], form: Form): boolean {
  const { workspace, size: n } = equation;
  const stageOf = new Int32Array(n);
  const ordered = form.transposed ? groups.toReversed() : groups;
  ordered.forEach((group, stage) => group.forEach((state) => (stageOf[state] = stage)));
  const side = X.copy();
  X.data.fill(0);
  return ordered.every((_, stage) =>
    workspace.scoped(() => {
      const confine = ({ data }: Block): void => {
        for (let i = 0; i < n; i++) {
          for (let j = 0; j < n; j++) {
            if (Math.max(stageOf[i], stageOf[j]) !== stage) data[i * n + j] = 0;
          }
        }
      };
      const border = equation.feedBack(equation.zeros(), X, form);
      addScaled(workspace, border.data, 1, side.data);
      confine(border);
      if (!closeLoop(equation, border, { ...form, tolerance: TOLERANCE, confine })) return false;
      addScaled(workspace, X.data, 1, border.data);
      return true;
    }),
  );
}

/** Refines X until the correction is negligible or stops shrinking. Returns the last one's relative size. */
function* refine(
  equation: Equation,
  X: Block,
  Q: Block,
  form: Form,
  close: Closer,
): Generator<void, number> {
  const { workspace } = equation;
  function* correct(tolerance: number): Generator<void, number> {
    const correction = equation.residual(X, Q, form).matrix;
    yield;
    yield* equation.respondSteps(correction, form);
    if (!close(correction, tolerance)) return NaN;
    addScaled(workspace, X.data, 1, correction.data);
    return frobenius(correction) / Math.max(frobenius(X), Number.MIN_VALUE);
  }
  let error = Infinity;
  for (let round = 0; round < 4 && error > 1e-11; round++) {
    const previous = error;
    yield;
    error = yield* workspace.scopedSteps(correct(1e-3 ** (round + 1)));
    if (error > previous / 2) break;
  }
  return error;
}

type Closer = (X: Block, tolerance: number) => boolean;

/** Takes X from R(Q) to the solution. Returns its relative error, which is NaN if GMRES failed. */
function* addFeedback(equation: Equation, X: Block, Q: Block, form: Form): Generator<void, number> {
  if (equation.isLinear) return yield* refine(equation, X, Q, form, () => true);
  const linear = X.copy();
  const groups = equation.groups();
  const iterations = groups.length > 1 ? GROUPED_ITERATIONS : MOST_ITERATIONS;
  const atOnce: Closer = (Y, tolerance) =>
    closeLoop(equation, Y, { ...form, tolerance, iterations });
  const isSound =
    atOnce(X, TOLERANCE) &&
    (groups.length === 1 || frobenius(X) <= SAFE_GROWTH * frobenius(linear));
  const error = isSound ? yield* refine(equation, X, Q, form, atOnce) : NaN;
  if (error <= LARGEST_ERROR || groups.length === 1) return error;
  const inStages: Closer = (Y) => closeLoopInStages(equation, Y, groups, form);
  if (!inStages(X.assign(linear), TOLERANCE)) return NaN;
  return yield* refine(equation, X, Q, form, inStages);
}

/** A solution, and the relative size of the last correction to it. */
export interface Measured {
  readonly X: Block;
  readonly error: number;
}

/** Solves a stable equation. Its pauses are at most a few dense products apart if no channel is exposed. */
export function* solveSteps(
  equation: Equation,
  Q: Block,
  form: Form = {},
): Generator<void, Measured> {
  const X = Q.copy();
  yield* equation.respondSteps(X, form);
  return { X, error: yield* equation.workspace.scopedSteps(addFeedback(equation, X, Q, form)) };
}

/** The solution. Throws `ConvergenceError` if its error is above `largestError`. */
export function trusted({ X, error }: Measured, largestError = LARGEST_ERROR): Block {
  if (error <= largestError) return X;
  throw new ConvergenceError(UNSOLVED);
}

/**
 * The solution of a stable equation, as a new matrix. It is refined against the equation itself, which
 * also measures its error. Throws `ConvergenceError` if it cannot be trusted.
 */
export function solveEquation(equation: Equation, Q: Block, form: Form = {}): Block {
  return trusted(finish(solveSteps(equation, Q, form)));
}

/** The solution to about ten digits, less what the drift's conditioning costs. Undefined if GMRES fails. */
export function roughSolution(equation: Equation, Q: Block, form: Form = {}): Block | undefined {
  const linear = equation.respond(Q.copy(), form);
  if (equation.isLinear) return linear;
  const X = linear.copy();
  const groups = equation.groups();
  const iterations = groups.length > 1 ? GROUPED_ITERATIONS : MOST_ITERATIONS;
  const converged = closeLoop(equation, X, { ...form, tolerance: 1e-11, iterations });
  if (groups.length === 1) return converged ? X : undefined;
  if (converged && frobenius(X) <= SAFE_GROWTH * frobenius(linear)) return X;
  return closeLoopInStages(equation, linear, groups, form) ? linear : undefined;
}
