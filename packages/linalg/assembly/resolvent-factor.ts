// M + s·I = L D U without pivoting, and the entries of its inverse G on the factor's pattern.
import {
  CELL,
  FACTOR_LOWER,
  FACTOR_UPPER,
  field,
  GROUP_BYTES,
  imaginary,
  INVERSE_LOWER,
  INVERSE_UPPER,
  LOWER,
  PAIR_STARTS,
  PAIRS,
  plus,
  real,
  setCell,
  setFlushed,
  setProduct,
  SHIFTED,
  SHIFTS,
  SIZE,
  SLOT_BYTES,
  SLOTS,
  STARTS,
  subtractProduct,
  UPPER,
} from "./resolvent-layout";
import { floatAt, intAt } from "./vector";

/** In single precision, numbers below this become 0, so that no product of them is subnormal and slow. */
const NEGLIGIBLE: f32 = 1e-10;

/** Adds M's entries to the updates that a column has received. */
function addEntries(slot: usize, values: usize, count: i32): void {
  for (let a = 0; a <= count; a++, slot += CELL, values += 8) {
    v128.store(slot, f64x2.add(real(slot), v128.load64_splat(values)));
  }
}

/** Takes factor[a] · other[b] from each of a column's pairs of rows. */
function updateAncestors(
  slots: usize,
  pairs: usize,
  factor: usize,
  other: usize,
  count: i32,
): void {
  const end = factor + CELL * count;
  for (; factor < end; factor += CELL, other += CELL) {
    const re = real(other);
    const im = imaginary(other);
    for (let a = factor; a < end; a += CELL, pairs += 4) {
      subtractProduct(slots + load<u32>(pairs), a, re, im);
    }
  }
}

function clear(slot: usize, count: i32): void {
  const zero = f64x2.splat(0);
  for (let a = 0; a <= count; a++, slot += CELL) setCell(slot, zero, zero);
}

/** Factors for the two shifts in the cell `shift`. `slots` has room for two sets of slots. */
export function factorLanes(pattern: usize, shift: usize, l: usize, u: usize, slots: usize): void {
  const isSymmetric = l == u;
  const upperSlots = isSymmetric ? slots : slots + field(pattern, SLOT_BYTES);
  const starts = field(pattern, STARTS);
  memory.fill(slots, 0, 2 * field(pattern, SLOT_BYTES));
  for (let j = 0; j < intAt(pattern, SIZE); j++) {
    const first = field(starts, j);
    const count = intAt(starts, j + 1) - <i32>first - 1;
    const column = slots + field(field(pattern, SLOTS), j);
    const row = upperSlots + field(field(pattern, SLOTS), j);
    const pairs = field(pattern, PAIRS) + 4 * field(field(pattern, PAIR_STARTS), j);
    addEntries(column, field(pattern, LOWER) + 8 * first, count);
    if (!isSymmetric) addEntries(row, field(pattern, UPPER) + 8 * first, count);

    const shifted = f64x2.splat(floatAt(field(pattern, SHIFTED), j));
    const dr = f64x2.add(real(column), f64x2.mul(shifted, real(shift)));
    const di = f64x2.add(imaginary(column), f64x2.mul(shifted, imaginary(shift)));
    const scale = f64x2.div(f64x2.splat(1), plus<f64>(dr, dr, di, di));
    const er = f64x2.mul(dr, scale);
    const ei = f64x2.neg(f64x2.mul(di, scale));
    const lj = l + first * CELL;
    const uj = u + first * CELL;
    setCell(lj, er, ei);
    setCell(uj, er, ei);
    for (let a = CELL; a <= CELL * count; a += CELL) {
      setProduct(lj + a, column + a, er, ei);
      if (!isSymmetric) setProduct(uj + a, row + a, er, ei);
    }

    updateAncestors(slots, pairs, lj + CELL, row + CELL, count);
    if (!isSymmetric) updateAncestors(upperSlots, pairs, uj + CELL, column + CELL, count);
    clear(column, count);
    if (!isSymmetric) clear(row, count);
  }
}

