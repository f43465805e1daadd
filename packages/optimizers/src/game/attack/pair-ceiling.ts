// A bound on every attack, from the pair terms. Let z_e be the numbers that the channel e reads, and
// C_ef the absolute values of what z_f adds to them, with e's feedback into itself summed exactly. Any
//
//     z̄_e ≥ |s_e| + top_{f≠e} (C_ef z̄_f),
//
// where "top" sums the k − 1 largest terms entry by entry, bounds z_e in every attack on k channels that
// includes e, and proves those attacks stable. It can exist where all channels together are unstable.
import type { PairTerms } from "@bilin/lyapunov/internal";
import type { Ceiling } from "./arena.js";
import { Largest } from "./largest.js";
import { applyRepeats, harmSoFar, numbersOf, repeatsOf } from "./terms.js";

/** Each sweep overshoots by this share, so that the iteration passes the fixed point in finitely many. */
const OVERSHOOT = 2e-4;
/** Every source is at least this, since only a strictly positive z̄ proves stability. */
const LEAST_SOURCE = 1e-140;
/** How often the largest terms are chosen anew, and how many sweeps each choice gets. */
const MOST = { choices: 12, sweeps: 80 };

/** The channels from `first` on, with each one's feedback into itself summed. It overwrites the terms. */
class Feedback {
  work = 0;
  /** What each channel does alone. */
  readonly alone: Float64Array;
  /** z̄, by the rows of the terms. */
  readonly levels: Float64Array;
  private readonly count: number;
  private readonly stride: number;
  private readonly sources: Float64Array;
  /** For each row, the channels whose terms were the largest, and the least of those terms. */
  private readonly chosen: Int32Array;
  private readonly chosenCounts: Int32Array;
  private readonly bars: Float64Array;
  private readonly largest: Largest;

  constructor(
    private readonly terms: PairTerms,
    private readonly first: number,
    partners: number,
  ) {
    const numbers = numbersOf(terms);
    this.count = terms.offsets.length - 1;
    this.stride = numbers + 1;
    this.alone = new Float64Array(this.count - first);
    this.sources = new Float64Array(numbers);
    for (let channel = first; channel < this.count; channel++) this.sumRepeats(channel);
    this.levels = this.sources.slice();
    this.chosen = new Int32Array(numbers * partners);
    this.chosenCounts = new Int32Array(numbers);
    this.bars = new Float64Array(numbers);
    this.largest = new Largest(partners);
  }

  /** Raises `levels` until they meet the inequality. False if they seem to grow for ever. */
  settle(): boolean {
    this.chooseLargest();
    for (let choice = 0; choice < MOST.choices; choice++) {
      let sweeps = 0;
      while (this.sweep() > OVERSHOOT / 4) if (++sweeps > MOST.sweeps) return false;
      if (this.chooseLargest()) return true;
    }
    return false;
  }

  /** For each channel, its own harm and half of its largest terms with partners, in both directions. */
  parts(): Float64Array {
    const { first, largest } = this;
    const count = this.count - first;
    const pairs = this.pairHarms();
    return this.alone.map((alone, e) => {
      largest.clear();
      for (let f = 0; f < count; f++) {
        const both = pairs[e * count + f] + pairs[f * count + e];
        if (both > largest.bar) largest.show(both, f);
      }
      return alone + largest.sum() / 2;
    });
  }

  /** |h_e|ᵀ z̄_e. Where the levels did not settle, it shows which channels feed the growth. */
  weights(): Float64Array {
    const { offsets, matrix } = this.terms;
    const readout = matrix.subarray(matrix.length - this.stride);
    return this.alone.map((_, e) => {
      let sum = 0;
      for (let i = offsets[this.first + e]; i < offsets[this.first + e + 1]; i++) {
        sum += (Math.abs(readout[i]) + LEAST_SOURCE) * this.levels[i];
      }
      return sum;
    });
  }

  private sumRepeats(channel: number): void {
    const { terms, stride, first } = this;
    const { offsets, matrix } = terms;
    const repeats = repeatsOf(terms, channel);
    if (!repeats) {
      this.alone[channel - first] = Infinity;
      return;
    }
    applyRepeats(terms, channel, repeats, offsets[first]);
    let alone = 0;
    for (let i = offsets[channel]; i < offsets[channel + 1]; i++) {
      const source = matrix[(i + 1) * stride - 1];
      alone += matrix[matrix.length - stride + i] * source;
      this.sources[i] = Math.abs(source) + LEAST_SOURCE;
      matrix.fill(0, i * stride + offsets[channel], i * stride + offsets[channel + 1]);
    }
    this.alone[channel - first] = Math.max(0, alone);
    this.work += repeats.length ** 2 * stride;
  }

