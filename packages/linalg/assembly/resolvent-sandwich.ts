// The entries of Y = G X Gᴴ on the factor's pattern, for a real symmetric X on that pattern. With the
// pivot d and the rows r of column j, two sweeps give them:
//
//   forward:   w = X_rj − ½ l X_jj,   X_rr −= l wᴴ + w lᴴ,   v = (X_rj − l X_jj) / conj d
//   backward:  Y_rj = G_rr v − Y_rr conj u,   Y_jj = X_jj / |d|² + Re (G_jr v − uᵀ Y_rj)
//
// The scratch holds a set of slots for X or Y, two for the triangles of G, the room for packing, and v.
import { recordAt } from "./records";
import { copyColumn, invertColumn, invertPanel } from "./resolvent-inverse";
import {
  CELL,
  columnAt,
  countBelow,
  flushed,
  Group,
  imaginary,
  minus,
  pairsOf,
  Pattern,
  plus,
  real,
  setCell,
  slotOf,
} from "./resolvent-layout";
import {
  clearPanel,
  entriesBelow,
  leftOperand,
  packColumn,
  packingBytes,
  rightOperand,
  slotsBelow,
  STRIP,
  subtractFromColumns,
  subtractFromPairs,
} from "./resolvent-panels";
import { intAt, laneSum } from "./vector";

/** The input at the port that `place` names, in every lane. The input has the lanes' precision. */
function inputAt<T>(input: usize, place: usize): v128 {
  const address = input + load<u32>(place) * sizeof<T>();
  return sizeof<T>() == 8 ? v128.load64_splat(address) : v128.load32_splat(address);
}

function setOutput<T>(output: usize, place: usize, lanes: v128): void {
  const address = output + load<u32>(place) * 8;
  if (sizeof<T>() == 8) return store<f64>(address, laneSum(lanes));
  const halves = f32x4.add(lanes, i64x2.shuffle(lanes, lanes, 1, 0));
  store<f64>(address, laneSum(f64x2.promote_low_f32x4(halves)));
}

function packingIn(pattern: Pattern, scratch: usize): usize {
  return scratch + 3 * pattern.slotBytes;
}

function keptIn(pattern: Pattern, scratch: usize): usize {
  return packingIn(pattern, scratch) + packingBytes(pattern);
}

/** Keeps v, with X_jj / |d|² on the diagonal. The columns of a strip update only each other, and leave w in their slots. */
function forwardColumns<T>(
  pattern: Pattern,
  factor: usize,
  input: usize,
  slots: usize,
  first: i32,
  end: i32,
  isStrip: bool,
): void {
  const zero = f64x2.splat(0);
  let place = pattern.ports + columnAt(pattern, first) / 8;
  let l = factor + columnAt(pattern, first);
  let kept = keptIn(pattern, slots) + columnAt(pattern, first);
  for (let j = first; j < end; j++) {
    const bytes = <usize>(countBelow(pattern, j) + 1) * CELL;
    const w = slots + slotOf(pattern, j);
    const diagonal = flushed<T>(v128.add<T>(real(w), inputAt<T>(input, place)));
    const half = v128.mul<T>(diagonal, v128.splat<T>(<T>0.5));
    const er = real(l);
    const ei = imaginary(l);
    v128.store(kept, v128.mul<T>(diagonal, plus<T>(er, er, ei, ei)));
    setCell(w, zero, zero);
    place += 4;
    for (let a = CELL; a < bytes; a += CELL, place += 4) {
      const tr = v128.mul<T>(real(l + a), half);
      const ti = v128.mul<T>(imaginary(l + a), half);
      const wr = flushed<T>(v128.sub<T>(v128.add<T>(real(w + a), inputAt<T>(input, place)), tr));
      const wi = flushed<T>(v128.sub<T>(imaginary(w + a), ti));
      setCell(w + a, wr, wi);
      const vr = v128.sub<T>(wr, tr);
      const vi = v128.sub<T>(wi, ti);
      setCell(kept + a, flushed<T>(plus<T>(vr, er, vi, ei)), flushed<T>(minus<T>(vi, er, vr, ei)));
    }

    let pairs = pairsOf(pattern, j);
    const limit = isStrip ? <usize>(end - j) * CELL : bytes;
    for (let b = CELL; b < limit; b += CELL) {
      const wbr = real(w + b);
      const wbi = imaginary(w + b);
      const lbr = real(l + b);
      const lbi = imaginary(l + b);
      const own = slots + load<u32>(pairs);
      const change = plus<T>(lbr, wbr, lbi, wbi);
      v128.store(own, v128.sub<T>(real(own), v128.add<T>(change, change)));
      pairs += 4;
      for (let a = b + CELL; a < bytes; a += CELL, pairs += 4) {
        const x = slots + load<u32>(pairs);
        const lr = real(l + a);
        const li = imaginary(l + a);
        const wr = real(w + a);
        const wi = imaginary(w + a);
        const re = v128.add<T>(plus<T>(lr, wbr, li, wbi), plus<T>(wr, lbr, wi, lbi));
        const im = v128.add<T>(minus<T>(li, wbr, lr, wbi), minus<T>(wi, lbr, wr, lbi));
        setCell(x, v128.sub<T>(real(x), re), v128.sub<T>(imaginary(x), im));
      }
      setCell(w + b, zero, zero);
    }
    l += bytes;
    kept += bytes;
  }
}

