import type { BilinearSystem, Evaluation } from "@bilin/lyapunov";
import { switchOff } from "../calculus.js";
import { LANES } from "../kernel/program.js";
import { paceStage } from "../pacing.js";
import { predict } from "../prediction.js";
import { timeAfter } from "../time-scales.js";
import type {
  Comparison,
  EnsembleOptions,
  EnsembleRun,
  Estimate,
  Measurement,
  Simulation,
} from "../types.js";
import type { BatchProgram } from "./batch.js";
import { ENOUGH, planEnsemble, stepsOf, type Plan } from "./plan.js";
import { POOL_SKEWNESS } from "./pools.js";
import { runJobs } from "./reports.js";
import { TimeLimitError, withRequest, type Request } from "./request.js";
import { meanSquareOf, RunningMean, Tally } from "./statistics.js";
import { findWarnings, hasInterval } from "./warnings.js";

/** What the paths gave. A sample is a pool's mean square, or without pools a path's. */
interface Sampled {
  readonly tallies: readonly Tally[];
  /** The first system's mean square less the last one's, sample by sample. */
  readonly fall: RunningMean;
  readonly stoppedBy: EnsembleRun["stoppedBy"];
}

function withoutInterval(estimate: number): Measurement {
  return { estimate, standardError: Infinity, interval: [0, Infinity] };
}

/** How many samples the precision will take, given that the interval narrows with their square root. */
function samplesNeeded(
  tally: Tally,
  { stable, load }: Evaluation,
  { poolSize }: Plan,
  precision: number,
): number {
  const { count, margin, mean } = tally.square;
  const needed = stable && mean > 0 ? count * (margin / (precision * mean)) ** 2 : 0;
  if (poolSize) return Math.max(ENOUGH.pools, needed);
  // Under heavy tails a quiet spell narrows the interval too soon, so the run goes on four times as long.
  return Math.max(ENOUGH.paths, tally.hasHeavyTails(load) ? 4 * needed : needed);
}

/** Runs paths until the precision, the number of paths or a cap is reached. */
async function sample(
  program: BatchProgram,
  plan: Plan,
  predictions: readonly Evaluation[],
  request: Request,
): Promise<Sampled> {
  const pace = paceStage("paths", request);
  const skewness = plan.poolSize ? POOL_SKEWNESS : 0;
  const tallies = predictions.map(() => new Tally(skewness));
  const converging = tallies.filter((_, side) => predictions[side].stable);
  const isOpenEnded = request.paths === undefined && converging.length > 0;
  const fall = new RunningMean(skewness);
  const pathsEach = plan.poolSize ?? 1;
  try {
    for await (const reports of runJobs(program, plan.samples, request)) {
      reports.forEach((report, side) => {
        // An unstable system has no mean square for pools to find.
        tallies[side].add(predictions[side].stable ? report : { ...report, samples: report.paths });
      });
      const [first, last] = [reports[0].samples, reports[reports.length - 1].samples];
      first.forEach((before, at) => fall.add(meanSquareOf(before) - meanSquareOf(last[at])));

      const done = fall.count;
      const needed = isOpenEnded
        ? Math.max(
            ...tallies.map((tally, side) =>
              samplesNeeded(tally, predictions[side], plan, request.precision),
            ),
          )
        : plan.samples;
      const total = Math.min(plan.samples, Math.max(done, Math.ceil(needed)));
      await pace(done * pathsEach, total * pathsEach);
      if (isOpenEnded && converging.some(({ overflowed }) => overflowed > 0)) {
        return { tallies, fall, stoppedBy: "unstable" };
      }
      if (isOpenEnded && done >= needed) return { tallies, fall, stoppedBy: "precision" };
      if (done < plan.samples && performance.now() > request.deadline) {
        return { tallies, fall, stoppedBy: "time" };
      }
    }
  } catch (error) {
    if (!(error instanceof TimeLimitError) || fall.count === 0) throw error;
    return { tallies, fall, stoppedBy: "time" };
  }
  if (request.paths) return { tallies, fall, stoppedBy: "paths" };
  return { tallies, fall, stoppedBy: isOpenEnded ? "work" : "unstable" };
}

