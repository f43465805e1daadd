import type { BilinearSystem, Evaluation } from "@bilin/lyapunov";
import type { Integration } from "../integration.js";
import { LANES } from "../kernel/program.js";
import { paceStage } from "../pacing.js";
import { roundDown, stepsIn } from "../time-scales.js";
import { Stepper } from "./batch.js";
import { runJobs } from "./reports.js";
import type { Request } from "./request.js";
import { meanSquareOf, RunningMean } from "./statistics.js";

/** A system to simulate, and what theory says of it. */
export interface Subject {
  readonly system: BilinearSystem;
  readonly prediction: Evaluation;
}

/** The multiply-adds that one trial of a step aims at. */
const TRIAL_WORK = 4e8;

/**
 * A 95% bound on the share by which an explicit scheme's step moves the estimate. The implicit
 * scheme has no such bias, so the two run on one noise and their difference measures it.
 */
async function measureStepBias(
  { system, prediction }: Subject,
  integration: Integration,
  settling: number,
  request: Request,
): Promise<number> {
  const pace = paceStage("step", request);
  // A seed of its own keeps the choice of the step independent of the paths that then use it.
  const sides = [{ system }, { system, scheme: "implicit" as const }];
  const stepper = new Stepper(sides, { ...integration, seed: -1 - integration.seed });
  const half = Math.max(1, stepsIn(settling / 2, integration.step));
  const batches = TRIAL_WORK / (LANES * stepper.cost * 3 * half);
  const paths = LANES * Math.min(1024, Math.max(2, Math.floor(batches)));
  const program = stepper.batches({ burnIn: half, half }, false);
  const difference = new RunningMean();
  for await (const [own, exact] of runJobs(program, paths, request)) {
    own.paths.forEach((path, p) =>
      difference.add(meanSquareOf(path) - meanSquareOf(exact.paths[p])),
    );
    await pace(difference.count, paths);
  }
  const bias = (Math.abs(difference.mean) + difference.margin) / prediction.value;
  return Number.isNaN(bias) ? Infinity : bias;
}

/**
 * Shortens an explicit step until its bias is about half the standard error that is asked for.
 * Where `shortest` prevents that, `stepBias` is the bias that may remain.
 */
export async function refineStep(
  subject: Subject,
  integration: Integration,
  times: { readonly settling: number; readonly shortest: number },
  request: Request,
): Promise<{ step: number; stepBias?: number }> {
  const { step } = integration;
  if (subject.prediction.value === 0) return { step };
  if (step < times.shortest) return { step, stepBias: Infinity };
  const allowed = request.precision / 4;
  const bias = await measureStepBias(subject, integration, times.settling, request);
  if (bias <= allowed) return { step };
  // Both schemes have weak order 1. Far from the target that says little, so it is measured again.
  const wanted = roundDown(step * Math.max(0.1, allowed / bias));
  if (wanted < times.shortest) {
    const shortest = roundDown(times.shortest);
    return { step: shortest, stepBias: (bias * shortest) / step };
  }
  if (bias <= 10 * allowed) return { step: wanted };
  return refineStep(subject, { ...integration, step: wanted }, times, request);
}
