export { checkOptimizer, type Conformance } from "./check-optimizer.js";
export {
  defineOptimizer,
  type Answer,
  type Context,
  type Description,
  type Details,
  type Endpoints,
  type Optimizer,
  type OptionSpec,
  type OptionValue,
  type Problem,
  type Proof,
  type ProofLimits,
} from "./contract.js";
export type {
  GameAnswer,
  GameContext,
  GameProof,
  GameQuestion,
  GameStrategy,
} from "./game/contract.js";
export { protect } from "./protect.js";
export { rank, rankAsync } from "./rank.js";
export { reach } from "./reach.js";
export { createRegistry, type Registry } from "./registry.js";
export type * from "./results.js";
export type * from "./settings.js";
export { sweep } from "./sweep.js";
