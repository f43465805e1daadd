// Complex LU factors of s I − A on a fixed symmetric pattern, without pivoting.
//
// A factor holds complex numbers in five parts:
// U over its pivots, L, the pivots' reciprocals, and the V and Δ of `reduceForm`.
// Row j of U, column j of L and row j of V have their entries in the same places.
import { floatAt, intAt } from "./vector";

@unmanaged
export class ComplexPattern {
  size: i32;
  /** The shift applies to this many of the first unknowns. */
  shifted: i32;
  /** The entries of U above its diagonal, by rows. */
  starts: usize;
  columns: usize;
  /** For each unknown, the earlier rows that have an entry in its column, and where those entries are. */
  earlierStarts: usize;
  earlierRows: usize;
  earlierEntries: usize;
  /** −A on the diagonal, at the entries, and at their mirror images. */
  diagonal: usize;
  upper: usize;
  lower: usize;
}

/** Where each part of a factor begins. U is first. */
export function lowerOf(pattern: ComplexPattern, factor: usize): usize {
  return factor + <usize>intAt(pattern.starts, pattern.size) * 16;
}

export function reciprocalsOf(pattern: ComplexPattern, factor: usize): usize {
  return lowerOf(pattern, lowerOf(pattern, factor));
}

export function formRowsOf(pattern: ComplexPattern, factor: usize): usize {
  return reciprocalsOf(pattern, factor) + pattern.size * 16;
}

export function formDiagonalOf(pattern: ComplexPattern, factor: usize): usize {
  return lowerOf(pattern, formRowsOf(pattern, factor));
}

/** a · b, for a = (x, y) given as `real` = (x, x) and `cross` = (−y, y). */
function times(real: v128, cross: v128, b: v128): v128 {
  return f64x2.add(f64x2.mul(real, b), f64x2.mul(cross, f64x2.shuffle(b, b, 1, 0)));
}

function crossOf(imaginary: f64): v128 {
  return f64x2(-imaginary, imaginary);
}

/** Factors for the shift numbered `task`, in Crout's order. Scratch: 4 · size numbers. */
export function factorComplex(
  task: i32,
  scratch: usize,
  pattern: ComplexPattern,
  shifts: usize,
  factors: usize,
  factorBytes: usize,
): void {
  const size = pattern.size;
  const starts = pattern.starts;
  const columns = pattern.columns;
  const earlierStarts = pattern.earlierStarts;
  const earlierRows = pattern.earlierRows;
  const earlierEntries = pattern.earlierEntries;
  const givenUpper = pattern.upper;
  const givenLower = pattern.lower;
  const upper = factors + task * factorBytes;
  const lower = lowerOf(pattern, upper);
  const reciprocals = reciprocalsOf(pattern, upper);
  for (let j = 0; j < size; j++) {
    const first = intAt(starts, j);
    const end = intAt(starts, j + 1);
    for (let e = first; e < end; e++) {
      const slot = scratch + intAt(columns, e) * 32;
      v128.store(slot, v128.load64_zero(givenUpper + e * 8));
      v128.store(slot, v128.load64_zero(givenLower + e * 8), 16);
    }
    let pivot = v128.load64_zero(pattern.diagonal + j * 8);
    if (j < pattern.shifted) pivot = f64x2.add(pivot, v128.load(shifts + task * 16));
    for (let at = intAt(earlierStarts, j), stop = intAt(earlierStarts, j + 1); at < stop; at++) {
      const own = intAt(earlierEntries, at);
      const last = intAt(starts, intAt(earlierRows, at) + 1);
      const lReal = v128.load64_splat(lower + own * 16);
      const lCross = crossOf(floatAt(lower, 2 * own + 1));
      const uReal = v128.load64_splat(upper + own * 16);
      const uCross = crossOf(floatAt(upper, 2 * own + 1));
      pivot = f64x2.sub(pivot, times(lReal, lCross, v128.load(upper + own * 16)));
      for (let e = own + 1; e < last; e++) {
        const slot = scratch + intAt(columns, e) * 32;
        const inRow = times(lReal, lCross, v128.load(upper + e * 16));
        const inColumn = times(uReal, uCross, v128.load(lower + e * 16));
        v128.store(slot, f64x2.sub(v128.load(slot), inRow));
        v128.store(slot, f64x2.sub(v128.load(slot, 16), inColumn), 16);
      }
    }
    const x = f64x2.extract_lane(pivot, 0);
    const y = f64x2.extract_lane(pivot, 1);
    const scale = 1 / (x * x + y * y);
    v128.store(reciprocals + j * 16, f64x2(x * scale, -y * scale));
    const real = f64x2.splat(x * scale);
    const cross = crossOf(-y * scale);
    for (let e = first; e < end; e++) {
      const slot = scratch + intAt(columns, e) * 32;
      v128.store(upper + e * 16, times(real, cross, v128.load(slot)));
      v128.store(lower + e * 16, v128.load(slot, 16));
    }
  }
}

