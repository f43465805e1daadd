import type { Evaluation } from "@bilin/lyapunov";
import type { EnsembleRun, Warning } from "../types.js";
import type { Plan } from "./plan.js";
import { FEWEST_POOLS, HEAVY_LOAD, poolSizeFor } from "./pools.js";
import type { Tally } from "./statistics.js";

/** A difference of this many standard errors is not put down to chance. */
const SIGNIFICANT = 4;

const brief = (value: number): string => String(Number(value.toPrecision(3)));
const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;

/** The option that would have let the run go on. */
function limitOf({ stoppedBy }: EnsembleRun): string {
  if (stoppedBy === "paths") return "`paths`";
  return stoppedBy === "time" ? "`timeLimit`" : "`maxSteps`";
}

/** Whether the tail is too heavy for the interval of the paths that were run. */
function lacksPools(load: number, { pools }: EnsembleRun): boolean {
  if (pools) return pools.count < FEWEST_POOLS;
  return load >= HEAVY_LOAD;
}

/** Whether a stable system's 95% interval can be trusted to hold ρ about as often as that. */
export function hasInterval(tally: Tally, load: number, run: EnsembleRun, plan: Plan): boolean {
  if (tally.overflowed > 0) return false;
  // Paths that nothing moves are exact.
  if (tally.square.mean === 0 && !plan.isBurnInCut) return true;
  return !lacksPools(load, run) && !plan.isBurnInCut;
}

function tailWarning(tally: Tally, load: number, run: EnsembleRun): string | undefined {
  if (tally.square.mean === 0) return undefined;
  if (lacksPools(load, run)) {
    const paths = FEWEST_POOLS * (run.pools?.size ?? poolSizeFor(load) ?? 0);
    return (
      `Rare bursts can carry much of the mean square at a load of ${brief(load)}, and this run is too small to allow for them. ` +
      `So the estimate has no interval, and tends to fall short. An interval takes ${paths} paths: raise ${limitOf(run)}.`
    );
  }
  if (!tally.hasHeavyTails(load)) return undefined;
  const bursts = `Rare bursts carry much of the mean square (tail index ${brief(tally.tailIndex())}; at 2 its variance is infinite).`;
  return run.pools
    ? `${bursts} The estimate and its interval allow for them, but a single path can stay far below the mean for long.`
    : `${bursts} The estimate tends to fall short, and its error bar to be too narrow.`;
}

/** Every reason not to take one system's estimate at face value. */
export function findWarnings(
  tally: Tally,
  { stable, load, value }: Evaluation,
  { run, plan, precision }: { run: EnsembleRun; plan: Plan; precision: number },
): Warning[] {
  const warnings: Warning[] = [];
  const warn = (code: Warning["code"], ...sentences: string[]): void => {
    warnings.push({ code, message: sentences.join(" ") });
  };
  const time = brief(run.burnIn + run.duration);
  const isExplicit = plan.canBeBiased;
  const shorterStep = "Give a shorter `step`, or use `scheme: implicit`.";

  if (!stable) {
    warn(
      "unstable",
      Number.isFinite(load)
        ? `The load is ${brief(load)}, so the mean square has no limit.`
        : "The drift itself is unstable, so the mean square has no limit.",
      `The estimate only describes these paths up to time ${time}, and may differ widely by seed.`,
    );
  }
  if (tally.overflowed > 0) {
    const remedy =
      stable && isExplicit ? [`The system is stable, but this step is not. ${shorterStep}`] : [];
    const count = `${tally.overflowed} of ${tally.paths} paths`;
    warn(
      "overflow",
      `On ${count}, ‖y‖² passed the largest floating-point number by time ${time}.`,
      ...remedy,
    );
  }
  if (!stable || tally.overflowed > 0) return warnings;

  const { mean, standardError, margin } = tally.square;
  const tail = tailWarning(tally, load, run);
  if (tail) warn("heavy-tails", tail);
  const isRising = tally.trend.mean > SIGNIFICANT * tally.trend.standardError;
  if (run.burnIn < 0.999 * plan.settling || isRising) {
    const cause = isRising
      ? `The mean square was still rising after the burn-in of ${brief(run.burnIn)}.`
      : `The burn-in of ${brief(run.burnIn)} is short of the ${brief(plan.settling)} that the system needs.`;
    const effect = plan.isBurnInCut
      ? "The estimate may be far too low, and has no interval. Raise `maxSteps`."
      : "The estimate may be low. Raise `maxSteps`, or give a longer `burnIn`.";
    warn("not-settled", cause, effect);
  }
  if (plan.stepBias !== undefined) {
    const size = Number.isFinite(plan.stepBias) ? `up to ${percent(plan.stepBias)}` : "any amount";
    const cause = `The cap on work keeps the step at ${run.step}, which may move the estimate by ${size}.`;
    warn("step-bias", cause, "Raise `maxSteps`, or use `scheme: implicit`.");
  } else if (
    isExplicit &&
    !(Math.abs(mean - value) <= SIGNIFICANT * standardError && margin < Infinity)
  ) {
    const cause = `The estimate is far from the prediction, as a step of ${run.step} may cause.`;
    warn("step-bias", cause, shorterStep);
  }
  if (
    run.stoppedBy !== "paths" &&
    hasInterval(tally, load, run, plan) &&
    margin > precision * mean
  ) {
    const reached = `The run ended at a precision of ${percent(margin / mean)}, short of ${percent(precision)}.`;
    warn("imprecise", reached, `Raise ${limitOf(run)} to narrow it.`);
  }
  return warnings;
}
