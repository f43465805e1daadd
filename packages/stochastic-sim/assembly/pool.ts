// A pool is several batches of paths that advance in step. The program has rows for one batch, so
// the batches wait in a store and are copied in and out. The first batch is never mixed.
import { GOLDEN, scramble } from "./random";
import { LANES, ROW } from "./rows";

/** The rows that belong to one batch: their address, and their length in bytes. */
let batchStart: usize = 0;
let batchBytes: usize = 0;
let storeStart: usize = 0;
let batchCount: usize = 0;

/** The state of the SplitMix64 generator that gives the signs for mixing. */
let signCounter: u64 = 0;

/** Says where a batch's rows are, and where `count` copies of them are kept. */
export function layOutPool(start: usize, bytes: usize, store: usize, count: usize): void {
  batchStart = start;
  batchBytes = bytes;
  storeStart = store;
  batchCount = count;
}

export function seedSigns(seed: f64, pool: f64): void {
  signCounter = scramble(scramble(<u64>(<i64>seed)) + <u64>pool);
}

export function batchesInPool(): usize {
  return batchCount;
}

/** Where the store keeps the given row of a batch. */
export function stored(batch: usize, row: usize): usize {
  return storeStart + batch * batchBytes + (row - batchStart);
}

export function loadBatch(batch: usize): void {
  memory.copy(batchStart, stored(batch, batchStart), batchBytes);
}

export function saveBatch(batch: usize): void {
  memory.copy(stored(batch, batchStart), batchStart, batchBytes);
}

/** (u, v) becomes (u + v, u − v). */
function mixPair(pair: v128): v128 {
  const swapped = v128.shuffle<f64>(pair, pair, 1, 0);
  return f64x2.add(swapped, f64x2.mul(pair, f64x2(1, -1)));
}

/** `scale` twice, with the signs that the two lowest bits give. */
function withSigns(bits: u64, scale: f64): v128 {
  return v128.or(i64x2(bits << 63, (bits >> 1) << 63), f64x2.splat(scale));
}

/** Multiplies each lane by `scale` and a random sign, then applies the Hadamard matrix of order 8. */
function mixLanes(row: usize, bytes: usize, scale: f64): void {
  signCounter += GOLDEN;
  const bits = scramble(signCounter);
  const factorA = withSigns(bits, scale);
  const factorB = withSigns(bits >> 2, scale);
  const factorC = withSigns(bits >> 4, scale);
  const factorD = withSigns(bits >> 6, scale);
  for (const end = row + bytes; row < end; row += ROW) {
    const a = mixPair(f64x2.mul(factorA, v128.load(row)));
    const b = mixPair(f64x2.mul(factorB, v128.load(row, 16)));
    const c = mixPair(f64x2.mul(factorC, v128.load(row, 32)));
    const d = mixPair(f64x2.mul(factorD, v128.load(row, 48)));
    v128.store(row, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
    v128.store(row, f64x2.add(f64x2.sub(a, b), f64x2.sub(c, d)), 16);
    v128.store(row, f64x2.sub(f64x2.add(a, b), f64x2.add(c, d)), 32);
    v128.store(row, f64x2.sub(f64x2.sub(a, b), f64x2.sub(c, d)), 48);
  }
}

/** Replaces two runs of numbers by their sum and their difference. */
function mixBatches(first: usize, second: usize, bytes: usize): void {
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    const u = v128.load(first + offset);
    const v = v128.load(second + offset);
    v128.store(first + offset, f64x2.add(u, v));
    v128.store(second + offset, f64x2.sub(u, v));
  }
}

/**
 * Mixes `count` rows across the paths by an orthogonal matrix: a random sign for each path, then the
 * Walsh–Hadamard transform. The mixed batches must number a power of two.
 */
export function mixPool(row: usize, count: i32): void {
  const mixed = batchCount - 1;
  const bytes = <usize>count * ROW;
  const scale = 1 / Math.sqrt(<f64>(mixed * LANES));
  for (let batch: usize = 1; batch <= mixed; batch++) {
    mixLanes(stored(batch, row), bytes, scale);
  }
  for (let gap: usize = 1; gap < mixed; gap *= 2) {
    for (let index: usize = 0; index < mixed; index++) {
      if (index & gap) continue;
      mixBatches(stored(1 + index, row), stored(1 + index + gap, row), bytes);
    }
  }
}
