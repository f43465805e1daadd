// The entries of G = (M + s·I)⁻¹ on the factor's pattern, from the last column to the first, by Takahashi's
// recurrence. With the pivot d and the rows r of column j:
//
//   G_rj = −G_rr l        G_jr = −uᵀ G_rr        G_jj = 1/d − uᵀ G_rj
//
// The lower triangle of G has the set of slots at `slots`. Without symmetry, the upper one has the next set.
import { recordAt } from "./records";
import {
  CELL,
  columnAt,
  countBelow,
  Group,
  imaginary,
  minus,
  pairsOf,
  Pattern,
  plus,
  real,
  setCell,
  setFlushed,
  slotOf,
  subtractProduct,
} from "./resolvent-layout";
import { clearPanel, STRIP, subtractFromColumns } from "./resolvent-panels";
import { intAt } from "./vector";

/** target −= G_rr x over the pairs of a column's rows with b < `limit`. G has the triangles `lower` and `upper`. */
function multiplyAncestors(
  target: usize,
  lower: usize,
  upper: usize,
  pairs: usize,
  x: usize,
  count: i32,
  limit: i32,
): void {
  const end = CELL * count;
  for (let b: usize = 0; b < end; b += CELL, limit--) {
    let sr = real(target + b);
    let si = imaginary(target + b);
    if (limit > 0) {
      const re = real(x + b);
      const im = imaginary(x + b);
      const own = lower + load<u32>(pairs);
      sr = f64x2.sub(sr, minus<f64>(real(own), re, imaginary(own), im));
      si = f64x2.sub(si, plus<f64>(real(own), im, imaginary(own), re));
      pairs += 4;
      for (let a = b + CELL; a < end; a += CELL, pairs += 4) {
        const cell = <usize>load<u32>(pairs);
        subtractProduct(target + a, lower + cell, re, im);
        const gr = real(upper + cell);
        const gi = imaginary(upper + cell);
        const xr = real(x + a);
        const xi = imaginary(x + a);
        sr = f64x2.sub(sr, minus<f64>(gr, xr, gi, xi));
        si = f64x2.sub(si, plus<f64>(gr, xi, gi, xr));
      }
    }
    setFlushed(target + b, sr, si);
  }
}

/** Finishes column j of G in its slots, which hold what the pairs with b ≥ `limit` give. */
function finishColumn(
  pattern: Pattern,
  l: usize,
  u: usize,
  slots: usize,
  j: i32,
  limit: i32,
): void {
  const upperSlots = l == u ? slots : slots + pattern.slotBytes;
  const count = countBelow(pattern, j);
  const lj = l + columnAt(pattern, j);
  const uj = u + columnAt(pattern, j);
  const column = slots + slotOf(pattern, j);
  const row = upperSlots + slotOf(pattern, j);
  const pairs = pairsOf(pattern, j);
  multiplyAncestors(column + CELL, slots, upperSlots, pairs, lj + CELL, count, limit);
  if (l != u) multiplyAncestors(row + CELL, upperSlots, slots, pairs, uj + CELL, count, limit);
  let re = real(lj);
  let im = imaginary(lj);
  for (let a = CELL; a <= CELL * count; a += CELL) {
    const gr = real(column + a);
    const gi = imaginary(column + a);
    re = f64x2.sub(re, minus<f64>(real(uj + a), gr, imaginary(uj + a), gi));
    im = f64x2.sub(im, plus<f64>(real(uj + a), gi, imaginary(uj + a), gr));
  }
  setCell(column, re, im);
  setCell(row, re, im);
}

/** Puts one column of G in its slots. */
export function invertColumn(pattern: Pattern, l: usize, u: usize, slots: usize, j: i32): void {
  const count = countBelow(pattern, j);
  const column = slots + slotOf(pattern, j);
  const row = l == u ? column : column + pattern.slotBytes;
  const zero = f64x2.splat(0);
  for (let a = CELL; a <= CELL * count; a += CELL) {
    setCell(column + a, zero, zero);
    setCell(row + a, zero, zero);
  }
  finishColumn(pattern, l, u, slots, j, count);
}

/** `multiplyAncestors` for the columns of a strip or panel together. */
function multiplyBelow(
  pattern: Pattern,
  l: usize,
  u: usize,
  slots: usize,
  first: i32,
  end: i32,
  limit: i32,
): void {
  const upper = l == u ? slots : slots + pattern.slotBytes;
  const packing = slots + 2 * pattern.slotBytes;
  subtractFromColumns<f64>(pattern, slots, 1, slots, upper, l, false, first, end, limit, packing);
  if (l == u) return;
  subtractFromColumns<f64>(pattern, upper, 1, upper, slots, u, false, first, end, limit, packing);
}

/** Puts a panel's columns of G in their slots. The room for packing follows two sets of slots. */
export function invertPanel(
  pattern: Pattern,
  l: usize,
  u: usize,
  slots: usize,
  first: i32,
  end: i32,
): void {
  clearPanel(pattern, slots, first, end);
  if (l != u) clearPanel(pattern, slots + pattern.slotBytes, first, end);
  multiplyBelow(pattern, l, u, slots, first, end, countBelow(pattern, end - 1));
  for (let to = end; to > first; to -= STRIP) {
    const from = max(first, to - STRIP);
    multiplyBelow(pattern, l, u, slots, from, to, end - to);
    for (let j = to - 1; j >= from; j--) finishColumn(pattern, l, u, slots, j, to - 1 - j);
  }
}

/** Copies the cells of a column, whose diagonal has `count` below it. */
export function copyColumn(target: usize, source: usize, count: i32): void {
  for (let a: usize = 0; a <= CELL * count; a += CELL) {
    setCell(target + a, real(source + a), imaginary(source + a));
  }
}

export function invertRun(
  pattern: Pattern,
  l: usize,
  u: usize,
  lower: usize,
  upper: usize,
  slots: usize,
  run: i32,
): void {
  const first = intAt(pattern.runStarts, run);
  const end = intAt(pattern.runStarts, run + 1);
  const isPanel = intAt(pattern.isPanel, run);
  if (isPanel) invertPanel(pattern, l, u, slots, first, end);
  for (let j = end - 1; j >= first; j--) {
    if (!isPanel) invertColumn(pattern, l, u, slots, j);
    const slot = slots + slotOf(pattern, j);
    const count = countBelow(pattern, j);
    copyColumn(lower + columnAt(pattern, j), slot, count);
    if (l != u) copyColumn(upper + columnAt(pattern, j), slot + pattern.slotBytes, count);
  }
}

/** Writes all of G to `lower` and `upper`, which may be the factors' own arrays. */
export function invert(
  pattern: Pattern,
  l: usize,
  u: usize,
  lower: usize,
  upper: usize,
  slots: usize,
): void {
  for (let run = pattern.runCount - 1; run >= 0; run--) {
    invertRun(pattern, l, u, lower, upper, slots, run);
  }
}

/** Writes the G of group `task`, which has been factored in double precision. */
export function invertDouble(task: i32, scratch: usize, pattern: Pattern, groups: Group): void {
  const group = recordAt(groups, task);
  const l = group.factorLower;
  invert(pattern, l, group.factorUpper, group.inverseLower, group.inverseUpper, scratch);
}
