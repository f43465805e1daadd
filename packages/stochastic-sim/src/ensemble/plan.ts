import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { defaultScheme, defaultStep, integrationOf, ratesUnder } from "../integration.js";
import { LANES } from "../kernel/program.js";
import { roundDown, stepsIn, type Rates } from "../time-scales.js";
import { Stepper, type PathPlan } from "./batch.js";
import { settlingTime } from "./burn-in.js";
import { FEWEST_POOLS, HEAVY_LOAD, poolSizeFor } from "./pools.js";
import type { Request } from "./request.js";
import { refineStep, type Subject } from "./step-bias.js";

/** How many paths to run, how long, and whether in pools. */
interface Sampling {
  readonly path: PathPlan;
  /** The number of paths that are mixed in each pool. Undefined if the paths are independent. */
  readonly poolSize?: number;
  /** The most pools to run, or without pools the most paths. */
  readonly samples: number;
}

export interface Plan extends Sampling {
  readonly stepper: Stepper;
  /** The time that the stable systems need to settle, which a cap may not leave them. */
  readonly settling: number;
  /** Whether the cap on steps left less than half of the burn-in that was wanted. */
  readonly isBurnInCut: boolean;
  /** Whether the length of the step can move the estimate, as under an explicit scheme. */
  readonly canBeBiased: boolean;
  /** The share of ρ by which the step may be off, where the cap kept it from being shorter. */
  readonly stepBias?: number;
}

/** Fewer independent paths, or pools, give too rough an error bar to stop on. */
export const ENOUGH = { paths: 32, pools: 16 };

/** Multiply-adds: the default cap, that cap where an interval needs more, and what any step costs in waiting. */
const WORK = { usual: 4e10, most: 1e11, step: 50 };

/** The kernel counts steps in 32 bits. */
const MOST_STEPS = 2 ** 31 - 1;

/** The steps that a path would take without any cap. */
interface Wanted extends PathPlan {
  /** The fewest steps of a path that is still worth running: it settles, and is sampled as long. */
  readonly least: number;
}

export function stepsOf({ burnIn, half }: PathPlan): number {
  return burnIn + 2 * half;
}

/** Shortens a path to `allowed` steps, the sampled part first. */
function fitPath(wanted: PathPlan, allowed: number): PathPlan {
  const steps = Math.min(MOST_STEPS, Math.max(4, allowed));
  const burnIn = Math.min(wanted.burnIn, Math.floor(steps / 2));
  return { burnIn, half: Math.max(1, Math.min(wanted.half, Math.floor((steps - burnIn) / 2))) };
}

/** The cap on steps over all paths, where the default is so much work. */
function stepCap({ maxSteps, paths }: Request, { cost }: Stepper, work: number): number {
  return maxSteps ?? (paths ? Infinity : work / (WORK.step + cost));
}

/** The paths that are run whatever the cap. */
function fewestPaths({ paths = ENOUGH.paths }: Request): number {
  return LANES * Math.ceil(paths / LANES);
}

function independentPaths(
  wanted: Wanted,
  cap: number,
  request: Request,
  isOpen: boolean,
): Sampling {
  const fewest = fewestPaths(request);
  const path = fitPath(wanted, cap / fewest);
  const affordable = LANES * Math.floor(cap / stepsOf(path) / LANES);
  return { path, samples: isOpen ? Math.max(fewest, affordable) : fewest };
}

/** Pools for this load. Undefined if it needs none, or if too few can be afforded. */
function pooledPaths(
  load: number,
  wanted: Wanted,
  stepper: Stepper,
  request: Request,
): Sampling | undefined {
  const poolSize = poolSizeFor(load);
  // A given number of paths means independent ones, for as long as those have a finite variance.
  if (!poolSize || (request.paths && load < HEAVY_LOAD)) return undefined;
  const pathsEach = poolSize + LANES;
  const asked = request.paths && Math.ceil(request.paths / poolSize);
  if (asked && asked < FEWEST_POOLS) return undefined;
  const fewest = asked ?? FEWEST_POOLS;
  if (fewest * pathsEach * wanted.least > stepCap(request, stepper, WORK.most)) return undefined;

  const cap = stepCap(request, stepper, WORK.usual);
  const path = fitPath(wanted, Math.max(wanted.least, cap / ((asked ?? ENOUGH.pools) * pathsEach)));
  const affordable = Math.floor(cap / (stepsOf(path) * pathsEach));
  return { path, poolSize, samples: asked ?? Math.max(fewest, affordable) };
}

