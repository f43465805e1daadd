import { InputError } from "../errors.js";
import type { Workspace } from "../workspace.js";

// These take any arrays. Those in the workspace go to its kernels, which are several times faster.

function checkLength(array: Float64Array, needed: number): void {
  if (array.length >= needed) return;
  const fault = `One vector has ${needed} entries and the other only ${array.length}.`;
  throw new InputError("bad-shape", `${fault} Give vectors of one length.`);
}

/** xᵀ y. */
export function dot(workspace: Workspace, x: Float64Array, y: Float64Array): number {
  checkLength(y, x.length);
  if (workspace.holds(x) && workspace.holds(y)) {
    return workspace.kernels.dot(x.byteOffset, y.byteOffset, x.length);
  }
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** y += factor · x. */
export function addScaled(
  workspace: Workspace,
  y: Float64Array,
  factor: number,
  x: Float64Array,
): void {
  checkLength(x, y.length);
  if (workspace.holds(x) && workspace.holds(y)) {
    workspace.kernels.addScaled(y.byteOffset, factor, x.byteOffset, y.length);
  } else {
    for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
  }
}

/** y = factor · x. They may be the same array. */
export function setScaled(
  workspace: Workspace,
  y: Float64Array,
  factor: number,
  x: Float64Array,
): void {
  checkLength(x, y.length);
  if (workspace.holds(x) && workspace.holds(y)) {
    workspace.kernels.setScaled(y.byteOffset, factor, x.byteOffset, y.length);
  } else {
    for (let i = 0; i < y.length; i++) y[i] = factor * x[i];
  }
}

/** The largest absolute entry of any array; NaN if one is. */
export function largestEntry(x: ArrayLike<number>): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/**
 * Makes `vector` a unit vector orthogonal to an orthonormal `basis`, by Gram–Schmidt applied twice.
 * Returns its former coordinates in the basis, followed by the length of what was left.
 */
export function orthonormalize(
  workspace: Workspace,
  basis: readonly Float64Array[],
  vector: Float64Array,
): Float64Array {
  const coordinates = new Float64Array(basis.length + 1);
  for (let pass = 0; pass < 2; pass++) {
    basis.forEach((direction, i) => {
      const along = dot(workspace, direction, vector);
      addScaled(workspace, vector, -along, direction);
      coordinates[i] += along;
    });
  }
  const length = Math.sqrt(dot(workspace, vector, vector));
  coordinates[basis.length] = length;
  if (length > 0) setScaled(workspace, vector, 1 / length, vector);
  return coordinates;
}