  /** Finds the largest terms of each row. True if the levels meet the inequality as they are. */
  private chooseLargest(): boolean {
    const { levels, largest, stride, first, count, bars } = this;
    const { offsets, matrix } = this.terms;
    let isMet = true;
    for (let i = offsets[first]; i < levels.length; i++) {
      // The levels only rise, so a term below the least one of last time is not among the largest.
      largest.clear(bars[i]);
      for (let f = first, j = offsets[first], row = i * stride; f < count; f++) {
        let term = 0;
        for (const end = offsets[f + 1]; j < end; j++)
          term += Math.abs(matrix[row + j]) * levels[j];
        if (term > largest.bar) largest.show(term, f);
      }
      if (largest.length === largest.count) bars[i] = largest.bar * (1 - OVERSHOOT);
      for (let at = 0; at < largest.length; at++) {
        this.chosen[i * largest.count + at] = largest.labels[at];
      }
      this.chosenCounts[i] = largest.length;
      isMet &&= this.sources[i] + largest.sum() <= levels[i];
    }
    this.work += 3 * (levels.length - offsets[first]) ** 2;
    return isMet;
  }

  /** One Gauss–Seidel sweep on the chosen terms. Gives the largest relative rise. */
  private sweep(): number {
    const { levels, stride, chosen, chosenCounts } = this;
    const { offsets, matrix } = this.terms;
    let rise = 0;
    for (let i = offsets[this.first]; i < levels.length; i++) {
      let level = this.sources[i];
      const [row, start] = [i * stride, i * this.largest.count];
      for (let at = start; at < start + chosenCounts[i]; at++) {
        for (let j = offsets[chosen[at]], end = offsets[chosen[at] + 1]; j < end; j++) {
          level += Math.abs(matrix[row + j]) * levels[j];
        }
      }
      level *= 1 + OVERSHOOT;
      if (level <= levels[i]) continue;
      // A level that has passed every use stays where it is, and the sweeps then run out.
      rise = Math.max(rise, level < 1e140 ? level / levels[i] - 1 : 1);
      levels[i] = Math.min(level, 1e140);
    }
    this.work += 6 * chosen.length;
    return rise;
  }

  /** |h_eᵀ C_ef| z̄_f, row by row: the most that f adds to the harm that e does. */
  private pairHarms(): Float64Array {
    const { levels, stride, first } = this;
    const { offsets, matrix } = this.terms;
    const count = this.count - first;
    const pairs = new Float64Array(count * count);
    const heard = new Float64Array(stride);
    for (let e = 0; e < count; e++) {
      heard.fill(0);
      for (let i = offsets[first + e]; i < offsets[first + e + 1]; i++) {
        const [readout, row] = [matrix[matrix.length - stride + i], i * stride];
        for (let j = offsets[first]; j < stride; j++) heard[j] += readout * matrix[row + j];
      }
      for (let f = 0, j = offsets[first]; f < count; f++) {
        let term = 0;
        for (const end = offsets[first + f + 1]; j < end; j++)
          term += Math.abs(heard[j]) * levels[j];
        pairs[e * count + f] = term;
      }
    }
    this.work += 3 * (stride - offsets[first]) ** 2;
    return pairs;
  }
}

/**
 * Bounds the harm of the channels before `first`, which have been exposed, with any `left` of the others.
 * It overwrites the terms.
 */
export function pairCeiling(
  terms: PairTerms,
  first: number,
  left: number,
): Ceiling & { readonly work: number } {
  const base = harmSoFar(terms);
  const feedback = new Feedback(terms, first, left - 1);
  const { alone } = feedback;
  if (alone.includes(Infinity)) return { base: Infinity, parts: alone, work: feedback.work };
  if (left === 1) return { base, parts: alone, work: feedback.work };
  if (!feedback.settle()) return { base: Infinity, parts: feedback.weights(), work: feedback.work };
  const parts = feedback.parts();
  return { base, parts, work: feedback.work };
}
