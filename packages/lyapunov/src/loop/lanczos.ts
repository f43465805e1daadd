// For symmetric K and D, the map D K is self-adjoint in the inner product xᵀ K y, so Lanczos's three-term
// recurrence finds its largest eigenvalue with one product by K for each step.
import { addScaled, dot, setScaled, Workspace } from "@bilin/linalg";
import { inner, scaleBy } from "../support/vectors.js";
import { MOST_BASIS_VECTORS, type KrylovBasis } from "./krylov-basis.js";

/** The basis takes at most this share of its workspace. Then the recurrence starts again from its best vector. */
const BASIS_SHARE = 0.75;
/** Each of the first so many steps is followed by an estimate of the eigenvalue. */
const STEPS_ESTIMATED = 64;

/** K and D, which write their product with x to `result`, and the workspace for the basis. */
export interface Maps {
  /** Yields `residual` wherever it may pause. */
  readonly K: (x: Float64Array, result: Float64Array, residual: number) => Generator<number>;
  readonly D: (x: Float64Array, result: Float64Array) => void;
  readonly workspace: Workspace;
  /** Is given a copy of the first vectors of the basis. */
  readonly keepBasis?: (basis: KrylovBasis) => void;
}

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

type Eigenpair = Ritz & { readonly vector: Float64Array };

/** One run of the recurrence, after `products` earlier ones. `hasEnded` is false if its basis got too wide. */
function* cycle(
  { K, D, workspace, keepBasis }: Maps,
  start: Float64Array,
  products: number,
  isDone: (ritz: Ritz) => boolean,
): Generator<number, Eigenpair & { readonly hasEnded: boolean }> {
  const widest = Math.max(20, (BASIS_SHARE * Workspace.capacity) / start.byteLength);
  // Other work may use the workspace during a pause, so these are not left to its stack.
  const image = workspace.keep(start.length);
  const basis = [workspace.keep(start.length)];
  const nothing = (): Eigenpair & { hasEnded: true } => {
    return { value: 0, residual: 0, gap: 0, products, vector: start, hasEnded: true };
  };
  try {
    const T: Tridiagonal = { diagonal: [], beside: [] };
    basis[0].set(start);
    const isFirstCycle = products === 0;
    let residual = 1;
    yield* K(basis[0], image, residual);
    products++;
    let length = Math.sqrt(dot(workspace, basis[0], image));
    if (!(length > 0)) return nothing();
    for (let step = 0; ; step++) {
      const [latest, next] = [basis[step], workspace.keep(start.length)];
      basis.push(next);
      for (const vector of [latest, image]) setScaled(workspace, vector, 1 / length, vector);
      D(image, next);
      if (step > 0) addScaled(workspace, next, -length, basis[step - 1]);
      const alpha = dot(workspace, next, image);
      T.diagonal.push(alpha);
      addScaled(workspace, next, -alpha, latest);
      yield* K(next, image, residual);
      products++;
      length = Math.sqrt(Math.max(0, dot(workspace, next, image)));

      // An estimate takes time in proportion to the steps so far, so in a long run they get rarer.
      const isEstimateDue = step % Math.ceil((step + 1) / STEPS_ESTIMATED) === 0;
      if (!isEstimateDue && length > 0 && basis.length <= widest) {
        T.beside.push(length);
        yield residual;
        continue;
      }
      const value = step > 0 ? eigenvalue(T, 0) : alpha;
      if (!(value > 0)) return nothing();
      const weights = leadingVector(T, value);
      residual = (length * Math.abs(weights[step])) / value;
      const gap = step > 0 ? 1 - eigenvalue(T, 1) / value : 0;
      const ritz = { value, residual, gap, products };
      const hasEnded = length === 0 || isDone(ritz);
      T.beside.push(length);
      if (hasEnded || basis.length > widest) {
        if (isFirstCycle && keepBasis) {
          const kept = basis.slice(0, Math.min(step + 1, MOST_BASIS_VECTORS));
          keepBasis({ ...T, vectors: kept.map((vector) => vector.slice()) });
        }
        image.fill(0);
        weights.forEach((weight, i) => addScaled(workspace, image, weight, basis[i]));
        return { ...ritz, vector: image.slice(), hasEnded };
      }
      yield residual;
    }
  } finally {
    for (const vector of [image, ...basis].reverse()) workspace.free(vector);
  }
}

/**
 * The largest eigenvalue of D K and its vector, from a `start` that leans on it. Yields the residual after each product,
 * and ends when `isDone` says so. The value is 0 if K sees nothing of `start`.
 */
export function* largestEigenpair(
  maps: Maps,
  start: Float64Array,
  isDone: (ritz: Ritz) => boolean,
): Generator<number, Eigenpair> {
  let found = yield* cycle(maps, start, 0, isDone);
  while (!found.hasEnded) found = yield* cycle(maps, found.vector, found.products, isDone);
  return found;
}
