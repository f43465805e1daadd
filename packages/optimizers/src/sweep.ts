import { InputError, type Evaluation, type Objective } from "@bilin/lyapunov";
import { asSetFunction, type SetFunction } from "@bilin/lyapunov/internal";
import { boundOnValue, certificate } from "./bounds/certificate.js";
import { pathCuts } from "./bounds/cuts.js";
import { singleCutBounds } from "./bounds/lower-bound.js";
import type { Details, Optimizer } from "./contract.js";
import { beyondHelp, checkAmount } from "./host/problem.js";
import { withSession } from "./host/open.js";
import type { Session } from "./host/session.js";
import { Tracker } from "./host/tracker.js";
import type { Interruption, Spread, Sweep, SweepPoint, SweepResult } from "./results.js";
import { areWhole, isForced, totalCost } from "./search/budget.js";
import type { Candidate, Scope } from "./search/scope.js";
import type { SweepOptions } from "./settings.js";

/** A sweep with more budgets than this cannot afford a fresh solve and an LP at each. */
const SHORT_SWEEP = 64;

/** The default budgets divide the total cost into this many gaps. */
const DEFAULT_GAPS = 20;

/** Beyond this many channels every point is a long solve, and the default budgets buy only `FEW_STEPS`. */
const MOST_SWEPT_WHOLE = 12_000;
const FEW_STEPS = [0, 1, 2, 5, 10, 20, 50, 100];

/** Each draw is a solve at every budget. With many channels solves are slow, and draws differ little. */
function defaultDraws({ size }: Objective | SetFunction): number {
  return size > 1000 ? 3 : 20;
}

/** One method at one budget: its first draw, and the excess of every draw. */
interface Sample extends Candidate {
  readonly details: Details;
  readonly interrupted?: Interruption;
  readonly draws: number[];
}

/** ρ falls most steeply at first, so the gaps between budgets grow by a constant factor. */
function defaultBudgets({ costs, objective }: Scope): number[] {
  const total = totalCost(costs);
  if (objective.window && total > 0 && objective.size > MOST_SWEPT_WHOLE) {
    const mean = total / costs.length;
    const rounded = (budget: number): number =>
      areWhole(costs) ? Math.round(budget) : Number(budget.toPrecision(3));
    return FEW_STEPS.map((steps) => Math.min(total, rounded(steps * mean)));
  }
  const whole = areWhole(costs);
  if (total === 0 || (whole && total <= 40)) return Array.from({ length: total + 1 }, (_, i) => i);
  const unit = total / Math.max(costs.length, DEFAULT_GAPS);
  const budgets = [0];
  for (let gapsLeft = DEFAULT_GAPS, last = 0; gapsLeft > 1; gapsLeft--) {
    last = Math.max(last + unit, last * (total / Math.max(last, unit)) ** (1 / gapsLeft));
    budgets.push(whole ? Math.round(last) : Number(last.toPrecision(3)));
  }
  return [...budgets, total];
}

function spreadOf(values: readonly number[], mean: number): Spread {
  const unstable = values.filter((value) => value === Infinity).length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return {
    draws: values.length,
    unstable,
    deviation: unstable > 0 ? Infinity : Math.sqrt(squares / Math.max(1, values.length - 1)),
    min: values.reduce((a, b) => Math.min(a, b)),
    max: values.reduce((a, b) => Math.max(a, b)),
  };
}

async function sample(
  session: Session,
  optimizer: Optimizer,
  budgets: readonly number[],
  draws: number,
  tick: () => void,
): Promise<Sample[]> {
  const runs = budgets.length;
  const isStepwise = runs > SHORT_SWEEP && !session.scope.objective.window;
  const samples: Sample[] = [];
  for (let draw = 0; draw < draws; draw++) {
    const tracker = new Tracker(session.scope, runs);
    for (const [i, budget] of budgets.entries()) {
      session.clock.restart();
      const run = await session.run(optimizer, budget, { runs, draw });
      const { protected: channels, details, interrupted } = run;
      session.scope.signal.throwIfAborted();
      await session.scope.pause();
      const excess = isStepwise
        ? tracker.excessOf(channels)
        : (await session.solve(channels)).excess;
      samples[i] ??= { channels, excess, details, interrupted, draws: [] };
      samples[i].draws.push(excess);
      tick();
    }
  }
  return samples;
}

async function boundsFor(
  session: Session,
  budgets: readonly number[],
  curves: readonly Sample[][],
): Promise<number[]> {
  const { scope } = session;
  if (!scope.objective.promises.supermodular) return budgets.map(() => -Infinity);
  const bounds = singleCutBounds(scope, pathCuts(scope), budgets);
  let isHopeless = true;
  for (const [i, budget] of budgets.entries()) {
    session.clock.restart();
    const best = curves.map((curve) => curve[i]).reduce((a, b) => (b.excess < a.excess ? b : a));
    isHopeless &&= best.excess === Infinity && (await session.rulesOutStability(budget));
    bounds[i] = isHopeless ? Infinity : Math.max(bounds[i], session.provenBound(budget));
    if (budgets.length <= SHORT_SWEEP || scope.objective.window)
      bounds[i] = await session.bound(budget, best, bounds[i]);
    bounds[i] = Math.min(bounds[i], best.excess);
  }
  // What a budget cannot beat, no smaller one can.
  for (let i = bounds.length - 1; i > 0; i--) bounds[i - 1] = Math.max(bounds[i - 1], bounds[i]);
  return bounds;
}

