import type { Scope } from "./scope.js";

/** Fractional protection x, where channel k keeps 1 − x_k of its variance. */
export interface Point {
  readonly x: Float64Array;
  readonly excess: number;
  /** How fast ρ falls with each x_k. */
  readonly slope: Float64Array;
}

/** Descent has converged when a step promises less than this share of the excess. */
const CONVERGED = 1e-11;

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The nearest x to y with 0 ≤ x ≤ 1 and cᵀx ≤ limit: clip(y − λ c), with λ ≥ 0 found by bisection. */
function project(y: Float64Array, c: readonly number[], limit: number): Float64Array {
  const shifted = (lambda: number): Float64Array =>
    y.map((value, k) => Math.min(1, Math.max(0, value - lambda * c[k])));
  let low = 0;
  let high = y.reduce((most, value, k) => (c[k] > 0 ? Math.max(most, value / c[k]) : most), 0);
  for (let halving = 0; halving < 64; halving++) {
    const middle = (low + high) / 2;
    if (dot(c, shifted(middle)) > limit) low = middle;
    else high = middle;
  }
  return shifted(high);
}

/** Undefined where the system is unstable, or the objective knows no partial protection. */
export function pointAt({ objective }: Scope, x: Float64Array): Point | undefined {
  const solved = objective.relaxed?.(x.map((share) => 1 - share));
  return solved?.stable ? { x, excess: solved.excess, slope: solved.gradient } : undefined;
}

/** Projected gradient descent, with Barzilai–Borwein steps and Armijo's backtracking. */
export async function descend(
  scope: Scope,
  start: Point,
  limit: number,
  iterations: number,
  mayStop: (point: Point) => boolean = () => false,
): Promise<Point> {
  const { costs } = scope;
  let point = start;
  const safeStep = (): number => 1 / point.slope.reduce((a, b) => Math.max(a, b), 0);
  let step = safeStep();
  for (let done = 1; done <= iterations && step < Infinity && !scope.expired(); done++) {
    if (mayStop(point)) break;
    const { x, excess, slope } = point;
    const target = project(
      x.map((share, k) => share + step * slope[k]),
      costs,
      limit,
    );
    const move = target.map((share, k) => share - x[k]);
    const promised = dot(slope, move);
    if (promised <= CONVERGED * excess) break;
    const next = pointAt(scope, target);
    if (next && excess - next.excess >= 1e-4 * promised) {
      point = next;
      const curvature = promised - dot(next.slope, move);
      step = Math.min(curvature > 0 ? dot(move, move) / curvature : 4 * step, 1e6 * safeStep());
    } else {
      step /= 4;
    }
    scope.progress({ stage: "descent", done, total: iterations });
    await scope.pause();
  }
  return point;
}

/** The point that protects `channels` in full and no others. */
export function cornerAt(scope: Scope, channels: readonly number[]): Point | undefined {
  const x = new Float64Array(scope.objective.size);
  for (const channel of channels) x[channel] = 1;
  return pointAt(scope, x);
}
