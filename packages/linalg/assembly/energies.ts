// Sums of |vᵀ (s I − A)⁻¹ u|² over many shifts s, from the factors of complex-lu.ts.
import { ComplexPattern, formDiagonalOf, formRowsOf, lowerOf, reciprocalsOf } from "./complex-lu";
import { Rows, RowsPlusRankOne } from "./records";
import { floatAt, intAt, setFloat, setInt } from "./vector";

/** Solves work on 8 right-hand sides at once: a row is their real parts, then their imaginary parts. */
const LANES = 8;
const ROW_BYTES: usize = 128;
const HALF_BYTES: usize = 64;

/** x = L⁻¹ (scale · side) on the listed rows, which are all that the right-hand sides reach. */
export function sweepForward(
  x: usize,
  side: usize,
  scale: f64,
  reached: usize,
  count: i32,
  pattern: ComplexPattern,
  factor: usize,
): void {
  const starts = pattern.starts;
  const columns = pattern.columns;
  const lower = lowerOf(pattern, factor);
  const reciprocals = reciprocalsOf(pattern, factor);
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

/**
 * target_j = y_j − Σ_c M_jc x_c for the listed rows j, last to first, where M has `values` in the places of
 * U. With M = U and target = x, that solves U x = y. y is taken as zero on the rows without a flag.
 */
export function sweepBack(
  target: usize,
  x: usize,
  y: usize,
  flags: usize,
  zeros: usize,
  list: usize,
  count: i32,
  pattern: ComplexPattern,
  values: usize,
): void {
  const starts = pattern.starts;
  const columns = pattern.columns;
  for (let i = count - 1; i >= 0; i--) {
    const j = intAt(list, i);
    const row = target + j * ROW_BYTES;
    const given = select<usize>(y + j * ROW_BYTES, zeros, intAt(flags, j));
    let r0 = v128.load(given);
    let r1 = v128.load(given, 16);
    let r2 = v128.load(given, 32);
    let r3 = v128.load(given, 48);
    let i0 = v128.load(given, 64);
    let i1 = v128.load(given, 80);
    let i2 = v128.load(given, 96);
    let i3 = v128.load(given, 112);
    for (let e = intAt(starts, j), end = intAt(starts, j + 1); e < end; e++) {
      const c = v128.load64_splat(values + e * 16);
      const d = v128.load64_splat(values + e * 16, 8);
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

/** Adds factor · |vᵀ x|² for each row v of `readers` from `first` on, to sums that lie `step` bytes apart. */
export function addEnergies(
  sums: usize,
  step: usize,
  x: usize,
  readers: Rows,
  first: i32,
  factors: usize,
): void {
  const starts = readers.starts;
  const columns = readers.columns;
  const values = readers.values;
  sums += first * step;
  for (let row = first, rows = readers.count; row < rows; row++, sums += step) {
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

/** Adds Σ_j Δ_j |y_j|² + 2 Re (conj y_j · V_j x) over the listed rows, given t_j = −V_j x. */
export function addForm(
  total: usize,
  y: usize,
  t: usize,
  list: usize,
  count: i32,
  deltas: usize,
): void {
  for (let i = 0; i < count; i++) {
    const j = intAt(list, i);
    const delta = v128.load64_splat(deltas + j * 8);
    for (let at: usize = 0; at < ROW_BYTES; at += 16) {
      const own = v128.load(y + j * ROW_BYTES + at);
      const negated = v128.load(t + j * ROW_BYTES + at);
      const factor = f64x2.sub(f64x2.mul(delta, own), f64x2.add(negated, negated));
      const sum = total + (at & (HALF_BYTES - 1));
      v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(own, factor)));
    }
  }
}

/** Writes 8 rows of `sides` side by side, and flags the unknowns that they touch. */
function gatherSides(
  side: usize,
  flags: usize,
  sides: RowsPlusRankOne,
  first: i32,
  lanes: i32,
): void {
  const starts = sides.sparse.starts;
  for (let lane = 0; lane < lanes; lane++) {
    for (let e = intAt(starts, first + lane); e < intAt(starts, first + lane + 1); e++) {
      const j = intAt(sides.sparse.columns, e);
      setFloat(
        side,
        j * LANES + lane,
        floatAt(side, j * LANES + lane) + floatAt(sides.sparse.values, e),
      );
      setInt(flags, j, 1);
    }
    const share = sides.rightLength == 0 ? 0 : floatAt(sides.left, first + lane);
    for (let j = 0; share != 0 && j < sides.rightLength; j++) {
      const term = share * floatAt(sides.right, j);
      setFloat(side, j * LANES + lane, floatAt(side, j * LANES + lane) + term);
      setInt(flags, j, 1);
    }
  }
}

/**
 * For the 8 right-hand sides u of batch `task` and `count` factors, solves x = root · (s I − A)⁻¹ u. Adds
 * |vᵀ x|² for each row v of `readers` to the row of `matrix` that `targets` names for u. Adds to `totals`
 * the sum of factor · |vᵀ x|² over the rows of `pooled`, or if that is 0, the form of `reduceForm`.
 *
 * `limits` holds two numbers for each task: the first reader that it needs, and the first unknown that
 * those and `pooled` read.
 * Scratch: 58 · size + 8 · readers + 32 numbers.
 */
export function energyBatch(
  task: i32,
  scratch: usize,
  pattern: ComplexPattern,
  factors: usize,
  factorBytes: usize,
  roots: usize,
  count: i32,
  sides: RowsPlusRankOne,
  readers: Rows,
  ones: usize,
  pooled: Rows,
  pooledFactors: usize,
  limits: usize,
  targets: usize,
  matrix: usize,
  totals: usize,
): void {
  const size = pattern.size;
  const width = readers.count;
  const x = scratch;
  const y = x + size * ROW_BYTES;
  const t = y + size * ROW_BYTES;
  const side = t + size * ROW_BYTES;
  const zeros = side + size * HALF_BYTES;
  const total = zeros + ROW_BYTES;
  const sums = total + HALF_BYTES;
  const flags = sums + width * HALF_BYTES;
  const noFlags = flags + size * 4;
  const reached = noFlags + size * 4;
  const needed = reached + size * 4;
  memory.fill(side, 0, reached - side);
  const first = LANES * task;
  const lanes = min(LANES, sides.sparse.count - first);
  const firstReader = intAt(limits, 2 * task);
  gatherSides(side, flags, sides, first, lanes);

  // Elimination carries an entry to its row's first later neighbour, and from there to all the others.
  const starts = pattern.starts;
  let reachedCount = 0;
  let neededCount = 0;
  for (let j = 0; j < size; j++) {
    if (intAt(flags, j) || j >= intAt(limits, 2 * task + 1)) setInt(needed, neededCount++, j);
    if (!intAt(flags, j)) continue;
    setInt(reached, reachedCount++, j);
    const entry = intAt(starts, j);
    if (entry < intAt(starts, j + 1)) setInt(flags, intAt(pattern.columns, entry), 1);
  }
  for (let k = 0; k < count; k++) {
    const factor = factors + k * factorBytes;
    sweepForward(y, side, floatAt(roots, k), reached, reachedCount, pattern, factor);
    sweepBack(x, x, y, flags, zeros, needed, neededCount, pattern, factor);
    addEnergies(sums, HALF_BYTES, x, readers, firstReader, ones);
    if (changetype<usize>(pooled) != 0) {
      addEnergies(total, 0, x, pooled, 0, pooledFactors);
    } else {
      sweepBack(
        t,
        x,
        y,
        noFlags,
        zeros,
        reached,
        reachedCount,
        pattern,
        formRowsOf(pattern, factor),
      );
      addForm(total, y, t, reached, reachedCount, formDiagonalOf(pattern, factor));
    }
  }
  for (let lane = 0; lane < lanes; lane++) {
    const row = matrix + <usize>intAt(targets, first + lane) * width * 8;
    for (let i = firstReader; i < width; i++)
      setFloat(row, i, floatAt(row, i) + floatAt(sums, i * LANES + lane));
    setFloat(totals, first + lane, floatAt(totals, first + lane) + floatAt(total, lane));
  }
}
