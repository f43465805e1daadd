// Sums over the real ADI factors F_t of a sparse matrix A, taken 16 columns at a time. With
// W_0 = I and x = (p I − A)⁻¹ W, a real shift gives F = √(2p) x and W ← W − √(2p) F. A conjugate
// pair gives two real factors (Benner, Kürschner and Saak, 2013).
import { recordAt, RowsPlusRankOne } from "./records";
import { LANE_BYTES, ShiftedFactor, solveLanes } from "./sparse-lu";
import { dot, floatAt, intAt, laneSum, setFloat } from "./vector";

/**
 * `applyShift` in discrete time, given y = (q I − A)⁻¹ W. The equation is A X Sᵀ + S X Aᵀ + Q = 0 with
 * S = I + A/2. For c = 1 + q/2 and the shift p = q/c, the solve x = (p S − A)⁻¹ W is c y, and
 * S x = c (x − W/2) stands for x in the update of W.
 */
function applyStepShift(factor: ShiftedFactor, bytes: usize, w: usize, y: usize, z: usize): i32 {
  const cReal = 1 + factor.real / 2;
  const cImaginary = factor.imaginary / 2;
  const re = f64x2.splat(cReal);
  const half = f64x2.splat(0.5);
  if (cImaginary == 0) {
    const gamma = f64x2.splat(sqrt((2 * factor.real) / cReal));
    const loss = f64x2.splat(2 * factor.real);
    for (let at: usize = 0; at < bytes; at += 16) {
      const before = v128.load(w + at);
      const x = f64x2.mul(re, v128.load(y + at));
      v128.store(z + at, f64x2.mul(gamma, x));
      v128.store(w + at, f64x2.sub(before, f64x2.mul(loss, f64x2.sub(x, f64x2.mul(half, before)))));
    }
    return 1;
  }
  const along = factor.real * cReal + factor.imaginary * cImaginary;
  const pReal = along / (cReal * cReal + cImaginary * cImaginary);
  const ratio = along / factor.imaginary;
  const im = f64x2.splat(cImaginary);
  const gamma = f64x2.splat(2 * sqrt(pReal));
  const delta = f64x2.splat(ratio);
  const stretch = f64x2.mul(gamma, f64x2.splat(sqrt(ratio * ratio + 1)));
  // Re(c v) + δ Im(c v), as multiples of Re v and Im v, times γ².
  const lossReal = f64x2.splat(4 * pReal * (cReal + ratio * cImaginary));
  const lossImaginary = f64x2.splat(4 * pReal * (ratio * cReal - cImaginary));
  for (let at: usize = 0; at < bytes; at += 16) {
    const parts = y + at + (at & ~(LANE_BYTES - 1));
    const yReal = v128.load(parts);
    const yImaginary = v128.load(parts + LANE_BYTES);
    const xReal = f64x2.sub(f64x2.mul(re, yReal), f64x2.mul(im, yImaginary));
    const xImaginary = f64x2.add(f64x2.mul(re, yImaginary), f64x2.mul(im, yReal));
    v128.store(z + at, f64x2.mul(gamma, f64x2.add(xReal, f64x2.mul(delta, xImaginary))));
    v128.store(z + bytes + at, f64x2.mul(stretch, xImaginary));
    const before = v128.load(w + at);
    const vReal = f64x2.sub(xReal, f64x2.mul(half, before));
    const loss = f64x2.add(f64x2.mul(lossReal, vReal), f64x2.mul(lossImaginary, xImaginary));
    v128.store(w + at, f64x2.sub(before, loss));
  }
  return 2;
}

/**
 * Advances the residual `w` by one shift and writes its factors to `z`, one after the other.
 * Returns how many there are. `x` is scratch for 2 · size rows.
 */
