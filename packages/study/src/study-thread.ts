// The entry of a pool's threads. A bundler must emit it as study-thread.js, beside the pool's code.
import { isMainThread, type MessagePort } from "node:worker_threads";
import { Claims } from "./claims.js";
import type { Job } from "./job.js";
import { loadMethods } from "./plugins.js";
import type { RunRecord } from "./record.js";
import { Solver } from "./solver.js";

export interface Task {
  /** Without one, the thread only shows that it can start. */
  readonly job?: Job;
  readonly claims: Claims["flags"];
  /** The plugins of the process that owns the pool: the same in every task. */
  readonly modules: readonly string[];
  readonly port: MessagePort;
}

/** A thread posts each run's index as it starts, and then its record. */
export type Report = number | RunRecord;

// Standard output belongs to the program that started the study, whatever a plugin logs here.
if (!isMainThread) process.stdout.write = process.stderr.write.bind(process.stderr);

let solver: Solver | undefined;

/** Makes the runs of one task on a pool's thread. Only a bundler has to know of it. */
export default async function work({ job, claims: flags, modules, port }: Task): Promise<void> {
  solver ??= new Solver(await loadMethods(modules));
  if (!job) return;
  const claims = new Claims(flags);
  for (let index = claims.takeNext(); index !== undefined; index = claims.takeNext()) {
    port.postMessage(index satisfies Report);
    port.postMessage((await solver.solve(job, job.runs[index])) satisfies Report);
  }
}
