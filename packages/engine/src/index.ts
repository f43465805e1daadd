export { ConvergenceError, InputError } from "@bilin/lyapunov";
export { defineOptimizer, type GameStrategy, type Optimizer } from "@bilin/optimizers";
export type { SolvedAnalyze } from "./analyze.js";
export type { AnalyzeAnswer, NodeVariance } from "./answers/analyze.js";
export {
  modelAnswer,
  purchaseAnswer,
  type BeyondHelp,
  type BusAnswer,
  type ModelAnswer,
  type PurchaseAnswer,
  type SettingsAnswer,
  type Standing,
} from "./answers/common.js";
export type { PickAnswer, ProtectAnswer, Protection, Shortfall } from "./answers/protect.js";
export type { RankAnswer, Score, Scores } from "./answers/rank.js";
export type { CurvePoint, Curves, SweepAnswer } from "./answers/sweep.js";
export {
  analyzeNetwork,
  attackNetwork,
  hedgeNetwork,
  protectNetwork,
  rankNetwork,
  simulateNetwork,
  sweepNetwork,
} from "./calls.js";
export type { Defence, Reasons, Robustness } from "./defence/types.js";
export type { EdgeInput } from "./edge-list.js";
export type { Findings } from "./findings.js";
export type {
  AttackAnswer,
  AttackOptions,
  DefenceAnswer,
  DefenceOptions,
  HedgeAnswer,
  HedgeOptions,
  HedgeScenario,
  SolvedAttack,
  SolvedDefence,
  SolvedHedge,
} from "./game/types.js";
export type { FeatureInput, MatricesInput, NodeLinkInput } from "./input-objects.js";
export type { NetworkInput } from "./input.js";
export type {
  ModelOptions,
  ProtectOptions,
  RankOptions,
  SimulateOptions,
  SweepOptions,
} from "./options/index.js";
export type { ApartAnswer, EdgeEnds, OutagesAnswer } from "./outages/answer.js";
export type { KnockOutAnswer, LoadingAnswer, LossScores } from "./outages/ranking.js";
export type { SolvedProtect } from "./protect.js";
export type { Solved } from "./question.js";
export type { SolvedRank } from "./rank.js";
export { openSession, type Session, type SessionOptions } from "./session.js";
export type { SimulateAnswer, SolvedSimulate } from "./simulate/types.js";
export type { SolvedSweep } from "./sweep.js";
export { digitsThatHold } from "./verdicts/digits.js";
export type { Proof, Verdict } from "./verdicts/selection.js";
export type { SweepVerdict } from "./verdicts/sweep.js";
export { exportAnswer, type Exportable, type ExportOptions } from "./export/export-answer.js";
