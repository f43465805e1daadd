// Dense ADI terms F, held row by row in double or single precision, and chosen entries of F X Fᵀ for a
// sparse symmetric X. A row is padded with zeros to a multiple of 16 numbers.
import { applyShift } from "./adi";
import { recordAt, Rows } from "./records";
import { LANE_BYTES, ShiftedFactor } from "./sparse-lu";
import { addScaled, floatAt, intAt, setFloat } from "./vector";

/** A task takes as many rows of F as there are numbers in this many bytes. */
const BAND_BYTES: usize = 64;
/** In single precision, smaller numbers become 0: their products would underflow, which is very slow. */
const SMALLEST_SINGLE = 1e-12;

/** Where one term is held. A pointer is 0 if the term is not held in that precision. */
@unmanaged
export class DenseTerm {
  double: usize;
  single: usize;
}

/** Writes the lanes of `n` unknowns to the 16 rows of a term from row `top` on. */
export function storeLanes(term: DenseTerm, lanes: usize, n: i32, width: i32, top: i32): void {
  for (let first = 0; first < n; first += 16) {
    const end = min(n, first + 16);
    for (let lane = 0; lane < 16; lane++) {
      const row = <usize>(top + lane) * width;
      for (let k = first; k < end; k++) {
        const value = floatAt(lanes, 16 * k + lane);
        if (term.double) store<f64>(term.double + (row + k) * 8, value);
        if (term.single && abs(value) >= SMALLEST_SINGLE)
          store<f32>(term.single + (row + k) * 4, <f32>value);
      }
    }
  }
}

/**
 * Rows 16 · task and on of every term. They are columns of the ADI factors of the transpose, which
 * `factors` belong to. Term t is the sum over those `count` factors with the weights in row t of `mixing`.
 * Scratch: 16 · (3 · size + (count + 1) · n) numbers.
 */
export function denseTermRows(
  task: i32,
  scratch: usize,
  factors: ShiftedFactor,
  shifts: i32,
  size: i32,
  n: i32,
  count: i32,
  mixing: usize,
  terms: DenseTerm,
  termCount: i32,
  width: i32,
): void {
  const bytes = <usize>n * LANE_BYTES;
  const residual = scratch;
  const solution = residual + size * LANE_BYTES;
  const mixed = solution + 2 * size * LANE_BYTES;
  const columns = mixed + bytes;
  const top = 16 * task;
  memory.fill(residual, 0, size * LANE_BYTES);
  for (let lane = 0; lane < min(16, n - top); lane++)
    setFloat(residual, 16 * (top + lane) + lane, 1);
  for (let shift = 0, done = 0; shift < shifts; shift++) {
    done += applyShift(
      recordAt(factors, shift),
      size,
      n,
      residual,
      solution,
      columns + done * bytes,
    );
  }
  for (let t = 0; t < termCount; t++) {
    memory.fill(mixed, 0, bytes);
    for (let q = 0; q < count; q++)
      addScaled(mixed, floatAt(mixing, t * count + q), columns + q * bytes, 16 * n);
    storeLanes(recordAt(terms, t), mixed, n, width, top);
  }
}

/** Transposes a matrix whose sides are multiples of 4, square by square. */
function transpose<T>(
  to: usize,
  toStep: usize,
  from: usize,
  fromStep: usize,
  rows: i32,
  columns: i32,
): void {
  const side = 16 / <i32>sizeof<T>();
  // Four rows at a time at most, so that long rows that map to the same cache sets do not evict each other.
  for (let i = 0; i < rows; i += side) {
    let source = from + i * fromStep;
    let target = to + i * sizeof<T>();
    for (let j = 0; j < columns; j += side, source += 16, target += side * toStep) {
      const a = v128.load(source);
      const b = v128.load(source + fromStep);
      if (sizeof<T>() == 8) {
        v128.store(target, f64x2.shuffle(a, b, 0, 2));
        v128.store(target + toStep, f64x2.shuffle(a, b, 1, 3));
      } else {
        const c = v128.load(source + 2 * fromStep);
        const d = v128.load(source + 3 * fromStep);
        const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
        const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
        const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
        const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
        v128.store(target, f64x2.shuffle(abLow, cdLow, 0, 2));
        v128.store(target + toStep, f64x2.shuffle(abLow, cdLow, 1, 3));
        v128.store(target + 2 * toStep, f64x2.shuffle(abHigh, cdHigh, 0, 2));
        v128.store(target + 3 * toStep, f64x2.shuffle(abHigh, cdHigh, 1, 3));
      }
    }
  }
}

function addProduct<T>(sum: v128, x: v128, y: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(x, y));
}

