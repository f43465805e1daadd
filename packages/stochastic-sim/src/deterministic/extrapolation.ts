import { ConvergenceError } from "@bilin/lyapunov";
import { checkNumbers } from "../checks.js";
import { paceStage } from "../pacing.js";
import { createResolvent, type Resolvent } from "../resolvent/resolvent.js";
import type { AccuracyOptions } from "../types.js";
import type { Equation } from "./equation.js";

const ORDER = 6;
const MOST_STEPS = 200_000;

/** Below this share of the whole time, a step is taken whatever its error: a signal jumps there. */
const SHORTEST = 2 ** -44;

/**
 * Integrates from time 0 by extrapolating the linearly implicit Euler method to order 6, with
 * adaptive steps (Deuflhard's method). Calls `visit` after each step, which never passes one of the
 * increasing `stops`. Returns the time at which x overflowed, if it did.
 *
 * Steps are `unit` times a power of two, so that a few factorisations serve them all. The odd step that
 * is left before a stop uses the factors of the next longer one: the method keeps its order with any matrix in
 * place of the drift, and loses only some of its hold on stiffness.
 */
export async function integrate(
  equation: Equation,
  start: Float64Array,
  { stops, unit }: { readonly stops: readonly number[]; readonly unit: number },
  visit: (time: number, x: Float64Array) => void,
  options: AccuracyOptions,
): Promise<number | undefined> {
  const { tolerance = 1e-7 } = options;
  checkNumbers({ tolerance }, { tolerance: "tolerance" });
  const pace = paceStage("integration", options);
  const resolvents = new Map<number, Resolvent>();
  const resolventFor = (gamma: number): Resolvent => {
    // The factor keeps γ away from the round rates at which an unstable drift is singular.
    const resolvent =
      resolvents.get(gamma) ?? createResolvent(equation.drift, gamma * (1 + 1e-11), 1e-12);
    resolvents.set(gamma, resolvent);
    return resolvent;
  };

  /** The change of x to the two highest orders, by the Aitken–Neville table. */
  function extrapolate(x: Float64Array, time: number, step: number): Float64Array[] {
    const level = unit * 2 ** Math.ceil(Math.log2(step / unit) - 1e-9);
    const table: Float64Array[] = [];
    const moved = new Float64Array(x.length);
    for (let count = 1; count <= ORDER; count++) {
      const change = new Float64Array(x.length);
      moved.set(x);
      for (let i = 0; i < count; i++) {
        const h = step / count;
        const increment = equation.increment(moved, time + i * h, h, resolventFor(level / count));
        for (let j = 0; j < x.length; j++) {
          change[j] += increment[j];
          moved[j] = x[j] + change[j];
        }
      }
      table.push(change);
      for (let row = count - 2; row >= 0; row--) {
        const [coarse, fine] = table.slice(row);
        const weight = (row + 1) / (count - row - 1);
        for (let j = 0; j < x.length; j++) coarse[j] = fine[j] + weight * (fine[j] - coarse[j]);
      }
    }
    return table;
  }

  const end = stops[stops.length - 1];
  let x = start;
  let time = 0;
  /** The step that the last error estimate suggests. */
  let proposal = end / 1024;
  let attempts = 0;
  let isRefused = false;
  let sizes = equation.sizesOf(start);
  for (const [index, stop] of stops.entries()) {
    while (time < stop) {
      attempts++;
      if (attempts > MOST_STEPS + stops.length) {
        const cause = `The integration reached only time ${time} of ${end} in ${MOST_STEPS} steps.`;
        throw new ConvergenceError(`${cause} Give a shorter \`duration\` or smoother signals.`);
      }
      const regular =
        unit * 2 ** Math.floor(Math.log2(Math.min(proposal, stop - time) / unit) + 1e-9);
      const isLast: boolean = stop - time <= (isRefused ? regular : proposal) * (1 + 1e-9);
      const step: number = isLast ? stop - time : regular;
      const isShortest = step <= SHORTEST * end;
      if (!isShortest && equation.isSmooth?.(time, step) === false) {
        proposal = Math.max(SHORTEST * end, step / 2);
        continue;
      }
      const [best, second] = extrapolate(x, time, step);
      const next = x.map((value, i) => value + best[i]);
      const nextSizes = equation.sizesOf(next).map((size, part) => Math.max(size, sizes[part]));
      const errors = equation.sizesOf(best.map((value, i) => value - second[i]));
      const error = Math.max(...errors.map((e, part) => e && e / (tolerance * nextSizes[part])));
      const isFinite = !Number.isNaN(error) && nextSizes.every(Number.isFinite);
      if (!isFinite && isShortest) return time;
      const factor = isFinite ? Math.min(4, Math.max(0.1, 0.8 * error ** (-1 / ORDER))) : 0.1;
      const isAccepted: boolean = isFinite && (error <= 1 || isShortest);
      proposal = Math.max(SHORTEST * end, step * factor, isAccepted && isLast ? proposal : 0);
      isRefused = !isAccepted;
      if (isAccepted) {
        x = next;
        time = isLast ? stop : time + step;
        sizes = nextSizes;
        visit(time, x);
      }
      await pace(index, stops.length);
    }
  }
  return undefined;
}
