export { ConvergenceError, InputError, type Entry, type SparseMatrix } from "@bilin/linalg";
export { hurwitzTest, type HurwitzVerdict } from "./drift.js";
export type { MatrixInput } from "./matrix-input.js";
export { createObjective, type ObjectiveOptions } from "./objective/create.js";
export { withCosts } from "./objective/costs.js";
export { withPurchases } from "./objective/purchases.js";
export type {
  ChannelFacts,
  Endpoints,
  Evaluation,
  NearGains,
  Objective,
  ObjectiveState,
  Relaxation,
  Symmetry,
} from "./objective/types.js";
export { Pacer } from "./pacer.js";
export {
  routeNames,
  type Method,
  type Progress,
  type RunOptions,
  type SolveOptions,
} from "./run-options.js";
export { steadyState } from "./steady-state.js";
export { swingSteadyState, swingSystem, type SwingInput, type SwingNetwork } from "./swing.js";
export {
  createSystem,
  scaleNoise,
  withoutChannels,
  type BilinearSystem,
  type RankOne,
  type Swing,
  type SystemInput,
} from "./system.js";
export * from "./theory/index.js";
