import {
  addProduct,
  addScaled,
  canonical,
  eigenvalues,
  isSymmetricOperator,
  operatorNorm,
  transposeOperator,
  withWorkspace,
  type Entry,
  type SparsePlusRankOne,
} from "@bilin/linalg";
import { factorDrift, type FactoredDrift } from "../routes/schur/equation.js";
import { hurwitzTest } from "../stability/verdict.js";
import { checkRoom, denseIdentity, denseOperator, frobenius } from "../system/dense.js";
import type { BilinearSystem } from "../system/system.js";

/** ‖exp(N0 t)‖ ≤ beta · exp(−alpha t) for all t ≥ 0, in the spectral norm. */
export interface DecayBound {
  readonly alpha: number;
  readonly beta: number;
  /** The argument that proves it. Only `symmetric` is sure to give the best pair there is. */
  readonly method: "symmetric" | "symmetric-part" | "row-sums" | "lyapunov" | "triangular";
}

/** Above this many states, a bound from the sparse drift is not improved by a dense solve. */
const LARGEST_TO_IMPROVE = 600;
/** Decay rates to try, as shares of the fastest that the eigenvalues allow. */
const RATES = [0, 0.5, 0.9];

/** If (N0 + N0ᵀ)/2 has its eigenvalues below −α, then ‖x‖ falls at rate α from the start. */
function fromSymmetricPart(system: BilinearSystem): DecayBound[] {
  const { sparse, rankOne } = system.drift;
  const entries = sparse.entries.flatMap(([i, j, value]): Entry[] => [
    [i, j, value / 2],
    [j, i, value / 2],
  ]);
  const drift = { sparse: canonical({ ...sparse, entries }), rankOne };
  if (!isSymmetricOperator(drift)) return [];
  const { hurwitz, abscissa } = hurwitzTest({ ...system, drift });
  return hurwitz ? [{ alpha: -abscissa, beta: 1, method: "symmetric-part" }] : [];
}

/** If each diagonal entry outweighs its row by α, the largest |x_i| falls at rate α; ‖x‖ ≤ √n times it. */
function fromRowSums(drift: SparsePlusRankOne): DecayBound[] {
  if (drift.rankOne) return [];
  const { rows: n, entries } = drift.sparse;
  const sums = new Float64Array(n);
  for (const [i, j, value] of entries) sums[i] += i === j ? value : Math.abs(value);
  const alpha = -sums.reduce((a, b) => Math.max(a, b)) - n * Number.EPSILON * operatorNorm(drift);
  return alpha > 0 ? [{ alpha, beta: Math.sqrt(n), method: "row-sums" }] : [];
}

/**
 * With N0ᵀ X + X N0 + 2 s X + I = E and ‖E‖ < 1, xᵀ X x falls at rate 2 s + (1 − ‖E‖) / λmax(X), and
 * β = √cond(X). Measuring E keeps the bound valid however inaccurate X is.
 */
function fromLyapunov({ matrix: N0, solver }: FactoredDrift, s: number): DecayBound[] {
  const { workspace, rows: n } = N0;
  return workspace.scoped(() => {
    const E = denseIdentity(workspace, n);
    const X = E.copy();
    solver.solve(X, { transposed: true, shift: s });
    addProduct(E, N0.transposed, X);
    addProduct(E, X, N0);
    addScaled(workspace, E.data, 2 * s, X.data);
    const margin = 1 - frobenius(E) - 2 * Number.EPSILON * frobenius(N0) * frobenius(X);
    if (!(margin > 0.5)) return [];
    const { real, rounding } = eigenvalues(X);
    const largest = real.reduce((found, value, k) => Math.max(found, value + rounding[k]), 0);
    const least = real.reduce((found, value, k) => Math.min(found, value - rounding[k]), Infinity);
    if (!(least > 0)) return [];
    const alpha = s + margin / (2 * largest);
    return [{ alpha, beta: Math.sqrt(largest / least), method: "lyapunov" }];
  });
}

/**
 * From the Schur form, ‖exp(N0 t)‖ ≤ exp(−a t) Σ_(k<n) (‖N0‖_F t)^k / k! (Van Loan, 1977). It is crude,
 * but holds where the transient growth is too large for a Lyapunov function to be checked.
 */
function fromTriangularForm({ matrix: N0 }: FactoredDrift, a: number): DecayBound {
  return { alpha: a / 2, beta: ((2 * frobenius(N0)) / a) ** (N0.rows - 1), method: "triangular" };
}

/**
 * Of the decay bounds that can be proved for a Hurwitz drift with this abscissa, the one with the
 * largest `merit`. None uses eigenvectors, so all hold for defective and non-normal drifts.
 */
export function bestDecayBound(
  system: BilinearSystem,
  abscissa: number,
  merit: (bound: DecayBound) => number,
): DecayBound {
  const { drift, size } = system;
  if (isSymmetricOperator(drift)) return { alpha: -abscissa, beta: 1, method: "symmetric" };
  const bounds = [
    ...fromSymmetricPart(system),
    ...fromRowSums(drift),
    ...fromRowSums(transposeOperator(drift)),
  ];
  if (bounds.length === 0 || size <= LARGEST_TO_IMPROVE) {
    checkRoom(size, 16);
    withWorkspace((workspace) => {
      const factored = factorDrift(denseOperator(workspace, drift));
      for (const share of RATES) bounds.push(...fromLyapunov(factored, -share * abscissa));
      bounds.push(fromTriangularForm(factored, -abscissa));
    });
  }
  return bounds.reduce((best, bound) => (merit(bound) > merit(best) ? bound : best));
}
