// The entry `@bilin/engine/internal/verdicts`: what the numbers of a result amount to. Each verdict
// is decided here and nowhere else. These functions take plain data, and load no library.
export type { FullRanking, KnockOuts } from "../outages/ranking.js";
export { failureFigures, summarizeOutages, type FailureFigures } from "../outages/summary.js";
export { damageAtStake, noiseFreeOf, noiseShare, type Stake, type System } from "./damage.js";
export { digitsThatHold, roundDown, roundUp } from "./digits.js";
export { byImportance, outcomeOf, SURVIVING_SHARE } from "./robustness.js";
export { proofOf, selectionVerdict, type Proof, type Verdict } from "./selection.js";
export { sweepVerdict, type SweepVerdict } from "./sweep.js";
export { attackVerdict, defenceVerdict, hedgeVerdict } from "../game/verdicts.js";
