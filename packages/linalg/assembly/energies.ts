// Complex LU factors of s I − A on a fixed symmetric pattern, and sums of |vᵀ (s I − A)⁻¹ u|² over many s.
//
// The pattern is a list of integers, which energy/complex-factors.ts lays out. A factor holds complex
// numbers: the entries of U over their pivots, then those of L, then the pivots' reciprocals. Row j of
// U and column j of L have their entries in the same places.
import { floatAt, intAt, setFloat, setInt } from "./vector";

const SIZE = 0;
const SHIFTED = 1;
const STARTS = 2;
const COLUMNS = 3;
const EARLIER_STARTS = 4;
const EARLIER_ROWS = 5;
const EARLIER_ENTRIES = 6;
const DIAGONAL = 7;
const UPPER = 8;
const LOWER = 9;

/** Solves work on 8 right-hand sides at once: a row is their real parts, then their imaginary parts. */
const LANES = 8;
const ROW_BYTES: usize = 128;
const HALF_BYTES: usize = 64;

function arrayOf(list: usize, field: i32): usize {
  return <usize>intAt(list, field);
}

function times(a: v128, b: v128): v128 {
  const turned = f64x2.mul(f64x2.shuffle(b, b, 1, 0), f64x2(-1, 1));
  return f64x2.add(
    f64x2.mul(f64x2.shuffle(a, a, 0, 0), b),
    f64x2.mul(f64x2.shuffle(a, a, 1, 1), turned),
  );
}

/** Factors for the shift numbered `task`, without pivoting (Crout's order). Scratch: 4 · size numbers. */
export function factorComplex(
  task: i32,
  scratch: usize,
  pattern: usize,
  shifts: usize,
  factors: usize,
  factorBytes: usize,
): void {
  const size = intAt(pattern, SIZE);
  const starts = arrayOf(pattern, STARTS);
  const columns = arrayOf(pattern, COLUMNS);
  const earlierStarts = arrayOf(pattern, EARLIER_STARTS);
  const upper = factors + task * factorBytes;
  const lower = upper + <usize>intAt(starts, size) * 16;
  const reciprocals = lower + <usize>intAt(starts, size) * 16;
  for (let j = 0; j < size; j++) {
    const first = intAt(starts, j);
    const end = intAt(starts, j + 1);
    for (let e = first; e < end; e++) {
      const slot = scratch + intAt(columns, e) * 32;
      v128.store(slot, v128.load64_zero(arrayOf(pattern, UPPER) + e * 8));
      v128.store(slot, v128.load64_zero(arrayOf(pattern, LOWER) + e * 8), 16);
    }
    let pivot = v128.load64_zero(arrayOf(pattern, DIAGONAL) + j * 8);
    if (j < intAt(pattern, SHIFTED)) pivot = f64x2.add(pivot, v128.load(shifts + task * 16));
    for (let at = intAt(earlierStarts, j); at < intAt(earlierStarts, j + 1); at++) {
      const own = intAt(arrayOf(pattern, EARLIER_ENTRIES), at);
      const last = intAt(starts, intAt(arrayOf(pattern, EARLIER_ROWS), at) + 1);
      const l = v128.load(lower + own * 16);
      const u = v128.load(upper + own * 16);
      pivot = f64x2.sub(pivot, times(l, u));
      for (let e = own + 1; e < last; e++) {
        const slot = scratch + intAt(columns, e) * 32;
        v128.store(slot, f64x2.sub(v128.load(slot), times(l, v128.load(upper + e * 16))));
        v128.store(slot, f64x2.sub(v128.load(slot, 16), times(u, v128.load(lower + e * 16))), 16);
      }
    }
    const real = f64x2.extract_lane(pivot, 0);
    const imaginary = f64x2.extract_lane(pivot, 1);
    const square = real * real + imaginary * imaginary;
    const reciprocal = f64x2(real / square, -imaginary / square);
    v128.store(reciprocals + j * 16, reciprocal);
    for (let e = first; e < end; e++) {
      const slot = scratch + intAt(columns, e) * 32;
      v128.store(upper + e * 16, times(reciprocal, v128.load(slot)));
      v128.store(lower + e * 16, v128.load(slot, 16));
    }
  }
}

