// The slowest oscillations of a drift, from its eigenvalues nearest to 0.
import {
  eigenvalues,
  scattered,
  ShiftedFactors,
  withWorkspace,
  type Spectrum,
  type Workspace,
} from "@bilin/linalg";
import { KrylovSpace } from "@bilin/linalg/internal";
import { denseOperator } from "../system/dense.js";
import type { BilinearSystem } from "../system/system.js";

/** One oscillation: a pair of eigenvalues λ and its conjugate. */
export interface Mode {
  /** Im λ / 2π: in Hz where time is in seconds. */
  readonly frequency: number;
  /** The damping ratio −Re λ / |λ|. */
  readonly damping: number;
}

interface Eigenvalue {
  readonly real: number;
  readonly imaginary: number;
}

type Parts = Pick<Spectrum, "real" | "imaginary">;

/** Up to this many states all eigenvalues are found, and so a repeated one is listed each time. */
const LARGEST_DENSE = 300;
/** The sizes of the Krylov spaces that are tried in turn. */
const KRYLOV_SIZES = [50, 80, 130, 220, 360];
/** Past the first two, a space is tried only if states × its size² is at most this. */
const MOST_WORK = 4e8;
/** An eigenvalue has converged once a larger space moves it by less than this share of itself. */
const SETTLED = 1e-6;
/** Rounding can split a repeated real eigenvalue into a pair this close to the axis. */
const LEAST_TURN = 1e-5;

function modulus({ real, imaginary }: Eigenvalue): number {
  return Math.hypot(real, imaginary);
}

function oscillates(value: Eigenvalue): boolean {
  return value.imaginary > LEAST_TURN * modulus(value);
}

/** One of each conjugate pair and the real ones, from the nearest to 0. */
function nearestFirst({ real, imaginary }: Parts): Eigenvalue[] {
  return Array.from(real, (part, k) => ({ real: part, imaginary: imaginary[k] }))
    .filter((value) => value.imaginary >= 0)
    .sort((a, b) => modulus(a) - modulus(b));
}

/** The eigenvalues λ of A from the eigenvalues −1/λ of −A⁻¹. */
function fromInverse({ real, imaginary }: Parts): Parts {
  const squares = real.map((part, k) => part ** 2 + imaginary[k] ** 2);
  return {
    real: real.map((part, k) => -part / squares[k]),
    imaginary: imaginary.map((part, k) => part / squares[k]),
  };
}

/** The oscillating ones of `values`, up to the first that `earlier` does not confirm. */
function confirmed(values: readonly Eigenvalue[], earlier: readonly Eigenvalue[]): Eigenvalue[] {
  const isSettled = (value: Eigenvalue): boolean =>
    earlier.some(
      ({ real, imaginary }) =>
        Math.hypot(real - value.real, imaginary - value.imaginary) <= SETTLED * modulus(value),
    );
  const oscillating = values.filter(oscillates);
  const unsettled = oscillating.findIndex((value) => !isSettled(value));
  return unsettled < 0 ? oscillating : oscillating.slice(0, unsettled);
}

/** By Arnoldi's method on the inverse of the drift. */
function sparseOscillations(
  workspace: Workspace,
  { drift, size }: BilinearSystem,
  count: number,
): Eigenvalue[] {
  const inverse = new ShiftedFactors(workspace, drift, 1);
  if (!inverse.add([{ real: 0, imaginary: 0 }])) return [];
  const space = new KrylovSpace(workspace, (x, y) => inverse.solve(0, x, y), scattered(size));
  let earlier: Eigenvalue[] = [];
  let found: Eigenvalue[] = [];
  const sizes = KRYLOV_SIZES.filter((k, round) => round < 2 || size * k ** 2 <= MOST_WORK);
  for (const dimension of sizes) {
    space.growTo(dimension);
    const values = nearestFirst(fromInverse(eigenvalues(space.projection())));
    if (space.isInvariant) return values.filter(oscillates);
    [found, earlier] = [confirmed(values, earlier), values];
    if (found.length >= count) break;
  }
  return found;
}

/**
 * The `count` oscillations whose eigenvalues lie nearest to 0, by rising frequency, for a stable
 * drift in continuous time. There are fewer if the drift has no more, or if too many slower
 * motions that do not oscillate hide them.
 *
 * Cost: O(n³) up to 300 states, and beyond one sparse factorisation and at most 360 solves.
 */
export function slowestModes(system: BilinearSystem, count: number): Mode[] {
  const values = withWorkspace((workspace) =>
    system.size <= LARGEST_DENSE
      ? nearestFirst(eigenvalues(denseOperator(workspace, system.drift))).filter(oscillates)
      : sparseOscillations(workspace, system, count),
  );
  return values
    .slice(0, count)
    .map((value) => ({
      frequency: value.imaginary / (2 * Math.PI),
      damping: -value.real / modulus(value),
    }))
    .sort((a, b) => a.frequency - b.frequency);
}
