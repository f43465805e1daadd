// Normal deviates, four paths to a vector. Each path has its own xoshiro128++ stream (Blackman and
// Vigna, 2021), whose words pass through the Box–Muller transform in single precision.
import { LANES, ROW } from "./rows";

/* eslint-disable no-loss-of-precision -- AssemblyScript reads these as 64-bit integers. */
export const GOLDEN: u64 = 0x9e3779b97f4a7c15;

/** The output function of SplitMix64. */
export function scramble(z: u64): u64 {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/* eslint-enable no-loss-of-precision */

/** Starts the streams of paths `firstPath` onward. `streams` holds one row for each four lanes. */
export function seedStreams(streams: usize, seed: f64, firstPath: f64): void {
  const key = scramble(<u64>(<i64>seed) + GOLDEN);
  for (let lane: usize = 0; lane < LANES; lane++) {
    const counter = key + (<u64>firstPath + <u64>lane) * 2 * GOLDEN;
    const low = scramble(counter);
    const high = scramble(counter + GOLDEN);
    const at = streams + (lane >> 2) * ROW + (lane & 3) * 4;
    store<u32>(at, <u32>low);
    store<u32>(at, <u32>(low >> 32), 16);
    store<u32>(at, <u32>high, 32);
    store<u32>(at, <u32>(high >> 32), 48);
  }
}

/** A random word from a lane's stream, which leaves the stream as it is. */
export function peekWord(streams: usize, lane: usize): u32 {
  return load<u32>(streams + (lane >> 2) * ROW + (lane & 3) * 4);
}

function rotate(x: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
}

/** Puts one random word for each of four lanes into each of `count` rows. */
function drawWords(stream: usize, row: usize, count: i32): void {
  let s0 = v128.load(stream);
  let s1 = v128.load(stream, 16);
  let s2 = v128.load(stream, 32);
  let s3 = v128.load(stream, 48);
  for (; count > 0; count--, row += ROW) {
    v128.store(row, i32x4.add(rotate(i32x4.add(s0, s3), 7), s0));
    const shifted = i32x4.shl(s1, 9);
    s2 = v128.xor(s2, s0);
    s3 = v128.xor(s3, s1);
    s1 = v128.xor(s1, s2);
    s0 = v128.xor(s0, s3);
    s2 = v128.xor(s2, shifted);
    s3 = rotate(s3, 11);
  }
  v128.store(stream, s0);
  v128.store(stream, s1, 16);
  v128.store(stream, s2, 32);
  v128.store(stream, s3, 48);
}

/** c + x y. */
function horner(c: f32, x: v128, y: v128): v128 {
  return f32x4.add(f32x4.splat(c), f32x4.mul(x, y));
}

/** Replaces the words in every second row by √(−2 ln u), for u uniform in (0, 1]. */
function wordsToRadii(row: usize, pairs: i32): void {
  for (; pairs > 0; pairs--, row += 2 * ROW) {
    // 2³¹ u = 2ᵉ m with m within √2 of 1, and ln m = 2 artanh s for s = (m − 1) / (m + 1).
    const scaled = f32x4.convert_i32x4_s(v128.or(i32x4.shr_u(v128.load(row), 1), i32x4.splat(1)));
    const e = i32x4.shr_s(i32x4.sub(scaled, i32x4.splat(0x3f3504f3)), 23);
    const m = i32x4.sub(scaled, i32x4.shl(e, 23));
    const s = f32x4.div(f32x4.sub(m, f32x4.splat(1)), f32x4.add(m, f32x4.splat(1)));
    const s2 = f32x4.mul(s, s);
    const series = horner(4, s2, horner(4 / 3.0, s2, horner(4 / 5.0, s2, f32x4.splat(4 / 7.0))));
    const halvings = f32x4.convert_i32x4_s(i32x4.sub(i32x4.splat(31), e));
    const whole = f32x4.mul(halvings, f32x4.splat(<f32>(2 * Math.LN2)));
    v128.store(row, f32x4.sqrt(f32x4.sub(whole, f32x4.mul(s, series))));
  }
}

function storeWidened(at: usize, values: v128): void {
  v128.store(at, f64x2.promote_low_f32x4(values));
  v128.store(at, f64x2.promote_low_f32x4(v128.shuffle<f32>(values, values, 2, 3, 2, 3)), 16);
}

/** Turns each radius r and the word in the next row into r cos θ and r sin θ, for uniform θ. */
function radiiToNormals(row: usize, pairs: i32): void {
  for (; pairs > 0; pairs--, row += 2 * ROW) {
    // The word gives θ / 2 within π/4 of 0, where a short series serves, and the cosine's sign.
    const word = v128.load(row, ROW);
    const half = f32x4.mul(f32x4.convert_i32x4_s(word), f32x4.splat(<f32>(Math.PI / 2 ** 33)));
    const h2 = f32x4.mul(half, half);
    const tail = horner(1 / 120.0, h2, horner(-1 / 5040.0, h2, f32x4.splat(1 / 362880.0)));
    const sine = f32x4.mul(half, horner(1, h2, horner(-1 / 6.0, h2, tail)));
    const square = f32x4.mul(sine, sine);
    const cosine = f32x4.sqrt(f32x4.sub(f32x4.splat(1), square));
    const radius = v128.load(row);
    const twice = f32x4.add(radius, radius);
    const along = f32x4.sub(radius, f32x4.mul(twice, square));
    storeWidened(row, v128.xor(along, i32x4.shl(word, 31)));
    storeWidened(row + ROW, f32x4.mul(twice, f32x4.mul(sine, cosine)));
  }
}

/** Fills 2 · `pairs` rows with independent standard normal deviates. */
export function drawNormals(streams: usize, row: usize, pairs: i32): void {
  for (let group: usize = 0; group < LANES / 4; group++) {
    const start = row + group * 32;
    drawWords(streams + group * ROW, start, 2 * pairs);
    wordsToRadii(start, pairs);
    radiiToNormals(start, pairs);
  }
}
