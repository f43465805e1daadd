// What bilin's engine needs beyond the public interface. It may change in any release.
export { simulateFailures } from "./outages/simulate.js";
export type { FailureEstimate, FailureProcess } from "./outages/types.js";
