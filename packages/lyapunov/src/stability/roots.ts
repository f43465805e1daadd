import { scattered, type Shift } from "@bilin/linalg";
import type { Pole } from "./poles.js";

const MOST_ROUNDS = 40;
/** A root whose step is below this share of its decay is left alone; the next would be far smaller. */
const SETTLED = 1e-9;
/** The function is evaluated at this many points between two pauses. */
const BATCH = 64;

/** A root in the making, with the last point at which the function was evaluated for it. */
interface Root {
  point: Shift;
  earlier?: { readonly point: Shift; readonly logarithm: Shift };
  step: number;
  radius: number;
}

function quotient(a: Shift, b: Shift): Shift {
  const square = b.real ** 2 + b.imaginary ** 2;
  return {
    real: (a.real * b.real + a.imaginary * b.imaginary) / square,
    imaginary: (a.imaginary * b.real - a.real * b.imaginary) / square,
  };
}

function difference(a: Shift, b: Shift): Shift {
  return { real: a.real - b.real, imaginary: a.imaginary - b.imaginary };
}

/**
 * The secant step for g(s) = f(s) / Π (s − r), over all roots r but this one. With the ratio
 * q = g(earlier) / g(point), it is (earlier − point) / (1 − q).
 */
function secantStep(
  root: Root,
  logarithm: Shift,
  roots: readonly Root[],
  others: readonly Shift[],
): Shift {
  const { point, earlier } = root;
  if (!earlier) return { real: 0, imaginary: 1e-3 * point.real };
  const change = difference(earlier.logarithm, logarithm);
  let real = Math.exp(change.real) * Math.cos(change.imaginary);
  let imaginary = Math.exp(change.real) * Math.sin(change.imaginary);
  const divideOut = (rootReal: number, rootImaginary: number): void => {
    // Multiplies q by (a + ib) / (c + id). This runs for every pair of roots, so it makes no objects.
    const a = point.real - rootReal;
    const b = point.imaginary - rootImaginary;
    const c = earlier.point.real - rootReal;
    const d = earlier.point.imaginary - rootImaginary;
    const x = (a * c + b * d) / (c * c + d * d);
    const y = (b * c - a * d) / (c * c + d * d);
    const nextReal = real * x - imaginary * y;
    imaginary = real * y + imaginary * x;
    real = nextReal;
  };
  for (const other of roots) {
    if (other !== root) divideOut(other.point.real, other.point.imaginary);
    divideOut(other.point.real, -other.point.imaginary);
  }
  for (const other of others) divideOut(other.real, other.imaginary);
  return quotient(difference(earlier.point, point), { real: 1 - real, imaginary: -imaginary });
}

/** Takes one step, within the upper left quadrant. False once the root needs no more. */
function advance(root: Root, logarithm: Shift, move: Shift): boolean {
  const { point, earlier } = root;
  const [length, modulus] = [move, point].map(({ real, imaginary }) => Math.hypot(real, imaginary));
  const rounding = 2 * Number.EPSILON * modulus;
  // Landing on the root, or twice on one point, leaves no step to take.
  if (!Number.isFinite(length)) return false;
  const share = Math.min(1, modulus / 2 / length);
  root.earlier = { point, logarithm };
  root.point = {
    real: -Math.abs(point.real + share * move.real),
    imaginary: Math.abs(point.imaginary + share * move.imaginary),
  };
  root.radius = rounding + length * Math.min(1, length / root.step);
  root.step = length;
  return !earlier || length > Math.max(rounding, -SETTLED * point.real);
}

/**
 * Refines complex roots of a real function f all at once, each with the others divided out so that no two
 * find the same one (Aberth's method, with secants for derivatives). `logarithms` gives ln f at some
 * points, `starts` lie in the upper left quadrant, and `others` are roughly the roots that are not sought.
 * A root that does not settle comes back with a large radius. Yields the share settled.
 */
export function* refineRoots(
  logarithms: (points: readonly Shift[]) => Shift[],
  starts: readonly Shift[],
  others: readonly Shift[],
): Generator<number, Pole[]> {
  // Identical machines give equal starts, which must be parted.
  const nudges = scattered(starts.length);
  const roots = starts.map(({ real, imaginary }, k): Root => {
    const point = { real: real * (1 + 1e-4 * nudges[k]), imaginary };
    return { point, step: -real, radius: -real };
  });
  let moving = roots;
  for (let round = 0; round < MOST_ROUNDS && moving.length > 0; round++) {
    const unsettled: Root[] = [];
    for (let first = 0; first < moving.length; first += BATCH) {
      const batch = moving.slice(first, first + BATCH);
      logarithms(batch.map(({ point }) => point)).forEach((logarithm, k) => {
        const move = secantStep(batch[k], logarithm, roots, others);
        if (advance(batch[k], logarithm, move)) unsettled.push(batch[k]);
      });
      yield 1 - moving.length / roots.length;
    }
    moving = unsettled;
  }
  return roots.map(({ point, radius }) => ({
    decay: -point.real,
    frequency: point.imaginary,
    radius,
  }));
}
