import { runWeight } from "./batches.js";
import { Claims } from "./claims.js";
import type { Job } from "./job.js";
import type { Ledger } from "./ledger.js";
import { Pool } from "./pool.js";
import type { RunRecord } from "./record.js";

interface LocalOptions {
  readonly threads: number;
  readonly modules: readonly string[];
  readonly signal?: AbortSignal;
}

/** A job, with the runs of it that are taken and the number of threads that are on it. */
interface Share {
  readonly job: Job;
  readonly claims: Claims;
  threads: number;
}

/** The job under way that has the most work left for each of its threads. */
function busiest(shares: Iterable<Share>): Share | undefined {
  const backlogOf = ({ job, claims, threads }: Share): number =>
    (claims.left * runWeight(job)) / threads;
  const open = [...shares].filter(({ claims }) => claims.left > 0);
  return open.sort((a, b) => backlogOf(b) - backlogOf(a)).at(0);
}

/**
 * Each thread takes a whole job, so that its set-up is made once. Only when none is left to start
 * does a thread join another's job, and repeat that set-up.
 */
export async function runLocally(
  jobs: readonly Job[],
  ledger: Ledger,
  { threads, modules, signal }: LocalOptions,
): Promise<void> {
  const failure = new AbortController();
  const stop = AbortSignal.any([failure.signal, ...(signal ? [signal] : [])]);
  const ended = (record: RunRecord): void => {
    try {
      ledger.add(record);
    } catch (error) {
      failure.abort(error);
    }
  };
  const runs = jobs.reduce((count, job) => count + job.runs.length, 0);
  const size = Math.min(threads, runs);
  const pool = new Pool(size, modules);
  const waiting = jobs.toReversed();
  const underWay = new Set<Share>();
  const next = (): Share | undefined => {
    const job = waiting.pop();
    return job ? { job, claims: Claims.forRuns(job.runs.length), threads: 0 } : busiest(underWay);
  };
  const keepBusy = async (): Promise<void> => {
    for (let share = next(); share; share = next()) {
      share.threads++;
      underWay.add(share);
      await pool.run(share.job, share.claims, ended, stop);
      underWay.delete(share);
    }
  };
  try {
    await Promise.all(Array.from({ length: size }, keepBusy));
    failure.signal.throwIfAborted();
  } finally {
    await pool.close();
  }
}
