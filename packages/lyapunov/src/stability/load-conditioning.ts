// What every route shares in finding the load, the Perron root of R∘Π: how to keep it well conditioned,
// and its gradient.
import { ConvergenceError, largestEntry, type SparsePlusRankOne } from "@bilin/linalg";
import { inner } from "../support/vectors.js";
import { annihilates, feedbackGroups } from "../system/structure.js";
import type { BilinearSystem } from "../system/system.js";

/** The load as Arnoldi's method found it with state i measured in units of `scales[i]`. */
export interface PerronEstimate {
  /** How many times more the load moves than the operator, when that is perturbed. */
  readonly condition: number;
  /** The diagonal of the eigenvector, state by state, in those units. NaN for a state that keeps its unit. */
  readonly diagonal: Float64Array;
}

/** Up to here, the load is about as accurate as Arnoldi's residual is small. */
const WELL_CONDITIONED = 1e3;
/** Entries of the eigenvector below this share of the largest may be rounding error. */
const RESOLUTION = 1e-8;
const MOST_ROUNDS = 70;

/**
 * Where noise flows mostly one way, the eigenvector of the load spans many decades, and any error in its
 * small entries can change the load completely. In units that make its diagonal even, the load is well
 * conditioned, so this repeats `estimate` until it has found such units. They are powers of two, and
 * undefined in the first round.
 */
export function* inEvenUnits<Step, Estimate extends PerronEstimate>(
  estimate: (scales: Float64Array | undefined) => Generator<Step, Estimate>,
): Generator<Step, Estimate> {
  let scales: Float64Array | undefined;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const latest = yield* estimate(scales);
    const largest = largestEntry(latest.diagonal.filter((entry) => !Number.isNaN(entry)));
    const shares = latest.diagonal.map((entry) =>
      Number.isNaN(entry) ? 1 : Math.max(Math.abs(entry) / largest, RESOLUTION),
    );
    // An eigenvalue that is ill conditioned in even units is defective, and no units would help.
    if (!(latest.condition > WELL_CONDITIONED) || shares.every((share) => share > 0.01))
      return latest;
    const exponents = shares.map((share, i) => Math.log2(Math.sqrt(share) * (scales?.[i] ?? 1)));
    const top = exponents.reduce((a, b) => Math.max(a, b));
    const reach = (top - exponents.reduce((a, b) => Math.min(a, b))) / 2;
    if (reach > 450) break;
    scales = exponents.map((exponent) => 2 ** Math.round(exponent - top + reach));
  }
  throw new ConvergenceError(
    "The load is too sensitive to rounding to be found: noise flows one way along too long a path. " +
      "Try a part of the network.",
  );
}

/** ∂λ/∂w_k = λ s_k / Σ w_j s_j, where s_k is what channel k passes from the right eigenvector to the left one. */
export function loadSlopes(
  load: number,
  shares: Float64Array,
  weights: Float64Array,
): Float64Array {
  const total = inner(shares, weights);
  return shares.map((share) => (total > 0 ? Math.max(0, (load * share) / total) : 0));
}

/**
 * Another drift with the same load for every set of channels, if there is one that splits into groups.
 *
 * Under consensus with diffusive coupling, neither L nor a channel sees a common shift u of all states,
 * so in N0 = −L + u vᵀ the load does not depend on v. A full v ties a chain of equal loops into one
 * group with a defective eigenvalue. A v on the leading group alone leaves the chain in view.
 */
export function untiedDrift({ drift, channels }: BilinearSystem): SparsePlusRankOne | undefined {
  if (!drift.rankOne) return undefined;
  const { sparse } = drift;
  const { left: u, right: v } = drift.rankOne;
  if (!channels.every((N) => annihilates(N, u)) || !annihilates(sparse, u)) return undefined;
  const groups = feedbackGroups(
    { sparse },
    channels.flatMap(({ entries }) => entries),
  );
  const leaders = new Set(groups.at(-1));
  const rate = u.reduce((sum, entry, i) => sum + entry * v[i], 0);
  const squares = u.reduce((sum, entry, i) => (leaders.has(i) ? sum + entry ** 2 : sum), 0);
  if (groups.length === 1 || squares === 0) return undefined;
  const right = u.map((entry, i) => (leaders.has(i) ? (rate * entry) / squares : 0));
  return { sparse, rankOne: { left: u, right } };
}
