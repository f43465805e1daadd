// Products of dense blocks of cells. Both operands are first *packed*: a row becomes three planes, which hold
// its real parts x, its imaginary parts y, and their sums. Three real products then do the work of four:
//
//   Re (a b) = x x′ − y y′        Im (a b) = (x + y)(x′ + y′) − x x′ − y y′
import { imaginary, real, setCell } from "./resolvent-layout";

/** The most cells in a packed row. */
export const DEPTH = 64;
const PLANE: usize = 1024;
/** One cache line more than the planes, so that rows do not compete for one set of the cache. */
export const ROW: usize = 3136;
/** A tile holds the three real products of four rows with two. */
export const TILE_BYTES: usize = 384;

/** Writes a cell to a packed row. Successive cells lie 16 bytes apart. */
export function pack<T>(target: usize, re: v128, im: v128): void {
  v128.store(target, re);
  v128.store(target, im, PLANE);
  v128.store(target, v128.add<T>(re, im), 2 * PLANE);
}

/** Clears packed rows from `count` up to a multiple of four. Leftover bits might be subnormal, and slow. */
export function padRows(rows: usize, count: i32, depth: i32): void {
  const zero = f64x2.splat(0);
  for (let row = count; row & 3; row++) {
    for (let k = 0; k < depth; k++) pack<f64>(rows + row * ROW + k * 16, zero, zero);
  }
}

/**
 * The tile of the four packed rows at `left` and the two at `right`. Eight sums, six operands and a product
 * fill the fifteen SIMD registers that V8 hands out on x64.
 */
export function multiplyTile<T>(tile: usize, left: usize, right: usize, depth: i32): void {
  for (let plane: usize = 0; plane < 3 * PLANE; plane += PLANE, tile += 128) {
    let s00 = f64x2.splat(0);
    let s01 = s00,
      s10 = s00,
      s11 = s00,
      s20 = s00,
      s21 = s00,
      s30 = s00,
      s31 = s00;
    let a = left + plane;
    let b = right + plane;
    const end = a + <usize>depth * 16;
    do {
      const x = v128.load(b);
      const y = v128.load(b, ROW);
      let z = v128.load(a);
      s00 = v128.add<T>(s00, v128.mul<T>(z, x));
      s01 = v128.add<T>(s01, v128.mul<T>(z, y));
      z = v128.load(a, ROW);
      s10 = v128.add<T>(s10, v128.mul<T>(z, x));
      s11 = v128.add<T>(s11, v128.mul<T>(z, y));
      z = v128.load(a, 2 * ROW);
      s20 = v128.add<T>(s20, v128.mul<T>(z, x));
      s21 = v128.add<T>(s21, v128.mul<T>(z, y));
      z = v128.load(a, 3 * ROW);
      s30 = v128.add<T>(s30, v128.mul<T>(z, x));
      s31 = v128.add<T>(s31, v128.mul<T>(z, y));
      a += 16;
      b += 16;
    } while (a != end);
    v128.store(tile, s00);
    v128.store(tile, s10, 16);
    v128.store(tile, s20, 32);
    v128.store(tile, s30, 48);
    v128.store(tile, s01, 64);
    v128.store(tile, s11, 80);
    v128.store(tile, s21, 96);
    v128.store(tile, s31, 112);
  }
}

/** Takes a tile's product of left row i and right row j from a cell. */
export function subtractFromCell<T>(cell: usize, tile: usize, i: i32, j: i32): void {
  const at = tile + 16 * i + 64 * j;
  const reals = v128.load(at);
  const imaginaries = v128.load(at, 128);
  const mixed = v128.sub<T>(v128.load(at, 256), v128.add<T>(reals, imaginaries));
  setCell(
    cell,
    v128.sub<T>(real(cell), v128.sub<T>(reals, imaginaries)),
    v128.sub<T>(imaginary(cell), mixed),
  );
}
