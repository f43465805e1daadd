import { groupBy } from "./group.js";
import { sizeOf, type Job } from "./job.js";
import type { PlannedRun } from "./plan/expand.js";
import { RELEASE } from "./release.js";

/** This many runs repay any set-up, and keep a job small enough to send. */
const MOST_RUNS = 1000;

/** A rough measure of one run's time, which grows with the square of the states and channels. */
export function runWeight({ input }: Job): number {
  return (1 + sizeOf(input)) ** 2;
}

/**
 * Gives each set-up one job, the longest first. A job is shared out only later, when a thread or a
 * worker would otherwise have nothing to do.
 */
export function cutIntoJobs(planned: readonly PlannedRun[]): Job[] {
  const distinct = new Map(planned.map((each) => [each.run.key, each])).values();
  const jobs: Job[] = [];
  for (const [setUp, group] of groupBy(distinct, (each) => each.setUp)) {
    for (let start = 0; start < group.length; start += MOST_RUNS) {
      const runs = group.slice(start, start + MOST_RUNS).map(({ run }) => run);
      jobs.push({ version: RELEASE, setUp, input: group[0].input, runs });
    }
  }
  return jobs.sort((a, b) => b.runs.length * runWeight(b) - a.runs.length * runWeight(a));
}
