import { largestEntry, type SparseMatrix, type SparsePlusRankOne } from "@bilin/linalg";
import { InputError, type BilinearSystem } from "@bilin/lyapunov";
import { Matrix } from "ml-matrix";
import { outputOperator } from "../arrays.js";
import { convertCalculus, switchOff } from "../calculus.js";
import { checkNumbers, checkRecordSize, readVector } from "../checks.js";
import { ratesUnder, readCalculus } from "../integration.js";
import { predict } from "../prediction.js";
import { blockSolver } from "../resolvent/resolvent.js";
import { roundDown } from "../time-scales.js";
import type { MomentOptions, MomentTrajectory } from "../types.js";
import { applyToBlock } from "./block-product.js";
import { iterate, recordedTimes, type Equation } from "./equation.js";
import { integrate } from "./extrapolation.js";

/** P is dense, and each step solves for every column of it some forty times. */
const MOST_STATES = 500;

/** The transpose of a block of `width` columns. It overwrites `flipped`. */
function transpose(
  block: Float64Array,
  width: number,
  flipped = new Float64Array(block.length),
): Float64Array {
  const height = block.length / width;
  for (let i = 0; i < height; i++) {
    for (let j = 0; j < width; j++) flipped[j * height + i] = block[i * width + j];
  }
  return flipped;
}

/** M X Mᵀ for a symmetric X. */
function congruence(M: SparsePlusRankOne, X: Float64Array): Float64Array {
  const { rows, columns } = M.sparse;
  return applyToBlock(M, transpose(applyToBlock(M, X, columns), columns), rows);
}

function addTo(sum: Float64Array, term: Float64Array): void {
  for (let at = 0; at < sum.length; at++) sum[at] += term[at];
}

/** x xᵀ, row by row. */
function outerProduct(x: ArrayLike<number>): Float64Array {
  const n = x.length;
  return new Float64Array(n * n).map((_, at) => x[Math.floor(at / n)] * x[at % n]);
}

/** trace(C P Cᵀ). */
function outputSquare(C: SparsePlusRankOne, P: Float64Array): number {
  const n = C.sparse.columns;
  const CP = applyToBlock(C, P, n);
  let trace = C.sparse.entries.reduce((sum, [i, j, c]) => sum + c * CP[i * n + j], 0);
  const { left = [], right = [] } = C.rankOne ?? {};
  left.forEach((u, i) => {
    trace += u * right.reduce((sum, v, j) => sum + v * CP[i * n + j], 0);
  });
  return trace;
}

/** sum += N P Nᵀ: entry by entry for a sparse channel, and by two products for a dense one. */
function addChannel(sum: Float64Array, N: SparseMatrix, P: Float64Array): void {
  const n = N.rows;
  if (N.entries.length > 2 * n) {
    addTo(sum, congruence({ sparse: N }, P));
    return;
  }
  for (const a of N.entries) {
    for (const b of N.entries) sum[a[0] * n + b[0]] += a[2] * b[2] * P[a[1] * n + b[1]];
  }
}

/** B Bᵀ + Σ N_k X N_kᵀ, where X is the mean of x̄ x̄ᵀ over the operating points. */
function sourceOf({
  size: n,
  channels,
  input,
  operatingPoints = [],
}: BilinearSystem): Float64Array {
  const transposed = new Float64Array(input.columns * n);
  for (const [row, column, value] of input.entries) transposed[column * n + row] = value;
  const source = applyToBlock({ sparse: input }, transposed, n);
  for (const point of operatingPoints) {
    const share = outerProduct(point).map((value) => value / operatingPoints.length);
    for (const channel of channels) addChannel(source, channel, share);
  }
  return source;
}

/**
 * P′ = N0 P + P N0ᵀ + Σ N_k P N_kᵀ + source, with the drift implicit from the left and the right.
 * In discrete time, where the drift D is the step matrix less I, P changes by that plus D P Dᵀ.
 */
function momentEquation(system: BilinearSystem): Equation {
  const { size: n, drift, channels } = system;
  const source = sourceOf(system);
  const [product, work] = [new Float64Array(n * n), new Float64Array(n * n)];
  const solve = blockSolver(n);
  const slopeAt = (P: Float64Array): Float64Array => {
    const slope = transpose(applyToBlock(drift, P, n, product), n, work);
    for (let at = 0; at < n * n; at++) slope[at] += product[at] + source[at];
    for (const channel of channels) addChannel(slope, channel, P);
    return slope;
  };
  // Rounding would otherwise leave a skew part, which the equation as coded does not damp.
  const symmetricPart = (X: Float64Array, scale: number): Float64Array => {
    const symmetric = transpose(X, n, work);
    for (let at = 0; at < n * n; at++) symmetric[at] = (scale / 2) * (symmetric[at] + X[at]);
    return symmetric;
  };
  return {
    drift,
    sizesOf: (P) => [largestEntry(P)],
    increment(P, _time, h, resolvent) {
      const fromLeft = solve(resolvent, slopeAt(P));
      return symmetricPart(solve(resolvent, transpose(fromLeft, n, work)), h);
    },
    discreteIncrement(P) {
      const change = congruence(drift, P);
      addTo(change, slopeAt(P));
      return symmetricPart(change, 1);
    },
  };
}

/**
 * P(t) = E[x xᵀ] under white noise, from P′ = N0 P + P N0ᵀ + Σ N_k P N_kᵀ + B Bᵀ. Nothing is
 * sampled, and steps adapt to the tolerance. The system may be unstable. With an operating point,
 * x is the deviation from it. In discrete time, P follows the exact recursion.
 * Throws `InputError` above 500 states.
 */
export async function momentTrajectory(
  system: BilinearSystem,
  options: MomentOptions = {},
): Promise<MomentTrajectory> {
  checkNumbers(options, { duration: "positive", points: "count" });
  const { size: n } = system;
  const calculus = readCalculus(system, { calculus: options.calculus });
  const { points = 50, initial = new Float64Array(n) } = options;
  if (n > MOST_STATES) {
    const cause = `The moment trajectory takes up to ${MOST_STATES} states, and this system has ${n}.`;
    throw new InputError("too-large", `${cause} Use a part of it, or average sample paths.`);
  }
  checkRecordSize((points + 1) * (n * n + 32), "Give fewer `points`.");
  const x = readVector("The initial state", initial, n);
  const ito = convertCalculus(switchOff(system, options.protected), calculus, "ito");
  const times = recordedTimes(
    system,
    options.duration ?? roundDown(10 / ratesUnder(system, calculus).slowest),
    points,
  );

  const [prediction] = await predict(system, [options.protected ?? []], calculus, options);

  const moments: Matrix[] = [];
  const meanSquare: number[] = [];
  const record = (time: number, P: Float64Array): void => {
    if (time !== times[moments.length]) return;
    meanSquare.push(outputSquare(outputOperator(system), P));
    moments.push(Matrix.from1DArray(n, n, P));
  };
  const start = outerProduct(x);
  record(0, start);
  const equation = momentEquation(ito);
  const overflowAt =
    system.time === "discrete"
      ? await iterate(equation, start, times[times.length - 1], record, options)
      : await integrate(equation, start, { stops: times, unit: times[1] }, record, options);
  return {
    times: Float64Array.from(times.slice(0, moments.length)),
    meanSquare: Float64Array.from(meanSquare),
    predicted: prediction.value,
    moments,
    overflowAt,
  };
}
