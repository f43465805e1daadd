// A sparse stand-in for a dense matrix whose large entries are few, and a series that inverts it.
import { Rows } from "./records";
import { combine, LANE_BYTES } from "./sparse-lu";
import { floatAt, intAt, setFloat, setInt } from "./vector";

/**
 * Lists the entries of one row with |row[j]| · weights[j] > least, at most `width` of them, by
 * raising `least` whenever the list is full. Returns how many there are.
 */
export function largeInRow(
  columns: usize,
  row: usize,
  weights: usize,
  size: i32,
  least: f64,
  width: i32,
): i32 {
  let count = 0;
  for (let j = 0; j < size; j++) {
    if (!(abs(floatAt(row, j)) * floatAt(weights, j) > least)) continue;
    while (count == width) {
      least *= 1.5;
      count = 0;
      for (let e = 0; e < width; e++) {
        const kept = intAt(columns, e);
        if (abs(floatAt(row, kept)) * floatAt(weights, kept) > least)
          setInt(columns, count++, kept);
      }
    }
    setInt(columns, count++, j);
  }
  return count;
}

/** `largeInRow` for `height` rows of a square matrix, each against `threshold` / its own weight. */
export function largeEntries(
  task: i32,
  _scratch: usize,
  matrix: usize,
  size: i32,
  weights: usize,
  threshold: f64,
  width: i32,
  height: i32,
  counts: usize,
  columns: usize,
): void {
  for (let i = task * height; i < min(size, (task + 1) * height); i++) {
    const least = threshold / floatAt(weights, i);
    const row = matrix + <usize>i * size * 8;
    setInt(counts, i, largeInRow(columns + i * width * 4, row, weights, size, least, width));
  }
}

/** y = b − A x in all lanes, where a null b is zero. A names a column by the byte offset of its lanes. */
export function multiplyLanes(y: usize, b: usize, a: Rows, x: usize): void {
  const starts = a.starts;
  if (b == 0) memory.fill(y, 0, a.count * LANE_BYTES);
  for (let i = 0; i < a.count; i++) {
    const first = intAt(starts, i);
    const offsets = a.columns + first * 4;
    const values = a.values + first * 8;
    const source = (b == 0 ? y : b) + i * LANE_BYTES;
    combine(y + i * LANE_BYTES, source, x, values, offsets, intAt(starts, i + 1) - first, 1);
  }
}

/**
 * Replaces 16 of the `count` rows b of `vectors` by Σ_j (A B)ʲ b, for j up to `degree`.
 * Scratch: 48 · size numbers.
 */
export function productSeries(
  task: i32,
  scratch: usize,
  vectors: usize,
  count: i32,
  a: Rows,
  b: Rows,
  degree: i32,
): void {
  const size = a.count;
  const lanes = min(16, count - 16 * task);
  const first = vectors + <usize>task * 16 * size * 8;
  const sum = scratch + size * LANE_BYTES;
  const between = sum + size * LANE_BYTES;
  memory.fill(scratch, 0, size * LANE_BYTES);
  for (let i = 0; i < size; i++) {
    for (let lane = 0; lane < lanes; lane++) {
      setFloat(scratch, 16 * i + lane, floatAt(first, lane * size + i));
    }
  }
  for (let j = 0; j < degree; j++) {
    multiplyLanes(between, 0, b, j == 0 ? scratch : sum);
    multiplyLanes(sum, scratch, a, between);
  }
  for (let i = 0; i < size; i++) {
    for (let lane = 0; lane < lanes; lane++) {
      setFloat(first, lane * size + i, floatAt(sum, 16 * i + lane));
    }
  }
}
