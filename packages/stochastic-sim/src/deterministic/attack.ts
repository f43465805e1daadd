import { applyOperator, largestEntry } from "@bilin/linalg";
import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { euclideanNorm, outputOperator, toSeries } from "../arrays.js";
import { switchOff } from "../calculus.js";
import { checkNumbers, checkRecordSize, readVector } from "../checks.js";
import { predict } from "../prediction.js";
import { blockSolver } from "../resolvent/resolvent.js";
import type { AttackOptions, AttackResponse } from "../types.js";
import { applyToBlock } from "./block-product.js";
import { iterate, recordedTimes, type Equation } from "./equation.js";
import { integrate } from "./extrapolation.js";
import { CheckedSignal } from "./signal.js";

/**
 * x′ = N0 x + Σ η_k N_k x + B v, and its Volterra terms x₁′ = N0 x₁ + B v and
 * x_q′ = N0 x_q + Σ η_k N_k x_q−1. They are the columns of one block, x first.
 * An operating point x̄ adds Σ η_k N_k x̄ to B v.
 * After the block come the integrals of ‖η‖² and ‖v‖².
 */
function responseEquation(
  system: BilinearSystem,
  eta: CheckedSignal,
  v: CheckedSignal,
  width: number,
): Equation {
  const { size, drift, channels, input, operatingPoints } = system;
  const point = operatingPoints?.[0];
  const solve = blockSolver(width);
  const slopeAt = (
    x: Float64Array,
    attack: Float64Array,
    disturbance: Float64Array,
  ): Float64Array => {
    const slope = new Float64Array(x.length);
    const block = applyToBlock(drift, x, width, slope.subarray(0, size * width));
    const forcing = applyOperator({ sparse: input }, disturbance);
    channels.forEach(({ entries }, k) => {
      if (attack[k] === 0 || entries.length === 0) return;
      slope[block.length] += attack[k] ** 2;
      for (const entry of entries) {
        const [to, from, weight] = [entry[0] * width, entry[1] * width, attack[k] * entry[2]];
        block[to] += weight * x[from];
        for (let q = 2; q < width; q++) block[to + q] += weight * x[from + q - 1];
        if (point) forcing[entry[0]] += weight * point[entry[1]];
      }
    });
    forcing.forEach((value, i) => {
      for (let q = 0; q < Math.min(2, width); q++) block[i * width + q] += value;
    });
    for (const value of disturbance) slope[block.length + 1] += value ** 2;
    return slope;
  };
  return {
    drift,
    sizesOf(x) {
      // The terms of a divergent series would hide the response's own error.
      const block = x.subarray(0, size * width);
      const response = largestEntry(block.filter((_, at) => at % width === 0));
      return [response, largestEntry(block), ...x.subarray(block.length).map(Math.abs)];
    },
    isSmooth: (time, step) => eta.isSmooth(time, step) && v.isSmooth(time, step),
    increment(x, time, h, resolvent) {
      const change = slopeAt(x, eta.before(time + h), v.before(time + h));
      change.set(solve(resolvent, change.subarray(0, size * width)));
      for (let i = 0; i < change.length; i++) change[i] *= h;
      return change;
    },
    discreteIncrement: (x, time) => slopeAt(x, eta.at(time), v.at(time)),
  };
}

/** Redmann's bound on ‖y‖, √ρ · exp(‖η‖² / 2) · √(‖v‖² + ‖η‖²). It holds in discrete time too. */
function redmannBound(rho: number, { attack, disturbance }: AttackResponse["signalNorms"]): number {
  if (rho === 0 || rho === Infinity) return rho;
  return Math.sqrt(rho) * Math.exp(attack ** 2 / 2) * Math.hypot(attack, disturbance);
}

/**
 * The response of x′ = N0 x + Σ η_k(t) N_k x + B v(t), y = C x from x = 0, beside Redmann's bound
 * on ‖y‖ and the partial sums of the Volterra series. Steps adapt to the signals, and
 * stiffness costs little. With an operating point, x is the deviation from it. In discrete time, the
 * signals are read once a step, and times count steps. Throws `InputError` if a signal is not finite or has the wrong length.
 */
export async function attackResponse(
  system: BilinearSystem,
  options: AttackOptions,
): Promise<AttackResponse> {
  const { duration = NaN, points = 200, terms = 4, breaks = [], attack = () => 0 } = options;
  checkNumbers(
    { duration, points, terms },
    { duration: "positive", points: "count", terms: "index" },
  );
  const { size, channels, input, output } = system;
  if (system.operatingPoints && system.operatingPoints.length > 1) {
    const cause = `A response starts from one operating point, and this system has ${system.operatingPoints.length}.`;
    throw new InputError("bad-option", `${cause} Give \`injection\` one column.`);
  }
  const width = terms + 1;
  checkRecordSize(
    (points + 1) * (output.rows + 16) * width + 16 * size * width,
    "Give fewer `points` or `terms`.",
  );
  const eta = new CheckedSignal("attack", attack, channels.length);
  const v = new CheckedSignal("disturbance", options.disturbance, input.columns);
  const exposed = switchOff(system, options.protected);
  const equation = responseEquation(exposed, eta, v, width);
  const times = recordedTimes(system, duration, points);
  const inner = readVector("breaks", breaks, breaks.length).filter((t) => t > 0 && t < duration);
  const stops = [...times, ...inner].sort((a, b) => a - b);

  const outputs: Float64Array[] = [];
  const volterra = Array.from({ length: terms }, () => ({ norms: [] as number[], error: 0 }));
  let latest: Float64Array = new Float64Array(size * width + 2);
  let peak = 0;
  const visit = (time: number, x: Float64Array): void => {
    latest = x;
    const block = applyToBlock(outputOperator(system), x, width);
    const column = (q: number): Float64Array => block.filter((_, at) => at % width === q);
    const y = column(0);
    peak = Math.max(peak, euclideanNorm(y));
    const isRecorded = time === times[outputs.length];
    if (isRecorded) outputs.push(y);
    const sum = new Float64Array(y.length);
    volterra.forEach((series, q) => {
      column(q + 1).forEach((value, i) => {
        sum[i] += value;
      });
      series.error = Math.max(series.error, euclideanNorm(sum.map((value, i) => value - y[i])));
      if (isRecorded) series.norms.push(euclideanNorm(sum));
    });
  };
  visit(0, latest);
  const overflowAt =
    system.time === "discrete"
      ? await iterate(equation, latest, times[times.length - 1], visit, options)
      : await integrate(equation, latest, { stops, unit: times[1] }, visit, options);

  const [attackNorm, disturbanceNorm] = latest.subarray(size * width).map(Math.sqrt);
  const signalNorms = { attack: attackNorm, disturbance: disturbanceNorm };
  const [prediction] = await predict(system, [options.protected ?? []], "ito", options);
  return {
    times: Float64Array.from(times.slice(0, outputs.length)),
    norm: Float64Array.from(outputs, euclideanNorm),
    outputs: toSeries(outputs, output.rows),
    peak,
    bound: redmannBound(prediction.value, signalNorms),
    signalNorms,
    volterra: volterra.map(({ norms, error }) => ({ norm: Float64Array.from(norms), error })),
    overflowAt,
  };
}