/** x = L⁻¹ (scale · side) on the flagged rows, which are all that the right-hand sides reach. */
export function sweepForward(
  x: usize,
  side: usize,
  scale: f64,
  reached: usize,
  count: i32,
  pattern: usize,
  factor: usize,
): void {
  const starts = arrayOf(pattern, STARTS);
  const columns = arrayOf(pattern, COLUMNS);
  const entryBytes = <usize>intAt(starts, intAt(pattern, SIZE)) * 16;
  const lower = factor + entryBytes;
  const reciprocals = lower + entryBytes;
  for (let i = 0; i < count; i++) {
    const j = intAt(reached, i);
    for (let at: usize = 0; at < HALF_BYTES; at += 16) {
      const given = v128.load(side + j * HALF_BYTES + at);
      v128.store(x + j * ROW_BYTES + at, f64x2.mul(f64x2.splat(scale), given));
      v128.store(x + j * ROW_BYTES + at, f64x2.splat(0), 64);
    }
  }
  for (let i = 0; i < count; i++) {
    const j = intAt(reached, i);
    const pivotReal = v128.load64_splat(reciprocals + j * 16);
    const pivotImaginary = v128.load64_splat(reciprocals + j * 16, 8);
    for (let at: usize = 0; at < HALF_BYTES; at += 16) {
      const own = x + j * ROW_BYTES + at;
      const a = v128.load(own);
      const b = v128.load(own, 64);
      const real = f64x2.sub(f64x2.mul(a, pivotReal), f64x2.mul(b, pivotImaginary));
      const imaginary = f64x2.add(f64x2.mul(a, pivotImaginary), f64x2.mul(b, pivotReal));
      v128.store(own, real);
      v128.store(own, imaginary, 64);
      for (let e = intAt(starts, j); e < intAt(starts, j + 1); e++) {
        const c = v128.load64_splat(lower + e * 16);
        const d = v128.load64_splat(lower + e * 16, 8);
        const to = x + intAt(columns, e) * ROW_BYTES + at;
        const lostReal = f64x2.sub(f64x2.mul(c, real), f64x2.mul(d, imaginary));
        const lostImaginary = f64x2.add(f64x2.mul(c, imaginary), f64x2.mul(d, real));
        v128.store(to, f64x2.sub(v128.load(to), lostReal));
        v128.store(to, f64x2.sub(v128.load(to, 64), lostImaginary), 64);
      }
    }
  }
}