export function applyShift(
  factor: ShiftedFactor,
  size: i32,
  n: i32,
  w: usize,
  x: usize,
  z: usize,
): i32 {
  solveLanes(factor, size, n, w, x);
  const bytes = <usize>n * LANE_BYTES;
  if (factor.isStep) return applyStepShift(factor, bytes, w, x, z);
  if (factor.imaginary == 0) {
    const gamma = f64x2.splat(sqrt(2 * factor.real));
    for (let at: usize = 0; at < bytes; at += 16) {
      const term = f64x2.mul(gamma, v128.load(x + at));
      v128.store(z + at, term);
      v128.store(w + at, f64x2.sub(v128.load(w + at), f64x2.mul(gamma, term)));
    }
    return 1;
  }
  // F₁ = γ (Re x + δ Im x), F₂ = γ √(δ² + 1) Im x and W ← W − γ F₁, with γ = 2 √Re p, δ = Re p / Im p.
  const ratio = factor.real / factor.imaginary;
  const gamma = f64x2.splat(2 * sqrt(factor.real));
  const delta = f64x2.splat(ratio);
  const stretch = f64x2.mul(gamma, f64x2.splat(sqrt(ratio * ratio + 1)));
  for (let at: usize = 0; at < bytes; at += 16) {
    const parts = x + at + (at & ~(LANE_BYTES - 1));
    const imaginary = v128.load(parts + LANE_BYTES);
    const term = f64x2.mul(gamma, f64x2.add(v128.load(parts), f64x2.mul(delta, imaginary)));
    v128.store(z + at, term);
    v128.store(z + bytes + at, f64x2.mul(stretch, imaginary));
    v128.store(w + at, f64x2.sub(v128.load(w + at), f64x2.mul(gamma, term)));
  }
  return 2;
}

/** Copies the listed rows of lanes next to each other. */
export function keepRows(target: usize, source: usize, rows: usize, count: i32): void {
  for (let i = 0; i < count; i++, target += LANE_BYTES) {
    const row = source + intAt(rows, i) * LANE_BYTES;
    for (let at: usize = 0; at < LANE_BYTES; at += 16) v128.store(target + at, v128.load(row + at));
  }
}

/** Turns one row's [term][lane] into [lane][term], for an even number of terms. */
export function turnLanes(target: usize, source: usize, termStep: usize, terms: i32): void {
  const laneStep = <usize>terms * 8;
  for (let t = 0; t < terms; t += 2, source += 2 * termStep, target += 16) {
    for (let lane = 0; lane < 16; lane += 2) {
      const first = v128.load(source + lane * 8);
      const second = v128.load(source + termStep + lane * 8);
      v128.store(target + lane * laneStep, f64x2.shuffle(first, second, 0, 2));
      v128.store(target + (lane + 1) * laneStep, f64x2.shuffle(first, second, 1, 3));
    }
  }
}

/**
 * Writes scale · w · Σ_t (c[a][t] e[b][t] + e[a][t] c[b][t]) for `count` slot pairs (a, b), where w
 * is √½ if a = b. The values go `step` bytes apart from `target`, and side by side from `mirror`.
 */
export function pairSums(
  target: usize,
  step: usize,
  mirror: usize,
  c: usize,
  e: usize,
  slots: usize,
  count: i32,
  terms: i32,
  scale: f64,
): void {
  const bytes = <usize>terms * 8;
  for (let i = 0; i < count; i++, target += step) {
    const a = intAt(slots, 2 * i) * bytes;
    const b = intAt(slots, 2 * i + 1) * bytes;
    let first = f64x2.splat(0);
    let second = first;
    let sum: f64;
    if (a == b || c == e) {
      for (let t: usize = 0; t < bytes; t += 16) {
        first = f64x2.add(first, f64x2.mul(v128.load(c + a + t), v128.load(e + b + t)));
      }
      sum = laneSum(first) * (a == b ? Math.SQRT2 : 2);
    } else {
      for (let t: usize = 0; t < bytes; t += 16) {
        first = f64x2.add(first, f64x2.mul(v128.load(c + a + t), v128.load(e + b + t)));
        second = f64x2.add(second, f64x2.mul(v128.load(e + a + t), v128.load(c + b + t)));
      }
      sum = laneSum(f64x2.add(first, second));
    }
    store<f64>(target, scale * sum);
    if (mirror != 0) setFloat(mirror, i, scale * sum);
  }
}

