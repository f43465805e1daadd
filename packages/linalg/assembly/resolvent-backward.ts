// The backward sweep of resolvent-sweep.ts.
import { copyColumn, invertColumn, invertPanel } from "./resolvent-inverse";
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
import { clearPanel, STRIP, subtractFromColumns } from "./resolvent-panels";
import { Sweep } from "./resolvent-sweep";
import { intAt, laneSum } from "./vector";

/** Writes the weighted sum of the lanes to the port that `place` names, if it names one. */
function setOutput<T>(pattern: Pattern, sweep: Sweep, place: usize, lanes: v128): void {
  const port = load<i32>(place);
  if (port == pattern.portCount) return;
  let sums = v128.mul<T>(lanes, v128.load(sweep.group.weights));
  if (sizeof<T>() == 4)
    sums = f64x2.promote_low_f32x4(f32x4.add(sums, i64x2.shuffle(sums, sums, 1, 0)));
  store<f64>(sweep.group.output + 8 * port, laneSum(sums));
}

/**
 * Adds the terms of the pairs (a, b) to Y_aj and Y_bj, for one b and the `below` rows a after it.
 * The pointers are those of row b, and `pairs` that of (b, b). Y_bj starts afresh unless it `isAdded` to.
 */
function addPairs<T>(
  sweep: Sweep,
  pairs: usize,
  y: usize,
  v: usize,
  u: usize,
  below: i32,
  isAdded: bool,
): void {
  const slots = sweep.slots;
  const lower = sweep.lowerSlots;
  const upper = sweep.upperSlots;
  const vr = real(v);
  const vi = imaginary(v);
  const ur = real(u);
  const ui = imaginary(u);
  const own = <usize>load<u32>(pairs);
  const ownG = lower + own;
  let sr = v128.sub<T>(
    minus<T>(real(ownG), vr, imaginary(ownG), vi),
    v128.mul<T>(real(slots + own), ur),
  );
  let si = v128.add<T>(
    plus<T>(real(ownG), vi, imaginary(ownG), vr),
    v128.mul<T>(real(slots + own), ui),
  );
  if (isAdded) {
    sr = v128.add<T>(sr, real(y));
    si = v128.add<T>(si, imaginary(y));
  }
  for (let a = CELL; a <= CELL * below; a += CELL) {
    const cell = <usize>load<u32>(pairs + a / 8);
    const yr = real(slots + cell);
    const yi = imaginary(slots + cell);
    let gr = real(lower + cell);
    let gi = imaginary(lower + cell);
    const re = v128.sub<T>(minus<T>(gr, vr, gi, vi), plus<T>(yr, ur, yi, ui));
    v128.store(y + a, v128.add<T>(real(y + a), re));
    const im = v128.sub<T>(plus<T>(gr, vi, gi, vr), minus<T>(yi, ur, yr, ui));
    v128.store(y + a, v128.add<T>(imaginary(y + a), im), 16);
    let ar = real(u + a);
    let ai = imaginary(u + a);
    sr = v128.sub<T>(sr, minus<T>(yr, ar, yi, ai));
    si = v128.add<T>(si, plus<T>(yr, ai, yi, ar));
    gr = real(upper + cell);
    gi = imaginary(upper + cell);
    ar = real(v + a);
    ai = imaginary(v + a);
    sr = v128.add<T>(sr, minus<T>(gr, ar, gi, ai));
    si = v128.add<T>(si, plus<T>(gr, ai, gi, ar));
  }
  setCell(y, sr, si);
}

/** Rounds a finished Y_aj, and gives its term of Y_jj. G_ja is copied from `g` to its `slot` on the way. */
function finishEntry<T>(
  pattern: Pattern,
  sweep: Sweep,
  place: usize,
  y: usize,
  v: usize,
  u: usize,
  g: usize,
  slot: usize,
): v128 {
  const re = real(y);
  const im = imaginary(y);
  const gr = real(g);
  const gi = imaginary(g);
  const term = v128.sub<T>(
    minus<T>(gr, real(v), gi, imaginary(v)),
    minus<T>(real(u), re, imaginary(u), im),
  );
  setCell(slot, gr, gi);
  setCell(y, flushed<T>(re), flushed<T>(im));
  inline.always(setOutput<T>(pattern, sweep, place, re));
  return term;
}

