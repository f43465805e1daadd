// The rule that `frequencyRule` makes from poles p has the relative error ‖b(Â)‖, where
// b(λ) = Π ((λ − p) / (λ + conj p))² over the poles and their conjugates. This file chooses the poles.
import { eigenvalues, finish, largestEntry, withWorkspace, type Shift } from "@bilin/linalg";
import { intervalShifts, KrylovSpace } from "@bilin/linalg/internal";
import { addTo, lengthOf } from "../../support/vectors.js";
import { complex, type Pencil } from "./pencil.js";

/** A spectrum that needs more frequencies than this is better served by a dense route. */
const MOST_FREQUENCIES = 800;
/** The size of the Krylov spaces from which eigenvalues are estimated. */
const DIMENSION = 14;
/** The most poles that are added before the eigenvalues are estimated again. */
const POLES_PER_ROUND = 6;
/** Eigenvalues smaller than this share of the largest cannot be told from 0 by these factors. */
export const RESOLUTION = 1e-13;

/** A bound on the decay that is this share of the largest eigenvalue makes a search for the smallest needless. */
const AMPLE_DECAY = 0.02;

/** What is known of the eigenvalues of Â. */
export interface Spectrum {
  /** Their sizes are taken to lie between these two. */
  readonly low: number;
  readonly high: number;
  /** Estimates of those that real poles serve badly. */
  readonly points: readonly Shift[];
}

function sizeOf({ real, imaginary }: Shift): number {
  return Math.hypot(real, imaginary);
}

function countFrequencies(poles: readonly Shift[]): number {
  return poles.reduce((sum, pole) => sum + (pole.imaginary === 0 ? 1 : 2), 0);
}

/** Gives `body` the map v ↦ Re (k (Â + s)⁻¹ v). */
function withResolvent<Result>(
  pencil: Pencil,
  s: Shift,
  body: (solve: (k: Shift, v: Float64Array) => Float64Array) => Result,
): Result {
  // In discrete time s = 2 stands for an infinite shift of the matrix.
  const isInfinite = pencil.isDiscrete && Math.hypot(s.real - 2, s.imaginary) < 1e-4;
  const point = isInfinite ? complex(2.0002, s.imaginary) : s;
  const factors = pencil.at(point);
  try {
    finish(factors.factor());
    return body((k, v) => pencil.combine(factors, [point], [k], v));
  } finally {
    factors.free();
  }
}

/** Estimates of the eigenvalues in `start`, best near σ, by Arnoldi's method on (Â + σ)⁻¹. None if it fails. */
function ritzValues(pencil: Pencil, sigma: number, start: Float64Array): Shift[] {
  return withResolvent(pencil, complex(sigma), (solve) =>
    withWorkspace((workspace) => {
      const space = new KrylovSpace(workspace, (x, y) => y.set(solve(complex(1), x)), start);
      space.growTo(DIMENSION);
      const projection = space.projection();
      if (!Number.isFinite(largestEntry(projection.data))) return [];
      const { real, imaginary } = eigenvalues(projection);
      return Array.from(real, (re, i) => {
        const square = re ** 2 + imaginary[i] ** 2;
        return complex(re / square - sigma, imaginary[i] / square);
      }).filter((value) => value.imaginary >= 0 && sizeOf(value) < Infinity);
    }),
  );
}

/** The range of the eigenvalues. `low` is 0 if the matrix seems singular. */
export function measureSpectrum(pencil: Pencil): Spectrum {
  const { norm, leastDecay } = pencil.unknowns;
  if (!pencil.isDiscrete && leastDecay > AMPLE_DECAY * norm) {
    return { low: leastDecay, high: norm, points: [] };
  }
  const smallest = ritzValues(pencil, 10 * RESOLUTION * norm, pencil.probe()).map(sizeOf);
  const low = smallest.length > 0 ? 0.9 * Math.min(...smallest) : 0;
  if (!pencil.isDiscrete) return { low: Math.min(low, norm), high: norm, points: [] };
  // An eigenvalue a of A becomes a / (1 − a/2), which has no bound as a nears 2.
  const largest =
    norm < 1.9 ? [norm / (1 - norm / 2)] : ritzValues(pencil, 1e3, pencil.probe()).map(sizeOf);
  const high = Math.max(norm, ...largest) * (norm < 1.9 ? 1 : 2);
  return { low: Math.min(low, high), high, points: [] };
}

