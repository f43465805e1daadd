// What the resolvent kernels share. They work on M + s·I for several complex shifts s at once, one in
// each SIMD lane: two in double precision, four in single. A complex *cell* is a vector of real parts
// followed by a vector of imaginary parts.
//
// The factor's pattern is held by columns, each with its diagonal first. A sweep over the columns only
// ever needs the ancestors of the current one in the elimination tree, so each column has a *slot* in a
// small array, just past that of its parent, and siblings share theirs. That array stays in the cache.
//
// Long columns with the same rows form a *panel*, whose effect on those rows is a product of dense blocks.
import { intAt } from "./vector";

export const CELL: usize = 32;

@unmanaged
export class Pattern {
  size: i32;
  /** The first entry of each column, and the row of each entry. */
  starts: usize;
  rows: usize;
  /** The offset of each column's slot, and the bytes that the slots take. */
  slots: usize;
  slotBytes: usize;
  /** For the rows r of a column, the offsets of the cells (r[a], r[b]), for each b and each a ≥ b. */
  pairStarts: usize;
  pairs: usize;
  /** The columns fall into runs: where each begins, and 1 if it is a panel. */
  runCount: i32;
  runStarts: usize;
  isPanel: usize;
  /** The most entries of a column. */
  longest: i32;
  /** The port of each entry. Entries without one name the spare port `portCount`, whose input is 0. */
  ports: usize;
  portCount: i32;
  /** M at each entry and at its mirror image. */
  lower: usize;
  upper: usize;
  /** 1 for each column whose diagonal takes the shift, else 0. */
  shifted: usize;
}

/**
 * The shifts that fill the lanes. With the pivot d, column j of L holds 1/d and then M_rj / d, and that
 * of U holds 1/d and M_jr / d. A symmetric M has one array for both triangles.
 */
@unmanaged
export class Group {
  factorLower: usize;
  factorUpper: usize;
  /** The inverse G on the pattern, or 0 if it is not kept. */
  inverseLower: usize;
  inverseUpper: usize;
  /** A number for each port. */
  output: usize;
  /** A vector of the lanes' weights, and their shifts as one or two cells in double precision. */
  weights: usize;
  shifts: usize;
}

/** The entries of column j below its diagonal. */
export function countBelow(pattern: Pattern, j: i32): i32 {
  return intAt(pattern.starts, j + 1) - intAt(pattern.starts, j) - 1;
}

/** The byte offset of column j among the cells of all entries. */
export function columnAt(pattern: Pattern, j: i32): usize {
  return field(pattern.starts, j) * CELL;
}

export function slotOf(pattern: Pattern, j: i32): usize {
  return field(pattern.slots, j);
}

export function pairsOf(pattern: Pattern, j: i32): usize {
  return pattern.pairs + 4 * field(pattern.pairStarts, j);
}

export function field(array: usize, index: i32): usize {
  return <usize>intAt(array, index);
}

export function real(cell: usize): v128 {
  return v128.load(cell);
}

export function imaginary(cell: usize): v128 {
  return v128.load(cell, 16);
}

export function setCell(cell: usize, re: v128, im: v128): void {
  v128.store(cell, re);
  v128.store(cell, im, 16);
}

/** a b + c d. */
export function plus<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.add<T>(v128.mul<T>(a, b), v128.mul<T>(c, d));
}

/** a b − c d. */
export function minus<T>(a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.sub<T>(v128.mul<T>(a, b), v128.mul<T>(c, d));
}

/**
 * Rounds to multiples of about 1e-116, or 1e-16 in single precision. Entries between distant nodes would
 * otherwise fade through the subnormal numbers, on which arithmetic is many times slower.
 */
export function flushed<T>(x: v128): v128 {
  const tiny = sizeof<T>() == 8 ? f64x2.splat(1e-100) : f32x4.splat(1e-9);
  return v128.sub<T>(v128.add<T>(x, tiny), tiny);
}

export function setFlushed(cell: usize, re: v128, im: v128): void {
  setCell(cell, flushed<f64>(re), flushed<f64>(im));
}

/** target −= x · (re + i im), in double precision. */
export function subtractProduct(target: usize, x: usize, re: v128, im: v128): void {
  const xr = real(x);
  const xi = imaginary(x);
  setCell(
    target,
    f64x2.sub(real(target), minus<f64>(xr, re, xi, im)),
    f64x2.sub(imaginary(target), plus<f64>(xr, im, xi, re)),
  );
}

/** target = x · (re + i im), in double precision. */
export function setProduct(target: usize, x: usize, re: v128, im: v128): void {
  const xr = real(x);
  const xi = imaginary(x);
  setFlushed(target, minus<f64>(xr, re, xi, im), plus<f64>(xr, im, xi, re));
}
