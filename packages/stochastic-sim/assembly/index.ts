// Runs the programs that src/kernel/program.ts writes, which describes their encoding.
import {
  batchesInPool,
  layOutPool,
  loadBatch,
  mixPool,
  saveBatch,
  seedSigns,
  stored,
} from "./pool";
import { drawNormals, peekWord, seedStreams } from "./random";
import { LANES, ROW } from "./rows";

export { seedStreams };

const END = 0;
const ASSIGN = 1;
const DRAW = 2;
const MAXIMUM = 3;
const REPEAT = 4;
const PRODUCTS = 5;
const TOTAL = 6;
const CHOOSE = 7;
const EACH = 8;
const MIX = 9;

/** The mixed paths take their streams from this number on, past any path that can be replayed. */
const FIRST_MIXED_PATH: f64 = 1e15;

/** Runs one assignment, and returns the address of the next instruction. */
function assign(at: usize): usize {
  const target = load<usize>(at, 4);
  const linearEnd = at + 16 + load<usize>(at, 8) * 16;
  const end = linearEnd + load<usize>(at, 12) * 16;
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (at += 16; at < linearEnd; at += 16) {
    const x = load<usize>(at);
    const weight = v128.load64_splat(at, 8);
    a = f64x2.add(a, f64x2.mul(weight, v128.load(x)));
    b = f64x2.add(b, f64x2.mul(weight, v128.load(x, 16)));
    c = f64x2.add(c, f64x2.mul(weight, v128.load(x, 32)));
    d = f64x2.add(d, f64x2.mul(weight, v128.load(x, 48)));
  }
  for (; at < end; at += 16) {
    const x = load<usize>(at);
    const y = load<usize>(at, 4);
    const weight = v128.load64_splat(at, 8);
    a = f64x2.add(a, f64x2.mul(f64x2.mul(weight, v128.load(x)), v128.load(y)));
    b = f64x2.add(b, f64x2.mul(f64x2.mul(weight, v128.load(x, 16)), v128.load(y, 16)));
    c = f64x2.add(c, f64x2.mul(f64x2.mul(weight, v128.load(x, 32)), v128.load(y, 32)));
    d = f64x2.add(d, f64x2.mul(f64x2.mul(weight, v128.load(x, 48)), v128.load(y, 48)));
  }
  v128.store(target, a);
  v128.store(target, b, 16);
  v128.store(target, c, 32);
  v128.store(target, d, 48);
  return end;
}

function maximum(target: usize, source: usize): void {
  for (let offset: usize = 0; offset < ROW; offset += 16) {
    v128.store(target + offset, f64x2.max(v128.load(target + offset), v128.load(source + offset)));
  }
}

function addLanes(target: usize, row: usize): void {
  let sum = load<f64>(target);
  for (let offset: usize = 0; offset < ROW; offset += 8) sum += load<f64>(row + offset);
  store<f64>(target, sum);
}

/** Adds the product of row `left` with each of `count` rows from there on, summed over the lanes. */
function addProducts(target: usize, left: usize, count: i32): void {
  for (let right = left; count > 0; count--, right += ROW, target += 8) {
    let sum = f64x2.splat(0);
    for (let offset: usize = 0; offset < ROW; offset += 16) {
      sum = f64x2.add(sum, f64x2.mul(v128.load(left + offset), v128.load(right + offset)));
    }
    store<f64>(target, load<f64>(target) + f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}

/**
 * Gives each lane one vector of a table, at random. The table holds the address of the random
 * streams, the number of vectors, and then the vectors.
 */
function choose(row: usize, table: usize, size: i32): void {
  for (let lane: usize = 0; lane < LANES; lane++) {
    const index = peekWord(<usize>load<f64>(table), lane) % <u32>load<f64>(table, 8);
    const vector = table + 16 + 8 * index * size;
    for (let i = 0; i < size; i++) store<f64>(row + i * ROW + 8 * lane, load<f64>(vector + 8 * i));
  }
}

function runOnEachBatch(routine: usize): void {
  for (let batch: usize = 0; batch < batchesInPool(); batch++) {
    loadBatch(batch);
    runOnce(routine);
    saveBatch(batch);
  }
}

function runOnce(at: usize): void {
  for (let operation = load<i32>(at); operation != END; operation = load<i32>(at)) {
    if (operation == ASSIGN) {
      at = inline.always(assign(at));
      continue;
    }
    const first = load<usize>(at, 4);
    const second = load<usize>(at, 8);
    const count = load<i32>(at, 12);
    if (operation == DRAW) drawNormals(first, second, count);
    else if (operation == MAXIMUM) maximum(first, second);
    else if (operation == REPEAT) run(first, count);
    else if (operation == PRODUCTS) addProducts(first, second, count);
    else if (operation == TOTAL) addLanes(first, second);
    else if (operation == CHOOSE) choose(first, second, count);
    else if (operation == EACH) runOnEachBatch(first);
    else if (operation == MIX) mixPool(first, count);
    at += 16;
  }
}

/** Runs the routine at `routine`, `times` times over. */
export function run(routine: usize, times: i32): void {
  for (; times > 0; times--) runOnce(routine);
}

/**
 * Runs `routine` on one batch of paths after another. The report begins with totals, which the
 * routine adds to; after them go the `bytes` that each batch leaves at `results`.
 */
export function runBatches(
  routine: usize,
  streams: usize,
  results: usize,
  bytes: usize,
  report: usize,
  totalsBytes: usize,
  seed: f64,
  firstPath: f64,
  batches: usize,
): void {
  memory.fill(report, 0, totalsBytes);
  for (let batch: usize = 0; batch < batches; batch++) {
    seedStreams(streams, seed, firstPath + <f64>(batch * LANES));
    runOnce(routine);
    memory.copy(report + totalsBytes + batch * bytes, results, bytes);
  }
}

/**
 * Like `runBatches`, for one pool after another. A batch's rows begin with its streams and take
 * `batchBytes`. The report receives the results of every batch of every pool.
 */
export function runPools(
  routine: usize,
  streams: usize,
  results: usize,
  bytes: usize,
  report: usize,
  totalsBytes: usize,
  seed: f64,
  firstPool: f64,
  pools: usize,
  batchBytes: usize,
  store: usize,
  batches: usize,
): void {
  layOutPool(streams, batchBytes, store, batches);
  memory.fill(report, 0, totalsBytes);
  for (let pool: usize = 0; pool < pools; pool++) {
    const number = firstPool + <f64>pool;
    seedSigns(seed, number);
    seedStreams(stored(0, streams), seed, number * <f64>LANES);
    for (let batch: usize = 1; batch < batches; batch++) {
      const firstPath = FIRST_MIXED_PATH + (number * <f64>batches + <f64>batch) * <f64>LANES;
      seedStreams(stored(batch, streams), seed, firstPath);
    }
    runOnce(routine);
    for (let batch: usize = 0; batch < batches; batch++) {
      const target = report + totalsBytes + (pool * batches + batch) * bytes;
      memory.copy(target, stored(batch, results), bytes);
    }
  }
}
