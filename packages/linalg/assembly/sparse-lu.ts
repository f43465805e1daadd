// Sparse LU of p I + M, one row at a time, choosing pivots among the columns. A complex p doubles
// the size: unknowns 2i and 2i + 1 are the real and imaginary parts of unknown i.
import { recordAt, Rows } from "./records";
import { addScaled, floatAt, intAt, setFloat, setInt } from "./vector";

/** Solves work on 16 right-hand sides at once, which lie side by side. */
export const LANE_BYTES: usize = 128;
/** A pivot may be this much smaller than the largest entry of its row, if that saves fill. */
const THRESHOLD = 0.1;

/** L and U row by row, left part then right part. A column is named by the byte offset of its lanes. */
@unmanaged
export class ShiftedFactor {
  /** The shift. */
  real: f64;
  imaginary: f64;
  /** 1 if the factor serves an equation in discrete time. */
  isStep: i32;
  /** The entries that `values` and `columns` have room for. */
  capacity: i32;
  values: usize;
  columns: usize;
  starts: usize;
  /** The column of each row's pivot, and the pivot's reciprocal. */
  pivots: usize;
  reciprocals: usize;
  /** The outcome: both stay 0 for a singular matrix. */
  isFactored: i32;
  isFull: i32;
}

/** Adds a number to a binary heap, which holds its count first and then its least number. */
function push(heap: usize, value: i32): void {
  let at = intAt(heap, 0) + 1;
  setInt(heap, 0, at);
  for (; at > 1 && intAt(heap, at >> 1) > value; at >>= 1) setInt(heap, at, intAt(heap, at >> 1));
  setInt(heap, at, value);
}

function popLeast(heap: usize): i32 {
  const least = intAt(heap, 1);
  const count = intAt(heap, 0) - 1;
  const last = intAt(heap, count + 1);
  setInt(heap, 0, count);
  let at = 1;
  for (let child = 2; child <= count; child = 2 * at) {
    if (child < count && intAt(heap, child + 1) < intAt(heap, child)) child++;
    if (intAt(heap, child) >= last) break;
    setInt(heap, at, intAt(heap, child));
    at = child;
  }
  setInt(heap, at, last);
  return least;
}

/**
 * Notes that row `i` has an entry in `column`: in the heap `pending`, under the step that eliminates
 * it, or in the list `free` if no row has its pivot there yet.
 */
function touch(
  i: i32,
  column: i32,
  seenBy: usize,
  stepOf: usize,
  pending: usize,
  free: usize,
): void {
  if (intAt(seenBy, column) == i) return;
  setInt(seenBy, column, i);
  const step = intAt(stepOf, column);
  if (step >= 0) return push(pending, step);
  const count = intAt(free, 0) + 1;
  setInt(free, 0, count);
  setInt(free, count, column);
}

/** If `free` lists just the columns from `i` on, puts them in order with `i` last, and says so. */
function listInOrder(free: usize, i: i32, order: i32): bool {
  const count = intAt(free, 0);
  if (count != order - i) return false;
  for (let at = 1; at <= count; at++) if (intAt(free, at) < i) return false;
  for (let at = 1; at < count; at++) setInt(free, at, i + at);
  setInt(free, count, i);
  return true;
}

/**
 * Factors record `task`. M is given by rows, and the shift applies to its first `shifted` of `size`.
 * A row takes its pivot from a column with the same number in `groups`. Unless `dropScales` is 0, a new
 * entry (i, j) is dropped when it is at most dropScales[i] · dropScales[j].
 * Scratch: 6 · size + 8 numbers.
 */
