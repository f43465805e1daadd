export { ConvergenceError, InputError, type Entry, type SparseMatrix } from "@bilin/linalg";
export { hurwitzTest, type HurwitzVerdict } from "./drift.js";
export type { MatrixInput } from "./matrix-input.js";
export { createObjective, type ObjectiveOptions } from "./objective/create.js";
export type {
  Evaluation,
  Objective,
  ObjectiveState,
  Relaxation,
  Symmetry,
} from "./objective/types.js";
export { Pacer } from "./pacer.js";
export type { Method, Progress, RunOptions, SolveOptions } from "./run-options.js";
export {
  createSystem,
  scaleNoise,
  withoutChannels,
  type BilinearSystem,
  type SystemInput,
} from "./system.js";
export * from "./theory/index.js";
