import { InputError } from "@bilin/lyapunov";
import type { Model } from "@bilin/model";
import { brokenSystems, downShare, exposuresWith } from "@bilin/model/internal";
import { simulateFailures, type FailureProcess } from "@bilin/stochastic-sim/internal";
import type { SimulateOptions } from "../options/index.js";
import type { Question } from "../question.js";
import { compared, plain } from "./scenario.js";
import type { DrawnExcess, Scenario, SolvedFailures, Timeline } from "./types.js";

type Outages = NonNullable<Model["outages"]>;

/** The options that only white noise has a use for. */
const forNoise = [
  ...["attack", "moments", "stratonovich", "scheme", "step", "burnIn", "duration"],
  ...["maxSteps", "covariance", "replay", "points"],
] as const satisfies readonly (keyof SimulateOptions)[];

/** Throws `InputError` at an option that means nothing where links fail and are repaired. */
export function checkForFailures(options: SimulateOptions): void {
  const name = forNoise.find((each) => options[each] !== undefined && options[each] !== false);
  if (!name) return;
  const remedy =
    "Leave it out. Under outages, `precision`, `paths` and `timeLimit` set the length of a run.";
  throw new InputError("bad-option", `\`${name}\` is for a simulation of white noise. ${remedy}`);
}

/** The failures that are left with some purchases made. Those that are listed apart never happen. */
function processOf(model: Model, outages: Outages, bought: readonly number[]): FailureProcess {
  const exposures = exposuresWith(outages, bought);
  const failures = outages.failures.map(({ rate, repairTime, damage }, k) => ({
    rate: damage === undefined ? 0 : rate * exposures[k],
    repair: repairTime,
  }));
  const singles = outages.failures.map(({ damage = 0 }, k) => ({
    failures: [k],
    excess: failures[k].rate > 0 ? failures[k].rate * damage : 0,
  }));
  const pairs = outages.pairs.map(({ first, second, excess }) => ({
    failures: [first, second],
    excess: excess * exposures[first] * exposures[second],
  }));
  const guesses = [...singles, ...pairs];
  return { system: model.system, failures, whileDown: brokenSystems(model), guesses };
}

/** The prediction neglects overlaps, which grow with the time that links are down. No finer precision is of use. */
function usualPrecision({ failures }: Outages): number {
  const share = failures.reduce((most, failure) => Math.max(most, downShare(failure)), 0);
  return Math.min(0.25, Math.max(0.03, 20 * share));
}

async function drawSide(
  model: Model,
  bought: readonly number[],
  { seed, precision, paths, timeLimit, signal, progress }: SimulateOptions,
): Promise<DrawnExcess> {
  const { objective, noiseFree } = model;
  const outages = model.outages!;
  const { stable, excess } = objective.evaluate(bought);
  if (!stable) return { predicted: Infinity, ...NOT_DRAWN };
  const sampling = {
    seed,
    precision: precision ?? usualPrecision(outages),
    paths,
    timeLimit,
    signal,
    progress,
  };
  const drawn = await simulateFailures(processOf(model, outages, bought), sampling);
  return { predicted: objective.floor - noiseFree + excess, ...drawn };
}

/** Where a failure lets the network run away, the mean square is infinite, and no sample could show it. */
const NOT_DRAWN: Omit<DrawnExcess, "predicted"> = {
  ...{ estimate: Infinity, standardError: Infinity, interval: [0, Infinity] },
  ...{ histories: { kind: "episodes", count: 0 }, failures: 0, course: [], stoppedBy: "unstable" },
};

/** Before less after. The two runs are independent, so their errors add in squares. */
function reductionOf([before, after]: readonly DrawnExcess[]): SolvedFailures["reduction"] {
  if (!after || before.estimate + after.estimate === Infinity) return undefined;
  const estimate = before.estimate - after.estimate;
  const margin = Math.hypot(...[before, after].map((side) => side.interval[1] - side.estimate));
  return {
    predicted: before.predicted - after.predicted,
    estimate,
    standardError: Math.hypot(before.standardError, after.standardError),
    interval: [estimate - margin, estimate + margin],
  };
}

/** Draws failures and repairs, and sets what they add to the mean square beside the prediction. */
export async function solveFailures(
  question: Question,
  scenario: Scenario,
  options: SimulateOptions,
): Promise<SolvedFailures> {
  const { model, sides, chosen } = scenario;
  const { seed = 1, timeLimit } = options;
  const result: DrawnExcess[] = [];
  for (const [at, { bought }] of sides.entries()) {
    const own = { seed: seed + at * 2 ** 31, timeLimit: timeLimit && timeLimit / sides.length };
    result.push(await drawSide(model, bought, { ...options, ...own }));
  }
  const withFloor = (excess: number): number => model.noiseFree + excess;
  const keys = result.map(({ predicted, estimate, standardError, interval, ...run }) => ({
    stable: predicted < Infinity,
    ...plain({
      predicted: withFloor(predicted),
      estimate: withFloor(estimate),
      standardError,
      interval: interval.map(withFloor),
      excess: { predicted, estimate, standardError, interval },
    }),
    run: {
      seed,
      [run.histories.kind]: run.histories.count,
      failures: run.failures,
      stoppedBy: run.stoppedBy,
    },
  }));
  const reduction = reductionOf(result);
  const answer = {
    ...compared(scenario, question.notes(), keys),
    ...(chosen && { reduction: plain(reduction ?? null) }),
  };
  const timelines = (): Timeline[] =>
    result.map(({ course, predicted }, at) => ({
      side: sides[at],
      times: Float64Array.from(course, ({ failures }) => failures),
      columns: [
        ["excess", course.map(({ estimate }) => estimate)],
        ["low", course.map(({ interval }) => interval[0])],
        ["high", course.map(({ interval }) => interval[1])],
        ["predicted", course.map(() => predicted)],
      ],
    }));
  return { kind: "failures", ...scenario, answer, result, reduction, timelines };
}
