import type { Model } from "@bilin/graph";
import { asFlags } from "@bilin/model/text";
import {
  compareProtection,
  samplePaths,
  simulate,
  type Comparison,
  type EnsembleOptions,
  type Estimate,
  type SamplePaths,
  type Simulation,
} from "@bilin/stochastic-sim";
import type { Output } from "../../io/output.js";
import type { Job } from "../../job.js";
import { drawReport } from "../../report.js";
import type { SimulateFlags } from "./flags.js";
import { ensembleText } from "./ensemble-text.js";
import { outputNames } from "./names.js";
import { scenarioJson, sidesOf, type Scenario } from "./scenario.js";
import { timelineCsv, type Timeline } from "./series.js";

const SAMPLES = 3;

/** An estimate whose warnings name flags. */
function withFlags<Result extends Estimate>(estimate: Result): Result {
  const warnings = estimate.warnings.map(({ code, message }) => ({
    code,
    message: asFlags(message),
  }));
  return { ...estimate, warnings };
}

async function sample(
  scenario: Scenario,
  options: EnsembleOptions,
): Promise<Simulation | Comparison> {
  const { system } = scenario.model;
  const [, changed] = sidesOf(scenario);
  if (!changed) return withFlags(await simulate(system, options));
  const comparison = await compareProtection(system, changed.protected, options);
  return {
    ...comparison,
    before: withFlags(comparison.before),
    after: withFlags(comparison.after),
  };
}

function estimateJson(model: Model, { states, ...estimate }: Estimate): object {
  return {
    ...estimate,
    states: states
      ? model.states.map((name, i) => ({
          name,
          mean: states.mean[i],
          variance: states.variance[i],
        }))
      : null,
    covariance: states?.covariance?.to2DArray(),
  };
}

/** Replays paths of the ensemble from time 0, and writes them. */
async function writePaths(
  job: Job,
  { replay, samples = SAMPLES, points }: SimulateFlags,
  scenario: Scenario,
  result: Simulation | Comparison,
  outputs: readonly Output[],
): Promise<void> {
  const { model, chosen } = scenario;
  const { run } = result;
  const options = {
    ...run,
    duration: run.burnIn + run.duration,
    paths: replay ?? samples,
    points,
    progress: job.progress,
  };
  const sides = sidesOf(scenario);
  const sets: SamplePaths[] = [];
  for (const side of sides)
    sets.push(await samplePaths(model.system, { ...options, protected: side.protected }));

  const names = outputNames(model);
  const timelines = sets.flatMap(({ times, paths }, at) =>
    paths.map(({ path, norm, outputs }): Timeline => ({
      side: sides[at],
      times,
      columns: [
        ["path", norm.map(() => path)],
        ["norm", norm],
        ...outputs.map((y, i) => [`y ${names[i]}`, y] as const),
      ],
    })),
  );
  const outcome = {
    kind: "simulate",
    result,
    paths: sets[0],
    protectedPaths: sets[1],
    protected: chosen,
  } as const;
  for (const output of outputs) {
    job.write(
      output,
      output.format === "csv" ? timelineCsv(timelines) : await drawReport(output, model, outcome),
    );
  }
}

export async function runEnsemble(
  job: Job,
  flags: SimulateFlags,
  scenario: Scenario,
  outputs: readonly Output[],
): Promise<void> {
  const { model, calculus, chosen } = scenario;
  const {
    seed,
    scheme,
    step,
    burnIn,
    duration,
    precision,
    paths,
    maxSteps,
    timeLimit,
    threads,
    covariance = false,
  } = flags;
  const options = {
    ...{ seed, calculus, scheme, step, burnIn, duration, covariance },
    ...{ precision, paths, maxSteps, timeLimit, threads },
    objective: model.objective,
    progress: job.progress,
  };
  const result = await sample(scenario, options);
  const [estimates, reduction] =
    "before" in result
      ? [[result.before, result.after], result.reduction ?? null]
      : [[result], undefined];
  const sides = sidesOf(scenario);
  const warnings = estimates.flatMap((estimate, at) =>
    estimate.warnings.map(({ message }) =>
      chosen ? `Warning (${sides[at].name}): ${message}` : `Warning: ${message}`,
    ),
  );
  if (flags.json) job.note(...warnings);
  job.print({
    json: () => ({
      ...scenarioJson(
        scenario,
        estimates.map((estimate) => estimateJson(model, estimate)),
      ),
      reduction,
      run: result.run,
    }),
    text: () => ensembleText(scenario, { estimates, reduction, run: result.run, warnings }),
  });
  if (outputs.length > 0) await writePaths(job, flags, scenario, result, outputs);
}
