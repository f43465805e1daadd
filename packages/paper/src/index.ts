export type { AirportData } from "./experiments/airports.js";
export type { Claim, Verdict } from "./experiments/claim.js";
export { verdictText } from "./index-page.js";
export { experimentNames, type ExperimentName } from "./names.js";
export { reproduce, type ReproduceOptions, type Reproduction } from "./reproduce.js";