/** x ← U⁻¹ x, where x is taken to be zero on the rows without a flag. */
export function sweepBack(
  x: usize,
  flags: usize,
  zeros: usize,
  pattern: usize,
  upper: usize,
): void {
  const starts = arrayOf(pattern, STARTS);
  const columns = arrayOf(pattern, COLUMNS);
  for (let j = intAt(pattern, SIZE) - 1; j >= 0; j--) {
    const row = x + j * ROW_BYTES;
    const given = select<usize>(row, zeros, intAt(flags, j));
    let r0 = v128.load(given);
    let r1 = v128.load(given, 16);
    let r2 = v128.load(given, 32);
    let r3 = v128.load(given, 48);
    let i0 = v128.load(given, 64);
    let i1 = v128.load(given, 80);
    let i2 = v128.load(given, 96);
    let i3 = v128.load(given, 112);
    for (let e = intAt(starts, j), end = intAt(starts, j + 1); e < end; e++) {
      const c = v128.load64_splat(upper + e * 16);
      const d = v128.load64_splat(upper + e * 16, 8);
      const from = x + intAt(columns, e) * ROW_BYTES;
      let a = v128.load(from);
      let b = v128.load(from, 64);
      r0 = f64x2.sub(r0, f64x2.sub(f64x2.mul(c, a), f64x2.mul(d, b)));
      i0 = f64x2.sub(i0, f64x2.add(f64x2.mul(c, b), f64x2.mul(d, a)));
      a = v128.load(from, 16);
      b = v128.load(from, 80);
      r1 = f64x2.sub(r1, f64x2.sub(f64x2.mul(c, a), f64x2.mul(d, b)));
      i1 = f64x2.sub(i1, f64x2.add(f64x2.mul(c, b), f64x2.mul(d, a)));
      a = v128.load(from, 32);
      b = v128.load(from, 96);
      r2 = f64x2.sub(r2, f64x2.sub(f64x2.mul(c, a), f64x2.mul(d, b)));
      i2 = f64x2.sub(i2, f64x2.add(f64x2.mul(c, b), f64x2.mul(d, a)));
      a = v128.load(from, 48);
      b = v128.load(from, 112);
      r3 = f64x2.sub(r3, f64x2.sub(f64x2.mul(c, a), f64x2.mul(d, b)));
      i3 = f64x2.sub(i3, f64x2.add(f64x2.mul(c, b), f64x2.mul(d, a)));
    }
    v128.store(row, r0);
    v128.store(row, r1, 16);
    v128.store(row, r2, 32);
    v128.store(row, r3, 48);
    v128.store(row, i0, 64);
    v128.store(row, i1, 80);
    v128.store(row, i2, 96);
    v128.store(row, i3, 112);
  }
}

function addSquare(sum: usize, factor: v128, real: v128, imaginary: v128): void {
  const square = f64x2.add(f64x2.mul(real, real), f64x2.mul(imaginary, imaginary));
  v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(factor, square)));
}

/** Adds factor · |vᵀ x|² for each row v of `readers`, to sums that lie `step` bytes apart. */
export function addEnergies(
  sums: usize,
  step: usize,
  x: usize,
  readers: usize,
  factors: usize,
): void {
  const starts = arrayOf(readers, 1);
  const columns = arrayOf(readers, 2);
  const values = arrayOf(readers, 3);
  for (let row = 0, rows = intAt(readers, 0); row < rows; row++, sums += step) {
    let e = intAt(starts, row);
    const end = intAt(starts, row + 1);
    if (e == end) continue;
    let value = v128.load64_splat(values + e * 8);
    let from = x + intAt(columns, e) * ROW_BYTES;
    let r0 = f64x2.mul(value, v128.load(from));
    let r1 = f64x2.mul(value, v128.load(from, 16));
    let r2 = f64x2.mul(value, v128.load(from, 32));
    let r3 = f64x2.mul(value, v128.load(from, 48));
    let i0 = f64x2.mul(value, v128.load(from, 64));
    let i1 = f64x2.mul(value, v128.load(from, 80));
    let i2 = f64x2.mul(value, v128.load(from, 96));
    let i3 = f64x2.mul(value, v128.load(from, 112));
    for (e++; e < end; e++) {
      value = v128.load64_splat(values + e * 8);
      from = x + intAt(columns, e) * ROW_BYTES;
      r0 = f64x2.add(r0, f64x2.mul(value, v128.load(from)));
      r1 = f64x2.add(r1, f64x2.mul(value, v128.load(from, 16)));
      r2 = f64x2.add(r2, f64x2.mul(value, v128.load(from, 32)));
      r3 = f64x2.add(r3, f64x2.mul(value, v128.load(from, 48)));
      i0 = f64x2.add(i0, f64x2.mul(value, v128.load(from, 64)));
      i1 = f64x2.add(i1, f64x2.mul(value, v128.load(from, 80)));
      i2 = f64x2.add(i2, f64x2.mul(value, v128.load(from, 96)));
      i3 = f64x2.add(i3, f64x2.mul(value, v128.load(from, 112)));
    }
    const factor = v128.load64_splat(factors + row * 8);
    addSquare(sums, factor, r0, i0);
    addSquare(sums + 16, factor, r1, i1);
    addSquare(sums + 32, factor, r2, i2);
    addSquare(sums + 48, factor, r3, i3);
  }
}

