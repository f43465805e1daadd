import { Workspace } from "@bilin/linalg";
import { InputError } from "@bilin/lyapunov";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { RunningMean } from "../ensemble/statistics.js";
import { paceStage } from "../pacing.js";
import type { Measurement } from "../types.js";
import { Histories, type History } from "./histories.js";
import { Moments } from "./moments.js";
import type { FailureEstimate, FailureOptions, FailureProcess } from "./types.js";

/** Fewer histories than these support no interval. */
const FEWEST = { episodes: 400, paths: 20 };
/** In multiply-adds: a run stops at the first, and one whose least work passes the second is refused. */
const USUAL_WORK = 2e10;
const MOST_WORK = 2e11;
/** What handling a matrix product costs besides its arithmetic. */
const OVERHEAD = 20_000;
/** Matrix products to prepare one state of the network, and to follow one failure through it. */
const PRODUCTS = { state: 150, failure: 16 };
const MOST_HISTORIES = 1_000_000;

const UNBOUNDED: Measurement = {
  estimate: Infinity,
  standardError: Infinity,
  interval: [0, Infinity],
};

/** The ratio Σ integral / Σ time, with the error of the delta method. */
function measure(histories: readonly History[], fewest: number): Measurement {
  const meanOf = (value: (history: History) => number): number =>
    histories.reduce((total, history) => total + value(history), 0) / histories.length;
  const time = meanOf((history) => history.time);
  const estimate = meanOf((history) => history.integral) / time;
  if (!Number.isFinite(estimate)) return UNBOUNDED;
  if (histories.length < fewest) return { ...UNBOUNDED, estimate };
  const residual = (history: History): number =>
    (history.integral - estimate * history.time) / time;
  const spread = Math.sqrt(meanOf((history) => residual(history) ** 2));
  const skewness = meanOf((history) => (residual(history) / spread) ** 3) || 0;
  const mean = new RunningMean(Math.abs(skewness));
  for (const history of histories) mean.add(residual(history));
  const { standardError, margin } = mean;
  return { estimate, standardError, interval: [estimate - margin, estimate + margin] };
}

function checkWork(products: number, { system, failures }: FailureProcess): void {
  if (products * (system.size ** 3 + OVERHEAD) <= MOST_WORK) return;
  throw new InputError(
    "too-large",
    `Following ${failures.length} different failures through ${system.size} states would take many ` +
      "minutes, since a simulation of outages keeps dense matrices. Let only a few edges fail, with " +
      "`vulnerable`, or simulate a part of the network.",
  );
}

async function sample(
  process: FailureProcess,
  workspace: Workspace,
  options: FailureOptions,
): Promise<FailureEstimate> {
  const { seed = 1, precision = 0.03, paths, timeLimit = Infinity } = options;
  const deadline = performance.now() + 1000 * timeLimit;
  const pace = paceStage("Drawing failures", options);
  const generator = mersenne(seed | 0);
  const moments = new Moments(workspace, process);
  const source = new Histories(process, moments, () => uniformFloat64(generator));
  const fewest = FEWEST[source.kind];
  checkWork(fewest * source.failuresEach * PRODUCTS.failure, process);

  const histories: History[] = [];
  const course: FailureEstimate["course"][number][] = [];
  let failures = 0;
  const work = (): number => moments.products * (moments.size ** 3 + OVERHEAD);
  const limitReached = (): FailureEstimate["stoppedBy"] | undefined => {
    if (performance.now() > deadline) return "time";
    if (paths !== undefined) return histories.length >= paths ? "paths" : undefined;
    const isSpent = work() > USUAL_WORK || histories.length >= MOST_HISTORIES;
    return isSpent && histories.length >= fewest ? "work" : undefined;
  };
  for (let target = fewest; ; target = Math.ceil(1.25 * target)) {
    do {
      const { integral, time, failures: drawn } = source.draw();
      histories.push({ integral, time, failures: drawn });
      failures += drawn;
      await pace(histories.length, paths ?? target);
    } while (histories.length < target && !limitReached());
    const measured = measure(histories, fewest);
    course.push({ ...measured, failures });
    const isPrecise =
      measured.interval[1] - measured.estimate <= precision * Math.abs(measured.estimate);
    let stoppedBy = paths === undefined && isPrecise ? "precision" : limitReached();
    if (measured.estimate === Infinity) stoppedBy = "unstable";
    if (!stoppedBy) continue;
    return {
      ...measured,
      histories: { kind: source.kind, count: histories.length },
      failures,
      course,
      stoppedBy,
    };
  }
}

/**
 * Measures what failures add to the mean square of the output, by drawing failures and repairs at
 * their own rates, overlaps included. It uses no Lyapunov solver, so it checks the prediction.
 *
 * Cost: O(n³) for each failure drawn, however rare failures are.
 * Failure: throws `InputError` if the network is too large for that.
 */
export async function simulateFailures(
  process: FailureProcess,
  options: FailureOptions = {},
): Promise<FailureEstimate> {
  const fallible = process.failures.filter(({ rate }) => rate > 0).length;
  if (fallible === 0) {
    const nothing = { estimate: 0, standardError: 0, interval: [0, 0] } as const;
    return {
      ...nothing,
      histories: { kind: "episodes", count: 0 },
      failures: 0,
      course: [],
      stoppedBy: "precision",
    };
  }
  checkWork(Math.min(fallible + 1, FEWEST.episodes) * PRODUCTS.state, process);
  const workspace = new Workspace(1);
  try {
    return await sample(process, workspace, options);
  } finally {
    workspace.dispose();
  }
}
