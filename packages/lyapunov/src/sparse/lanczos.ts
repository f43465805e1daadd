// For symmetric K and D, the map D K is self-adjoint in the inner product xᵀ K y, so Lanczos's three-term
// recurrence finds its largest eigenvalue with one product by K for each step.
import { addTo, inner, scaleBy } from "./vectors.js";

/** The basis holds at most this many numbers. Then the recurrence starts again from its best vector. */
const MOST_BASIS = 2 ** 27;

/** The best estimate so far. `value` is a Rayleigh quotient, and so is never above the eigenvalue. */
export interface Ritz {
  readonly value: number;
  /** Both relative to `value`. `gap` is the distance to the next estimate, or 0 while there is none. */
  readonly residual: number;
  readonly gap: number;
  readonly products: number;
}

/** A symmetric tridiagonal matrix. `beside[i]` joins rows i and i + 1. */
interface Tridiagonal {
  readonly diagonal: number[];
  readonly beside: number[];
}

/** The pivots of x I − T. As many are negative as T has eigenvalues above x. */
function pivotsAt({ diagonal, beside }: Tridiagonal, x: number): number[] {
  const pivots = [x - diagonal[0]];
  for (let i = 1; i < diagonal.length; i++)
    pivots.push(x - diagonal[i] - beside[i - 1] ** 2 / pivots[i - 1]);
  return pivots;
}

/** A number just above the eigenvalue that has `rank` others above it, by bisection. */
function eigenvalue(T: Tridiagonal, rank: number): number {
  const size = T.diagonal.reduce(
    (most, a, i) => Math.max(most, Math.abs(a) + 2 * (T.beside[i] ?? 0)),
    0,
  );
  let [low, high] = [-2 * size, 2 * size];
  for (let halving = 0; halving < 54; halving++) {
    const middle = (low + high) / 2;
    if (pivotsAt(T, middle).filter((pivot) => !(pivot > 0)).length > rank) low = middle;
    else high = middle;
  }
  return high;
}

/** The unit eigenvector of T's largest eigenvalue, by inverse iteration at `above`. */
function leadingVector(T: Tridiagonal, above: number): Float64Array {
  const pivots = pivotsAt(T, above * (1 + 1e-14));
  const x = new Float64Array(pivots.length).fill(1);
  for (let pass = 0; pass < 3; pass++) {
    for (let i = 1; i < x.length; i++) x[i] += (T.beside[i - 1] / pivots[i - 1]) * x[i - 1];
    x[x.length - 1] /= pivots[x.length - 1];
    for (let i = x.length - 2; i >= 0; i--) x[i] = (x[i] + T.beside[i] * x[i + 1]) / pivots[i];
    scaleBy(x, 1 / Math.sqrt(inner(x, x)));
  }
  return x;
}

/**
 * The largest eigenvalue of D K and its vector, from a `start` that leans on it. Yields after each product,
 * and ends when `isDone` says so. The value is 0 if K sees nothing of `start`.
 */
export function* largestEigenpair(
  K: (x: Float64Array) => Float64Array,
  D: (x: Float64Array) => Float64Array,
  start: Float64Array,
  isDone: (ritz: Ritz) => boolean,
): Generator<Ritz, Ritz & { readonly vector: Float64Array }> {
  const widest = Math.max(20, Math.floor(MOST_BASIS / start.length));
  let products = 1;
  for (let vector: Float64Array = start.slice(); ; products++) {
    const T: Tridiagonal = { diagonal: [], beside: [] };
    const basis: Float64Array[] = [];
    let image = K(vector);
    let length = Math.sqrt(inner(vector, image));
    if (!(length > 0)) return { value: 0, residual: 0, gap: 0, products, vector };
    for (;;) {
      basis.push(scaleBy(vector, 1 / length));
      vector = D(scaleBy(image, 1 / length));
      if (basis.length > 1) addTo(vector, -length, basis[basis.length - 2]);
      const alpha = inner(vector, image);
      T.diagonal.push(alpha);
      image = K(addTo(vector, -alpha, basis[basis.length - 1]));
      length = Math.sqrt(Math.max(0, inner(vector, image)));
      products++;

      const value = basis.length > 1 ? eigenvalue(T, 0) : alpha;
      if (!(value > 0)) return { value: 0, residual: 0, gap: 0, products, vector };
      const weights = leadingVector(T, value);
      const residual = (length * Math.abs(weights[basis.length - 1])) / value;
      const gap = basis.length > 1 ? 1 - eigenvalue(T, 1) / value : 0;
      const ritz = { value, residual, gap, products };
      const hasEnded = length === 0 || isDone(ritz);
      if (hasEnded || basis.length === widest) {
        vector = basis.reduce(
          (sum, v, i) => addTo(sum, weights[i], v),
          new Float64Array(start.length),
        );
        if (hasEnded) return { ...ritz, vector };
        break;
      }
      T.beside.push(length);
      yield ritz;
    }
  }
}
