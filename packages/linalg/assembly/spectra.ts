// Selected entries of G, G X Gᴴ, Gᴴ Y G and G X Gᴴ Y G, where G = (M + s I)⁻¹. They are blocks of the inverse of
//
//   ⎡ M + s    −X       0   ⎤                            ⎡ p  x  t ⎤
//   ⎢   0   (M + s)ᴴ   −Y   ⎥,  whose entries are cells  ⎢ 0  q  y ⎥
//   ⎣   0      0      M + s ⎦                            ⎣ 0  0  p ⎦
//
// if the three copies of each unknown are kept together. So one LU factorisation without pivoting and
// Takahashi's recurrence, on cells in place of numbers, give all four on the pattern of the factors.
// A complex number is a vector of real parts and one of imaginary parts, with a lane for each of two shifts.
import { floatAt, intAt } from "./vector";

const P: usize = 0;
const Q: usize = 32;
const X: usize = 64;
const Y: usize = 96;
const T: usize = 128;
const CELL: usize = 160;
/** An entry of the pattern has the cell below the diagonal, or on it, and then its mirror image. */
const ENTRY: usize = 320;

function realPart(ar: v128, ai: v128, br: v128, bi: v128): v128 {
  return f64x2.sub(f64x2.mul(ar, br), f64x2.mul(ai, bi));
}

function imaginaryPart(ar: v128, ai: v128, br: v128, bi: v128): v128 {
  return f64x2.add(f64x2.mul(ar, bi), f64x2.mul(ai, br));
}

function add(to: usize, value: v128): void {
  v128.store(to, f64x2.add(v128.load(to), value));
}

/** to += a · b, for complex numbers. */
function addComplexProduct(to: usize, a: usize, b: usize): void {
  add(to, realPart(v128.load(a), v128.load(a, 16), v128.load(b), v128.load(b, 16)));
  add(to + 16, imaginaryPart(v128.load(a), v128.load(a, 16), v128.load(b), v128.load(b, 16)));
}

/** to += a · b, for cells. */
export function addCellProduct(to: usize, a: usize, b: usize): void {
  const pr = v128.load(b, 0);
  const pi = v128.load(b, 16);
  const qr = v128.load(b, 32);
  const qi = v128.load(b, 48);
  const yr = v128.load(b, 96);
  const yi = v128.load(b, 112);

  let ar = v128.load(a, 0);
  let ai = v128.load(a, 16);
  add(to + P, realPart(ar, ai, pr, pi));
  add(to + P + 16, imaginaryPart(ar, ai, pr, pi));
  let xr = realPart(ar, ai, v128.load(b, 64), v128.load(b, 80));
  let xi = imaginaryPart(ar, ai, v128.load(b, 64), v128.load(b, 80));
  let tr = realPart(ar, ai, v128.load(b, 128), v128.load(b, 144));
  let ti = imaginaryPart(ar, ai, v128.load(b, 128), v128.load(b, 144));

  ar = v128.load(a, 64);
  ai = v128.load(a, 80);
  add(to + X, f64x2.add(xr, realPart(ar, ai, qr, qi)));
  add(to + X + 16, f64x2.add(xi, imaginaryPart(ar, ai, qr, qi)));
  tr = f64x2.add(tr, realPart(ar, ai, yr, yi));
  ti = f64x2.add(ti, imaginaryPart(ar, ai, yr, yi));

  ar = v128.load(a, 128);
  ai = v128.load(a, 144);
  add(to + T, f64x2.add(tr, realPart(ar, ai, pr, pi)));
  add(to + T + 16, f64x2.add(ti, imaginaryPart(ar, ai, pr, pi)));

  ar = v128.load(a, 32);
  ai = v128.load(a, 48);
  add(to + Q, realPart(ar, ai, qr, qi));
  add(to + Q + 16, imaginaryPart(ar, ai, qr, qi));
  xr = realPart(ar, ai, yr, yi);
  xi = imaginaryPart(ar, ai, yr, yi);

  ar = v128.load(a, 96);
  ai = v128.load(a, 112);
  add(to + Y, f64x2.add(xr, realPart(ar, ai, pr, pi)));
  add(to + Y + 16, f64x2.add(xi, imaginaryPart(ar, ai, pr, pi)));
}

