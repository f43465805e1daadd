// For the other packages of bilin. Nothing here is public, and any release may change it.
export { brokenSystems, exposuresWith, type Broken } from "./outages/during.js";
export { knockOuts, type KnockOut } from "./outages/knock-outs.js";
export type { Loading } from "./outages/loading.js";
export { circuitsOf } from "./outages/rates.js";
export { downShare, LONGEST_SPLIT } from "./outages/score.js";
export { secondsIn } from "./settings/times.js";
export { asksForOutages } from "./settings/uses.js";
export { numberIn } from "./settings/values.js";
export { balanceDispatch } from "./grid/dispatch.js";