/** ln |b(λ)|. */
function logError(poles: readonly Shift[], { real, imaginary }: Shift): number {
  const term = (re: number, im: number): number =>
    Math.log(
      ((real - re) ** 2 + (imaginary - im) ** 2) / ((real + re) ** 2 + (imaginary - im) ** 2),
    );
  return poles.reduce(
    (sum, p) =>
      sum + term(p.real, p.imaginary) + (p.imaginary === 0 ? 0 : term(p.real, -p.imaginary)),
    0,
  );
}

/** Adds poles one by one, each at the point with the largest error, while that is above `goal` (Penzl, 1999). */
function cover(poles: Shift[], points: readonly Shift[], goal: number, most: number): Shift[] {
  const errors = points.map((point) => logError(poles, point));
  const added: Shift[] = [];
  while (added.length < most) {
    const largest = Math.max(...errors);
    if (!(largest > Math.log(goal))) break;
    const pole = points[errors.indexOf(largest)];
    added.push(pole);
    points.forEach((point, i) => (errors[i] += logError([pole], point)));
  }
  poles.push(...added);
  return added;
}

/** Poles for an error of `goal`. Real ones come in multiples of `lanes`, since spare lanes cost the same. */
export function polesFor({ low, high, points }: Spectrum, goal: number, lanes: number): Shift[] {
  let poles = intervalShifts(low, high, goal);
  for (let aim = goal; poles.length % lanes !== 0; aim *= 0.8)
    poles = intervalShifts(low, high, aim);
  cover(poles, points, goal, MOST_FREQUENCIES);
  return poles;
}

/** Multiplies v by one pole's factor of b(Â). Each root of it is I + Re (k (Â + p)⁻¹). */
function damp(pencil: Pencil, pole: Shift, v: Float64Array): void {
  const { real, imaginary } = pole;
  const k = imaginary === 0 ? complex(-2 * real) : complex(-4 * real, (4 * real ** 2) / imaginary);
  withResolvent(pencil, pole, (solve) => {
    for (let pass = 0; pass < 2; pass++) addTo(v, 1, solve(k, v));
  });
}

/** An estimate mirrored into the right half-plane, where a pole can be put on it. */
function asPole(value: Shift, { high }: Spectrum): Shift {
  const real = Math.max(Math.abs(value.real), RESOLUTION * high);
  return complex(real, value.imaginary > 0.01 * real ? value.imaginary : 0);
}

/**
 * Poles for any spectrum. They are added where a probe, multiplied by b(Â), still has something left,
 * until it has shrunk to `goal`. That also shows the drift to be stable. Undefined if the probe grows
 * or outlasts `MOST_FREQUENCIES`. Yields the share done.
 */
export function* adaptPoles(
  pencil: Pencil,
  spectrum: Spectrum,
  goal: number,
): Generator<number, { poles: Shift[]; spectrum: Spectrum } | undefined> {
  const poles = polesFor(spectrum, goal, 1);
  const points: Shift[] = [];
  const probe = pencil.probe();
  const start = lengthOf(probe);
  let sigma = Math.sqrt(spectrum.low * spectrum.high);
  for (let added = [...poles]; countFrequencies(poles) <= MOST_FREQUENCIES;) {
    for (const pole of added) {
      damp(pencil, pole, probe);
      const left = lengthOf(probe);
      if (!(left < 1e40)) return undefined;
      yield Math.min(1, Math.max(0, Math.log(left / start) / Math.log(goal / start)));
    }
    if (lengthOf(probe) <= 10 * goal) return { poles, spectrum: { ...spectrum, points } };

    const found = ritzValues(pencil, sigma, probe).map((value) => asPole(value, spectrum));
    if (found.length === 0) return undefined;
    points.push(...found);
    added = cover(poles, found, goal, POLES_PER_ROUND);
    // A matrix far from normal needs more than its eigenvalues suggest.
    if (added.length === 0) added = cover(poles, found, 0, 2);
    if (added.length === 0) {
      added = found.slice(0, 2);
      poles.push(...added);
    }
    sigma = Math.min(sizeOf(added[0]), spectrum.high);
  }
  return undefined;
}
