import type { JobsOptions, Queue } from "bullmq";
import { hashOf } from "../hash.js";
import type { Job, Run } from "../job.js";
import type { Ledger } from "../ledger.js";
import { JobLog } from "./log.js";

const WEEK = { age: 7 * 24 * 3600 };

const jobOptions: JobsOptions = {
  attempts: 3,
  backoff: { type: "exponential", delay: 1000 },
  // A study removes its jobs once their runs are stored. These limits are for one that never returns.
  removeOnComplete: WEEK,
  removeOnFail: WEEK,
};

/** `queued` includes a job that waits to be tried again. */
type State = "new" | "queued" | "active" | "closed";

/**
 * Follows one job, by comparing the queue with the ledger. So a study that is started again takes up
 * its old jobs, and a Redis that has lost them gets them anew.
 */
export class Follower {
  readonly id: string;
  state: State = "new";
  private runs: readonly Run[];
  private log: JobLog;

  constructor(
    readonly job: Job,
    readonly queue: Queue<Job>,
    private readonly ledger: Ledger,
    /** Takes the follower of each part that is handed on. */
    private readonly adopt: (part: Follower) => void,
  ) {
    this.id = `job-${hashOf(job.runs.map(({ key }) => key))}`;
    this.runs = job.runs;
    this.log = new JobLog(queue, this.id);
  }

  get pending(): Run[] {
    return this.runs.filter(({ key }) => !this.ledger.has(key));
  }

  /** Stores the runs that have ended, and keeps the rest on the queue. */
  async poll(): Promise<void> {
    const state = await this.queue.getJobState(this.id);
    if (state !== "unknown") {
      await this.readLog();
      if (state === "failed") await this.blameRun();
      const hasEnded = state === "completed" || state === "failed";
      const goesOn = !hasEnded && this.pending.length > 0;
      // BullMQ does not remove a job while a worker holds its lock.
      if (goesOn || !(await this.queue.remove(this.id))) {
        this.state = state === "active" ? "active" : "queued";
        return;
      }
    }
    const runs = this.pending;
    this.state = runs.length === 0 ? "closed" : "queued";
    if (runs.length === 0) return;
    this.log = new JobLog(this.queue, this.id);
    await this.queue.add("runs", { ...this.job, runs }, { ...jobOptions, jobId: this.id });
  }

  /** Makes the later half of the runs that are left a job of their own. */
  async handOnHalf(): Promise<void> {
    const { pending } = this;
    const keys = pending.slice(Math.ceil(pending.length / 2)).map(({ key }) => key);
    await this.log.addHandOver(keys);
    this.separate(keys);
  }

  private separate(keys: readonly string[]): void {
    const leaving = new Set(keys);
    const runs = this.runs.filter(({ key }) => leaving.has(key));
    if (runs.length === 0 || runs.length === this.runs.length) return;
    this.runs = this.runs.filter(({ key }) => !leaving.has(key));
    this.adopt(new Follower({ ...this.job, runs }, this.queue, this.ledger, this.adopt));
  }

  /** A failure from before this study started is not taken over, since its cause may be mended. */
  private get acceptsFailures(): boolean {
    return this.state !== "new";
  }

  private async readLog(): Promise<void> {
    const { records, handedOn } = await this.log.readNew();
    const own = new Set(this.job.runs.map(({ key }) => key));
    for (const record of records.filter(({ key }) => own.has(key))) {
      if (record.status !== "failed" || this.acceptsFailures) this.ledger.add(record);
    }
    for (const keys of handedOn) this.separate(keys);
  }

  /** Runs are made in order, so the first without a record is the one that BullMQ gave up on. */
  private async blameRun(): Promise<void> {
    const reason = (await this.queue.getJob(this.id))?.failedReason;
    const culprit = this.pending.at(0);
    if (!reason || !culprit || !this.acceptsFailures) return;
    this.ledger.add({ status: "failed", key: culprit.key, cause: `The queue gave up: ${reason}` });
  }
}
