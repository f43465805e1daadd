// The entry `@bilin/report/internal/words`: answers as sentences, nouns and tables, for the terminal,
// the pages and the explorer alike. It decides no verdict, draws nothing and loads no library.
export * from "../format.js";
export * from "./account.js";
export { analysisAccount, standingSentence } from "./analyze.js";
export * from "./blocks.js";
export * from "./changes.js";
export { attackAccount } from "./game/attack.js";
export { defenceAccount } from "./game/defence.js";
export { hedgeAccount } from "./game/hedge.js";
export * from "./model.js";
export * from "./nouns.js";
export * from "./numbers.js";
export { outageStatement } from "./outages.js";
export { protectAccount } from "./protect/account.js";
export { assumptionSentence, proofSentence, provenShare } from "./protect/confidence.js";
export { purchaseColumns } from "./purchases.js";
export { rankAccount } from "./rank.js";
export { momentsAccount, responseAccount } from "./simulate/courses.js";
export { ensembleAccount, ensembleWarnings } from "./simulate/ensemble.js";
export { failuresAccount } from "./simulate/failures.js";
export { timeTitle } from "./simulate/measured.js";
export { sweepAccount } from "./sweep.js";
export * from "./units.js";
