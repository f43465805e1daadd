// Multiplicative noise gives ‖y‖² a heavy tail: rare bursts on single paths carry much of its mean.
// Most ensembles miss them, so a plain mean is usually low and its error bar too narrow.
//
// A pool is a set of L paths, each with its own noise, whose states are mixed after every step by a
// random orthogonal L×L matrix. That leaves Σ x xᵀ over the pool exactly as it was, and the equation
// is linear, so the pool has the same mean square as unmixed paths. But a burst is now shared among
// all L paths, whose independent noises average it out before it can grow. Nothing here uses the
// Lyapunov equation's solution.

/** Up to this load, the tail is too light to disturb the interval of independent paths. */
const LIGHT_LOAD = 0.15;

/** From this load on, ‖y‖² can have infinite variance, and independent paths give no interval. */
export const HEAVY_LOAD = 1 / 3;

/** Fewer pools give no interval. */
export const FEWEST_POOLS = 4;

/** The tail index that a pool is sized for. Above 4, even the spread between pools is well behaved. */
const TAIL_INDEX = 5;

/** The skewness of the mean squares of pools of that size, as measured in the worst case. */
export const POOL_SKEWNESS = 1.2;

const SMALLEST_POOL = 16;

/**
 * The number of paths to mix at this load, which is a power of two; or undefined where independent
 * paths will do. The worst case is a single state with a single channel. There, the mean square of a
 * pool of L has the tail index 1 + (L + 2) (1 − load) / (6 load).
 */
export function poolSizeFor(load: number): number | undefined {
  if (load <= LIGHT_LOAD) return undefined;
  const least = (6 * (TAIL_INDEX - 1) * load) / (1 - load) - 2;
  return 2 ** Math.ceil(Math.log2(Math.max(SMALLEST_POOL, least)));
}
