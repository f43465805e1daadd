// Solves with factors in double precision, and entries of the map X ↦ Σ weight · Re (G X Gᴴ).
import { recordAt } from "./records";
import {
  CELL,
  field,
  Group,
  imaginary,
  minus,
  Pattern,
  plus,
  real,
  setCell,
  setFlushed,
  setProduct,
  subtractProduct,
} from "./resolvent-layout";
import { floatAt, intAt, laneSum, setFloat, setInt } from "./vector";

/** Rows of G are found four at a time, and the cells of one column lie side by side. */
const BATCH = 4;
const BATCH_BYTES: usize = 128;

/**
 * Writes Σ Re (c G b) over the lanes of group `task` to its output, for a real b and the task's cell c
 * of `coefficients`. Scratch: a cell for each column.
 */
export function solveDouble(
  task: i32,
  x: usize,
  pattern: Pattern,
  groups: Group,
  b: usize,
  coefficients: usize,
): void {
  const group = recordAt(groups, task);
  const size = pattern.size;
  const starts = pattern.starts;
  const rows = pattern.rows;
  const l = group.factorLower;
  const u = group.factorUpper;
  for (let j = 0; j < size; j++) setCell(x + j * CELL, f64x2.splat(floatAt(b, j)), f64x2.splat(0));
  for (let j = 0; j < size; j++) {
    const re = real(x + j * CELL);
    const im = imaginary(x + j * CELL);
    for (let e = intAt(starts, j) + 1; e < intAt(starts, j + 1); e++) {
      subtractProduct(x + field(rows, e) * CELL, l + e * CELL, re, im);
    }
    setProduct(x + j * CELL, l + field(starts, j) * CELL, re, im);
  }
  const c = coefficients + task * CELL;
  for (let j = size - 1; j >= 0; j--) {
    const xj = x + j * CELL;
    for (let e = intAt(starts, j) + 1; e < intAt(starts, j + 1); e++) {
      subtractProduct(xj, x + field(rows, e) * CELL, real(u + e * CELL), imaginary(u + e * CELL));
    }
    const term = minus<f64>(real(c), real(xj), imaginary(c), imaginary(xj));
    setFloat(group.output, j, laneSum(term));
  }
}

/** Re (x conj y). */
function overlap(x: usize, y: usize): v128 {
  return plus<f64>(real(x), real(y), imaginary(x), imaginary(y));
}

/** Adds the weighted Re (G_pc conj G_qe + G_pe conj G_qc) to the number at `target`. */
function addCoupling(
  target: usize,
  weights: v128,
  pc: usize,
  qe: usize,
  pe: usize,
  qc: usize,
): void {
  const lanes = f64x2.mul(weights, f64x2.add(overlap(pc, qe), overlap(pe, qc)));
  store<f64>(target, load<f64>(target) + laneSum(lanes));
}

/**
 * Each triple names the entries (a, a), (b, b) and (b, a), where a is eliminated first. Adds the couplings
 * among them to its nine numbers of `target`, for slice `task` of the triples.
 */
export function tripleBlocks(
  task: i32,
  _scratch: usize,
  groups: Group,
  count: i32,
  triples: usize,
  length: i32,
  slice: i32,
  target: usize,
): void {
  const end = min(length, (task + 1) * slice);
  for (let g = 0; g < count; g++) {
    const group = recordAt(groups, g);
    const lower = group.inverseLower;
    const weights = v128.load(group.weights);
    for (let k = task * slice; k < end; k++) {
      const aa = lower + field(triples, 3 * k) * CELL;
      const bb = lower + field(triples, 3 * k + 1) * CELL;
      const ba = lower + field(triples, 3 * k + 2) * CELL;
      const ab = group.inverseUpper + field(triples, 3 * k + 2) * CELL;
      const block = target + <usize>k * 72;
      addCoupling(block, weights, aa, aa, aa, aa);
      addCoupling(block + 8, weights, ab, ab, ab, ab);
      addCoupling(block + 16, weights, aa, ab, ab, aa);
      addCoupling(block + 24, weights, ba, ba, ba, ba);
      addCoupling(block + 32, weights, bb, bb, bb, bb);
      addCoupling(block + 40, weights, ba, bb, bb, ba);
      addCoupling(block + 48, weights, aa, ba, aa, ba);
      addCoupling(block + 56, weights, ab, bb, ab, bb);
      addCoupling(block + 64, weights, aa, bb, ab, ba);
    }
  }
}

