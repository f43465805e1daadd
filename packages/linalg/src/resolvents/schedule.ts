// How the kernels walk a factor's pattern. assembly/resolvent-layout.ts explains slots, pairs and panels.
import type { FactorPattern } from "../sparse/pattern.js";

/** The bytes of one complex number in every SIMD lane. */
export const CELL = 32;
/** A panel has this many columns at least and at most, and this many rows below them at least. */
const NARROWEST_PANEL = 4;
const WIDEST_PANEL = 32;
const SHORTEST_PANEL = 16;
/** Runs of other columns are cut, since V8 only moves to optimised code between calls. */
const LONGEST_RUN = 1024;

export interface Schedule {
  readonly slots: Int32Array;
  readonly slotBytes: number;
  readonly pairStarts: Int32Array;
  readonly pairs: Int32Array;
  readonly runStarts: readonly number[];
  readonly isPanel: readonly number[];
  readonly longest: number;
}

function placeSlots(pattern: FactorPattern): Pick<Schedule, "slots" | "slotBytes" | "longest"> {
  const slots = new Int32Array(pattern.size);
  let slotBytes = 0;
  let longest = 0;
  for (let j = pattern.size - 1; j >= 0; j--) {
    const above = pattern.parent[j];
    if (above >= 0) slots[j] = slots[above] + CELL * pattern.lengthOf(above);
    slotBytes = Math.max(slotBytes, slots[j] + CELL * pattern.lengthOf(j));
    longest = Math.max(longest, pattern.lengthOf(j));
  }
  return { slots, slotBytes, longest };
}

/** The columns of a supernode share the end of its first column's list. */
function listPairs(
  pattern: FactorPattern,
  slots: Int32Array,
): Pick<Schedule, "pairStarts" | "pairs"> {
  const { size, starts, rows } = pattern;
  const isShared = (j: number): boolean => j > 0 && pattern.joinsNext(j - 1);
  let count = 0;
  for (let j = 0; j < size; j++) {
    if (!isShared(j)) count += (pattern.lengthOf(j) * (pattern.lengthOf(j) - 1)) / 2;
  }
  const pairStarts = new Int32Array(size);
  const pairs = new Int32Array(count);
  for (let j = 0, used = 0; j < size; j++) {
    if (isShared(j)) {
      pairStarts[j] = pairStarts[j - 1] + pattern.lengthOf(j);
      continue;
    }
    pairStarts[j] = used;
    for (let b = starts[j] + 1; b < starts[j + 1]; b++) {
      const first = starts[rows[b]];
      for (let a = b, entry = first; a < starts[j + 1]; a++) {
        while (rows[entry] !== rows[a]) entry++;
        pairs[used++] = slots[rows[b]] + CELL * (entry - first);
      }
    }
  }
  return { pairStarts, pairs };
}

/** The columns of the panel that begins at `first`, or 0 if none does. A supernode is cut into even parts. */
function panelWidth(pattern: FactorPattern, first: number): number {
  const most = pattern.lengthOf(first) - SHORTEST_PANEL;
  let width = 1;
  while (width < most && pattern.joinsNext(first + width - 1)) width++;
  if (width < NARROWEST_PANEL) return 0;
  const even = 2 * Math.ceil(width / Math.ceil(width / WIDEST_PANEL) / 2);
  return Math.min(width, even);
}

function listRuns(pattern: FactorPattern): Pick<Schedule, "runStarts" | "isPanel"> {
  const runStarts: number[] = [];
  const isPanel: number[] = [];
  for (let j = 0; j < pattern.size;) {
    const width = panelWidth(pattern, j);
    const run = isPanel.length - 1;
    const extendsRun = width === 0 && isPanel[run] === 0 && j - runStarts[run] < LONGEST_RUN;
    if (!extendsRun) {
      runStarts.push(j);
      isPanel.push(Number(width > 0));
    }
    j += Math.max(1, width);
  }
  runStarts.push(pattern.size);
  return { runStarts, isPanel };
}

export function scheduleOf(pattern: FactorPattern): Schedule {
  const placed = placeSlots(pattern);
  return { ...placed, ...listPairs(pattern, placed.slots), ...listRuns(pattern) };
}
