// Shifts aim at a `goal` for ‖W‖², the residual that bounds the relative error of the ADI sums.
import { Block } from "../dense/block.js";
import { factorLu, solveLu } from "../dense/lu.js";
import { multiply } from "../dense/product.js";
import { addScaled, dot, largestEntry, setScaled } from "../dense/vector.js";
import { eigenvalues } from "../eigen/index.js";
import { KrylovSpace } from "../krylov/arnoldi.js";
import { LANES, ShiftedFactors, type Shift } from "../sparse/shifted-factors.js";
import { applyOperator, operatorNorm, scattered } from "../sparse/sparse-matrix.js";

/** A spectrum that needs more factors than this is better served by a dense method. */
export const MOST_TERMS = 1000;
const DIMENSION = 24;
/** A shift that leaves more than this share of ‖W‖² for each factor was badly aimed. */
const POOR = 0.6;

/** Jacobi's dn(fraction · K, k), where k² = 1 − complement², by the arithmetic-geometric mean. */
function deltaAmplitude(fraction: number, complement: number): number {
  // dn(u) dn(K − u) = complement, and the first half is the one that keeps its digits.
  if (fraction > 0.5) return complement / deltaAmplitude(1 - fraction, complement);
  const ratios: number[] = [];
  for (let [a, b] = [1, complement]; a - b > 1e-15 * a; [a, b] = [(a + b) / 2, Math.sqrt(a * b)]) {
    ratios.push((a - b) / (a + b));
  }
  const angle = ratios.reduceRight(
    (phi, ratio) => (phi + Math.asin(ratio * Math.sin(phi))) / 2,
    2 ** ratios.length * fraction * (Math.PI / 2),
  );
  return Math.hypot(Math.cos(angle), complement * Math.sin(angle));
}

/** The best shifts for a symmetric matrix with eigenvalues in [−largest, −smallest] (Wachspress). */
export function intervalShifts(smallest: number, largest: number, goal: number): Shift[] {
  const ratio = Math.min(1, smallest / largest);
  // ‖W‖² ≤ 4 exp(−π² J / ln(4 / ratio)) after J shifts.
  const count = Math.ceil((Math.log(4 / goal) * Math.log(4 / ratio)) / Math.PI ** 2);
  return Array.from({ length: count }, (_, j) => ({
    real: largest * deltaAmplitude((j + 0.5) / count, ratio),
    imaginary: 0,
  }));
}

/**
 * ln ‖r(H) e₁‖² per factor, where r is what a shift p does to the residual:
 * r(H) = I − 2p (p I − H)⁻¹, or I + 4 Re p H (H² − 2 Re p H + |p|² I)⁻¹ for a conjugate pair.
 */
function shrinkage(H: Block, { real, imaginary }: Shift): number {
  const { workspace, rows: k } = H;
  const isPair = imaginary !== 0;
  const denominator = isPair ? multiply(H, H) : Block.zeros(workspace, k, k);
  addScaled(workspace, denominator.data, isPair ? -2 * real : -1, H.data);
  const diagonal = isPair ? real ** 2 + imaginary ** 2 : real;
  for (let i = 0; i < k; i++) denominator.data[i * (k + 1)] += diagonal;
  const factors = factorLu(denominator);
  if (!factors) return Infinity;
  const x = Block.zeros(workspace, k, 1);
  x.data[0] = isPair ? 4 * real : -2 * real;
  solveLu(factors, x);
  const { data } = isPair ? multiply(H, x) : x;
  data[0] += 1;
  return Math.log(dot(workspace, data, data)) / (isPair ? 2 : 1);
}

/** A within the Krylov space of `residual`, which resolves its large eigenvalues. */
function outerProjection({ workspace, operator }: ShiftedFactors, residual: Float64Array): Block {
  const space = new KrylovSpace(workspace, (x, y) => y.set(applyOperator(operator, x)), residual);
  space.growTo(DIMENSION);
  return space.projection();
}