function clear(from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(from + at, f64x2.splat(0));
}

/** Sets tiny numbers to 0, since their products would be slow subnormals. */
function flush(from: usize, bytes: usize): void {
  for (let at = from; at < from + bytes; at += 16) {
    const value = v128.load(at);
    v128.store(at, v128.andnot(value, f64x2.lt(f64x2.abs(value), f64x2.splat(1e-130))));
  }
}

/** Moves cells and leaves zeros. */
function move(to: usize, from: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, v128.load(from + at));
    v128.store(from + at, f64x2.splat(0));
  }
}

function setNegatedReciprocal(to: usize, from: usize): void {
  const real = v128.load(from);
  const imaginary = v128.load(from, 16);
  const square = f64x2.add(f64x2.mul(real, real), f64x2.mul(imaginary, imaginary));
  v128.store(to, f64x2.neg(f64x2.div(real, square)));
  v128.store(to, f64x2.div(imaginary, square), 16);
}

/** Replaces a cell by minus its inverse. `spare` has room for two cells. */
function invertAndNegate(cell: usize, spare: usize): void {
  const half = spare + CELL;
  move(spare, cell, CELL);
  clear(half, CELL);
  setNegatedReciprocal(cell + P, spare + P);
  setNegatedReciprocal(cell + Q, spare + Q);
  addComplexProduct(half + X, spare + X, cell + Q);
  addComplexProduct(cell + X, cell + P, half + X);
  addComplexProduct(half + Y, spare + Y, cell + P);
  addComplexProduct(cell + Y, cell + Q, half + Y);
  addComplexProduct(half + T, spare + X, cell + Y);
  addComplexProduct(half + T, spare + T, cell + P);
  addComplexProduct(cell + T, cell + P, half + T);
}

/** `given` has four numbers for each entry: M there, M at its mirror image, X and Y. */
export function fillCells(cells: usize, given: usize, first: i32, end: i32): void {
  for (let e = first; e < end; e++) {
    const entry = cells + e * ENTRY;
    clear(entry, ENTRY);
    for (let side = 0; side < 2; side++) {
      const cell = entry + side * CELL;
      v128.store(cell + P, f64x2.splat(floatAt(given, 4 * e + side)));
      v128.store(cell + Q, f64x2.splat(floatAt(given, 4 * e + 1 - side)));
      v128.store(cell + X, f64x2.splat(-floatAt(given, 4 * e + 2)));
      v128.store(cell + Y, f64x2.splat(-floatAt(given, 4 * e + 3)));
    }
  }
}

/** Leaves −1 / pivot on the diagonal, and the negated multipliers in the column and its mirror image. */
export function eliminateCells(
  cells: usize,
  spare: usize,
  starts: usize,
  rows: usize,
  j: i32,
): void {
  const first = intAt(starts, j) + 1;
  const end = intAt(starts, j + 1);
  const pivot = cells + (first - 1) * ENTRY;
  invertAndNegate(pivot, spare);
  move(spare, cells + first * ENTRY, (end - first) * ENTRY);
  for (let a = first; a < end; a++) {
    addCellProduct(cells + a * ENTRY, spare + (a - first) * ENTRY, pivot);
    addCellProduct(cells + a * ENTRY + CELL, pivot, spare + (a - first) * ENTRY + CELL);
  }
  flush(spare, (end - first) * ENTRY);
  flush(cells + first * ENTRY, (end - first) * ENTRY);
  for (let b = first; b < end; b++) {
    const rightOfPivot = spare + (b - first) * ENTRY + CELL;
    let e = intAt(starts, intAt(rows, b));
    addCellProduct(cells + e * ENTRY, cells + b * ENTRY, rightOfPivot);
    for (let a = b + 1; a < end; a++) {
      while (intAt(rows, e) != intAt(rows, a)) e++;
      addCellProduct(cells + e * ENTRY, cells + a * ENTRY, rightOfPivot);
      addCellProduct(
        cells + e * ENTRY + CELL,
        cells + b * ENTRY,
        spare + (a - first) * ENTRY + CELL,
      );
    }
  }
}

