// Vectors of the sparse route live outside any workspace, so that the garbage collector frees them.

import { largestEntry } from "@bilin/linalg";

export function inner(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

export function lengthOf(x: Float64Array): number {
  const square = inner(x, x);
  if (square > 1e-280 && square < Infinity) return Math.sqrt(square);
  // The squares have left the range of a double.
  const scale = largestEntry(x);
  return scale > 0 && scale < Infinity ? scale * lengthOf(x.map((value) => value / scale)) : scale;
}

/** y += factor · x. Returns y. */
export function addTo(y: Float64Array, factor: number, x: Float64Array): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  return y;
}

/** Multiplies x in place, and returns it. */
export function scaleBy(x: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] *= factor;
  return x;
}

export function equalVectors(x: ArrayLike<number>, y: ArrayLike<number>): boolean {
  if (x.length !== y.length) return false;
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return true;
}

/** Σ |readout_i x_i|: the size of x where it counts, in a measure that no choice of units changes. */
export function sizeSeenBy(readout: Float64Array, x: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.abs(readout[i] * x[i]);
  return sum;
}

/** A copy of x whose largest entry is 1, unless all are 0. */
export function atUnitScale(x: Float64Array): Float64Array {
  const scale = largestEntry(x) || 1;
  return x.map((value) => value / scale);
}
