// What it means for a system to lose some of its links, for a while or for good.
import { canonical, type Entry } from "@bilin/linalg";
import type { SparseVector } from "@bilin/linalg/internal";
import type { Drift } from "../system/system.js";

/** A link reads one number from the state, and pushes the state in proportion to it. */
export interface Link {
  readonly read: SparseVector;
  readonly push: SparseVector;
}

/** What a loss does to one link. */
export interface LinkChange {
  /** An index into the list of links. */
  readonly link: number;
  /** The drift gains weight · push · readᵀ. */
  readonly weight: number;
  /** Cᵀ C gains outputWeight · read · readᵀ. */
  readonly outputWeight: number;
  /** What the link reads at each operating point, so that the loss exerts weight · level · push. */
  readonly levels: readonly number[];
}

/** Links that go down together, and come back together after an exponential time. */
export interface Loss {
  readonly changes: readonly LinkChange[];
  /** μ, the inverse of the mean time down. 0 for a loss that is never repaired. */
  readonly repairRate: number;
}

/**
 * What a loss adds to the time integral of the squared output, recovery included, for each unit of time
 * that it lasts on average: μ E. For μ = 0 that is the lasting change in the mean square. It may be
 * negative, and is infinite where the system runs away faster than it is repaired.
 */
export interface Effect {
  readonly value: number;
  /** An estimate of the absolute error, made to cover the true one. 0 for an infinite value. */
  readonly error: number;
}

export const runaway: Effect = { value: Infinity, error: 0 };

/** The entries that these changes add to the drift. */
export function driftChange(links: readonly Link[], changes: readonly LinkChange[]): Entry[] {
  return changes.flatMap(({ link, weight }) => {
    const { push, read } = links[link];
    return push.flatMap(([i, u]) => read.map(([j, v]): Entry => [i, j, weight * u * v]));
  });
}

/** The drift while a loss lasts. */
export function driftDuring(
  { sparse, rankOne }: Drift,
  links: readonly Link[],
  changes: readonly LinkChange[],
): Drift {
  const entries = sparse.entries.concat(driftChange(links, changes));
  return { sparse: canonical({ ...sparse, entries }), ...(rankOne && { rankOne }) };
}
