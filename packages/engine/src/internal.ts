// What bilin's own programs need beyond the public interface. It may change in any release.
export { edgeWeights, returnsByBudget } from "./backdrop.js";
export { settingsOf } from "./input.js";
export type {
  Scenario,
  Side,
  SolvedEnsemble,
  SolvedFailures,
  SolvedMoments,
  SolvedResponse,
  Timeline,
} from "./simulate/types.js";
export type {
  AttackResult,
  DefenceResult,
  HedgeResult,
  NamedScenario,
  Targeted,
} from "./game/types.js";