export function factorShifted(
  task: i32,
  scratch: usize,
  records: ShiftedFactor,
  size: i32,
  shifted: i32,
  matrix: Rows,
  groups: usize,
  dropScales: usize,
): void {
  const factor = recordAt(records, task);
  const doubling = factor.imaginary == 0 ? 0 : 1;
  const order = size << doubling;
  const values = factor.values;
  const columns = factor.columns;
  const starts = factor.starts;
  const pivots = factor.pivots;
  const reciprocals = factor.reciprocals;
  const row = scratch;
  const stepOf = row + order * 8;
  const seenBy = stepOf + order * 4;
  const pending = seenBy + order * 4;
  const free = pending + (order + 1) * 4;
  memory.fill(row, 0, order * 8);
  memory.fill(stepOf, 255, order * 8);
  setInt(pending, 0, 0);

  let count = 0;
  // From this row on, each row of U holds every later column, in order. Such rows are subtracted with SIMD.
  let fullFrom = 0;
  for (let i = 0; i < order; i++) {
    if (count + order > factor.capacity) {
      factor.isFull = 1;
      return;
    }

    // Scatter the row.
    const source = i >> doubling;
    const part = i & doubling;
    setInt(free, 0, 0);
    for (let e = intAt(matrix.starts, source); e < intAt(matrix.starts, source + 1); e++) {
      const column = (intAt(matrix.columns, e) << doubling) + part;
      setFloat(row, column, floatAt(row, column) + floatAt(matrix.values, e));
      touch(i, column, seenBy, stepOf, pending, free);
    }
    if (source < shifted) {
      setFloat(row, i, floatAt(row, i) + factor.real);
      touch(i, i, seenBy, stepOf, pending, free);
      if (doubling) setFloat(row, i ^ 1, part ? factor.imaginary : -factor.imaginary);
      touch(i, i ^ doubling, seenBy, stepOf, pending, free);
    }

    // Subtract the earlier rows that it meets, earliest first.
    const dropScale = dropScales ? floatAt(dropScales, source) : 0;
    let isFull = false;
    while (intAt(pending, 0) > 0) {
      const step = popLeast(pending);
      const eliminated = intAt(pivots, step) >> 7;
      const multiplier = floatAt(row, eliminated) * floatAt(reciprocals, step);
      setFloat(row, eliminated, 0);
      setFloat(values, count, multiplier);
      setInt(columns, count++, eliminated << 7);
      const end = intAt(starts, 2 * step + 2);
      if (step >= fullFrom) {
        for (let column = step + 1; !isFull && column < order; column++) {
          touch(i, column, seenBy, stepOf, pending, free);
        }
        isFull = true;
        const length = order - step - 1;
        addScaled(row + (step + 1) * 8, -multiplier, values + (end - length) * 8, length);
        continue;
      }
      for (let e = intAt(starts, 2 * step + 1); e < end; e++) {
        const column = intAt(columns, e) >> 7;
        const before = floatAt(row, column);
        const change = multiplier * floatAt(values, e);
        if (before == 0) {
          if (dropScale > 0 && abs(change) <= dropScale * floatAt(dropScales, column >> doubling))
            continue;
          touch(i, column, seenBy, stepOf, pending, free);
        }
        setFloat(row, column, before - change);
      }
    }

    // Gather what is left, and choose the pivot.
    const first = count;
    const group = intAt(groups, source);
    const isInOrder = !dropScales && listInOrder(free, i, order);
    let largest = 0.0;
    for (let at = 1; at <= intAt(free, 0); at++) {
      const column = intAt(free, at);
      if (intAt(groups, column >> doubling) == group)
        largest = max(largest, abs(floatAt(row, column)));
      setFloat(values, count, floatAt(row, column));
      setInt(columns, count++, column << 7);
      setFloat(row, column, 0);
    }
    if (!(largest > 0 && isFinite(largest))) return;
    // The earliest column that is large enough strays least from the fill-reducing order.
    let pivot = -1;
    for (let at = first; at < count; at++) {
      if (pivot >= 0 && intAt(columns, at) > intAt(columns, pivot)) continue;
      const isEligible = intAt(groups, intAt(columns, at) >> (7 + doubling)) == group;
      if (isEligible && abs(floatAt(values, at)) >= THRESHOLD * largest) pivot = at;
    }
    if (!isInOrder || pivot != count - 1) fullFrom = i + 1;
    setInt(pivots, i, intAt(columns, pivot));
    setInt(stepOf, intAt(columns, pivot) >> 7, i);
    setFloat(reciprocals, i, 1 / floatAt(values, pivot));
    count--;
    setFloat(values, pivot, floatAt(values, count));
    setInt(columns, pivot, intAt(columns, count));
    setInt(starts, 2 * i + 1, first);
    setInt(starts, 2 * i + 2, count);
  }
  factor.isFactored = 1;
}