/** A within the Krylov space of (σ I − A)⁻¹, which resolves the small ones: σ I less its inverse. */
function innerProjection(inverse: ShiftedFactors, residual: Float64Array): Block | undefined {
  const { workspace } = inverse;
  const space = new KrylovSpace(workspace, (x, y) => inverse.solve(0, x, y), residual);
  space.growTo(DIMENSION);
  const [factors, k] = [factorLu(space.projection()), space.dimension];
  if (!factors) return undefined;
  const H = Block.zeros(workspace, k, k);
  for (let i = 0; i < k; i++) H.set(i, i, -1);
  solveLu(factors, H);
  for (let i = 0; i < k; i++) H.data[i * (k + 1)] += inverse.shifts[0].real;
  return Number.isFinite(largestEntry(H.data)) ? H : undefined;
}

/** (I + H/2)⁻¹ H, whose eigenvalues lie left of the axis where those of I + H lie in the unit disc. */
function cayleyTransform(H: Block): Block | undefined {
  const S = H.copy();
  setScaled(H.workspace, S.data, 0.5, S.data);
  for (let i = 0; i < S.rows; i++) S.data[i * (S.rows + 1)] += 1;
  const factors = factorLu(S);
  if (!factors) return undefined;
  const transformed = H.copy();
  solveLu(factors, transformed);
  return Number.isFinite(largestEntry(transformed.data)) ? transformed : undefined;
}

/** The mirrored eigenvalue of the projection H that shrinks its first basis vector most. */
function bestShift(H: Block, least: number): Shift {
  const { workspace } = H;
  const ritz = eigenvalues(H);
  const candidates = Array.from(ritz.real, (value, i) => {
    const real = Math.max(Math.abs(value), least);
    const imaginary = Math.abs(ritz.imaginary[i]) > 0.01 * real ? ritz.imaginary[i] : 0;
    return { real, imaginary };
  }).filter((shift) => shift.imaginary >= 0);
  const scores = candidates.map((shift) => workspace.scoped(() => shrinkage(H, shift)));
  return candidates[scores.reduce((best, score, i) => (score < scores[best] ? i : best), 0)];
}

/**
 * Adds shifts one by one, each aimed at what is left of 16 scattered probes, until the probes vanish.
 * That also shows the matrix to be stable. False if they grow, or outlast `MOST_TERMS` factors.
 * It pauses after each shift, to yield the share of the way that lies behind.
 */
export function* adaptShifts(factors: ShiftedFactors, goal: number): Generator<number, boolean> {
  const { workspace, size, rows } = factors;
  const probes = workspace.floats(scattered(rows * LANES));
  const [solution, terms] = [0, 1].map(() => workspace.allocate(2 * size * LANES));
  // A shift within rounding of the axis could make a singular matrix look stable.
  const least = 64 * rows * Number.EPSILON * operatorNorm(factors.operator);
  const inverse = new ShiftedFactors(workspace, factors.operator, 1, factors);
  let looksInward = false;
  for (let expected = Infinity; factors.terms < MOST_TERMS;) {
    const lengths = new Float64Array(LANES);
    for (let i = 0; i < probes.length; i++) lengths[i % LANES] += probes[i] ** 2;
    const longest = Math.max(...lengths);
    if (longest <= goal) return true;
    if (!(longest < 1e40)) return false;
    yield Math.max(0, Math.log(longest / rows) / Math.log(goal / rows));
    if (longest > expected) looksInward = !looksInward;
    if (looksInward && inverse.terms === 0 && !inverse.add([{ real: least, imaginary: 0 }])) {
      return false;
    }
    const lane = lengths.indexOf(longest);
    const residual = Float64Array.from(
      factors.ordering.position,
      (at) => probes[at * LANES + lane],
    );
    const shift = workspace.scoped(() => {
      const inner = looksInward ? innerProjection(inverse, residual) : undefined;
      const H = inner ?? outerProjection(factors, residual);
      return bestShift((factors.time && cayleyTransform(H)) ?? H, least);
    });
    if (!factors.add([shift])) return false;
    const added = factors.advance(factors.shifts.length - 1, probes, solution, terms);
    expected = longest * POOR ** added;
  }
  return false;
}
