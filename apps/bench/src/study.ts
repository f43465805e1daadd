import { runStudy, type Plan } from "@bilin/study";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";

export interface StudyBenchmark {
  /** Seconds for the whole study, from reading the plan to writing the report. */
  readonly oneWorker: number;
  readonly twoWorkers: number;
  readonly runs: number;
}

/**
 * Each takes one worker a minute or more, and has an odd number of set-ups. The small networks fit the
 * processor's cache, and the large ones do not.
 */
export const STUDIES = [
  { generator: "ba:150,2", count: 45 },
  { generator: "ba:800,2", count: 5 },
];

/** Times one study on a pool of one thread, then of two. Throws unless their tables are identical. */
export async function benchmarkStudy(generator: string, count: number): Promise<StudyBenchmark> {
  const plan: Plan = {
    networks: [{ generator, seeds: Array.from({ length: count }, (_, i) => i + 1) }],
    model: { load: [0.3, 0.5, 0.7] },
    methods: ["greedy", "degree"],
    budgets: [5, 20],
  };
  const folder = await mkdtemp(path.join(tmpdir(), "bilin-bench-"));
  const time = async (threads: number): Promise<{ seconds: number; runs: number; csv: string }> => {
    const start = performance.now();
    const study = await runStudy(plan, {
      out: path.join(folder, String(threads)),
      threads,
      hedge: false,
    });
    const seconds = (performance.now() - start) / 1000;
    if (study.methods.some(({ failed }) => failed > 0))
      throw new Error("A run of the study failed.");
    return { seconds, runs: study.runs.length, csv: await readFile(study.files.results, "utf8") };
  };
  try {
    // The report's libraries load once, and neither side should pay for that.
    await runStudy({ networks: ["ring:5"], budgets: [1] }, { out: path.join(folder, "warm-up") });
    const [one, two] = [await time(1), await time(2)];
    if (one.csv !== two.csv) throw new Error("One worker and two gave different results.");
    return { oneWorker: one.seconds, twoWorkers: two.seconds, runs: one.runs };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
