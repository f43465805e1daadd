// What a panel does to the rows below it. A sweep treats the pairs (a, b) of each column's rows, with a ≥ b.
// In a panel, the columns themselves treat only the pairs whose b is a column of their own *strip* of a few.
// The strip then treats those whose b lies in the rest of the panel, and the panel all others.
//
// Here `first` and `end` bound the columns of a strip or panel, and rows are counted from `end` on.
// The pairs with b < `limit` are treated.
import {
  CELL,
  columnAt,
  countBelow,
  imaginary,
  pairsOf,
  Pattern,
  real,
  slotOf,
} from "./resolvent-layout";
import {
  DEPTH,
  multiplyTile,
  pack,
  padRows,
  ROW,
  subtractFromCell,
  TILE_BYTES,
} from "./resolvent-tiles";

export const STRIP = 8;
/** This many packed rows stay in the second-level cache. */
const BLOCK = 32;

/** The scratch for a tile and two packed operands. */
export function packingBytes(pattern: Pattern): usize {
  return TILE_BYTES + 2 * operandBytes(pattern);
}

function operandBytes(pattern: Pattern): usize {
  return <usize>(pattern.longest + 4) * ROW;
}

export function leftOperand(packing: usize): usize {
  return packing + TILE_BYTES;
}

export function rightOperand(pattern: Pattern, packing: usize): usize {
  return packing + TILE_BYTES + operandBytes(pattern);
}

/** Where the rows from `end` on begin in column j, among the cells of all entries and among the slots. */
export function entriesBelow(pattern: Pattern, j: i32, end: i32): usize {
  return columnAt(pattern, j) + (end - j) * CELL;
}

export function slotsBelow(pattern: Pattern, j: i32, end: i32): usize {
  return slotOf(pattern, j) + (end - j) * CELL;
}

/** Clears the slots of a panel's columns, which lie side by side. */
export function clearPanel(pattern: Pattern, slots: usize, first: i32, end: i32): void {
  const from = slotOf(pattern, end - 1);
  const to = slotOf(pattern, first) + (countBelow(pattern, first) + 1) * CELL;
  memory.fill(slots + from, 0, to - from);
}

/** Packs `count` cells, or their conjugates, as the k-th of successive rows. */
export function packColumn<T>(
  rows: usize,
  k: i32,
  cells: usize,
  count: i32,
  conjugate: bool,
): void {
  const sign = v128.splat<T>(conjugate ? -1 : 1);
  for (let target = rows + 16 * k; count > 0; count--, target += ROW, cells += CELL) {
    pack<T>(target, real(cells), v128.mul<T>(sign, imaginary(cells)));
  }
}

/** The place in a pair table of (0, b), if there were one: (a, b) lies a places further on. */
function pairColumn(pairs: usize, count: i32, b: i32): usize {
  return pairs + 4 * (b * count - ((b * (b + 1)) >> 1));
}

/** Takes the product of row a of the left operand and row b of the right one from each pair's slot. */
export function subtractFromPairs<T>(
  pattern: Pattern,
  slots: usize,
  end: i32,
  limit: i32,
  depth: i32,
  packing: usize,
): void {
  const count = countBelow(pattern, end - 1);
  const pairs = pairsOf(pattern, end - 1);
  const left = leftOperand(packing);
  const right = rightOperand(pattern, packing);
  padRows(left, count, depth);
  padRows(right, limit, depth);
  for (let block = 0; block < limit; block += BLOCK) {
    for (let top = block; top < count; top += 4) {
      const bottom = min(top + 4, count);
      const stop = min(min(block + BLOCK, limit), bottom);
      for (let b = block; b < stop; b += 2) {
        multiplyTile<T>(packing, left + top * ROW, right + b * ROW, depth);
        for (let j = 0; j < 2 && b + j < stop; j++) {
          const column = pairColumn(pairs, count, b + j);
          for (let a = max(top, b + j); a < bottom; a++) {
            subtractFromCell<T>(slots + load<u32>(column + 4 * a), packing, a - top, j);
          }
        }
      }
    }
  }
}

/** Packs S_ab for b from `from` up to `to`. Above the diagonal, imaginary parts are multiplied by `sign`. */
function packRow<T>(
  target: usize,
  lower: usize,
  upper: usize,
  sign: v128,
  pairs: usize,
  count: i32,
  a: i32,
  from: i32,
  to: i32,
): void {
  let b = from;
  let place = pairColumn(pairs, count, b) + 4 * a;
  for (const stop = min(to, a + 1); b < stop; b++, place += 4 * (count - b), target += 16) {
    const cell = lower + load<u32>(place);
    pack<T>(target, real(cell), imaginary(cell));
  }
  place = pairColumn(pairs, count, a) + 4 * b;
  for (; b < to; b++, place += 4, target += 16) {
    const cell = upper + load<u32>(place);
    pack<T>(target, real(cell), v128.mul<T>(sign, imaginary(cell)));
  }
}

/**
 * Takes factor · S x_j from the slot of each column j in `target`. S has its triangles in the slots `lower`
 * and `upper`, and x has a cell for each entry. If S is `hermitian`, the conjugates of `upper` and x are taken.
 */
export function subtractFromColumns<T>(
  pattern: Pattern,
  target: usize,
  factor: T,
  lower: usize,
  upper: usize,
  x: usize,
  hermitian: bool,
  first: i32,
  end: i32,
  limit: i32,
  packing: usize,
): void {
  const count = countBelow(pattern, end - 1);
  const pairs = pairsOf(pattern, end - 1);
  const left = leftOperand(packing);
  const right = rightOperand(pattern, packing);
  const sign = v128.splat<T>(hermitian ? -1 : 1);
  const realFactor = v128.splat<T>(factor);
  const imaginaryFactor = v128.mul<T>(sign, realFactor);
  let from = 0;
  while (from < count && limit > 0) {
    const to = min(from + DEPTH, from < limit ? limit : count);
    for (let j = first; j < end; j++) {
      let cell = x + entriesBelow(pattern, j, end) + from * CELL;
      for (let k = 0; k < to - from; k++, cell += CELL) {
        const re = v128.mul<T>(realFactor, real(cell));
        pack<T>(
          right + (j - first) * ROW + 16 * k,
          re,
          v128.mul<T>(imaginaryFactor, imaginary(cell)),
        );
      }
    }
    if ((end - first) & 1) padRows(right, end - first, to - from);
    const rows = from < limit ? count : limit;
    for (let top = 0; top < rows; top += 4) {
      const height = min(4, rows - top);
      for (let i = 0; i < height; i++) {
        packRow<T>(left + i * ROW, lower, upper, sign, pairs, count, top + i, from, to);
      }
      padRows(left, height, to - from);
      for (let j = first; j < end; j += 2) {
        multiplyTile<T>(packing, left, right + (j - first) * ROW, to - from);
        for (let side = 0; side < 2 && j + side < end; side++) {
          const cells = target + slotsBelow(pattern, j + side, end) + top * CELL;
          for (let i = 0; i < height; i++) subtractFromCell<T>(cells + i * CELL, packing, i, side);
        }
      }
    }
    from = to;
  }
}