/**
 * One slice of rows of Σ_t F_tᵀ ⊗ F_tᵀ between pairs of indices. A slice lists its own few indices
 * and names its pairs by their slots in that list; the columns' pairs count within `kept`. `table`
 * holds where each slice's indices and pairs begin. Writes ‖W‖² of the slice to `errors`.
 * Scratch: 16 · (5 · size + kept · terms) + kept · width · terms numbers, for even `terms`.
 */
export function couplingSlice(
  task: i32,
  scratch: usize,
  records: ShiftedFactor,
  shifts: i32,
  size: i32,
  n: i32,
  terms: i32,
  slices: i32,
  table: usize,
  indices: usize,
  slots: usize,
  kept: usize,
  keptCount: i32,
  columnPairs: usize,
  columns: i32,
  symmetric: bool,
  target: usize,
  errors: usize,
): void {
  // The last slices of a triangle are the longest, so they go first.
  const slice = slices - 1 - task;
  const firstIndex = intAt(table, 2 * slice);
  const width = intAt(table, 2 * slice + 2) - firstIndex;
  const firstRow = intAt(table, 2 * slice + 1);
  const rows = intAt(table, 2 * slice + 3) - firstRow;
  // `kept` is in order of first use, so a triangle needs only its beginning.
  const end = symmetric ? firstRow + rows : columns;
  if (symmetric) {
    keptCount = 0;
    for (let i = 0; i < 2 * end; i++) keptCount = max(keptCount, intAt(columnPairs, i) + 1);
  }
  const w = scratch;
  const x = w + size * LANE_BYTES;
  const z = x + 2 * size * LANE_BYTES;
  const staged = z + 2 * size * LANE_BYTES;
  const termStep = keptCount * LANE_BYTES;
  const turned = staged + terms * termStep;
  const keptStep = <usize>((width + 15) & ~15) * terms * 8;

  let error = 0.0;
  for (let first = 0; first < width; first += 16) {
    memory.fill(w, 0, n * LANE_BYTES);
    for (let lane = 0; lane < min(16, width - first); lane++) {
      setFloat(w + intAt(indices, firstIndex + first + lane) * LANE_BYTES, lane, 1);
    }
    let term = 0;
    for (let shift = 0; shift < shifts; shift++) {
      const added = applyShift(recordAt(records, shift), size, n, w, x, z);
      for (let k = 0; k < added; k++) {
        keepRows(staged + term++ * termStep, z + k * n * LANE_BYTES, kept, keptCount);
      }
    }
    if (term < terms) memory.fill(staged + term * termStep, 0, termStep);
    error = max(error, dot(w, w, n * 16));
    for (let i = 0; i < keptCount; i++) {
      turnLanes(
        turned + i * keptStep + first * terms * 8,
        staged + i * LANE_BYTES,
        termStep,
        terms,
      );
    }
  }
  setFloat(errors, slice, error);

  const step = <usize>columns * 8;
  for (let column = 0; column < end; column++) {
    const c = turned + intAt(columnPairs, 2 * column) * keptStep;
    const e = turned + intAt(columnPairs, 2 * column + 1) * keptStep;
    const skipped = symmetric ? max(0, column - firstRow) : 0;
    const row = firstRow + skipped;
    const mirror = symmetric ? target + column * step + row * 8 : 0;
    const scale = c == e ? Math.SQRT1_2 : 1;
    const to = target + row * step + column * 8;
    pairSums(to, step, mirror, c, e, slots + row * 8, rows - skipped, terms, scale);
  }
}

