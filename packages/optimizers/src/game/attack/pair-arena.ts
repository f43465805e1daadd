import type { PairTerms } from "@bilin/lyapunov/internal";
import type { Arena, Attack, Branch, Ceiling } from "./arena.js";
import { Largest } from "./largest.js";
import { pairCeiling } from "./pair-ceiling.js";
import { expose, harmOfAll, numbersOf, restrict } from "./terms.js";

/** How many targets an attack is grown from, besides those that are favoured. */
const SEEDS = 24;
/** A target's promise as a seed counts its terms with this many partners. */
const PARTNERS = 4;
/** The multiply-adds that the overhead of one small solve is worth. */
const CALL = 3000;

/** h_eᵀ s_e for each channel, and h_eᵀ G_ef s_f row by row: the first two orders of every harm. */
function lowOrders(terms: PairTerms): { first: Float64Array; second: Float64Array } {
  const { offsets, matrix } = terms;
  const [count, stride] = [offsets.length - 1, numbersOf(terms) + 1];
  const source = Float64Array.from({ length: stride }, (_, i) => matrix[(i + 1) * stride - 1]);
  const first = new Float64Array(count);
  const second = new Float64Array(count * count);
  for (let e = 0; e < count; e++) {
    for (let i = offsets[e]; i < offsets[e + 1]; i++) {
      const readout = matrix[matrix.length - stride + i];
      first[e] += readout * source[i];
      for (let f = 0, j = 0; f < count; f++) {
        let term = 0;
        for (const end = offsets[f + 1]; j < end; j++) term += matrix[i * stride + j] * source[j];
        second[e * count + f] += readout * term;
      }
    }
  }
  for (let e = 0; e < count; e++) {
    for (let f = 0; f < e; f++) {
      const both = second[e * count + f] + second[f * count + e];
      second[e * count + f] = second[f * count + e] = both;
    }
  }
  return { first, second };
}

/** Searches by the pair terms of its members, so that no attack needs a solve of the whole system. */
export class PairArena implements Arena {
  work = 0;
  readonly workOfSolve = CALL;
  private readonly placeOf: Map<number, number>;
  private readonly first: Float64Array;
  /** Off the diagonal, the terms of both directions together. */
  private readonly second: Float64Array;
  /** The places of the members, the most promising seed first. */
  private readonly seeds: number[];

  /** `terms` are those of `members`, in their order, at strength 1. */
  constructor(
    readonly members: readonly number[],
    private readonly terms: PairTerms,
    readonly outside: readonly number[] | undefined,
  ) {
    this.placeOf = new Map(members.map((target, place) => [target, place]));
    ({ first: this.first, second: this.second } = lowOrders(terms));
    const largest = new Largest(PARTNERS);
    const promises = this.first.map((first, e) => {
      largest.clear();
      for (let f = 0; f < members.length; f++) largest.show(this.second[e * members.length + f], f);
      return first + largest.sum();
    });
    this.seeds = [...members.keys()].sort((a, b) => promises[b] - promises[a]);
  }

  harm(targets: readonly number[], strengths: Float64Array): number {
    const terms = this.termsOf(targets, strengths);
    this.work += CALL * targets.length + numbersOf(terms) ** 3 / 3;
    return harmOfAll(terms);
  }

  *guesses(
    size: number,
    strengths: Float64Array,
    favoured: readonly number[] = [],
  ): Generator<Attack> {
    const weights = Float64Array.from(this.members, (target) => strengths[target]);
    const seeds = new Set([
      ...favoured.map((target) => this.placeOf.get(target)!).filter((place) => weights[place] > 0),
      ...this.seeds.filter((place) => weights[place] > 0).slice(0, SEEDS),
    ]);
    const seen = new Set<string>();
    for (const seed of seeds) {
      const targets = this.grow(seed, size, weights).sort((a, b) => a - b);
      if (seen.has(String(targets))) continue;
      seen.add(String(targets));
      yield { targets, harm: this.harm(targets, strengths) };
    }
  }

  ceiling({ fixed, free }: Branch, left: number, strengths: Float64Array): Ceiling {
    const terms = this.termsOf([...fixed, ...free], strengths);
    this.work += CALL * free.length + (2 + terms.offsets[fixed.length]) * terms.matrix.length;
    if (!fixed.every((_, channel) => expose(terms, channel))) {
      return { base: Infinity, parts: new Float64Array(free.length) };
    }
    const ceiling = pairCeiling(terms, fixed.length, left);
    this.work += ceiling.work;
    return ceiling;
  }

  private termsOf(targets: readonly number[], strengths: Float64Array): PairTerms {
    return restrict(
      this.terms,
      targets.map((target) => this.placeOf.get(target)!),
      targets.map((target) => strengths[target]),
    );
  }

  /** Adds, one by one, the target that promises most by the first two orders. */
  private grow(seed: number, size: number, weights: Float64Array): number[] {
    const { members, first, second } = this;
    const count = members.length;
    const promises = new Float64Array(count);
    for (let f = 0; f < count; f++) {
      const weight = weights[f];
      promises[f] = weight > 0 ? weight * (first[f] + weight * second[f * count + f]) : -Infinity;
    }
    const targets: number[] = [];
    for (let e = seed; e >= 0 && targets.length < size;) {
      targets.push(members[e]);
      promises[e] = -Infinity;
      const [row, weight] = [e * count, weights[e]];
      let highest = -Infinity;
      e = -1;
      for (let f = 0; f < count; f++) {
        promises[f] += weight * weights[f] * second[row + f];
        if (promises[f] <= highest) continue;
        highest = promises[f];
        e = f;
      }
    }
    this.work += 3 * count * (size + 1);
    return targets;
  }
}