/** The columns of a strip find in their slots G, and what the rows beyond the strip give to Y. */
function backwardColumns<T>(
  pattern: Pattern,
  sweep: Sweep,
  first: i32,
  end: i32,
  isStrip: bool,
): void {
  for (let j = end - 1; j >= first; j--) {
    const count = countBelow(pattern, j);
    const column = columnAt(pattern, j);
    const slot = slotOf(pattern, j);
    const upper = sweep.upperSlots + slot;
    let g = upper;
    if (!isStrip) {
      if (sweep.inverseLower) {
        g = sweep.inverseUpper + column;
        if (sweep.l != sweep.u)
          copyColumn(sweep.lowerSlots + slot, sweep.inverseLower + column, count);
      } else {
        invertColumn(pattern, sweep.l, sweep.u, sweep.lowerSlots, j);
      }
    }
    const y = sweep.slots + slot;
    const v = sweep.kept + column;
    const u = sweep.u + column;
    const places = pattern.ports + column / 8;
    const pairs = pairsOf(pattern, j);
    let diagonal = real(v);
    setCell(upper, real(g), imaginary(g));
    // From the last b to the first, so that each Y_aj has been started before it is added to.
    for (let b = (isStrip ? end - 1 - j : count) - 1; b >= 0; b--) {
      const at = (b + 1) * CELL;
      addPairs<T>(
        sweep,
        pairs + 4 * (b * count - ((b * (b - 1)) >> 1)),
        y + at,
        v + at,
        u + at,
        count - b - 1,
        isStrip,
      );
    }
    for (let a = CELL; a <= CELL * count; a += CELL) {
      const term = finishEntry<T>(
        pattern,
        sweep,
        places + a / 8,
        y + a,
        v + a,
        u + a,
        g + a,
        upper + a,
      );
      diagonal = v128.add<T>(diagonal, term);
    }
    setCell(y, flushed<T>(diagonal), f64x2.splat(0));
    inline.always(setOutput<T>(pattern, sweep, places, diagonal));
  }
}

/** Y_rj += G_rr v − Y_rr conj u for the columns of a strip or panel together. */
function backwardBelow<T>(pattern: Pattern, sweep: Sweep, first: i32, end: i32, limit: i32): void {
  const y = sweep.slots;
  const lower = sweep.lowerSlots;
  const upper = sweep.upperSlots;
  const packing = sweep.packing;
  subtractFromColumns<T>(
    pattern,
    y,
    -1,
    lower,
    upper,
    sweep.kept,
    false,
    first,
    end,
    limit,
    packing,
  );
  subtractFromColumns<T>(pattern, y, 1, y, y, sweep.u, true, first, end, limit, packing);
}

/** Puts a panel's columns of G in their slots. A group that does not keep G finds them again. */
function loadInverse(pattern: Pattern, sweep: Sweep, first: i32, end: i32): void {
  if (!sweep.inverseLower)
    return invertPanel(pattern, sweep.l, sweep.u, sweep.lowerSlots, first, end);
  for (let j = first; j < end; j++) {
    const slot = slotOf(pattern, j);
    const column = columnAt(pattern, j);
    const count = countBelow(pattern, j);
    copyColumn(sweep.lowerSlots + slot, sweep.inverseLower + column, count);
    if (sweep.l != sweep.u) copyColumn(sweep.upperSlots + slot, sweep.inverseUpper + column, count);
  }
}

/** Writes the weighted sum of Re Y over the lanes to the group's output. */
export function sweepBackward<T>(pattern: Pattern, sweep: Sweep): void {
  for (let run = pattern.runCount - 1; run >= 0; run--) {
    const first = intAt(pattern.runStarts, run);
    const end = intAt(pattern.runStarts, run + 1);
    if (!intAt(pattern.isPanel, run)) {
      backwardColumns<T>(pattern, sweep, first, end, false);
      continue;
    }
    loadInverse(pattern, sweep, first, end);
    clearPanel(pattern, sweep.slots, first, end);
    backwardBelow<T>(pattern, sweep, first, end, countBelow(pattern, end - 1));
    for (let to = end; to > first; to -= STRIP) {
      const from = max(first, to - STRIP);
      backwardBelow<T>(pattern, sweep, from, to, end - to);
      backwardColumns<T>(pattern, sweep, from, to, true);
    }
  }
}