/** X_rr −= [l w] [w l]ᴴ for the columns of a strip or panel together. */
function forwardBelow<T>(
  pattern: Pattern,
  factor: usize,
  slots: usize,
  first: i32,
  end: i32,
  limit: i32,
): void {
  if (limit == 0) return;
  const count = countBelow(pattern, end - 1);
  const packing = packingIn(pattern, slots);
  const left = leftOperand(packing);
  const right = rightOperand(pattern, packing);
  for (let j = first, k = 0; j < end; j++, k += 2) {
    const l = factor + entriesBelow(pattern, j, end);
    const w = slots + slotsBelow(pattern, j, end);
    packColumn<T>(left, k, l, count, false);
    packColumn<T>(left, k + 1, w, count, false);
    packColumn<T>(right, k, w, limit, true);
    packColumn<T>(right, k + 1, l, limit, true);
  }
  subtractFromPairs<T>(pattern, slots, end, limit, 2 * (end - first), packing);
}

function sweepForward<T>(pattern: Pattern, l: usize, input: usize, slots: usize): void {
  memory.fill(slots, 0, pattern.slotBytes);
  for (let run = 0; run < pattern.runCount; run++) {
    const first = intAt(pattern.runStarts, run);
    const end = intAt(pattern.runStarts, run + 1);
    if (!intAt(pattern.isPanel, run)) {
      forwardColumns<T>(pattern, l, input, slots, first, end, false);
      continue;
    }
    for (let from = first; from < end; from += STRIP) {
      const to = min(from + STRIP, end);
      forwardColumns<T>(pattern, l, input, slots, from, to, true);
      forwardBelow<T>(pattern, l, slots, from, to, end - to);
    }
    forwardBelow<T>(pattern, l, slots, first, end, countBelow(pattern, end - 1));
    clearPanel(pattern, slots, first, end);
  }
}

/** Copies column j of the G that a group keeps to its slots. */
function loadInverse(pattern: Pattern, group: Group, slots: usize, j: i32): void {
  const slot = slots + slotOf(pattern, j);
  const count = countBelow(pattern, j);
  copyColumn(slot, group.inverseLower + columnAt(pattern, j), count);
  if (group.inverseLower == group.inverseUpper) return;
  copyColumn(slot + pattern.slotBytes, group.inverseUpper + columnAt(pattern, j), count);
}

/** The offsets from the slots of Y to those of G's triangles, which change places in the `adjoint`. */
function lowerOffset(pattern: Pattern, group: Group, adjoint: bool): usize {
  const isSymmetric = group.factorLower == group.factorUpper;
  return (adjoint && !isSymmetric ? 2 : 1) * pattern.slotBytes;
}

function upperOffset(pattern: Pattern, group: Group, adjoint: bool): usize {
  return lowerOffset(pattern, group, !adjoint);
}

/**
 * Writes the weighted sum of Re Y over the lanes to the group's output. The columns of a strip find in their
 * slots G, and what the rows beyond the strip give to Y.
 */