/**
 * ρ against the budget, method by method, beside a lower bound. What one budget learns serves the
 * next, so a greedy sweep costs little more than its largest budget.
 *
 * Up to 64 budgets, each value is solved afresh and each bound is as in `protect`. In a longer sweep
 * the values come from updates, checked by a few fresh solves, and the bounds from single cuts.
 * An abort throws, whatever the method.
 */
export async function sweep(
  given: Objective | SetFunction,
  {
    methods = ["auto", "linearized", "random"],
    draws = defaultDraws(given),
    ...settings
  }: SweepOptions = {},
): Promise<SweepResult> {
  if (methods.length === 0 || settings.budgets?.length === 0) {
    throw new InputError("empty-sweep", "The sweep is empty. Give a method and a budget at least.");
  }
  if (!Number.isInteger(draws) || draws < 1) {
    throw new InputError("bad-draws", `There are ${draws} draws. Give a whole number above 0.`);
  }
  for (const budget of settings.budgets ?? []) checkAmount("bad-budget", "A budget", budget);
  // The stages of each run would only flicker, so only the sweep's own are passed on.
  const { progress } = settings;
  const budgetsOf = ({ scope }: Session): number[] =>
    [...new Set(settings.budgets ?? defaultBudgets(scope))].sort((a, b) => a - b);
  const largest = (session: Session): number => budgetsOf(session).at(-1) ?? 0;
  const quiet = { ...settings, progress: undefined };
  const objective = asSetFunction(given);
  return withSession(objective, methods, quiet, largest, async (session) => {
    if (objective.floor === Infinity) return beyondHelp(objective);
    await session.anticipate(largest(session), progress);
    return sweepAt(session, budgetsOf(session), draws, progress);
  });
}

/** Errors that cover every sample. They are greatest at the ends: near instability, and where ρ is least. */
async function errorsOf(
  session: Session,
  before: Evaluation,
  samples: readonly Sample[],
): Promise<Pick<Evaluation, "excessError" | "relativeError">> {
  const stable = samples.filter(({ excess }) => excess < Infinity);
  stable.sort((a, b) => a.excess - b.excess);
  const ends = before.stable ? [stable.at(0)] : [stable.at(0), stable.at(-1)];
  let { excessError, relativeError } = before;
  for (const end of new Set(ends)) {
    if (!end) continue;
    const solved = await session.evaluate(end.channels);
    excessError = Math.max(excessError, solved.excessError);
    relativeError = Math.max(relativeError, solved.relativeError);
  }
  return { excessError, relativeError };
}

async function sweepAt(
  session: Session,
  budgets: readonly number[],
  draws: number,
  progress: SweepOptions["progress"],
): Promise<Sweep> {
  const { scope, optimizers } = session;
  const { objective } = scope;
  const { floor } = objective;
  const drawsOf = (optimizer: Optimizer): number => (optimizer.randomized ? draws : 1);
  const total = budgets.length * optimizers.reduce((sum, optimizer) => sum + drawsOf(optimizer), 0);
  let done = 0;
  const tick = (): void => {
    done++;
    progress?.({ stage: "sweep", done, total });
  };
  const samples: Sample[][] = [];
  for (const optimizer of optimizers) {
    samples.push(await sample(session, optimizer, budgets, drawsOf(optimizer), tick));
  }
  const bounds = await boundsFor(session, budgets, samples);
  const before = await session.evaluate([]);
  const { excessError, relativeError } = await errorsOf(session, before, samples.flat());
  await scope.pause();
  scope.signal.throwIfAborted();

  function point(
    { randomized }: Optimizer,
    { channels, details, interrupted, draws }: Sample,
    i: number,
  ): SweepPoint {
    const mean = draws.reduce((sum, excess) => sum + excess, 0) / draws.length;
    const after = { excess: mean, excessError, relativeError };
    // Where the budget buys nothing or everything, so does every draw.
    const forced = isForced(scope.costs, channels, budgets[i]);
    const { certifiedShare, optimal } =
      mean < Infinity
        ? certificate(objective, before, after, bounds[i], forced)
        : { certifiedShare: null, optimal: false };
    const value = floor + mean;
    const spread = randomized && {
      spread: spreadOf(
        draws.map((excess) => floor + excess),
        value,
      ),
    };
    return {
      budget: budgets[i],
      value,
      certifiedShare,
      optimal,
      protected: channels,
      details,
      ...spread,
      ...(interrupted && !optimal && { interrupted }),
    };
  }

  return {
    kind: "swept",
    budgets,
    before,
    relativeError,
    floor,
    lowerBounds: bounds.map((excess) => {
      if (!Number.isFinite(excess)) return excess;
      return boundOnValue(floor, before, { excess, excessError, relativeError }, excess);
    }),
    curves: optimizers.map((optimizer, j) => ({
      method: optimizer.name,
      points: samples[j].map((entry, i) => point(optimizer, entry, i)),
    })),
  };
}
