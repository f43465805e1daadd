import { localRunner, threadRunner, type Runner } from "../kernel/machine.js";
import type { BatchProgram, SideReport } from "./batch.js";

/** Starting workers costs about this many multiply-adds, so a shorter run goes without. */
const WORKER_COST = 1e8;

/** A job on the calling thread cannot be interrupted, so one that costs more goes to a worker. */
const LONGEST_LOCAL_JOB = 3e8;

/** The promise's outcome, unless the signal aborts first. */
function unlessAborted<T>(promise: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => reject(signal?.reason as Error);
    signal?.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
}

/**
 * Runs the jobs that give so many samples, and yields each one's report in their order. Jobs do not
 * depend on where they run, so neither does anything that is made of the reports.
 */
export async function* runJobs(
  program: BatchProgram,
  samples: number,
  { threads, signal }: { readonly threads: number; readonly signal?: AbortSignal },
): AsyncGenerator<SideReport[]> {
  const { image, jobCost, jobSamples } = program;
  const jobs = Math.ceil(samples / jobSamples);
  const start = (runner: Runner, job: number): Promise<ArrayBuffer> =>
    runner.run(program.job(job * jobSamples, Math.min(jobSamples, samples - job * jobSamples)));

  const isAllLocal = threads === 1 && jobCost <= LONGEST_LOCAL_JOB;
  const localJobs = isAllLocal ? jobs : Math.min(jobs, Math.floor(WORKER_COST / jobCost));
  if (localJobs > 0) {
    const runner = localRunner(image);
    for (let job = 0; job < localJobs; job++) yield program.read(await start(runner, job));
  }

  const workers = Array.from({ length: Math.min(threads, jobs - localJobs) }, () =>
    threadRunner(image),
  );
  const running: Promise<ArrayBuffer>[] = [];
  try {
    for (let job = localJobs, sent = localJobs; job < jobs; job++) {
      // Each worker has its next job waiting while this thread reads the last one's report.
      for (; sent < jobs && running.length < 2 * workers.length; sent++) {
        const report = start(workers[sent % workers.length], sent);
        report.catch(() => undefined);
        running.push(report);
      }
      const [next] = running.splice(0, 1);
      yield program.read(await unlessAborted(next, signal));
    }
  } finally {
    for (const worker of workers) worker.stop();
  }
}