/** target = scale · (source − Σ value · x[column]) over `count` entries, in all lanes. */
export function combine(
  target: usize,
  source: usize,
  x: usize,
  values: usize,
  columns: usize,
  count: i32,
  scale: f64,
): void {
  let s0 = v128.load(source);
  let s1 = v128.load(source, 16);
  let s2 = v128.load(source, 32);
  let s3 = v128.load(source, 48);
  let s4 = v128.load(source, 64);
  let s5 = v128.load(source, 80);
  let s6 = v128.load(source, 96);
  let s7 = v128.load(source, 112);
  for (; count > 0; count--, values += 8, columns += 4) {
    const value = v128.load64_splat(values);
    const lanes = x + load<u32>(columns);
    s0 = f64x2.sub(s0, f64x2.mul(value, v128.load(lanes)));
    s1 = f64x2.sub(s1, f64x2.mul(value, v128.load(lanes, 16)));
    s2 = f64x2.sub(s2, f64x2.mul(value, v128.load(lanes, 32)));
    s3 = f64x2.sub(s3, f64x2.mul(value, v128.load(lanes, 48)));
    s4 = f64x2.sub(s4, f64x2.mul(value, v128.load(lanes, 64)));
    s5 = f64x2.sub(s5, f64x2.mul(value, v128.load(lanes, 80)));
    s6 = f64x2.sub(s6, f64x2.mul(value, v128.load(lanes, 96)));
    s7 = f64x2.sub(s7, f64x2.mul(value, v128.load(lanes, 112)));
  }
  const factor = f64x2.splat(scale);
  v128.store(target, f64x2.mul(factor, s0));
  v128.store(target, f64x2.mul(factor, s1), 16);
  v128.store(target, f64x2.mul(factor, s2), 32);
  v128.store(target, f64x2.mul(factor, s3), 48);
  v128.store(target, f64x2.mul(factor, s4), 64);
  v128.store(target, f64x2.mul(factor, s5), 80);
  v128.store(target, f64x2.mul(factor, s6), 96);
  v128.store(target, f64x2.mul(factor, s7), 112);
}

/** x = (p I + M)⁻¹ b, in all lanes. b is real and has `shifted` rows; its other rows are zero. */
export function solveLanes(
  factor: ShiftedFactor,
  size: i32,
  shifted: i32,
  b: usize,
  x: usize,
): void {
  const doubling = factor.imaginary == 0 ? 0 : 1;
  const order = size << doubling;
  const values = factor.values;
  const columns = factor.columns;
  const starts = factor.starts;
  const pivots = factor.pivots;
  const reciprocals = factor.reciprocals;
  for (let i = 0; i < order; i++) {
    const target = x + intAt(pivots, i);
    const isGiven = (i & doubling) == 0 && i >> doubling < shifted;
    if (!isGiven) memory.fill(target, 0, LANE_BYTES);
    const source = isGiven ? b + (i >> doubling) * LANE_BYTES : target;
    const first = intAt(starts, 2 * i);
    const count = intAt(starts, 2 * i + 1) - first;
    combine(target, source, x, values + first * 8, columns + first * 4, count, 1);
  }
  for (let i = order - 1; i >= 0; i--) {
    const target = x + intAt(pivots, i);
    const first = intAt(starts, 2 * i + 1);
    const count = intAt(starts, 2 * i + 2) - first;
    const scale = floatAt(reciprocals, i);
    combine(target, target, x, values + first * 8, columns + first * 4, count, scale);
  }
}
