// For the other packages of bilin. Nothing here is public, and any release may change it.
export { asSetFunction } from "./objective/adapt.js";
export { withFacts } from "./objective/costs.js";
export { ofPurchases } from "./objective/purchases.js";
export {
  workBySolves,
  workOfAll,
  type BestForOptions,
  type Operation,
  type OperationWork,
  type Promises,
  type SetFunction,
  type SystemFunction,
  type Workload,
} from "./contract/set-function.js";
export { interactionsOf, type Interactions } from "./objective/interactions.js";
export type { PairTerms } from "./reduction/pair-terms.js";
export { slowestModes, type Mode } from "./stability/modes.js";
export { effectsOfLosses, variancesUnder } from "./outages/effects.js";
export { outageFunction, type Term } from "./outages/function.js";
export {
  driftDuring,
  type Effect,
  type Link,
  type LinkChange,
  type Loss,
} from "./outages/losses.js";
export { settledShifts } from "./outages/settled.js";
