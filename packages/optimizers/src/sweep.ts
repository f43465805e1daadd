import { InputError, type Objective } from "@bilin/lyapunov";
import { certificate } from "./bounds/certificate.js";
import { pathCuts } from "./bounds/cuts.js";
import { lowerBound, singleCutBounds } from "./bounds/lower-bound.js";
import type { Details, Optimizer } from "./contract.js";
import { beyondHelp, checkAmount } from "./host/problem.js";
import { Session } from "./host/session.js";
import { Tracker } from "./host/tracker.js";
import type { Spread, SweepPoint, SweepResult } from "./results.js";
import { areWhole, totalCost } from "./search/budget.js";
import { greedyPath } from "./search/greedy-path.js";
import type { Candidate, Scope } from "./search/scope.js";
import type { SweepOptions } from "./settings.js";

/** A sweep with more budgets than this cannot afford a fresh solve and an LP at each. */
const SHORT_SWEEP = 64;

/** The default budgets divide the total cost into this many gaps. */
const DEFAULT_GAPS = 20;

/** Each draw is a solve at every budget. With many channels solves are dear, and draws differ little. */
function defaultDraws({ size }: Objective): number {
  return size > 1000 ? 3 : 20;
}

/** One method at one budget: its first draw, and the excess of every draw. */
interface Sample extends Candidate {
  readonly details: Details;
  readonly draws: number[];
}

/** ρ falls most steeply at first, so the gaps between budgets grow by a constant factor. */
function defaultBudgets({ costs }: Scope): number[] {
  const total = totalCost(costs);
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
  const samples: Sample[] = [];
  for (let draw = 0; draw < draws; draw++) {
    const tracker = new Tracker(session.scope, runs, runs > SHORT_SWEEP);
    for (const [i, budget] of budgets.entries()) {
      const { protected: channels, details } = await session.run(optimizer, budget, { runs, draw });
      await session.scope.pause();
      const excess = tracker.excessOf(channels);
      (samples[i] ??= { channels, excess, details, draws: [] }).draws.push(excess);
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
  const bounds = singleCutBounds(scope, pathCuts(scope), budgets);
  let isHopeless = true;
  for (const [i, budget] of budgets.entries()) {
    const best = curves.map((curve) => curve[i]).reduce((a, b) => (b.excess < a.excess ? b : a));
    isHopeless &&= best.excess === Infinity && (await session.rulesOutStability(budget));
    bounds[i] = isHopeless ? Infinity : Math.max(bounds[i], session.provenBound(budget));
    if (budgets.length <= SHORT_SWEEP) bounds[i] = await lowerBound(scope, budget, best, bounds[i]);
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
  objective: Objective,
  {
    methods = ["auto", "linearized", "random"],
    draws = defaultDraws(objective),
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
  const session = new Session(objective, methods, { ...settings, progress: undefined });
  const { floor } = objective;
  if (floor === Infinity) return beyondHelp(objective);

  const { scope, optimizers } = session;
  const budgets = [...new Set(settings.budgets ?? defaultBudgets(scope))].sort((a, b) => a - b);
  const pathScope = { ...scope, progress: progress ?? scope.progress };
  await greedyPath(scope).within(pathScope, budgets[budgets.length - 1]);

  const drawsOf = (optimizer: Optimizer): number => (optimizer.randomized ? draws : 1);
  const total = budgets.length * optimizers.reduce((sum, optimizer) => sum + drawsOf(optimizer), 0);
  let done = 0;
  const tick = (): void => progress?.({ stage: "sweep", done: ++done, total });
  const samples: Sample[][] = [];
  for (const optimizer of optimizers) {
    samples.push(await sample(session, optimizer, budgets, drawsOf(optimizer), tick));
  }
  const bounds = await boundsFor(session, budgets, samples);
  const before = objective.evaluate();
  await scope.pause();

  function point(
    { randomized }: Optimizer,
    { channels, details, draws }: Sample,
    i: number,
  ): SweepPoint {
    const mean = draws.reduce((sum, excess) => sum + excess, 0) / draws.length;
    const { certifiedShare, optimal } =
      mean < Infinity
        ? certificate(objective, before.excess, mean, bounds[i])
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
    };
  }

  return {
    kind: "swept",
    budgets,
    before,
    floor,
    lowerBounds: bounds.map((bound) => floor + bound),
    curves: optimizers.map((optimizer, j) => ({
      method: optimizer.name,
      points: samples[j].map((entry, i) => point(optimizer, entry, i)),
    })),
  };
}
