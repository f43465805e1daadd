import { InputError } from "@bilin/lyapunov";
import { plural } from "@bilin/report/format";
import type { Job as QueuedJob, Queue } from "bullmq";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { Claims } from "../claims.js";
import { codeOf, messageOf } from "../errors.js";
import { checkJob, type Job } from "../job.js";
import { loadMethods } from "../plugins.js";
import { checkThreads, Pool } from "../pool.js";
import type { RunRecord } from "../record.js";
import { RELEASE } from "../release.js";
import { parseAddress } from "./address.js";
import { connect, within, type ConnectOptions, type Connection } from "./connect.js";
import { JobLog } from "./log.js";
import { queueName } from "./names.js";

/** How often a job may lose its worker before the run that it was on counts as failed. */
const MOST_STALLS = 3;
/**
 * How often the queue is searched for jobs whose lock has run out. A worker that searches keeps all
 * others from doing so for this long, so it must not depend on that worker's own lock time.
 */
const STALL_CHECK_MS = 500;
const CLOSE_SECONDS = 5;

export interface WorkerOptions extends ConnectOptions {
  /** The URL of a Redis server. */
  readonly queue: string;
  /** The only plugins that this worker loads, as paths or file URLs. A job cannot name any. */
  readonly plugins?: readonly (string | URL)[];
  /** How many jobs to work on at a time. Default: one per core. */
  readonly threads?: number;
  /** How long a worker may be silent before its job goes to another. Default: 30. */
  readonly lockSeconds?: number;
}

/**
 * Makes the runs that the job's log does not show as ended or handed on, and logs each as it ends.
 * Returns how many it made.
 */
async function makeRuns(job: Job, log: JobLog, pool: Pool, signal: AbortSignal): Promise<number> {
  const claims = Claims.forRuns(job.runs.length);
  const indices = new Map(job.runs.map(({ key }, index) => [key, index]));
  const catchUp = async (): Promise<void> => {
    const { records, handedOn } = await log.readNew();
    for (const key of [...records.map((record) => record.key), ...handedOn.flat()]) {
      const index = indices.get(key);
      if (index !== undefined) claims.take(index);
    }
  };
  await catchUp();

  const stop = new AbortController();
  const forward = (): void => stop.abort(signal.reason);
  const writes: Promise<unknown>[] = [];
  const ended = (record: RunRecord): void => {
    const written = log.addRecord(record).then(catchUp);
    writes.push(written.catch((error: unknown) => stop.abort(error)));
  };
  signal.throwIfAborted();
  signal.addEventListener("abort", forward);
  try {
    await pool.run(job, claims, ended, stop.signal);
    await Promise.all(writes);
    stop.signal.throwIfAborted();
    return writes.length;
  } finally {
    signal.removeEventListener("abort", forward);
  }
}

async function serve(
  { bullmq, redis: connection }: Connection,
  queue: Queue<Job>,
  pool: Pool,
  options: Required<Omit<WorkerOptions, "queue" | "plugins">>,
  complain: (error: unknown) => void,
): Promise<void> {
  const { threads, lockSeconds, signal, notice } = options;
  const accept = (data: unknown): Job => {
    try {
      return checkJob(data);
    } catch (error) {
      throw new bullmq.UnrecoverableError(messageOf(error));
    }
  };
  // BullMQ renews a job's lock from a timer on this thread, so all computing is left to the pool.
  const processJob = async (queued: QueuedJob, token?: string): Promise<void> => {
    const job = accept(queued.data);
    try {
      const made = await makeRuns(job, new JobLog(queue, queued.id ?? ""), pool, signal);
      notice(`Finished a job of ${plural(made, "run")}.`);
    } catch (error) {
      if (!signal.aborted) throw error;
      // Handing the job back spares the next worker the wait for its lock, and costs no attempt.
      await queued.moveToWait(token);
      throw new bullmq.WaitingError();
    }
  };
  const worker = new bullmq.Worker(queue.name, processJob, {
    connection,
    concurrency: threads,
    lockDuration: Math.ceil(1000 * lockSeconds),
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MOST_STALLS,
    runRetryDelay: 1000,
  });
  worker.on("error", complain).on("failed", (_job, error) => complain(error));
  if (!signal.aborted) await once(signal, "abort");
  await within(CLOSE_SECONDS, worker.close(connection.status !== "ready")).catch(complain);
}

/**
 * Takes the jobs that it can run, of any study, from a queue until `signal` aborts. Then it hands back the jobs that
 * it holds, and returns. Throws `InputError` if the queue cannot be reached at the start; after
 * that it waits for a lost connection to come back.
 */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { threads = availableParallelism(), lockSeconds = 30, notice = () => undefined } = options;
  const { signal = new AbortController().signal } = options;
  checkThreads(threads);
  if (!(lockSeconds >= 1 && lockSeconds <= 86_400)) {
    throw new InputError("bad-lock", `The lock time is ${lockSeconds}. Give 1 to 86400 seconds.`);
  }
  const address = parseAddress(options.queue);
  const { modules, hashes } = await loadMethods(options.plugins);
  const names = [undefined, ...hashes.values()].map(queueName);
  const connection = await connect(address, names, options);
  const pool = new Pool(threads, modules);
  const complain = (error: unknown): void => {
    // An outage has its own notice, and would otherwise repeat itself twice a second.
    const isOutage = connection.redis.status !== "ready" || codeOf(error) !== undefined;
    if (!isOutage) notice(`${address.describe(error)}.`);
  };
  try {
    await pool.check(signal).catch((error: unknown) => {
      if (signal.aborted) return;
      const cause = `This worker's threads cannot start: ${messageOf(error)}`;
      throw new InputError("bad-worker", `${cause}. Install bilin and its plugins again.`);
    });
    notice(`Taking the jobs of bilin ${RELEASE} from ${address.shown}, ${threads} at a time.`);
    const settings = { threads, lockSeconds, signal, notice };
    const queues = [...connection.queues.values()];
    await Promise.all(queues.map((queue) => serve(connection, queue, pool, settings, complain)));
  } finally {
    connection.close();
    await pool.close();
  }
}
