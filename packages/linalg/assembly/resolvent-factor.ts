// M + s·I = L D U without pivoting.
import { recordAt } from "./records";
import { invert } from "./resolvent-inverse";
import {
  CELL,
  columnAt,
  countBelow,
  field,
  Group,
  imaginary,
  pairsOf,
  Pattern,
  plus,
  real,
  setCell,
  setProduct,
  slotOf,
  subtractProduct,
} from "./resolvent-layout";
import {
  clearPanel,
  entriesBelow,
  leftOperand,
  packColumn,
  packingBytes,
  rightOperand,
  slotsBelow,
  STRIP,
  subtractFromPairs,
} from "./resolvent-panels";
import { SWEEP_BYTES } from "./resolvent-sweep";
import { floatAt, intAt } from "./vector";

/** In single precision, numbers below this become 0, so that no product of them is subnormal and slow. */
const NEGLIGIBLE: f32 = 1e-10;

/** Adds M's entries to the updates that a column has received. */
function addEntries(slot: usize, values: usize, count: i32): void {
  for (let a = 0; a <= count; a++, slot += CELL, values += 8) {
    v128.store(slot, f64x2.add(real(slot), v128.load64_splat(values)));
  }
}

/** Takes factor[a] · other[b] from each of a column's pairs of rows with b < `limit`. */
function updateAncestors(
  slots: usize,
  pairs: usize,
  factor: usize,
  other: usize,
  count: i32,
  limit: i32,
): void {
  const end = factor + CELL * count;
  for (; limit > 0; limit--, factor += CELL, other += CELL) {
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

/** Eliminates some columns. Those of a strip update only each other, and leave their slots as they are. */
export function factorColumns(
  pattern: Pattern,
  shift: usize,
  l: usize,
  u: usize,
  slots: usize,
  first: i32,
  end: i32,
  isStrip: bool,
): void {
  const isSymmetric = l == u;
  const upperSlots = isSymmetric ? slots : slots + pattern.slotBytes;
  for (let j = first; j < end; j++) {
    const count = countBelow(pattern, j);
    const column = slots + slotOf(pattern, j);
    const row = upperSlots + slotOf(pattern, j);
    addEntries(column, pattern.lower + 8 * field(pattern.starts, j), count);
    if (!isSymmetric) addEntries(row, pattern.upper + 8 * field(pattern.starts, j), count);

    const shifted = f64x2.splat(floatAt(pattern.shifted, j));
    const dr = f64x2.add(real(column), f64x2.mul(shifted, real(shift)));
    const di = f64x2.add(imaginary(column), f64x2.mul(shifted, imaginary(shift)));
    const scale = f64x2.div(f64x2.splat(1), plus<f64>(dr, dr, di, di));
    const er = f64x2.mul(dr, scale);
    const ei = f64x2.neg(f64x2.mul(di, scale));
    const lj = l + columnAt(pattern, j);
    const uj = u + columnAt(pattern, j);
    setCell(lj, er, ei);
    setCell(uj, er, ei);
    for (let a = CELL; a <= CELL * count; a += CELL) {
      setProduct(lj + a, column + a, er, ei);
      if (!isSymmetric) setProduct(uj + a, row + a, er, ei);
    }

    const pairs = pairsOf(pattern, j);
    const limit = isStrip ? end - 1 - j : count;
    updateAncestors(slots, pairs, lj + CELL, row + CELL, count, limit);
    if (!isSymmetric) updateAncestors(upperSlots, pairs, uj + CELL, column + CELL, count, limit);
    if (isStrip) continue;
    clear(column, count);
    if (!isSymmetric) clear(row, count);
  }
}

/** `updateAncestors` for the columns of a strip or panel together, in one triangle. */
function updateTriangle(
  pattern: Pattern,
  slots: usize,
  factor: usize,
  otherSlots: usize,
  first: i32,
  end: i32,
  limit: i32,
  packing: usize,
): void {
  if (limit == 0) return;
  const count = countBelow(pattern, end - 1);
  const left = leftOperand(packing);
  const right = rightOperand(pattern, packing);
  for (let j = first; j < end; j++) {
    packColumn<f64>(left, j - first, factor + entriesBelow(pattern, j, end), count, false);
    packColumn<f64>(right, j - first, otherSlots + slotsBelow(pattern, j, end), limit, false);
  }
  subtractFromPairs<f64>(pattern, slots, end, limit, end - first, packing);
}

function updateBelow(
  pattern: Pattern,
  l: usize,
  u: usize,
  slots: usize,
  first: i32,
  end: i32,
  limit: i32,
): void {
  const upperSlots = l == u ? slots : slots + pattern.slotBytes;
  const packing = slots + 2 * pattern.slotBytes;
  updateTriangle(pattern, slots, l, upperSlots, first, end, limit, packing);
  if (l != u) updateTriangle(pattern, upperSlots, u, slots, first, end, limit, packing);
}

/** Factors for the two shifts in the cell `shift`. `slots` has room for two sets of slots, and for packing. */
function factor(pattern: Pattern, shift: usize, l: usize, u: usize, slots: usize): void {
  memory.fill(slots, 0, (l == u ? 1 : 2) * pattern.slotBytes);
  for (let run = 0; run < pattern.runCount; run++) {
    const first = intAt(pattern.runStarts, run);
    const end = intAt(pattern.runStarts, run + 1);
    if (!intAt(pattern.isPanel, run)) {
      factorColumns(pattern, shift, l, u, slots, first, end, false);
      continue;
    }
    for (let from = first; from < end; from += STRIP) {
      const to = min(from + STRIP, end);
      factorColumns(pattern, shift, l, u, slots, from, to, true);
      updateBelow(pattern, l, u, slots, from, to, end - to);
    }
    updateBelow(pattern, l, u, slots, first, end, countBelow(pattern, end - 1));
    clearPanel(pattern, slots, first, end);
    if (l != u) clearPanel(pattern, slots + pattern.slotBytes, first, end);
  }
}

/** The bytes of scratch that suffice for every task on a pattern, with one triangle or two. */
export function resolventScratch(pattern: Pattern, triangles: i32): f64 {
  const cells = <f64>triangles * <f64>columnAt(pattern, pattern.size);
  return 3 * <f64>pattern.slotBytes + <f64>(SWEEP_BYTES + packingBytes(pattern)) + cells;
}

/** Factors group `task` in double precision, and inverts it if it keeps G. */
export function factorDouble(task: i32, scratch: usize, pattern: Pattern, groups: Group): void {
  const group = recordAt(groups, task);
  const l = group.factorLower;
  const u = group.factorUpper;
  factor(pattern, group.shifts, l, u, scratch);
  if (group.inverseLower) invert(pattern, l, u, group.inverseLower, group.inverseUpper, scratch);
}

/** Rounds cells in double precision into two of the four lanes of cells in single precision. */
export function demote(target: usize, source: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const rounded = f32x4.demote_f64x2_zero(v128.load(source + at));
    const isTiny = f32x4.lt(f32x4.abs(rounded), f32x4.splat(NEGLIGIBLE));
    store<i64>(target + at, i64x2.extract_lane(v128.andnot(rounded, isTiny), 0));
  }
}

/** Factors and inverts group `task` in double precision, and keeps the result in single. */
export function factorSingle(task: i32, scratch: usize, pattern: Pattern, groups: Group): void {
  const group = recordAt(groups, task);
  const isSymmetric = group.factorLower == group.factorUpper;
  const bytes = columnAt(pattern, pattern.size);
  const lower = scratch + 3 * pattern.slotBytes + packingBytes(pattern);
  const upper = isSymmetric ? lower : lower + bytes;
  for (let half: usize = 0; half < 2; half++) {
    factor(pattern, group.shifts + half * CELL, lower, upper, scratch);
    demote(group.factorLower + 8 * half, lower, bytes);
    if (!isSymmetric) demote(group.factorUpper + 8 * half, upper, bytes);
    // A column of the factors is not needed once its column of G is known, so G takes their place.
    invert(pattern, lower, upper, lower, upper, scratch);
    demote(group.inverseLower + 8 * half, lower, bytes);
    if (!isSymmetric) demote(group.inverseUpper + 8 * half, upper, bytes);
  }
}
