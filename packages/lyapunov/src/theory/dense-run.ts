import { withWorkspace, Workspace, type Block } from "@bilin/linalg";
import { Matrix } from "ml-matrix";
import { Equation, factorDrift } from "../routes/schur/equation.js";
import { NoiseTerm } from "../routes/schur/noise.js";
import { MATRICES_HELD } from "../routes/schur/solve.js";
import { confirmUnstable } from "../stability/confirm.js";
import { untiedDrift } from "../stability/load-conditioning.js";
import { checkRoom, denseOperator } from "../system/dense.js";
import type { BilinearSystem } from "../system/system.js";
import { unstableDrift, type DenseOptions, type UnstableDrift } from "./outcomes.js";

/** Below this many states, threads do not repay their start. */
const WORTH_THREADS = 400;
/** The matrices that a solve without channels holds at once. */
const LINEAR_MATRICES = 20;

/** With `scales`, the block is a covariance in the units of `evenUnits`, and is converted back. */
export function toMatrix(block: Block, scales?: Float64Array): Matrix {
  const matrix = new Matrix(block.rows, block.columns);
  for (let i = 0; i < block.rows; i++) {
    for (let j = 0; j < block.columns; j++) {
      matrix.set(i, j, scales ? block.get(i, j) * (scales[i] * scales[j]) : block.get(i, j));
    }
  }
  return matrix;
}

/** Reports how far a call has come, and ends it if it was aborted. */
export function checkpoint(options: DenseOptions, done: number, total: number): void {
  options.progress?.({ stage: "dense solve", done, total });
  options.signal?.throwIfAborted();
}

/** Lends a workspace for a solve with this many states, or refuses if that would not fit. */
export function withRoom<Result>(
  size: number,
  hasChannels: boolean,
  { threads, signal }: DenseOptions,
  body: (workspace: Workspace) => Result,
): Result {
  signal?.throwIfAborted();
  checkRoom(size, hasChannels ? MATRICES_HELD : LINEAR_MATRICES);
  if (size < WORTH_THREADS) return withWorkspace(body);
  const workspace = new Workspace(threads);
  try {
    return body(workspace);
  } finally {
    workspace.dispose();
  }
}

/** Factors the drift, and lends its equation to `body` if it is Hurwitz. */
export function withEquation<Result>(
  system: BilinearSystem,
  options: DenseOptions,
  body: (equation: Equation) => Result,
): Result | UnstableDrift {
  return withRoom(system.size, system.channels.length > 0, options, (workspace) => {
    const drift = factorDrift(denseOperator(workspace, system.drift), undefined, system.time);
    if (!drift.isStable) return unstableDrift(confirmUnstable(system).abscissa);
    const terms = system.channels.map((channel) => new NoiseTerm(channel));
    return body(new Equation(drift, terms, undefined, untiedDrift(system)));
  });
}
