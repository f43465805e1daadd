export { ConvergenceError, InputError, type Entry, type SparseMatrix } from "@bilin/linalg";
export { hurwitzTest, type HurwitzVerdict } from "./stability/verdict.js";
export type { MatrixInput } from "./system/matrix-input.js";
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
} from "./contract/objective.js";
export { Pacer } from "./support/pacer.js";
export {
  routeNames,
  type Method,
  type Progress,
  type RunOptions,
  type SolveOptions,
} from "./support/run-options.js";
export { steadyState } from "./system/steady-state.js";
export {
  swingSteadyState,
  swingSystem,
  type SwingInput,
  type SwingNetwork,
} from "./system/swing.js";
export {
  createSystem,
  scaleNoise,
  withoutChannels,
  type BilinearSystem,
  type RankOne,
  type Swing,
  type SystemInput,
} from "./system/system.js";
export * from "./theory/index.js";