/** A set of columns with all their ancestors, numbered afresh. */
@unmanaged
export class Reach {
  size: i32;
  /** Each column's first entry in the factor. */
  entries: usize;
  /** Where each column's rows begin, and those rows. */
  starts: usize;
  rows: usize;
}

/** The parent of a column in the reach, or the reach's size for a root. */
function parentIn(reach: Reach, j: i32): i32 {
  const first = intAt(reach.starts, j);
  return first < intAt(reach.starts, j + 1) ? intAt(reach.rows, first) : reach.size;
}

/**
 * x = D⁻¹ U⁻ᵀ x for a batch of unit vectors. Each is not zero only on the path from its column to the root.
 * `paths` holds those columns, and the reach's size for a vector that is missing.
 */
export function climb(reach: Reach, u: usize, paths: usize, x: usize): void {
  while (true) {
    const j = min(min(intAt(paths, 0), intAt(paths, 1)), min(intAt(paths, 2), intAt(paths, 3)));
    if (j == reach.size) return;
    const xj = x + j * BATCH_BYTES;
    const pivot = u + field(reach.entries, j) * CELL;
    const rows = reach.rows + 4 * intAt(reach.starts, j);
    const end = reach.rows + 4 * intAt(reach.starts, j + 1);
    for (let i = 0; i < BATCH; i += 2) {
      if (intAt(paths, i) != j && intAt(paths, i + 1) != j) continue;
      const own = xj + i * CELL;
      const r0 = real(own);
      const i0 = imaginary(own);
      const r1 = real(own + CELL);
      const i1 = imaginary(own + CELL);
      setProduct(own, pivot, r0, i0);
      setProduct(own + CELL, pivot, r1, i1);
      for (let row = rows, entry = pivot + CELL; row < end; row += 4, entry += CELL) {
        const target = x + load<u32>(row) * BATCH_BYTES + i * CELL;
        subtractProduct(target, entry, r0, i0);
        subtractProduct(target + CELL, entry, r1, i1);
      }
    }
    for (let i = 0; i < BATCH; i++) if (intAt(paths, i) == j) setInt(paths, i, parentIn(reach, j));
  }
}

/** x = L⁻ᵀ x for a batch of vectors, on the columns of the reach from `lowest` on. */
export function descend(reach: Reach, l: usize, x: usize, lowest: i32): void {
  const starts = reach.starts;
  const rows = reach.rows;
  for (let j = reach.size - 1; j >= lowest; j--) {
    const xj = x + j * BATCH_BYTES;
    let r0 = v128.load(xj);
    let i0 = v128.load(xj, 16);
    let r1 = v128.load(xj, 32);
    let i1 = v128.load(xj, 48);
    let r2 = v128.load(xj, 64);
    let i2 = v128.load(xj, 80);
    let r3 = v128.load(xj, 96);
    let i3 = v128.load(xj, 112);
    let entry = l + field(reach.entries, j) * CELL;
    const end = intAt(starts, j + 1);
    for (let e = intAt(starts, j); e < end; e++) {
      entry += CELL;
      const re = real(entry);
      const im = imaginary(entry);
      const y = x + field(rows, e) * BATCH_BYTES;
      r0 = f64x2.sub(r0, minus<f64>(re, v128.load(y), im, v128.load(y, 16)));
      i0 = f64x2.sub(i0, plus<f64>(im, v128.load(y), re, v128.load(y, 16)));
      r1 = f64x2.sub(r1, minus<f64>(re, v128.load(y, 32), im, v128.load(y, 48)));
      i1 = f64x2.sub(i1, plus<f64>(im, v128.load(y, 32), re, v128.load(y, 48)));
      r2 = f64x2.sub(r2, minus<f64>(re, v128.load(y, 64), im, v128.load(y, 80)));
      i2 = f64x2.sub(i2, plus<f64>(im, v128.load(y, 64), re, v128.load(y, 80)));
      r3 = f64x2.sub(r3, minus<f64>(re, v128.load(y, 96), im, v128.load(y, 112)));
      i3 = f64x2.sub(i3, plus<f64>(im, v128.load(y, 96), re, v128.load(y, 112)));
    }
    setFlushed(xj, r0, i0);
    setFlushed(xj + 32, r1, i1);
    setFlushed(xj + 64, r2, i2);
    setFlushed(xj + 96, r3, i3);
  }
}

