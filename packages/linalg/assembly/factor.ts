// The narrow pieces of the dense factorisations. The product does the rest of their work.
import { Rows } from "./records";
import { addScaled, dot, floatAt, intAt, setFloat, setInt, setScaled } from "./vector";

export function swapRows(first: usize, second: usize, count: i32): void {
  for (let j = 0; j < count; j++) {
    const kept = floatAt(first, j);
    setFloat(first, j, floatAt(second, j));
    setFloat(second, j, kept);
  }
}

/**
 * Eliminates columns `first` to `end` with partial pivoting, exchanging whole rows and their places
 * in `order`. False at a pivot that is zero or not finite.
 */
export function luPanel(
  a: usize,
  step: usize,
  size: i32,
  first: i32,
  end: i32,
  order: usize,
): bool {
  let best = first;
  let largest = 0.0;
  for (let i = first; i < size; i++) {
    const magnitude = abs(floatAt(a + i * step, first));
    if (magnitude > largest) {
      largest = magnitude;
      best = i;
    }
  }
  for (let k = first; k < end; k++) {
    if (!(largest > 0 && isFinite(largest))) return false;
    const pivotRow = a + k * step;
    if (best != k) {
      swapRows(pivotRow, a + best * step, size);
      const kept = intAt(order, k);
      setInt(order, k, intAt(order, best));
      setInt(order, best, kept);
    }
    const pivot = floatAt(pivotRow, k);
    const next = <usize>(k + 1) * 8;
    largest = 0;
    // The search for the next pivot rides along, since each row visited is a cache miss.
    for (let i = k + 1; i < size; i++) {
      const row = a + i * step;
      const multiplier = floatAt(row, k) / pivot;
      setFloat(row, k, multiplier);
      addScaled(row + next, -multiplier, pivotRow + next, end - k - 1);
      const magnitude = abs(load<f64>(row + next));
      if (magnitude > largest) {
        largest = magnitude;
        best = i;
      }
    }
  }
  return true;
}

/** Overwrites the lower triangle with L, where A = L Lᵀ. False unless A is positive definite. */
export function choleskyPanel(a: usize, step: usize, size: i32): bool {
  for (let i = 0; i < size; i++) {
    const row = a + i * step;
    for (let j = 0; j < i; j++) {
      const above = a + j * step;
      setFloat(row, j, (floatAt(row, j) - dot(row, above, j)) / floatAt(above, j));
    }
    const pivot = floatAt(row, i) - dot(row, row, i);
    if (!(pivot > 0 && isFinite(pivot))) return false;
    setFloat(row, i, sqrt(pivot));
  }
  return true;
}

/** X ← T⁻¹ X for lower triangular T. Negative steps turn an upper triangle into a lower one. */
export function substitute(
  t: usize,
  tRowStep: isize,
  tColumnStep: isize,
  x: usize,
  xRowStep: isize,
  xColumnStep: isize,
  size: i32,
  columns: i32,
  unit: bool,
): void {
  for (let i = 0; i < size; i++) {
    const coefficients = t + i * tRowStep;
    const row = x + i * xRowStep;
    const scale = unit ? 1.0 : 1.0 / load<f64>(coefficients + i * tColumnStep);
    if (xColumnStep == 8) {
      for (let k = 0; k < i; k++) {
        addScaled(row, -load<f64>(coefficients + k * tColumnStep), x + k * xRowStep, columns);
      }
      if (!unit) setScaled(row, scale, row, columns);
      continue;
    }
    for (let j = 0; j < columns; j++) {
      let value = load<f64>(row + j * xColumnStep);
      for (let k = 0; k < i; k++) {
        value -=
          load<f64>(coefficients + k * tColumnStep) * load<f64>(x + k * xRowStep + j * xColumnStep);
      }
      store<f64>(row + j * xColumnStep, value * scale);
    }
  }
}

/** `height` rows of I − K D, for dense K and sparse D given column by column. */
export function identityLessProduct(
  task: i32,
  _scratch: usize,
  target: usize,
  k: usize,
  size: i32,
  byColumn: Rows,
  height: i32,
): void {
  const starts = byColumn.starts;
  const rows = byColumn.columns;
  const values = byColumn.values;
  for (let i = task * height; i < min(size, (task + 1) * height); i++) {
    const offset = <usize>i * size * 8;
    for (let j = 0; j < size; j++) {
      let sum = i == j ? 1.0 : 0.0;
      for (let e = intAt(starts, j); e < intAt(starts, j + 1); e++) {
        sum -= floatAt(k + offset, intAt(rows, e)) * floatAt(values, e);
      }
      setFloat(target + offset, j, sum);
    }
  }
}
