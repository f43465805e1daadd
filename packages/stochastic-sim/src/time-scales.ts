import {
  canonical,
  isSymmetricOperator,
  largestEntry,
  operatorNorm,
  type Entry,
} from "@bilin/linalg";
import type { BilinearSystem, Swing } from "@bilin/lyapunov";
import { slowestRate } from "./slowest-rate.js";

/** The rates, per unit of time, that a step has to respect. */
export interface Rates {
  /** The drift's slowest decay, or its fastest growth if it is unstable. Always positive. */
  readonly slowest: number;
  /** The largest variance that the channels add to a state, or take from it, per unit of its square. */
  readonly noise: number;
  /** `slowest`, times the radians that an oscillation turns through while it decays by a factor e. */
  readonly ringing: number;
  /** An explicit scheme is stable for steps well below the inverse of this. */
  readonly explicit: number;
}

/** Factors that put a swing system's angles and speeds in one unit, the root of an energy. */
function energyScales({ stiffness, inertia }: Swing): Float64Array {
  const springs = inertia.map(() => 1);
  for (const [row, column, value] of stiffness.entries) {
    if (row === column && value > 0) springs[row] = value;
  }
  return Float64Array.from([...springs, ...inertia.filter((mass) => mass > 0)], Math.sqrt);
}

function noiseRate({ size, channels, swing }: BilinearSystem): number {
  const scales = swing ? energyScales(swing) : new Float64Array(size).fill(1);
  const sums = new Float64Array(2 * size);
  for (const { entries } of channels) {
    for (const [row, column, value] of entries) {
      // A node without inertia follows its neighbours far faster than any useful step.
      if (swing && row < swing.inertia.length) continue;
      const variance = (value * scales[row]) ** 2 / scales[column] ** 2;
      sums[row] += variance;
      sums[size + column] += variance;
    }
  }
  return largestEntry(sums);
}

/** A bound on the imaginary parts of the drift's eigenvalues: the norm of its skew part. */
function fastestRotation({ drift }: BilinearSystem): number {
  const entries = drift.sparse.entries.flatMap(([row, column, value]): Entry[] => [
    [row, column, value / 2],
    [column, row, -value / 2],
  ]);
  const rankOne = isSymmetricOperator(drift) ? undefined : drift.rankOne;
  return operatorNorm({ sparse: canonical({ ...drift.sparse, entries }), rankOne });
}

/** The largest ratio of frequency to damping in any pair of states that drive each other in circles. */
function sharpestResonance({ size, drift }: BilinearSystem, slowest: number): number {
  const { entries } = drift.sparse;
  const values = new Map(entries.map(([row, column, value]) => [row * size + column, value]));
  const at = (row: number, column: number): number => values.get(row * size + column) ?? 0;
  return entries.reduce((sharpest, [i, j, value]) => {
    const frequency = Math.sqrt(Math.max(0, -value * at(j, i)));
    return Math.max(sharpest, frequency / Math.max(slowest, Math.abs(at(i, i) + at(j, j)) / 2));
  }, 0);
}

/** A bound on the size of the drift's eigenvalues. */
export function fastestRate({ drift, swing }: BilinearSystem): number {
  if (!swing) return operatorNorm(drift);
  // The drift's norm would give the square of the highest frequency, since it mixes angles and speeds.
  const { stiffness, inertia, damping } = swing;
  const pull = new Float64Array(stiffness.rows);
  for (const [row, , value] of stiffness.entries) pull[row] += Math.abs(value);
  const rates = pull.map((force, i) =>
    inertia[i] > 0 ? Math.sqrt(force / inertia[i]) + damping[i] / inertia[i] : force / damping[i],
  );
  return Math.max(1, largestEntry(rates));
}

/** The rates of a system in Itô's form. */
export function measureRates(system: BilinearSystem): Rates {
  const fastest = fastestRate(system);
  const noise = noiseRate(system);
  // A drift on the edge of stability has no time constant, so its size has to stand in.
  const slowest = slowestRate(system) ?? (fastest || noise || 1);
  // Euler's method amplifies the mode −α + iω unless h (α² + ω²) < 2α.
  const explicit = Math.max(slowest, fastest + noise + fastestRotation(system) ** 2 / slowest);
  return { slowest, noise, ringing: slowest * sharpestResonance(system, slowest), explicit };
}

/** The largest of 1, 2 and 5 times a power of ten that is not above `time`, give or take 1%. */
export function roundDown(time: number): number {
  const [digits, exponent] = (1.01 * time).toExponential().split("e").map(Number);
  return Number(`${[5, 2].find((round) => digits >= round) ?? 1}e${exponent}`);
}

/** The steps that cover `time`. A quotient within rounding of a whole number counts as that. */
export function stepsIn(time: number, step: number): number {
  return Math.ceil((time / step) * (1 - 1e-12));
}

/** The time after so many steps, without the stray digits of a binary product. */
export function timeAfter(steps: number, step: number): number {
  return Number((steps * step).toPrecision(14));
}