/** Replaces column j of the factors by that of the inverse, which the later columns hold already. */
export function invertCells(cells: usize, spare: usize, starts: usize, rows: usize, j: i32): void {
  const first = intAt(starts, j) + 1;
  const end = intAt(starts, j + 1);
  const diagonal = cells + (first - 1) * ENTRY;
  move(spare, cells + first * ENTRY, (end - first) * ENTRY);
  for (let b = first; b < end; b++) {
    const resultB = cells + b * ENTRY;
    const factorB = spare + (b - first) * ENTRY;
    let e = intAt(starts, intAt(rows, b));
    addCellProduct(resultB, cells + e * ENTRY, factorB);
    addCellProduct(resultB + CELL, factorB + CELL, cells + e * ENTRY);
    for (let a = b + 1; a < end; a++) {
      while (intAt(rows, e) != intAt(rows, a)) e++;
      const below = cells + e * ENTRY;
      const resultA = cells + a * ENTRY;
      const factorA = spare + (a - first) * ENTRY;
      addCellProduct(resultA, below, factorB);
      addCellProduct(resultB + CELL, factorA + CELL, below);
      addCellProduct(resultB, below + CELL, factorA);
      addCellProduct(resultA + CELL, factorB + CELL, below + CELL);
    }
  }
  flush(cells + first * ENTRY, (end - first) * ENTRY);
  for (let at: usize = 0; at < CELL; at += 16) {
    v128.store(diagonal + at, f64x2.neg(v128.load(diagonal + at)));
  }
  for (let a = first; a < end; a++) {
    addCellProduct(diagonal, spare + (a - first) * ENTRY + CELL, cells + a * ENTRY);
  }
}

/** Writes Σ factor · (the complex number at `place`) over some terms, and then the sum of their sizes. */
export function readCells(
  to: usize,
  cells: usize,
  places: usize,
  factors: usize,
  first: i32,
  end: i32,
): void {
  clear(to, 48);
  for (let term = first; term < end; term++) {
    const from = cells + <usize>intAt(places, term) * 32;
    const factor = v128.load64_splat(factors + term * 8);
    const real = f64x2.mul(factor, v128.load(from));
    const imaginary = f64x2.mul(factor, v128.load(from, 16));
    add(to, real);
    add(to + 16, imaginary);
    add(to + 32, f64x2.add(f64x2.abs(real), f64x2.abs(imaginary)));
  }
}

/**
 * The readings at the two shifts numbered `task`. `shifted` is 1 for each column whose diagonal takes the
 * shift. Scratch: 40 numbers for each entry of the pattern, and for each entry of its longest column.
 */
export function selectedSpectra(
  task: i32,
  scratch: usize,
  size: i32,
  starts: usize,
  rows: usize,
  given: usize,
  shifted: usize,
  shifts: usize,
  readings: i32,
  termStarts: usize,
  places: usize,
  factors: usize,
  results: usize,
): void {
  const spare = scratch + intAt(starts, size) * ENTRY;
  const real = v128.load(shifts + task * 32);
  const imaginary = v128.load(shifts + task * 32, 16);
  for (let j = 0; j < size; j++) {
    fillCells(scratch, given, intAt(starts, j), intAt(starts, j + 1));
    if (!intAt(shifted, j)) continue;
    const diagonal = scratch + intAt(starts, j) * ENTRY;
    add(diagonal + P, real);
    add(diagonal + P + 16, imaginary);
    add(diagonal + Q, real);
    add(diagonal + Q + 16, f64x2.neg(imaginary));
  }
  for (let j = 0; j < size; j++) eliminateCells(scratch, spare, starts, rows, j);
  for (let j = size - 1; j >= 0; j--) invertCells(scratch, spare, starts, rows, j);
  for (let k = 0; k < readings; k++) {
    const to = results + <usize>(task * readings + k) * 48;
    readCells(to, scratch, places, factors, intAt(termStarts, k), intAt(termStarts, k + 1));
  }
}
