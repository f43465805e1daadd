import { InputError, type RunOptions } from "@bilin/lyapunov";
import { availableParallelism } from "node:os";
import { cutIntoJobs } from "./batches.js";
import { HedgeCache } from "./hedges/cache.js";
import { hedgeStudy } from "./hedges/hedge.js";
import { openLedger, type Ledger } from "./ledger.js";
import { runLocally } from "./local.js";
import { findPending } from "./pending.js";
import { expandPlan, type PlannedRun } from "./plan/expand.js";
import { openPlan } from "./plan/files.js";
import type { Plan } from "./plan/types.js";
import { loadMethods } from "./plugins.js";
import { checkThreads } from "./pool.js";
import { parseAddress } from "./queue/address.js";
import { runOnQueue } from "./queue/coordinator.js";
import { RELEASE } from "./release.js";
import { summarize } from "./results/summarize.js";
import { runsCsv, talliesCsv } from "./results/tables.js";
import type { Findings } from "./results/types.js";
import { checkOverwritable, filesIn, replaceFile, type StudyFiles } from "./store/files.js";
import { lockFolder } from "./store/lock.js";
import { Store } from "./store/store.js";

const QUEUE_THREADS = 16;

export interface StudyOptions extends RunOptions {
  /** The folder for the stored runs and the results. */
  readonly out: string;
  /** Paths or file URLs of modules whose default export is an optimizer, or a list of them. */
  readonly plugins?: readonly (string | URL)[];
  /**
   * How many runs to make at a time. Default: one per core. With `queue` it is how many the workers
   * make together, which only sets how many jobs are kept waiting. Default there: 16.
   */
  readonly threads?: number;
  /** The URL of a Redis server. With it, the runs are left to `runWorker`. */
  readonly queue?: string;
  /** Seconds to wait for a queue that has stopped answering. Default: 60. */
  readonly patience?: number;
  /** Makes every run again, even if it is stored. The old records stay in the store. */
  readonly recompute?: boolean;
  /** Whether to make one choice for all the scenarios of each network and budget. Default: true. */
  readonly hedge?: boolean;
  /** Takes a line for the user now and then, such as that no worker is taking jobs. */
  readonly notice?: (text: string) => void;
}

export interface Study extends Findings {
  /** How many of the runs were stored already, and so were not made again. */
  readonly resumed: number;
  /** The release of bilin that wrote the results. Each run's record has the one that made it. */
  readonly release: string;
  /** The paths of what was written. */
  readonly files: StudyFiles;
}

function findingsOf(planned: readonly PlannedRun[], store: Store): Findings {
  return summarize(
    planned.map(({ network, scenario, method, run: { seed, budget, key } }) => {
      return { network, scenario, method, seed, budget, record: store.get(key)! };
    }),
  );
}

async function writeResults(findings: Findings, files: StudyFiles, title?: string): Promise<void> {
  const { studyPage } = await import("./results/page.js");
  checkOverwritable(files);
  replaceFile(files.results, runsCsv(findings.runs));
  replaceFile(files.chosen, talliesCsv(findings));
  replaceFile(files.report, studyPage(findings, title));
}

/**
 * Makes every run of a plan that `out` does not hold yet, and writes the tables and the report.
 * `plan` is the path of a JSON file, or its contents. A run that fails is a result like any other.
 *
 * Throws `InputError` for a faulty plan, file or plugin before it writes anything, for a folder
 * that another study is using or that holds other files of the same names, and for a queue
 * that does not answer. On abort it throws the signal's reason. Finished runs are never lost.
 */
export async function runStudy(plan: string | Plan, options: StudyOptions): Promise<Study> {
  const { queue, patience = 60, signal, notice } = options;
  const address = queue === undefined ? undefined : parseAddress(queue);
  const { threads = address ? QUEUE_THREADS : availableParallelism() } = options;
  checkThreads(threads);
  if (!(patience > 0 && patience <= 1e6)) {
    throw new InputError("bad-patience", `\`patience\` is ${patience}. Give up to 1e6 seconds.`);
  }
  const files = filesIn(options.out);
  const opened = await openPlan(plan, Object.values(files));
  const methods = await loadMethods(options.plugins);
  const { runs: planned, notes } = await expandPlan(opened, methods);
  signal?.throwIfAborted();
  for (const note of notes) notice?.(note);

  const make = (pending: readonly PlannedRun[], ledger: Ledger): Promise<void> => {
    const { modules } = methods;
    if (!address) return runLocally(cutIntoJobs(pending), ledger, { threads, modules, signal });
    // Cutting the whole plan gives the same jobs each time, so a restart finds its old ones.
    return runOnQueue(cutIntoJobs(planned), ledger, address, { threads, patience, signal, notice });
  };

  checkOverwritable(files);
  const unlock = await lockFolder(options.out);
  try {
    const store = new Store(files.runs);
    const { pending, notices } = findPending(planned, store, options.recompute ?? false);
    for (const text of [...store.notices, ...notices]) notice?.(text);
    const total = new Set(planned.map(({ run }) => run.key)).size;
    const keys = pending.map(({ run }) => run.key);
    const ledger = openLedger(store, keys, total, options);
    if (pending.length > 0) await make(pending, ledger);
    const cache = new HedgeCache(options.out, options.recompute ?? false);
    const hedges = options.hedge === false ? [] : await hedgeStudy(planned, store, cache, options);
    const findings = { ...findingsOf(planned, store), hedges };
    await writeResults(findings, files, opened.plan.title);
    return { ...findings, resumed: planned.length - pending.length, release: RELEASE, files };
  } finally {
    unlock();
  }
}
