import { addScaled, Block, ConvergenceError, finish, setScaled, Workspace } from "@bilin/linalg";
import { gmresSteps } from "@bilin/linalg/internal";
import { mapSteps } from "../../support/steps.js";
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
export function closeLoop(
  equation: Equation,
  X: Block,
  attempt: Attempt,
): Generator<void, boolean> {
  const { workspace, size: n } = equation;
  const { tolerance, iterations = MOST_ITERATIONS, confine } = attempt;
  const restart = Math.min(150, Math.floor(Workspace.capacity / 8 / n ** 2) - MATRICES_HELD / 2);
  function* apply(vectors: Block, products: Block): Generator<void, void> {
    const [x, y] = [vectors.row(0), products.row(0)];
    yield* equation.feedBack(equation.view(y), equation.view(x), attempt);
    confine?.(equation.view(y));
    setScaled(workspace, y, -1, y);
    addScaled(workspace, y, 1, x);
  }
  const side = new Block(workspace, X.data, 1, n * n);
  return mapSteps(gmresSteps(apply, side, { tolerance, iterations, restart }), () => undefined);
}

/**
 * `closeLoop` for one group of states after another. Along a chain of groups the variance can grow by
 * any factor, and this way the large entries downstream cannot swamp the small ones that cause them.
 */
function* closeLoopInStages(
  equation: Equation,
  X: Block,
  groups: number[][],
  form: Form,
): Generator<void, boolean> {
  const { workspace, size: n } = equation;
  const stageOf = new Int32Array(n);
  const ordered = form.transposed ? groups.toReversed() : groups;
  ordered.forEach((group, stage) => group.forEach((state) => (stageOf[state] = stage)));
  const side = X.copy();
  X.data.fill(0);
  function* solveStage(stage: number): Generator<void, boolean> {
    const confine = ({ data }: Block): void => {
      for (let i = 0; i < n; i++) {
        for (let j = 0; j < n; j++) {
          if (Math.max(stageOf[i], stageOf[j]) !== stage) data[i * n + j] = 0;
        }
      }
    };
    const border = equation.zeros();
    yield* equation.feedBack(border, X, form);
    addScaled(workspace, border.data, 1, side.data);
    confine(border);
    const isSolved = yield* closeLoop(equation, border, { ...form, tolerance: TOLERANCE, confine });
    addScaled(workspace, X.data, 1, border.data);
    return isSolved;
  }
  for (const stage of ordered.keys()) {
    if (!(yield* workspace.scopedSteps(solveStage(stage)))) return false;
  }
  return true;
}

/** Refines X until the correction is negligible or stops shrinking. Returns the last one's relative size. */
function* refine(
  equation: Equation,
  X: Block,
  Q: Block,
  form: Form,
  close?: Closer,
): Generator<void, number> {
  const { workspace } = equation;
  function* correct(tolerance: number): Generator<void, number> {
    const correction = equation.residual(X, Q, form).matrix;
    yield;
    yield* equation.respondSteps(correction, form);
    if (close && !(yield* close(correction, tolerance))) return NaN;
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

type Closer = (X: Block, tolerance: number) => Generator<void, boolean>;

/** Takes X from R(Q) to the solution. Returns its relative error, which is NaN if GMRES failed. */
function* addFeedback(equation: Equation, X: Block, Q: Block, form: Form): Generator<void, number> {
  if (equation.isLinear) return yield* refine(equation, X, Q, form);
  const linear = X.copy();
  const groups = equation.groups();
  const iterations = groups.length > 1 ? GROUPED_ITERATIONS : MOST_ITERATIONS;
  const atOnce: Closer = (Y, tolerance) =>
    closeLoop(equation, Y, { ...form, tolerance, iterations });
  const isSound =
    (yield* atOnce(X, TOLERANCE)) &&
    (groups.length === 1 || frobenius(X) <= SAFE_GROWTH * frobenius(linear));
  const error = isSound ? yield* refine(equation, X, Q, form, atOnce) : NaN;
  if (error <= LARGEST_ERROR || groups.length === 1) return error;
  const inStages: Closer = (Y) => closeLoopInStages(equation, Y, groups, form);
  if (!(yield* inStages(X.assign(linear), TOLERANCE))) return NaN;
  return yield* refine(equation, X, Q, form, inStages);
}

/** A solution, and the relative size of the last correction to it. */
export interface Measured {
  readonly X: Block;
  readonly error: number;
}

/** Solves a stable equation. Its pauses are at most a few dense products apart. */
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
export function* roughSolution(
  equation: Equation,
  Q: Block,
  form: Form = {},
): Generator<void, Block | undefined> {
  const linear = Q.copy();
  yield* equation.respondSteps(linear, form);
  if (equation.isLinear) return linear;
  const X = linear.copy();
  const groups = equation.groups();
  const iterations = groups.length > 1 ? GROUPED_ITERATIONS : MOST_ITERATIONS;
  const converged = yield* closeLoop(equation, X, { ...form, tolerance: 1e-11, iterations });
  if (groups.length === 1) return converged ? X : undefined;
  if (converged && frobenius(X) <= SAFE_GROWTH * frobenius(linear)) return X;
  return (yield* closeLoopInStages(equation, linear, groups, form)) ? linear : undefined;
}
