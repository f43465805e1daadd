// What the resolvent kernels share. They work on M + s·I for several complex shifts s at once, one in
// each SIMD lane: two in double precision, four in single. A complex *cell* is a vector of real parts
// followed by a vector of imaginary parts.
//
// The factor's pattern is held by columns, each with its diagonal first. A sweep over the columns only
// ever needs the ancestors of the current one in the elimination tree, so each column has a *slot* in a
// small array, just past that of its parent, and siblings share theirs. That array stays in the cache.
import { intAt } from "./vector";

export const CELL: usize = 32;

// The fields of a pattern, as src/resolvents/bank.ts writes them.
export const SIZE = 0;
/** The bytes that the slots take. */
export const SLOT_BYTES = 1;
/** The first entry of each column, and the row of each entry. */
export const STARTS = 2;
export const ROWS = 3;
/** The offset of each column's slot. */
export const SLOTS = 4;
/** For the rows r of a column, the offsets of the cells (r[a], r[b]), for each b and each a ≥ b. */
export const PAIR_STARTS = 5;
export const PAIRS = 6;
/** The port of each entry. Entries without one name a spare port, whose input is 0. */
export const PORTS = 7;
/** M at each entry and at its mirror image. */
export const LOWER = 8;
export const UPPER = 9;
/** 1 for each column whose diagonal takes the shift, else 0. */
export const SHIFTED = 10;

// The fields of a group of shifts. With the pivot d, column j of L holds 1/d and then M_rj / d, and that
// of U holds 1/d and M_jr / d. G is the inverse. A symmetric M has one array for both triangles.
export const GROUP_BYTES: usize = 128;
export const FACTOR_LOWER = 0;
export const FACTOR_UPPER = 1;
export const INVERSE_LOWER = 2;
export const INVERSE_UPPER = 3;
export const OUTPUT = 4;
/** Byte offsets of the lanes' weights, and of their shifts as one or two cells in double precision. */
export const WEIGHTS: usize = 32;
export const SHIFTS: usize = 64;

export function field(record: usize, index: i32): usize {
  return <usize>intAt(record, index);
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
