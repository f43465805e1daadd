import {
  Block,
  eigenvalues,
  largestEntry,
  multiply,
  withWorkspace,
  type SparseMatrix,
} from "@bilin/linalg";
import { CRITICAL_LOAD } from "../contract/route.js";
import { withObjective } from "../objective/create.js";
import { hurwitzTest } from "../stability/verdict.js";
import type { Method, SolveOptions } from "../support/run-options.js";
import { checkRoom } from "../system/dense.js";
import { refuseFields } from "../system/system.js";
import { bestDecayBound, type DecayBound } from "./decay.js";
import { toSystem, unstableDrift, type SystemLike, type UnstableDrift } from "./outcomes.js";

export type Assumption1 =
  | (DecayBound & {
      readonly kind: "checked";
      /** Whether `strength` < `limit`. False does not mean unstable: the test is only sufficient. */
      readonly holds: boolean;
      /** √Σ‖N_k N_kᵀ‖. */
      readonly strength: number;
      /** √(2α) / β. */
      readonly limit: number;
      /** The assumption holds if every channel is multiplied by less than this. */
      readonly criticalScale: number;
    })
  | (UnstableDrift & { readonly holds: false });

export type Assumption2 =
  | {
      readonly kind: "checked";
      /** Whether the system is mean-square stable, which is to say that the load is below 1. */
      readonly holds: boolean;
      readonly load: number;
      /** The factor on every channel that takes the load to 1. Infinite if the load is 0. */
      readonly criticalScale: number;
      readonly method: Method;
    }
  | (UnstableDrift & { readonly holds: false });

export type VolterraRadius =
  (DecayBound & { readonly kind: "stable"; readonly radius: number }) | UnstableDrift;

/** The largest singular value, from the rows and columns that have entries. */
function spectralNorm({ entries }: SparseMatrix): number {
  const [rows, columns] = [0, 1].map(
    (side) => new Map([...new Set(entries.map((entry) => entry[side]))].map((at, k) => [at, k])),
  );
  const scale = largestEntry(entries.map((entry) => entry[2]));
  if (rows.size === entries.length && columns.size === entries.length) return scale;
  if (rows.size <= 2 && columns.size <= 2) {
    // An edge's channel, of which there may be millions. [a b; c d] is a rotation plus a reflection.
    const block = [0, 0, 0, 0];
    for (const [i, j, value] of entries) block[2 * rows.get(i)! + columns.get(j)!] = value;
    const [a, b, c, d] = block;
    return (Math.hypot(a + d, b - c) + Math.hypot(a - d, b + c)) / 2;
  }
  checkRoom(Math.max(rows.size, columns.size), 5);
  return withWorkspace((workspace) => {
    const N = Block.zeros(workspace, rows.size, columns.size);
    for (const [i, j, value] of entries) N.set(rows.get(i)!, columns.get(j)!, value / scale);
    const square = N.rows <= N.columns ? multiply(N, N.transposed) : multiply(N.transposed, N);
    return scale * Math.sqrt(largestEntry(eigenvalues(square).real));
  });
}

/**
 * Assumption 1 of the paper: √Σ‖N_k N_kᵀ‖ < √(2α) / β, for some α and β with
 * ‖exp(N0 t)‖ ≤ β exp(−α t). It implies Assumption 2, and is usually far stricter.
 *
 * A symmetric drift has a best pair, α = −abscissa and β = 1. For any other, the pair returned is the
 * best of several that can be proved, so the assumption might hold with a pair that was not tried.
 * Cost: sparse work for a symmetric drift or a large diagonally dominant one; else O(n³).
 */
export function checkAssumption1(system: SystemLike): Assumption1 {
  const checked = toSystem(system);
  refuseFields("Assumption 1", checked, ["time"]);
  const { hurwitz, abscissa } = hurwitzTest(checked);
  if (!hurwitz) return { ...unstableDrift(abscissa), holds: false };
  const limitOf = ({ alpha, beta }: DecayBound): number => Math.sqrt(2 * alpha) / beta;
  const bound = bestDecayBound(checked, abscissa, limitOf);
  const strength = checked.channels.reduce((sum, N) => Math.hypot(sum, spectralNorm(N)), 0);
  const limit = limitOf(bound);
  const criticalScale = strength === 0 ? Infinity : limit / strength;
  const holds = criticalScale ** -2 < CRITICAL_LOAD;
  return { kind: "checked", holds, ...bound, strength, limit, criticalScale };
}

/**
 * Assumption 2 of the paper: every eigenvalue of I ⊗ N0 + N0 ⊗ I + Σ N_k ⊗ N_k has a negative real
 * part. That holds exactly when N0 is Hurwitz and the load is below 1; a load within rounding of 1
 * fails. For N0 = [-a] and N_1 = [k], the load is k² / 2a. Cost: as for `h2Norm`.
 */
export function checkAssumption2(system: SystemLike, options: SolveOptions = {}): Assumption2 {
  return withObjective(toSystem(system), options, (objective): Assumption2 => {
    const load = objective.load();
    if (!Number.isFinite(load)) {
      return { ...unstableDrift(hurwitzTest(objective.system).abscissa), holds: false };
    }
    const [holds, criticalScale] = [load < CRITICAL_LOAD, 1 / Math.sqrt(load)];
    return { kind: "checked", holds, load, criticalScale, method: objective.method };
  });
}

/**
 * The Volterra series converges absolutely for inputs with every |η_k(t)| below `radius`, which is
 * α / (β Σ‖N_k‖) (the gain bound theorem of Boyd, Chua and Desoer, 1984). That is a lower bound on the
 * true radius, and exact for N0 = [-a] and N_1 = [k]: a / k. Cost: as for `checkAssumption1`.
 */
export function volterraRadius(system: SystemLike): VolterraRadius {
  const checked = toSystem(system);
  refuseFields("The Volterra radius", checked, ["time"]);
  const { hurwitz, abscissa } = hurwitzTest(checked);
  if (!hurwitz) return unstableDrift(abscissa);
  const bound = bestDecayBound(checked, abscissa, ({ alpha, beta }) => alpha / beta);
  const total = checked.channels.reduce((sum, N) => sum + spectralNorm(N), 0);
  const radius = total === 0 ? Infinity : bound.alpha / (bound.beta * total);
  return { kind: "stable", radius, ...bound };
}
