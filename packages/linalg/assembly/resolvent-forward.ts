// The forward sweep of resolvent-sweep.ts.
import {
  CELL,
  columnAt,
  countBelow,
  flushed,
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
  rightOperand,
  slotsBelow,
  STRIP,
  subtractFromPairs,
} from "./resolvent-panels";
import { Sweep } from "./resolvent-sweep";
import { intAt } from "./vector";

/** The input at the port that `place` names, in every lane. The input has the lanes' precision. */
function inputAt<T>(input: usize, place: usize): v128 {
  const address = input + load<u32>(place) * sizeof<T>();
  return sizeof<T>() == 8 ? v128.load64_splat(address) : v128.load32_splat(address);
}

/** Turns X_aj into w_a, and keeps v_a. `half` is ½ X_jj, and (er, ei) is 1/d. */
function reduceEntry<T>(
  w: usize,
  l: usize,
  kept: usize,
  given: v128,
  half: v128,
  er: v128,
  ei: v128,
): void {
  const tr = v128.mul<T>(real(l), half);
  const ti = v128.mul<T>(imaginary(l), half);
  const wr = flushed<T>(v128.sub<T>(v128.add<T>(real(w), given), tr));
  const wi = flushed<T>(v128.sub<T>(imaginary(w), ti));
  setCell(w, wr, wi);
  const vr = v128.sub<T>(wr, tr);
  const vi = v128.sub<T>(wi, ti);
  setCell(kept, flushed<T>(plus<T>(vr, er, vi, ei)), flushed<T>(minus<T>(vi, er, vr, ei)));
}

/** X_ab −= l_a conj w_b + w_a conj l_b for one b and the `below` rows a after it. Clears w_b. */
function updatePairs<T>(slots: usize, pairs: usize, l: usize, w: usize, below: i32): void {
  const wbr = real(w);
  const wbi = imaginary(w);
  const lbr = real(l);
  const lbi = imaginary(l);
  const own = slots + load<u32>(pairs);
  const change = plus<T>(lbr, wbr, lbi, wbi);
  v128.store(own, v128.sub<T>(real(own), v128.add<T>(change, change)));
  setCell(w, f64x2.splat(0), f64x2.splat(0));
  for (let a = CELL; a <= CELL * below; a += CELL) {
    const x = slots + load<u32>(pairs + a / 8);
    const lr = real(l + a);
    const li = imaginary(l + a);
    const wr = real(w + a);
    const wi = imaginary(w + a);
    const re = v128.add<T>(plus<T>(lr, wbr, li, wbi), plus<T>(wr, lbr, wi, lbi));
    const im = v128.add<T>(minus<T>(li, wbr, lr, wbi), minus<T>(wi, lbr, wr, lbi));
    setCell(x, v128.sub<T>(real(x), re), v128.sub<T>(imaginary(x), im));
  }
}

/** The columns of a strip update only each other, and leave the rest of w in their slots. */
function forwardColumns<T>(
  pattern: Pattern,
  sweep: Sweep,
  input: usize,
  first: i32,
  end: i32,
  isStrip: bool,
): void {
  const zero = f64x2.splat(0);
  let place = pattern.ports + columnAt(pattern, first) / 8;
  let l = sweep.l + columnAt(pattern, first);
  let kept = sweep.kept + columnAt(pattern, first);
  for (let j = first; j < end; j++) {
    const count = countBelow(pattern, j);
    const slots = sweep.slots;
    const w = slots + slotOf(pattern, j);
    let pairs = pairsOf(pattern, j);
    const diagonal = flushed<T>(v128.add<T>(real(w), inputAt<T>(input, place)));
    const half = v128.mul<T>(diagonal, v128.splat<T>(<T>0.5));
    const er = real(l);
    const ei = imaginary(l);
    v128.store(kept, v128.mul<T>(diagonal, plus<T>(er, er, ei, ei)));
    setCell(w, zero, zero);
    for (let a = 1; a <= count; a++) {
      const at = a * CELL;
      reduceEntry<T>(w + at, l + at, kept + at, inputAt<T>(input, place + 4 * a), half, er, ei);
    }
    const limit = isStrip ? end - 1 - j : count;
    for (let b = 1; b <= limit; b++) {
      updatePairs<T>(slots, pairs, l + b * CELL, w + b * CELL, count - b);
      pairs += 4 * (count - b + 1);
    }
    place += 4 * (count + 1);
    l += (count + 1) * CELL;
    kept += (count + 1) * CELL;
  }
}

/** X_rr −= [l w] [w l]ᴴ for the columns of a strip or panel together. */
function forwardBelow<T>(pattern: Pattern, sweep: Sweep, first: i32, end: i32, limit: i32): void {
  if (limit == 0) return;
  const count = countBelow(pattern, end - 1);
  const left = leftOperand(sweep.packing);
  const right = rightOperand(pattern, sweep.packing);
  for (let j = first, k = 0; j < end; j++, k += 2) {
    const l = sweep.l + entriesBelow(pattern, j, end);
    const w = sweep.slots + slotsBelow(pattern, j, end);
    packColumn<T>(left, k, l, count, false);
    packColumn<T>(left, k + 1, w, count, false);
    packColumn<T>(right, k, w, limit, true);
    packColumn<T>(right, k + 1, l, limit, true);
  }
  subtractFromPairs<T>(pattern, sweep.slots, end, limit, 2 * (end - first), sweep.packing);
}

export function sweepForward<T>(pattern: Pattern, sweep: Sweep, input: usize): void {
  memory.fill(sweep.slots, 0, pattern.slotBytes);
  for (let run = 0; run < pattern.runCount; run++) {
    const first = intAt(pattern.runStarts, run);
    const end = intAt(pattern.runStarts, run + 1);
    if (!intAt(pattern.isPanel, run)) {
      forwardColumns<T>(pattern, sweep, input, first, end, false);
      continue;
    }
    for (let from = first; from < end; from += STRIP) {
      const to = min(from + STRIP, end);
      forwardColumns<T>(pattern, sweep, input, from, to, true);
      forwardBelow<T>(pattern, sweep, from, to, end - to);
    }
    forwardBelow<T>(pattern, sweep, first, end, countBelow(pattern, end - 1));
    clearPanel(pattern, sweep.slots, first, end);
  }
}