/** target = −G_rr x over a column's rows r, where G has the triangles `lower` and `upper`. */
function multiplyAncestors(
  target: usize,
  lower: usize,
  upper: usize,
  pairs: usize,
  x: usize,
  count: i32,
): void {
  const end = CELL * count;
  clear(target, count - 1);
  for (let b: usize = 0; b < end; b += CELL) {
    const re = real(x + b);
    const im = imaginary(x + b);
    subtractProduct(target + b, lower + load<u32>(pairs), re, im);
    pairs += 4;
    for (let a = b + CELL; a < end; a += CELL, pairs += 4) {
      const cell = <usize>load<u32>(pairs);
      subtractProduct(target + a, lower + cell, re, im);
      subtractProduct(target + b, upper + cell, real(x + a), imaginary(x + a));
    }
    setFlushed(target + b, real(target + b), imaginary(target + b));
  }
}

/** Takahashi's recurrence: G_rj = −G_rr l, G_jr = −uᵀ G_rr and G_jj = 1/d − uᵀ G_rj. */
export function invertLanes(
  pattern: usize,
  l: usize,
  u: usize,
  lower: usize,
  upper: usize,
  slots: usize,
): void {
  const isSymmetric = l == u;
  const upperSlots = isSymmetric ? slots : slots + field(pattern, SLOT_BYTES);
  const starts = field(pattern, STARTS);
  for (let j = intAt(pattern, SIZE) - 1; j >= 0; j--) {
    const first = field(starts, j) * CELL;
    const count = intAt(starts, j + 1) - intAt(starts, j) - 1;
    const column = slots + field(field(pattern, SLOTS), j);
    const row = upperSlots + field(field(pattern, SLOTS), j);
    const pairs = field(pattern, PAIRS) + 4 * field(field(pattern, PAIR_STARTS), j);
    multiplyAncestors(column + CELL, slots, upperSlots, pairs, l + first + CELL, count);
    if (!isSymmetric)
      multiplyAncestors(row + CELL, upperSlots, slots, pairs, u + first + CELL, count);
    setCell(column, real(l + first), imaginary(l + first));
    for (let a = CELL; a <= CELL * count; a += CELL) {
      subtractProduct(column, u + first + a, real(column + a), imaginary(column + a));
    }
    setCell(row, real(column), imaginary(column));
    for (let a: usize = 0; a <= CELL * count; a += CELL) {
      setCell(lower + first + a, real(column + a), imaginary(column + a));
      if (!isSymmetric) setCell(upper + first + a, real(row + a), imaginary(row + a));
    }
  }
}

/** Factors group `task` in double precision, and inverts it if it has room for G. Scratch: two sets of slots. */
export function factorDouble(task: i32, scratch: usize, pattern: usize, groups: usize): void {
  const group = groups + task * GROUP_BYTES;
  const l = field(group, FACTOR_LOWER);
  const u = field(group, FACTOR_UPPER);
  factorLanes(pattern, group + SHIFTS, l, u, scratch);
  const lower = field(group, INVERSE_LOWER);
  if (lower) invertLanes(pattern, l, u, lower, field(group, INVERSE_UPPER), scratch);
}

/** Rounds cells in double precision into two of the four lanes of cells in single precision. */
function demote(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const rounded = f32x4.demote_f64x2_zero(v128.load(source + at));
    const isTiny = f32x4.lt(f32x4.abs(rounded), f32x4.splat(NEGLIGIBLE));
    store<i64>(target + at, i64x2.extract_lane(v128.andnot(rounded, isTiny), 0));
  }
}

/**
 * Factors and inverts group `task` in double precision, and keeps the result in single.
 * Scratch: two sets of slots, and a cell for each entry of each triangle.
 */
export function factorSingle(task: i32, scratch: usize, pattern: usize, groups: usize): void {
  const group = groups + task * GROUP_BYTES;
  const isSymmetric = field(group, FACTOR_LOWER) == field(group, FACTOR_UPPER);
  const bytes = field(field(pattern, STARTS), intAt(pattern, SIZE)) * CELL;
  const lower = scratch + 2 * field(pattern, SLOT_BYTES);
  const upper = isSymmetric ? lower : lower + bytes;
  for (let half: usize = 0; half < 2; half++) {
    factorLanes(pattern, group + SHIFTS + half * CELL, lower, upper, scratch);
    demote(field(group, FACTOR_LOWER) + 8 * half, lower, bytes);
    if (!isSymmetric) demote(field(group, FACTOR_UPPER) + 8 * half, upper, bytes);
    // A column of the factors is not needed once its column of G is known, so G takes their place.
    invertLanes(pattern, lower, upper, lower, upper, scratch);
    demote(field(group, INVERSE_LOWER) + 8 * half, lower, bytes);
    if (!isSymmetric) demote(field(group, INVERSE_UPPER) + 8 * half, upper, bytes);
  }
}