/** The rate that the default step has to follow, given how many of the systems are stable. */
function followedRate({ slowest, noise }: Rates, stable: number, systems: number): number {
  // Four steps to the slowest time constant do: closer samples would only repeat each other.
  if (stable === systems) return 0.4 * slowest;
  // Instability shows in bursts, so the step must then follow the noise too.
  if (stable === 0) return Math.max(slowest, noise);
  // But not so closely that no work is left for a stable system beside it.
  return Math.max(slowest, Math.min(noise, 100 * slowest));
}

/** Chooses the scheme, the step, the burn-in and the length of a path. `system` is unprotected. */
export async function planEnsemble(
  system: BilinearSystem,
  subjects: readonly Subject[],
  request: Request,
): Promise<Plan> {
  const { calculus, precision, seed, signal, progress } = request;
  const fewest = fewestPaths(request);
  if (request.maxSteps && request.maxSteps < 4 * fewest) {
    const cause = `A cap of ${request.maxSteps} steps leaves too few for each of ${fewest} paths.`;
    throw new InputError("bad-option", `${cause} Allow at least ${4 * fewest}.`);
  }
  const stable = subjects.filter(({ prediction }) => prediction.stable);
  const rates = ratesUnder(subjects[0].system, calculus);
  const scheme = request.scheme ?? defaultScheme(system, calculus, rates);
  const followed = followedRate(rates, stable.length, subjects.length);
  const stepperFor = (step: number): Stepper =>
    new Stepper(subjects, integrationOf(system, { seed, calculus, scheme, step }));
  let stepper = stepperFor(request.step ?? defaultStep(system, scheme, rates, followed));

  let settling = 0;
  for (const subject of stable) {
    // Only under Stratonovich's reading does protection change the drift.
    const own = calculus === "ito" ? rates : ratesUnder(subject.system, calculus);
    const options = { slowest: own.slowest, ringing: own.ringing, tolerance: precision / 10 };
    const time = await settlingTime(subject, stepper.integration, options, { signal, progress });
    settling = Math.max(settling, time);
  }

  const cap = stepCap(request, stepper, WORK.usual);
  let stepBias: number | undefined;
  const canBeBiased = scheme !== "implicit" && system.time !== "discrete";
  if (canBeBiased && request.step === undefined) {
    const times = { settling, shortest: (2 * settling) / Math.min(cap / fewest, MOST_STEPS) };
    for (const subject of stable) {
      const refined = await refineStep(subject, stepper.integration, times, request);
      stepper = stepperFor(refined.step);
      stepBias ??= refined.stepBias;
    }
  }

  const { step } = stepper.integration;
  const usualDuration = stable.length > 0 ? 4 * settling : roundDown(100 / rates.slowest);
  const burnIn = stepsIn(request.burnIn ?? settling, step);
  const half = stepsIn((request.duration ?? usualDuration) / 2, step);
  const wanted = { burnIn, half, least: burnIn + Math.max(burnIn, 2) };
  const load = Math.max(0, ...stable.map(({ prediction }) => prediction.load));
  const sampling =
    pooledPaths(load, wanted, stepper, request) ??
    independentPaths(wanted, cap, request, !request.paths && stable.length > 0);
  const isBurnInCut = sampling.path.burnIn < Math.min(burnIn, settling / step) / 2;
  return { ...sampling, stepper, settling, isBurnInCut, canBeBiased, stepBias };
}