/** Adds to a row of couplings, from the rows p and q of G and the `count` pairs (c, e). */
export function addCouplingRow(
  target: usize,
  group: Group,
  p: usize,
  q: usize,
  pairs: usize,
  count: i32,
): void {
  const weights = v128.load(group.weights);
  for (; count > 0; count--, pairs += 8, target += 8) {
    const c = field(pairs, 0) * CELL;
    const e = field(pairs, 1) * CELL;
    addCoupling(target, weights, p + c, q + e, p + e, q + c);
  }
}

/** Some rows of the matrix of couplings, whose pairs have few nodes among them: its *members*. */
@unmanaged
export class Slice {
  firstRow: i32;
  rowCount: i32;
  /** The two ends of each row's pair, as places among the members. */
  ends: usize;
  /** The members, as places in the reach. */
  members: usize;
  memberCount: i32;
  /** The first column that is wanted, and the first node that those from there on have. */
  firstColumn: i32;
  firstNode: i32;
}

/**
 * Adds the rows of slice `task` to the square matrix of couplings among `pairCount` pairs of `nodes`,
 * which are ascending places in the reach.
 * Scratch: a batch for each column of the reach and one more, and a cell for each member and node.
 */
export function couplingRows(
  task: i32,
  paths: usize,
  groups: Group,
  count: i32,
  reach: Reach,
  nodes: usize,
  nodeCount: i32,
  pairs: usize,
  pairCount: i32,
  slices: Slice,
  target: usize,
): void {
  const slice = recordAt(slices, task);
  const lowest = intAt(nodes, slice.firstNode);
  const x = paths + BATCH_BYTES;
  const inverse = x + reach.size * BATCH_BYTES;
  const rowBytes = nodeCount * CELL;
  for (let g = 0; g < count; g++) {
    const group = recordAt(groups, g);
    for (let first = 0; first < slice.memberCount; first += BATCH) {
      const width = min(BATCH, slice.memberCount - first);
      memory.fill(x + lowest * BATCH_BYTES, 0, (reach.size - lowest) * BATCH_BYTES);
      for (let i = 0; i < BATCH; i++) {
        const j = i < width ? intAt(slice.members, first + i) : reach.size;
        setInt(paths, i, j);
        if (i < width) v128.store(x + j * BATCH_BYTES + i * CELL, f64x2.splat(1));
      }
      climb(reach, group.factorUpper, paths, x);
      descend(reach, group.factorLower, x, lowest);
      for (let node = slice.firstNode; node < nodeCount; node++) {
        const cells = x + field(nodes, node) * BATCH_BYTES;
        for (let i = 0; i < width; i++) {
          const cell = cells + i * CELL;
          setCell(inverse + (first + i) * rowBytes + node * CELL, real(cell), imaginary(cell));
        }
      }
    }
    const left = slice.firstColumn;
    for (let i = 0; i < slice.rowCount; i++) {
      const p = inverse + field(slice.ends, 2 * i) * rowBytes;
      const q = inverse + field(slice.ends, 2 * i + 1) * rowBytes;
      const row = target + (<usize>(slice.firstRow + i) * pairCount + left) * 8;
      addCouplingRow(row, group, p, q, pairs + 8 * left, pairCount - left);
    }
  }
}