/** Adds X[a] · Y[b] to a sum for each pair (a, b), then Σ (C X) · (C Y) to the sum after those. `along` is scratch for two rows. */
export function addEntries(
  sums: usize,
  x: usize,
  y: usize,
  pairs: usize,
  count: i32,
  readout: RowsPlusRankOne,
  along: usize,
): void {
  for (let i = 0; i < count; i++) {
    const a = x + intAt(pairs, 2 * i) * LANE_BYTES;
    setFloat(sums, i, floatAt(sums, i) + dot(a, y + intAt(pairs, 2 * i + 1) * LANE_BYTES, 16));
  }
  const starts = readout.sparse.starts;
  const columns = readout.sparse.columns;
  const values = readout.sparse.values;
  const perRow = readout.left;
  const perState = readout.right;
  let total = f64x2.splat(0);
  for (let at: usize = 0; at < LANE_BYTES; at += 16) {
    let alongX = f64x2.splat(0);
    let alongY = alongX;
    for (let i = 0; i < readout.rightLength; i++) {
      const value = f64x2.splat(floatAt(perState, i));
      alongX = f64x2.add(alongX, f64x2.mul(value, v128.load(x + i * LANE_BYTES + at)));
      alongY = f64x2.add(alongY, f64x2.mul(value, v128.load(y + i * LANE_BYTES + at)));
    }
    v128.store(along + at, alongX);
    v128.store(along + LANE_BYTES + at, alongY);
  }
  for (let row = 0; row < readout.sparse.count; row++) {
    const share = f64x2.splat(perRow == 0 ? 0 : floatAt(perRow, row));
    for (let at: usize = 0; at < LANE_BYTES; at += 16) {
      let left = f64x2.mul(share, v128.load(along + at));
      let right = f64x2.mul(share, v128.load(along + LANE_BYTES + at));
      for (let e = intAt(starts, row); e < intAt(starts, row + 1); e++) {
        const value = f64x2.splat(floatAt(values, e));
        const offset = intAt(columns, e) * LANE_BYTES + at;
        left = f64x2.add(left, f64x2.mul(value, v128.load(x + offset)));
        right = f64x2.add(right, f64x2.mul(value, v128.load(y + offset)));
      }
      total = f64x2.add(total, f64x2.mul(left, right));
    }
  }
  setFloat(sums, count, floatAt(sums, count) + laneSum(total));
}

/**
 * The part of Σ_t F_t B Bᵀ F_tᵀ that every `tasks`-th batch of B's columns gives, as `addEntries`
 * reads it, followed by ‖W‖². With no shifts it is (p I − A)⁻¹ B Bᵀ for the first record instead.
 * `source` and `readout` are Bᵀ and C. Scratch: 80 · size + 32 numbers.
 */
export function gramianSlice(
  task: i32,
  scratch: usize,
  records: ShiftedFactor,
  shifts: i32,
  size: i32,
  n: i32,
  tasks: i32,
  source: RowsPlusRankOne,
  readout: RowsPlusRankOne,
  pairs: usize,
  count: i32,
  results: usize,
): void {
  const sums = results + <usize>task * (count + 2) * 8;
  const w = scratch;
  const x = w + size * LANE_BYTES;
  const z = x + 2 * size * LANE_BYTES;
  const along = z + 2 * size * LANE_BYTES;
  const width = source.sparse.count;
  const starts = source.sparse.starts;
  for (let first = 16 * task; first < width; first += 16 * tasks) {
    memory.fill(w, 0, n * LANE_BYTES);
    for (let lane = 0; lane < min(16, width - first); lane++) {
      for (let e = intAt(starts, first + lane); e < intAt(starts, first + lane + 1); e++) {
        const row = intAt(source.sparse.columns, e);
        setFloat(w + row * LANE_BYTES, lane, floatAt(source.sparse.values, e));
      }
      for (let row = 0; row < source.rightLength; row++) {
        const share = floatAt(source.left, first + lane);
        const lanes = w + row * LANE_BYTES;
        setFloat(lanes, lane, floatAt(lanes, lane) + share * floatAt(source.right, row));
      }
    }
    if (shifts == 0) {
      solveLanes(records, size, n, w, x);
      addEntries(sums, x, w, pairs, count, readout, along);
      continue;
    }
    for (let shift = 0; shift < shifts; shift++) {
      const added = applyShift(recordAt(records, shift), size, n, w, x, z);
      for (let k = 0; k < added; k++) {
        const term = z + k * n * LANE_BYTES;
        addEntries(sums, term, term, pairs, count, readout, along);
      }
    }
    setFloat(sums, count + 1, floatAt(sums, count + 1) + dot(w, w, n * 16));
  }
}
