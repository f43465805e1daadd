// Chooses how to find the effects of losses.
import { ConvergenceError, InputError, withWorkspace, Workspace } from "@bilin/linalg";
import { Pacer } from "../support/pacer.js";
import type { Progress, RunOptions } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import type { BilinearSystem } from "../system/system.js";
import { DenseEffects, denseWork } from "./dense.js";
import type { Effect, Link, Loss } from "./losses.js";
import { spectralEffects, type SpectralProblem } from "./spectral/effects.js";

/** Up to this many multiply-adds, every loss is solved by its definition. */
const LITTLE_WORK = 1.5e9;
/** The most that go into solving again the losses that the spectral way left uncertain. */
const MOST_REPEATED_WORK = 2e10;
/** An effect is uncertain if its error passes this share of it, or of a thousandth of the largest. */
const UNCERTAIN = 1e-5;

/** `dense` solves Lyapunov equations for each loss. `spectral` integrates over the frequencies. */
export type Way = "dense" | "spectral";

export interface EffectOptions extends RunOptions {
  /** Default: the cheaper. Discrete time has only the spectral way. */
  readonly way?: Way;
  readonly threads?: number;
}

function* denseEffects(
  { workspace, system, links }: SpectralProblem,
  losses: readonly Loss[],
): Generator<number, Effect[]> {
  if (losses.length === 0) return [];
  const solver = new DenseEffects(workspace, system, links);
  const effects: Effect[] = [];
  for (const loss of losses) {
    effects.push(solver.effectOf(loss));
    yield effects.length / losses.length;
  }
  return effects;
}

/** The places of the uncertain effects, the worst first. */
function uncertainAmong(effects: readonly Effect[]): number[] {
  const sizes = effects.map(({ value }) => (Number.isFinite(value) ? Math.abs(value) : 0));
  const least = 1e-3 * sizes.reduce((a, b) => Math.max(a, b), 0);
  return [...effects.keys()]
    .filter((k) => !(effects[k].error <= UNCERTAIN * Math.max(sizes[k], least)))
    .sort((a, b) => (effects[b].error || Infinity) - (effects[a].error || Infinity));
}

function* solve(
  problem: SpectralProblem,
  losses: readonly Loss[],
  way: Way | undefined,
): Generator<Progress, { effects: Effect[]; way: Way }> {
  const each = problem.system.time ? Infinity : denseWork(problem.system.size);
  const densely = (some: readonly Loss[]): Generator<Progress, Effect[]> =>
    staged("Scoring each failure", denseEffects(problem, some));
  if (way === "dense" || (!way && each * losses.length <= LITTLE_WORK)) {
    return { effects: yield* densely(losses), way: "dense" };
  }
  const effects = yield* spectralEffects(problem, losses);
  const repeated = way ? [] : uncertainAmong(effects).slice(0, MOST_REPEATED_WORK / each);
  const again = yield* densely(repeated.map((k) => losses[k]));
  repeated.forEach((k, place) => {
    if (!(effects[k].error < again[place].error)) effects[k] = again[place];
  });
  return { effects, way: "spectral" };
}

/**
 * The effect of each loss on a system whose drift is stable. Its channels are ignored. In discrete time
 * every repair rate must be 0. Throws `InputError` if the system is too large.
 */
export async function effectsOfLosses(
  system: BilinearSystem,
  links: readonly Link[],
  losses: readonly Loss[],
  { way, threads, signal, progress }: EffectOptions = {},
): Promise<{ effects: Effect[]; way: Way }> {
  const workspace = new Workspace(threads);
  try {
    const real = losses.filter(({ changes }) => changes.length > 0);
    const steps = solve({ workspace, system, links }, real, way);
    const solved = await new Pacer().finish(steps, signal, progress);
    const found = solved.effects.values();
    const effects = losses.map(({ changes }): Effect =>
      changes.length > 0 ? found.next().value! : { value: 0, error: 0 },
    );
    if (!effects.some(({ value, error }) => Number.isNaN(value + error)))
      return { ...solved, effects };
    throw new ConvergenceError(
      "The effect of a failure could not be found, because the drift has no usable pivots. " +
        "Raise `decay`, or keep a part of the network with `top`.",
    );
  } finally {
    workspace.dispose();
  }
}

/** The most multiply-adds that go into the states' variances. */
const MOST_VARIANCE_WORK = 3e9;

/**
 * Each state's variance, where each loss lasts for its share of the time and none runs away. Only the dense
 * way gives them, so this throws `InputError("too-large")` beyond some tens of states.
 */
export function variancesUnder(
  system: BilinearSystem,
  links: readonly Link[],
  losses: readonly Loss[],
  shares: readonly number[],
): Float64Array {
  if (denseWork(system.size) * (losses.length + 1) <= MOST_VARIANCE_WORK) {
    return withWorkspace((workspace) =>
      new DenseEffects(workspace, system, links).variances(losses, shares),
    );
  }
  throw new InputError(
    "too-large",
    "Under outages, the variance of each node is found only on small networks. `observe` gives the damage at the nodes that you name.",
  );
}
