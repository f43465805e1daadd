import type { Queue } from "bullmq";
import * as z from "zod";
import type { Job } from "../job.js";
import { parseLine, toRecord, type RunRecord } from "../record.js";

const handOver = z.object({ handedOn: z.array(z.string()) });

export interface LogEntries {
  readonly records: readonly RunRecord[];
  /** The keys of each part of the job that the study has made a job of its own. */
  readonly handedOn: readonly (readonly string[])[];
}

/** A job's log in Redis, through which the study and the job's workers tell each other of its runs. */
export class JobLog {
  private linesRead = 0;

  constructor(
    private readonly queue: Queue<Job>,
    private readonly id: string,
  ) {}

  addRecord(record: RunRecord): Promise<unknown> {
    return this.queue.addJobLog(this.id, JSON.stringify(record));
  }

  addHandOver(keys: readonly string[]): Promise<unknown> {
    return this.queue.addJobLog(this.id, JSON.stringify({ handedOn: keys }));
  }

  /** What has been logged since the last call. */
  async readNew(): Promise<LogEntries> {
    const start = this.linesRead;
    const { logs } = await this.queue.getJobLogs(this.id, start);
    this.linesRead = start + logs.length;
    const entries = logs.map(parseLine);
    return {
      records: entries.flatMap((entry) => toRecord(entry) ?? []),
      handedOn: entries.flatMap((entry) => {
        const keys = handOver.safeParse(entry).data?.handedOn;
        return keys ? [keys] : [];
      }),
    };
  }
}
