import type { Model } from "@bilin/model";
import {
  compareProtection,
  samplePaths,
  simulate,
  type EnsembleRun,
  type Estimate,
  type SamplePaths,
} from "@bilin/stochastic-sim";
import type { SimulateOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { outputNames } from "./names.js";
import { compared, plain } from "./scenario.js";
import type { EstimateKeys, Scenario, SolvedEnsemble, Timeline } from "./types.js";

function estimateKeys(model: Model, { states, ...estimate }: Estimate): EstimateKeys {
  const named = states
    ? model.states.map((name, i) => ({ name, mean: states.mean[i], variance: states.variance[i] }))
    : null;
  const covariance = states?.covariance?.to2DArray();
  return { ...plain(estimate), states: named, ...(covariance && { covariance }) };
}

/** Replays paths of the ensemble from time 0, on each side. */
async function recordPaths(
  { model, sides }: Scenario,
  run: EnsembleRun,
  { replay, samples, points, signal, progress }: SimulateOptions,
): Promise<SamplePaths[]> {
  const paths = replay ?? samples;
  if (paths === undefined) return [];
  const options = { ...run, duration: run.burnIn + run.duration, paths, points, signal, progress };
  const sets: SamplePaths[] = [];
  for (const side of sides) {
    sets.push(await samplePaths(model.system, { ...options, protected: side.protected }));
  }
  return sets;
}

function pathTimelines({ model, sides }: Scenario, sets: readonly SamplePaths[]): Timeline[] {
  const names = outputNames(model);
  return sets.flatMap(({ times, paths }, at) =>
    paths.map(({ path, norm, outputs }): Timeline => ({
      side: sides[at],
      times,
      columns: [
        ["path", norm.map(() => path)],
        ["norm", norm],
        ...outputs.map((values, i) => [`y ${names[i]}`, values] as const),
      ],
    })),
  );
}

/** Draws paths of the white noise, and sets their mean square beside the prediction. */
export async function solveEnsemble(
  question: Question,
  scenario: Scenario,
  options: SimulateOptions,
): Promise<SolvedEnsemble> {
  const { model, calculus, sides } = scenario;
  const { seed, scheme, step, burnIn, duration, covariance = false } = options;
  const { precision, paths, maxSteps, timeLimit, threads, signal, progress } = options;
  const sampling = {
    ...{ seed, calculus, scheme, step, burnIn, duration, covariance },
    ...{ precision, paths, maxSteps, timeLimit, threads, signal, progress },
    objective: model.objective,
  };
  const result = scenario.chosen
    ? await compareProtection(model.system, sides[1].protected, sampling)
    : await simulate(model.system, sampling);
  const estimates = "before" in result ? [result.before, result.after] : [result];
  const keys = estimates.map((estimate) => estimateKeys(model, estimate));
  const answer = {
    ...compared(scenario, question.notes(), keys),
    ...("before" in result && { reduction: plain(result.reduction ?? null) }),
    run: result.run,
  };
  const sets = await recordPaths(scenario, result.run, options);
  const timelines = (): Timeline[] => pathTimelines(scenario, sets);
  return { kind: "ensemble", ...scenario, answer, result, paths: sets, timelines };
}