function sumOfLanes<T>(x: v128): f64 {
  if (sizeof<T>() == 8) return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
  const low = <f64>f32x4.extract_lane(x, 0) + <f64>f32x4.extract_lane(x, 1);
  return low + <f64>f32x4.extract_lane(x, 2) + <f64>f32x4.extract_lane(x, 3);
}

/** to = X · from, for bands of `width` rows. A column of X is named by the byte offset of its row in a band. */
function multiplyBand<T>(to: usize, X: Rows, from: usize, width: i32): void {
  let values = X.values;
  let columns = X.columns;
  for (let k = 0; k < width; k++, to += BAND_BYTES) {
    let s0 = v128.splat<T>(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    const end = X.columns + 4 * intAt(X.starts, k + 1);
    for (; columns != end; columns += 4, values += sizeof<T>()) {
      const value = v128.load_splat<T>(values);
      const row = from + load<u32>(columns);
      s0 = addProduct<T>(s0, value, v128.load(row));
      s1 = addProduct<T>(s1, value, v128.load(row, 16));
      s2 = addProduct<T>(s2, value, v128.load(row, 32));
      s3 = addProduct<T>(s3, value, v128.load(row, 48));
    }
    v128.store(to, s0);
    v128.store(to, s1, 16);
    v128.store(to, s2, 32);
    v128.store(to, s3, 48);
  }
}

/** Adds to `sums` the dot products of `w` with `count` rows of F, three at a time. */
function addRowProducts<T>(
  sums: usize,
  w: usize,
  F: usize,
  step: usize,
  rows: usize,
  count: i32,
): void {
  for (let first = 0; first < count; first += 3) {
    const a = F + intAt(rows, first) * step;
    const b = F + intAt(rows, min(first + 1, count - 1)) * step;
    const c = F + intAt(rows, min(first + 2, count - 1)) * step;
    let a0 = v128.splat<T>(0);
    let a1 = a0;
    let b0 = a0;
    let b1 = a0;
    let c0 = a0;
    let c1 = a0;
    for (let at: usize = 0; at < step; at += 32) {
      const x = v128.load(w + at);
      const y = v128.load(w + at, 16);
      a0 = addProduct<T>(a0, x, v128.load(a + at));
      a1 = addProduct<T>(a1, y, v128.load(a + at, 16));
      b0 = addProduct<T>(b0, x, v128.load(b + at));
      b1 = addProduct<T>(b1, y, v128.load(b + at, 16));
      c0 = addProduct<T>(c0, x, v128.load(c + at));
      c1 = addProduct<T>(c1, y, v128.load(c + at, 16));
    }
    setFloat(sums, first, floatAt(sums, first) + sumOfLanes<T>(v128.add<T>(a0, a1)));
    if (first + 1 < count)
      setFloat(sums, first + 1, floatAt(sums, first + 1) + sumOfLanes<T>(v128.add<T>(b0, b1)));
    if (first + 2 < count)
      setFloat(sums, first + 2, floatAt(sums, first + 2) + sumOfLanes<T>(v128.add<T>(c0, c1)));
  }
}

function sandwichBand<T>(
  task: i32,
  scratch: usize,
  F: usize,
  width: i32,
  X: Rows,
  wanted: Rows,
): void {
  const height = <i32>(BAND_BYTES / sizeof<T>());
  const step = <usize>width * sizeof<T>();
  const top = task * height;
  const band = scratch;
  const product = band + width * BAND_BYTES;
  transpose<T>(band, BAND_BYTES, F + top * step, step, height, width);
  multiplyBand<T>(product, X, band, width);
  transpose<T>(band, step, product, BAND_BYTES, width, height);
  for (let b = 0; b < height; b++) {
    const first = intAt(wanted.starts, top + b);
    const count = intAt(wanted.starts, top + b + 1) - first;
    addRowProducts<T>(
      wanted.values + first * 8,
      band + b * step,
      F,
      step,
      wanted.columns + first * 4,
      count,
    );
  }
}

/**
 * Adds entry (b, a) of F X Fᵀ to each entry (b, a) of `wanted`, for the 8 rows b of one band.
 * Scratch: 16 · width numbers.
 */
export function denseSandwichDouble(
  task: i32,
  scratch: usize,
  F: usize,
  width: i32,
  X: Rows,
  wanted: Rows,
): void {
  sandwichBand<f64>(task, scratch, F, width, X, wanted);
}

/** The same with F and X in single precision, and 16 rows in a band. */
export function denseSandwichSingle(
  task: i32,
  scratch: usize,
  F: usize,
  width: i32,
  X: Rows,
  wanted: Rows,
): void {
  sandwichBand<f32>(task, scratch, F, width, X, wanted);
}
