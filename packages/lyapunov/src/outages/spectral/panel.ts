// A panel is a range of frequencies on which functions are polynomials in x ∈ [−1, 1], known at the
// nodes of Gauss and Legendre.

/** The nodes of a panel. */
export const ORDER = 24;
/** The numbers of a complex function on a panel: its real parts, and then its imaginary parts. */
export const SPAN = 2 * ORDER;

/** P_0(x) to P_degree(x). */
function legendre(x: number, degree: number): number[] {
  const values = [1, x];
  for (let k = 1; k < degree; k++) {
    values.push(((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1));
  }
  return values;
}

function slopeAt(x: number): number {
  const values = legendre(x, ORDER);
  return (ORDER * (x * values[ORDER] - values[ORDER - 1])) / (x * x - 1);
}

function rootNumber(j: number): number {
  let x = -Math.cos((Math.PI * (j + 0.75)) / (ORDER + 0.5));
  for (let step = 0; step < 6; step++) x -= legendre(x, ORDER)[ORDER] / slopeAt(x);
  return x;
}

interface GaussRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** Row k turns the values at the nodes into the coefficient of P_k. */
  readonly toCoefficient: readonly Float64Array[];
}

let knownRule: GaussRule | undefined;

export function gaussRule(): GaussRule {
  if (knownRule) return knownRule;
  const nodes = Float64Array.from({ length: ORDER }, (_, j) => rootNumber(j));
  const weights = nodes.map((x) => 2 / ((1 - x * x) * slopeAt(x) ** 2));
  const values = Array.from(nodes, (x) => legendre(x, ORDER));
  const toCoefficient = Array.from({ length: ORDER }, (_, k) =>
    weights.map((weight, j) => (k + 0.5) * weight * values[j][k]),
  );
  knownRule = { nodes, weights, toCoefficient };
  return knownRule;
}

/** The weights by which the values at the nodes give Σ moments[k] · (the coefficient of P_k). */
export function weightsOfMoments(moments: ArrayLike<number>): Float64Array {
  const weights = new Float64Array(ORDER);
  gaussRule().toCoefficient.forEach((row, k) => {
    for (let j = 0; j < ORDER; j++) weights[j] += moments[k] * row[j];
  });
  return weights;
}

/** The weights by which the values at the nodes give the value at x. */
export function interpolationAt(x: number): Float64Array {
  return weightsOfMoments(legendre(x, ORDER));
}

/** Σ weights[j] · values[first + j] over the nodes. */
export function weighted(weights: Float64Array, values: Float64Array, first: number): number {
  let sum = 0;
  for (let j = 0; j < ORDER; j++) sum += weights[j] * values[first + j];
  return sum;
}

/** The size of two neighbouring coefficients, from `degree` on. One alone may vanish by symmetry. */
function coefficientSize(values: Float64Array, first: number, degree: number): number {
  const { toCoefficient } = gaussRule();
  return (
    Math.abs(weighted(toCoefficient[degree], values, first)) +
    Math.abs(weighted(toCoefficient[degree + 1], values, first))
  );
}

/** How far the polynomial through `ORDER` values may be from their function: its last coefficients. */
export function interpolationError(values: Float64Array, first: number): number {
  return coefficientSize(values, first, ORDER - 2);
}

/**
 * How far their weighted mean may be off. The rule is exact up to twice the polynomial's degree. The
 * coefficients are taken to go on falling for two thirds of the way, at the rate of the last few.
 */
export function meanError(values: Float64Array, first: number, lastCoefficients: number): number {
  const fall = lastCoefficients / coefficientSize(values, first, ORDER - 8);
  return fall < 1 ? lastCoefficients * fall ** 3 : lastCoefficients;
}

/** The frequencies from `low` to `high`, which may be infinite. */
export interface Panel {
  readonly low: number;
  readonly high: number;
}

export function frequencyAt({ low, high }: Panel, x: number): number {
  return high === Infinity ? (2 * low) / (1 - x) : low + ((high - low) * (1 + x)) / 2;
}

/** dω / dx. */
export function stretchAt({ low, high }: Panel, x: number): number {
  return high === Infinity ? (2 * low) / (1 - x) ** 2 : (high - low) / 2;
}

/** Functions fall as 1 / ω² on the last panel, which therefore counts as wide as its start is far. */
export function widthOf({ low, high }: Panel): number {
  return high === Infinity ? low : high - low;
}

/** The panels between 0, some rising frequencies, and infinity. */
export function panelsBetween(cuts: readonly number[]): Panel[] {
  return [0, ...cuts].map((low, k) => ({ low, high: cuts[k] ?? Infinity }));
}

/** A panel whose ends have this ratio holds eight digits of any function with real poles. */
export const RATIO = 5;

/** So many panels that fill this one. Next to 0 and to infinity they are graded instead. */
export function splitPanel({ low, high }: Panel, pieces = 2): Panel[] {
  const between = (...ends: number[]): Panel[] =>
    ends.slice(1).map((end, k) => ({ low: ends[k], high: end }));
  if (high === Infinity) return between(low, RATIO * low, high);
  if (low === 0) return between(0, high / RATIO ** 2, high / RATIO, high);
  const cuts = Array.from({ length: pieces }, (_, k) => low * (high / low) ** (k / pieces));
  return between(...cuts, high);
}
