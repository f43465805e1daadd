// The entries of Y = G X Gᴴ on the factor's pattern, for a real symmetric X on that pattern. With the
// pivot d and the rows r of column j, two sweeps give them:
//
//   forward:   w = X_rj − ½ l X_jj,   X_rr −= l wᴴ + w lᴴ,   v = (X_rj − l X_jj) / conj d
//   backward:  Y_rj = G_rr v − Y_rr conj u,   Y_jj = X_jj / |d|² + Re (G_jr v − uᵀ Y_rj)
import {
  CELL,
  FACTOR_LOWER,
  FACTOR_UPPER,
  field,
  flushed,
  GROUP_BYTES,
  imaginary,
  INVERSE_LOWER,
  INVERSE_UPPER,
  minus,
  OUTPUT,
  PAIR_STARTS,
  PAIRS,
  plus,
  PORTS,
  real,
  setCell,
  SIZE,
  SLOT_BYTES,
  SLOTS,
  STARTS,
  WEIGHTS,
} from "./resolvent-layout";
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

/** Leaves v in `kept`, with X_jj / |d|² on the diagonal. */
function sweepForward<T>(pattern: usize, l: usize, input: usize, kept: usize, slots: usize): void {
  const starts = field(pattern, STARTS);
  const zero = f64x2.splat(0);
  let place = field(pattern, PORTS);
  memory.fill(slots, 0, field(pattern, SLOT_BYTES));
  for (let j = 0; j < intAt(pattern, SIZE); j++) {
    const end = (field(starts, j + 1) - field(starts, j)) * CELL;
    const w = slots + field(field(pattern, SLOTS), j);
    const diagonal = flushed<T>(v128.add<T>(real(w), inputAt<T>(input, place)));
    const half = v128.mul<T>(diagonal, v128.splat<T>(<T>0.5));
    const er = real(l);
    const ei = imaginary(l);
    v128.store(kept, v128.mul<T>(diagonal, plus<T>(er, er, ei, ei)));
    setCell(w, zero, zero);
    place += 4;
    for (let a = CELL; a < end; a += CELL, place += 4) {
      const tr = v128.mul<T>(real(l + a), half);
      const ti = v128.mul<T>(imaginary(l + a), half);
      const wr = flushed<T>(v128.sub<T>(v128.add<T>(real(w + a), inputAt<T>(input, place)), tr));
      const wi = flushed<T>(v128.sub<T>(imaginary(w + a), ti));
      setCell(w + a, wr, wi);
      const vr = v128.sub<T>(wr, tr);
      const vi = v128.sub<T>(wi, ti);
      setCell(kept + a, flushed<T>(plus<T>(vr, er, vi, ei)), flushed<T>(minus<T>(vi, er, vr, ei)));
    }

    let pairs = field(pattern, PAIRS) + 4 * field(field(pattern, PAIR_STARTS), j);
    for (let b = CELL; b < end; b += CELL) {
      const wbr = real(w + b);
      const wbi = imaginary(w + b);
      const lbr = real(l + b);
      const lbi = imaginary(l + b);
      const own = slots + load<u32>(pairs);
      const change = plus<T>(lbr, wbr, lbi, wbi);
      v128.store(own, v128.sub<T>(real(own), v128.add<T>(change, change)));
      pairs += 4;
      for (let a = b + CELL; a < end; a += CELL, pairs += 4) {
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
    l += end;
    kept += end;
  }
}

/** Writes the weighted sum of Re Y over the lanes to the group's output. Scratch: three sets of slots. */
function sweepBackward<T>(
  pattern: usize,
  group: usize,
  u: usize,
  lower: usize,
  upper: usize,
  kept: usize,
  slots: usize,
): void {
  const starts = field(pattern, STARTS);
  const lowerSlots = slots + field(pattern, SLOT_BYTES);
  const upperSlots = lower == upper ? lowerSlots : lowerSlots + field(pattern, SLOT_BYTES);
  const zero = f64x2.splat(0);
  for (let j = intAt(pattern, SIZE) - 1; j >= 0; j--) {
    const first = field(starts, j) * CELL;
    const end = field(starts, j + 1) * CELL - first;
    const slot = field(field(pattern, SLOTS), j);
    const y = slots + slot;
    const v = kept + first;
    const uj = u + first;
    for (let a: usize = 0; a < end; a += CELL) {
      setCell(y + a, zero, zero);
      setCell(lowerSlots + slot + a, real(lower + first + a), imaginary(lower + first + a));
      if (lower != upper)
        setCell(upperSlots + slot + a, real(upper + first + a), imaginary(upper + first + a));
    }

    let pairs = field(pattern, PAIRS) + 4 * field(field(pattern, PAIR_STARTS), j);
    let diagonal = real(v);
    const places = field(pattern, PORTS) + first / 8;
    for (let b = CELL; b < end; b += CELL) {
      const vr = real(v + b);
      const vi = imaginary(v + b);
      const ur = real(uj + b);
      const ui = imaginary(uj + b);
      const own = <usize>load<u32>(pairs);
      const ownG = lowerSlots + own;
      let sr = v128.add<T>(real(y + b), minus<T>(real(ownG), vr, imaginary(ownG), vi));
      let si = v128.add<T>(imaginary(y + b), plus<T>(real(ownG), vi, imaginary(ownG), vr));
      sr = v128.sub<T>(sr, v128.mul<T>(real(slots + own), ur));
      si = v128.add<T>(si, v128.mul<T>(real(slots + own), ui));
      pairs += 4;
      for (let a = b + CELL; a < end; a += CELL, pairs += 4) {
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
      setCell(y + b, flushed<T>(sr), flushed<T>(si));
      const g = upperSlots + slot + b;
      const term = v128.sub<T>(minus<T>(real(g), vr, imaginary(g), vi), minus<T>(ur, sr, ui, si));
      diagonal = v128.add<T>(diagonal, term);
      setOutput<T>(
        field(group, OUTPUT),
        places + b / 8,
        v128.mul<T>(sr, v128.load(group + WEIGHTS)),
      );
    }
    v128.store(y, flushed<T>(diagonal));
    setOutput<T>(field(group, OUTPUT), places, v128.mul<T>(diagonal, v128.load(group + WEIGHTS)));
  }
}

/** The input's largest entry should be near 2²⁰. The `adjoint` gives Gᵀ X conj G instead. Scratch: three sets of slots, and a cell for each entry. */
function sandwich<T>(
  group: usize,
  scratch: usize,
  pattern: usize,
  input: usize,
  adjoint: i32,
): void {
  const kept = scratch + 3 * field(pattern, SLOT_BYTES);
  const l = field(group, adjoint ? FACTOR_UPPER : FACTOR_LOWER);
  const u = field(group, adjoint ? FACTOR_LOWER : FACTOR_UPPER);
  const lower = field(group, adjoint ? INVERSE_UPPER : INVERSE_LOWER);
  const upper = field(group, adjoint ? INVERSE_LOWER : INVERSE_UPPER);
  sweepForward<T>(pattern, l, input, kept, scratch);
  sweepBackward<T>(pattern, group, u, lower, upper, kept, scratch);
}

export function sandwichDouble(
  task: i32,
  scratch: usize,
  pattern: usize,
  groups: usize,
  input: usize,
  adjoint: i32,
): void {
  sandwich<f64>(groups + task * GROUP_BYTES, scratch, pattern, input, adjoint);
}

export function sandwichSingle(
  task: i32,
  scratch: usize,
  pattern: usize,
  groups: usize,
  input: usize,
  adjoint: i32,
): void {
  sandwich<f32>(groups + task * GROUP_BYTES, scratch, pattern, input, adjoint);
}
