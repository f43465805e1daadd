import type { SparsePlusRankOne } from "@bilin/linalg";
import { InputError, type BilinearSystem, type RunOptions } from "@bilin/lyapunov";
import { paceStage } from "../pacing.js";
import type { Resolvent } from "../resolvent/resolvent.js";

/** An equation x′ = f(t, x) whose stiff part comes from a drift, with its form in discrete time. */
export interface Equation {
  readonly drift: SparsePlusRankOne;
  /** The sizes of the parts of x. The error in each is judged by that part's own size. */
  sizesOf(x: Float64Array): number[];
  /** Whether the inputs are free of jumps within a step, which extrapolation can overlook. */
  isSmooth?(time: number, step: number): boolean;
  /** The change of x over a linearly implicit Euler step from `time` to `time` + h. The next call may overwrite it. */
  increment(x: Float64Array, time: number, h: number, resolvent: Resolvent): Float64Array;
  /** The change of x from step number `time` to the next, in discrete time. It may be overwritten too. */
  discreteIncrement(x: Float64Array, time: number): Float64Array;
}

/** More steps than this would run for hours. */
const MOST_STEPS = 1e9;

/** 0, `duration`, and evenly spaced times between them. In discrete time they are whole steps. */
export function recordedTimes(
  { time }: BilinearSystem,
  duration: number,
  points: number,
): number[] {
  const times = Array.from({ length: points + 1 }, (_, i) =>
    i === points ? duration : Number(((duration * i) / points).toPrecision(14)),
  );
  return time === "discrete" ? [...new Set(times.map(Math.ceil))] : times;
}

/**
 * Takes so many steps in discrete time, and calls `visit` after each. Returns the step at which x
 * overflowed, if it did.
 */
export async function iterate(
  equation: Equation,
  start: Float64Array,
  steps: number,
  visit: (time: number, x: Float64Array) => void,
  options: RunOptions,
): Promise<number | undefined> {
  if (steps > MOST_STEPS) {
    throw new InputError("too-large", `${steps} steps are too many. Give a shorter \`duration\`.`);
  }
  const pace = paceStage("integration", options);
  let x = start;
  for (let time = 0; time < steps; time++) {
    const change = equation.discreteIncrement(x, time);
    x = x.map((value, i) => value + change[i]);
    if (!x.every(Number.isFinite)) return time + 1;
    visit(time + 1, x);
    await pace(time + 1, steps);
  }
  return undefined;
}