function describeRun(plan: Plan, { fall, stoppedBy }: Sampled): EnsembleRun {
  const { stepper, path, poolSize } = plan;
  const { integration } = stepper;
  const paths = fall.count * (poolSize ?? 1);
  const unmixed = poolSize ? fall.count * LANES : 0;
  return {
    ...integration,
    burnIn: timeAfter(path.burnIn, integration.step),
    duration: timeAfter(2 * path.half, integration.step),
    paths,
    ...(poolSize && { pools: { count: fall.count, size: poolSize } }),
    pathSteps: (paths + unmixed) * stepsOf(path),
    stoppedBy,
  };
}

/** Runs the system under each set of protected channels, on one noise. */
async function runEnsemble(
  system: BilinearSystem,
  protectedSets: readonly (readonly number[])[],
  request: Request,
): Promise<{
  estimates: Estimate[];
  predictions: Evaluation[];
  fall: RunningMean;
  run: EnsembleRun;
}> {
  const { precision, covariance } = request;
  const systems = protectedSets.map((channels) => switchOff(system, channels));
  const predictions = await predict(system, protectedSets, request.calculus, request);
  const subjects = systems.map((system, side) => ({ system, prediction: predictions[side] }));
  const plan = await planEnsemble(system, subjects, request);
  const program = plan.stepper.batches(plan.path, covariance, plan.poolSize);
  const sampled = await sample(program, plan, predictions, request);
  const { tallies, fall } = sampled;
  const run = describeRun(plan, sampled);

  const estimates = tallies.map((tally, side): Estimate => {
    const prediction = predictions[side];
    const { stable, load } = prediction;
    const [{ peak, path }] = tally.highest;
    const measurement =
      stable && hasInterval(tally, load, run, plan)
        ? tally.square.measurement()
        : withoutInterval(tally.overflowed > 0 ? Infinity : tally.square.mean);
    return {
      stable,
      load,
      predicted: prediction.value,
      ...measurement,
      peak: { largest: Math.sqrt(peak), path, mean: tally.overflowed ? Infinity : tally.peak.mean },
      tailIndex: tally.tailIndex(),
      overflowedPaths: tally.overflowed,
      states: tally.states(system.size, fall.count * program.statesPerSample, covariance),
      warnings: findWarnings(tally, prediction, { run, plan, precision }),
    };
  });
  return { estimates, predictions, fall, run };
}

/**
 * Estimates the stationary mean of ‖y‖² for dx = N0 x dt + Σ N_k x dW_k + B dV, y = C x, and sets
 * it beside the predicted ρ. Paths are added until the precision or a cap is reached.
 * An unstable system runs for a bounded time. Where no 95% interval can hold, the interval runs from
 * 0 to infinity and `warnings` says why. Throws `InputError` if `timeLimit` ends before any path does.
 */
export async function simulate(
  system: BilinearSystem,
  options: EnsembleOptions = {},
): Promise<Simulation> {
  const { estimates, run } = await withRequest(system, options, (request) =>
    runEnsemble(system, [options.protected ?? []], request),
  );
  return { ...estimates[0], run };
}

/**
 * Like `simulate`, before and after `channels` are protected, on the same noise. Channels in
 * `options.protected` are off in both.
 */
export async function compareProtection(
  system: BilinearSystem,
  channels: readonly number[],
  options: EnsembleOptions = {},
): Promise<Comparison> {
  const already = options.protected ?? [];
  const sets = [already, [...new Set([...already, ...channels])]];
  const { estimates, predictions, fall, run } = await withRequest(system, options, (request) =>
    runEnsemble(system, sets, request),
  );
  const [before, after] = estimates;
  if (!estimates.every(({ stable, overflowedPaths }) => stable && overflowedPaths === 0)) {
    return { before, after, run };
  }
  // Under Itô's reading the two share their floor, and the excesses keep more digits.
  const key = run.calculus === "ito" ? "excess" : "value";
  const predicted = predictions[0][key] - predictions[1][key];
  const isMeasured = estimates.every(({ standardError }) => standardError < Infinity);
  const measurement = isMeasured ? fall.measurement() : withoutInterval(fall.mean);
  return { before, after, reduction: { ...measurement, predicted }, run };
}
