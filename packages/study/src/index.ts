export type { Plan } from "./plan/types.js";
export { runWorker, type WorkerOptions } from "./queue/worker.js";
export type { RunRecord } from "./record.js";
export type { EdgeTally, MethodSummary, Spread, StudyHedge, StudyRun } from "./results/types.js";
export { runStudy, type Study, type StudyOptions } from "./study.js";
