import { InputError } from "@bilin/lyapunov";
import { setMaxListeners } from "node:events";
import { MessageChannel, receiveMessageOnPort } from "node:worker_threads";
import { Piscina } from "piscina";
import { Claims } from "./claims.js";
import { messageOf } from "./errors.js";
import type { Job } from "./job.js";
import type { RunRecord } from "./record.js";
import type { Report, Task } from "./study-thread.js";

export function checkThreads(threads: number): void {
  if (Number.isInteger(threads) && threads >= 1) return;
  throw new InputError("bad-threads", `\`threads\` is ${threads}. Give a whole number from 1.`);
}

/** Threads that do the computing, so that the calling thread stays free to store and to talk. */
export class Pool {
  private readonly piscina: Piscina<Task, void>;

  constructor(
    threads: number,
    private readonly modules: readonly string[],
  ) {
    this.piscina = new Piscina({
      // An idle thread stays, since it holds a set-up.
      minThreads: threads,
      maxThreads: threads,
      // By default each thread reserves 512 MiB of address space for code, which counts under `ulimit -v`.
      resourceLimits: { codeRangeSizeMb: 128 },
    });
    // A thread that dies between jobs costs no run, and piscina replaces it.
    this.piscina.on("error", () => undefined);
  }

  /** Throws unless a thread can start and load the plugins. */
  check(signal: AbortSignal): Promise<void> {
    return this.attempt({ claims: Claims.forRuns(0).flags }, () => undefined, signal);
  }

  /**
   * Makes the job's unclaimed runs on one thread, and calls `ended`, which must not throw, for each.
   * A run that brings its thread down has failed, and the others go on in a new thread.
   */
  async run(
    job: Job,
    claims: Claims,
    ended: (record: RunRecord) => void,
    signal: AbortSignal,
  ): Promise<void> {
    setMaxListeners(0, signal);
    let current: number | undefined;
    const take = (report: Report): void => {
      current = typeof report === "number" ? report : undefined;
      if (typeof report !== "number") ended(report);
    };
    while (claims.left > 0) {
      try {
        await this.attempt({ job, claims: claims.flags }, take, signal);
      } catch (error) {
        signal.throwIfAborted();
        const cause = `The run's thread failed: ${messageOf(error)}`;
        // A thread that cannot even start must use up a run too, or this would never end.
        const culprit = current ?? claims.takeNext();
        if (culprit !== undefined) take({ status: "failed", key: job.runs[culprit].key, cause });
      }
    }
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }

  private async attempt(
    work: Pick<Task, "job" | "claims">,
    take: (report: Report) => void,
    signal: AbortSignal,
  ): Promise<void> {
    const { port1: records, port2: port } = new MessageChannel();
    records.on("message", take);
    try {
      const task = { ...work, modules: this.modules, port };
      // Named with the task, a file that does not load fails it. Named to the pool, it would hang it.
      const filename = new URL("./study-thread.js", import.meta.url).href;
      await this.piscina.run(task, { filename, transferList: [port], signal });
    } finally {
      // The task's end can overtake its last records.
      for (let next = receiveMessageOnPort(records); next; next = receiveMessageOnPort(records)) {
        take(next.message as Report);
      }
      records.close();
    }
  }
}