/**
 * Rewrites the form xᴴ X x for x = U⁻¹ y as Σ_j Δ_j |y_j|² + 2 Re (conj y_j · V_j x), which needs only the
 * rows j where y is not zero. The real symmetric X has `diagonal`, and `entries` in the places of U.
 * Putting in x_j = y_j − u x gives Δ_j = X_jj and V_j = X_j − Δ_j u, and takes uᴴ V + Vᴴ u + Δ uᴴ u from the
 * rest of X. Scratch: 2 · size numbers.
 */
export function reduceForm(
  task: i32,
  scratch: usize,
  pattern: ComplexPattern,
  diagonal: usize,
  entries: usize,
  factors: usize,
  factorBytes: usize,
): void {
  const starts = pattern.starts;
  const columns = pattern.columns;
  const earlierStarts = pattern.earlierStarts;
  const upper = factors + task * factorBytes;
  const rows = formRowsOf(pattern, upper);
  const deltas = formDiagonalOf(pattern, upper);
  for (let j = 0, size = pattern.size; j < size; j++) {
    const first = intAt(starts, j);
    const end = intAt(starts, j + 1);
    for (let e = first; e < end; e++) {
      v128.store(scratch + intAt(columns, e) * 16, v128.load64_zero(entries + e * 8));
    }
    let delta = floatAt(diagonal, j);
    for (let at = intAt(earlierStarts, j), stop = intAt(earlierStarts, j + 1); at < stop; at++) {
      const own = intAt(pattern.earlierEntries, at);
      const k = intAt(pattern.earlierRows, at);
      // u and w = V + Δ u of row k, in column j. Their conjugates multiply the rest of that row.
      const ux = floatAt(upper, 2 * own);
      const uy = floatAt(upper, 2 * own + 1);
      const wx = floatAt(rows, 2 * own) + floatAt(deltas, k) * ux;
      const wy = floatAt(rows, 2 * own + 1) + floatAt(deltas, k) * uy;
      delta -= ux * (wx + floatAt(rows, 2 * own)) + uy * (wy + floatAt(rows, 2 * own + 1));
      const uReal = f64x2.splat(ux);
      const uCross = crossOf(-uy);
      const wReal = f64x2.splat(wx);
      const wCross = crossOf(-wy);
      for (let e = own + 1, last = intAt(starts, k + 1); e < last; e++) {
        const slot = scratch + intAt(columns, e) * 16;
        const lost = f64x2.add(
          times(uReal, uCross, v128.load(rows + e * 16)),
          times(wReal, wCross, v128.load(upper + e * 16)),
        );
        v128.store(slot, f64x2.sub(v128.load(slot), lost));
      }
    }
    store<f64>(deltas + j * 8, delta);
    for (let e = first; e < end; e++) {
      const along = f64x2.mul(f64x2.splat(delta), v128.load(upper + e * 16));
      v128.store(rows + e * 16, f64x2.sub(v128.load(scratch + intAt(columns, e) * 16), along));
    }
  }
}