function backwardColumns<T>(
  pattern: Pattern,
  group: Group,
  adjoint: bool,
  slots: usize,
  first: i32,
  end: i32,
  isStrip: bool,
): void {
  const lowerSlots = slots + lowerOffset(pattern, group, adjoint);
  const upperSlots = slots + upperOffset(pattern, group, adjoint);
  const u = adjoint ? group.factorLower : group.factorUpper;
  const kept = keptIn(pattern, slots);
  const zero = f64x2.splat(0);
  for (let j = end - 1; j >= first; j--) {
    const bytes = <usize>(countBelow(pattern, j) + 1) * CELL;
    const slot = slotOf(pattern, j);
    const y = slots + slot;
    if (!isStrip) {
      for (let a: usize = 0; a < bytes; a += CELL) setCell(y + a, zero, zero);
      const inverse = slots + pattern.slotBytes;
      if (sizeof<T>() == 4 || group.inverseLower) loadInverse(pattern, group, inverse, j);
      else invertColumn(pattern, group.factorLower, group.factorUpper, inverse, j);
    }

    const v = kept + columnAt(pattern, j);
    const uj = u + columnAt(pattern, j);
    const places = pattern.ports + columnAt(pattern, j) / 8;
    const limit = isStrip ? <usize>(end - j) * CELL : bytes;
    let pairs = pairsOf(pattern, j);
    let diagonal = real(v);
    for (let b = CELL; b < bytes; b += CELL) {
      const vr = real(v + b);
      const vi = imaginary(v + b);
      const ur = real(uj + b);
      const ui = imaginary(uj + b);
      let sr = real(y + b);
      let si = imaginary(y + b);
      if (b < limit) {
        const own = <usize>load<u32>(pairs);
        const ownG = lowerSlots + own;
        sr = v128.add<T>(sr, minus<T>(real(ownG), vr, imaginary(ownG), vi));
        si = v128.add<T>(si, plus<T>(real(ownG), vi, imaginary(ownG), vr));
        sr = v128.sub<T>(sr, v128.mul<T>(real(slots + own), ur));
        si = v128.add<T>(si, v128.mul<T>(real(slots + own), ui));
        pairs += 4;
        for (let a = b + CELL; a < bytes; a += CELL, pairs += 4) {
          const cell = <usize>load<u32>(pairs);
          const yr = real(slots + cell);
          const yi = imaginary(slots + cell);
          let gr = real(lowerSlots + cell);
          let gi = imaginary(lowerSlots + cell);
          const re = v128.sub<T>(minus<T>(gr, vr, gi, vi), plus<T>(yr, ur, yi, ui));
          v128.store(y + a, v128.add<T>(real(y + a), re));
          const im = v128.sub<T>(plus<T>(gr, vi, gi, vr), minus<T>(yi, ur, yr, ui));
          v128.store(y + a, v128.add<T>(imaginary(y + a), im), 16);
          let ar = real(uj + a);
          let ai = imaginary(uj + a);
          sr = v128.sub<T>(sr, minus<T>(yr, ar, yi, ai));
          si = v128.add<T>(si, plus<T>(yr, ai, yi, ar));
          gr = real(upperSlots + cell);
          gi = imaginary(upperSlots + cell);
          ar = real(v + a);
          ai = imaginary(v + a);
          sr = v128.add<T>(sr, minus<T>(gr, ar, gi, ai));
          si = v128.add<T>(si, plus<T>(gr, ai, gi, ar));
        }
      }
      setCell(y + b, flushed<T>(sr), flushed<T>(si));
      const g = upperSlots + slot + b;
      const term = v128.sub<T>(minus<T>(real(g), vr, imaginary(g), vi), minus<T>(ur, sr, ui, si));
      diagonal = v128.add<T>(diagonal, term);
      setOutput<T>(group.output, places + b / 8, v128.mul<T>(sr, v128.load(group.weights)));
    }
    v128.store(y, flushed<T>(diagonal));
    setOutput<T>(group.output, places, v128.mul<T>(diagonal, v128.load(group.weights)));
  }
}

/** Y_rj += G_rr v − Y_rr conj u for the columns of a strip or panel together. */
function backwardBelow<T>(
  pattern: Pattern,
  group: Group,
  adjoint: bool,
  y: usize,
  first: i32,
  end: i32,
  limit: i32,
): void {
  const lower = y + lowerOffset(pattern, group, adjoint);
  const upper = y + upperOffset(pattern, group, adjoint);
  const u = adjoint ? group.factorLower : group.factorUpper;
  const v = keptIn(pattern, y);
  const packing = packingIn(pattern, y);
  subtractFromColumns<T>(pattern, y, -1, lower, upper, v, false, first, end, limit, packing);
  subtractFromColumns<T>(pattern, y, 1, y, y, u, true, first, end, limit, packing);
}

/** A group that does not keep G finds it again on the way. */
function sweepBackward<T>(pattern: Pattern, group: Group, adjoint: bool, slots: usize): void {
  const inverse = slots + pattern.slotBytes;
  for (let run = pattern.runCount - 1; run >= 0; run--) {
    const first = intAt(pattern.runStarts, run);
    const end = intAt(pattern.runStarts, run + 1);
    if (!intAt(pattern.isPanel, run)) {
      backwardColumns<T>(pattern, group, adjoint, slots, first, end, false);
      continue;
    }
    if (group.inverseLower) {
      for (let j = first; j < end; j++) loadInverse(pattern, group, inverse, j);
    } else {
      invertPanel(pattern, group.factorLower, group.factorUpper, inverse, first, end);
    }
    clearPanel(pattern, slots, first, end);
    backwardBelow<T>(pattern, group, adjoint, slots, first, end, countBelow(pattern, end - 1));
    for (let to = end; to > first; to -= STRIP) {
      const from = max(first, to - STRIP);
      backwardBelow<T>(pattern, group, adjoint, slots, from, to, end - to);
      backwardColumns<T>(pattern, group, adjoint, slots, from, to, true);
    }
  }
}

/** The input's largest entry should be near 2²⁰. The `adjoint` gives Gᵀ X conj G instead. */
function sandwich<T>(
  group: Group,
  scratch: usize,
  pattern: Pattern,
  input: usize,
  adjoint: bool,
): void {
  sweepForward<T>(pattern, adjoint ? group.factorUpper : group.factorLower, input, scratch);
  sweepBackward<T>(pattern, group, adjoint, scratch);
}

export function sandwichDouble(
  task: i32,
  scratch: usize,
  pattern: Pattern,
  groups: Group,
  input: usize,
  adjoint: bool,
): void {
  sandwich<f64>(recordAt(groups, task), scratch, pattern, input, adjoint);
}

export function sandwichSingle(
  task: i32,
  scratch: usize,
  pattern: Pattern,
  groups: Group,
  input: usize,
  adjoint: bool,
): void {
  sandwich<f32>(recordAt(groups, task), scratch, pattern, input, adjoint);
}