/** Writes 8 rows of `sides` side by side, and flags the unknowns that they touch. */
function gatherSides(side: usize, flags: usize, sides: usize, first: i32, lanes: i32): void {
  const starts = arrayOf(sides, 1);
  for (let lane = 0; lane < lanes; lane++) {
    for (let e = intAt(starts, first + lane); e < intAt(starts, first + lane + 1); e++) {
      const j = intAt(arrayOf(sides, 2), e);
      setFloat(
        side,
        j * LANES + lane,
        floatAt(side, j * LANES + lane) + floatAt(arrayOf(sides, 3), e),
      );
      setInt(flags, j, 1);
    }
    const share = intAt(sides, 6) == 0 ? 0 : floatAt(arrayOf(sides, 4), first + lane);
    for (let j = 0; share != 0 && j < intAt(sides, 6); j++) {
      const term = share * floatAt(arrayOf(sides, 5), j);
      setFloat(side, j * LANES + lane, floatAt(side, j * LANES + lane) + term);
      setInt(flags, j, 1);
    }
  }
}

/**
 * For the 8 right-hand sides u of batch `task` and `count` factors, solves x = root · (s I − A)⁻¹ u. Adds
 * |vᵀ x|² for each row v of `readers` to the row of `matrix` that `targets` names for u, and the sum of
 * factor · |vᵀ x|² over the rows of `pooled` to `totals`. `sides` may have a rank-one term, laid out as
 * for `gramianSlice`. Scratch: 25 · size + 8 · readers + 32 numbers.
 */
export function energyBatch(
  task: i32,
  scratch: usize,
  pattern: usize,
  factors: usize,
  factorBytes: usize,
  roots: usize,
  count: i32,
  sides: usize,
  readers: usize,
  ones: usize,
  pooled: usize,
  pooledFactors: usize,
  targets: usize,
  matrix: usize,
  totals: usize,
): void {
  const size = intAt(pattern, SIZE);
  const width = intAt(readers, 0);
  const x = scratch;
  const side = x + size * ROW_BYTES;
  const zeros = side + size * HALF_BYTES;
  const total = zeros + ROW_BYTES;
  const sums = total + HALF_BYTES;
  const flags = sums + width * HALF_BYTES;
  const reached = flags + size * 4;
  memory.fill(side, 0, reached - side);
  const first = LANES * task;
  const lanes = min(LANES, intAt(sides, 0) - first);
  gatherSides(side, flags, sides, first, lanes);

  // Elimination carries an entry to its row's first later neighbour, and from there to all the others.
  const starts = arrayOf(pattern, STARTS);
  let reachedCount = 0;
  for (let j = 0; j < size; j++) {
    if (!intAt(flags, j)) continue;
    setInt(reached, reachedCount++, j);
    const entry = intAt(starts, j);
    if (entry < intAt(starts, j + 1)) setInt(flags, intAt(arrayOf(pattern, COLUMNS), entry), 1);
  }
  for (let k = 0; k < count; k++) {
    const factor = factors + k * factorBytes;
    sweepForward(x, side, floatAt(roots, k), reached, reachedCount, pattern, factor);
    sweepBack(x, flags, zeros, pattern, factor);
    addEnergies(sums, HALF_BYTES, x, readers, ones);
    addEnergies(total, 0, x, pooled, pooledFactors);
  }
  for (let lane = 0; lane < lanes; lane++) {
    const row = matrix + <usize>intAt(targets, first + lane) * width * 8;
    for (let i = 0; i < width; i++)
      setFloat(row, i, floatAt(row, i) + floatAt(sums, i * LANES + lane));
    setFloat(totals, first + lane, floatAt(totals, first + lane) + floatAt(total, lane));
  }
}
