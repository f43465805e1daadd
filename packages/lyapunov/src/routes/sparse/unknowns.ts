// The sparse route needs M = −N0, B Bᵀ and Cᵀ C to be sparse. Each dense vector in them is therefore
// given an unknown of its own, after the states, which the frequency does not shift.
import {
  gershgorinBound,
  isSymmetricOperator,
  largestEntry,
  operatorNorm,
  type Entry,
} from "@bilin/linalg";
import type { BilinearSystem, RankOne } from "../../system/system.js";

/** A column of B or a row of C with more entries than this counts as dense. */
const MOST_ENTRIES = 6;

/** Entries of a matrix in three lists, which take far less memory than a list of triples. */
export class Triplets {
  readonly rows: number[] = [];
  readonly columns: number[] = [];
  readonly values: number[] = [];

  add(row: number, column: number, value: number): void {
    if (value === 0) return;
    this.rows.push(row);
    this.columns.push(column);
    this.values.push(value);
  }
}

/** Whether `a` is a multiple of `b`, and if so, which. */
function ratioOf(a: readonly number[], b: readonly number[]): number | undefined {
  const pivot = b.findIndex((value) => value !== 0);
  const isMultiple = pivot >= 0 && a.every((value, i) => value * b[pivot] === a[pivot] * b[i]);
  return isMultiple ? a[pivot] / b[pivot] : undefined;
}

export class Unknowns {
  readonly states: number;
  /** The states and the further unknowns. */
  size: number;
  /** A bound on the size of the drift's eigenvalues. */
  readonly norm: number;
  /** Every mode decays at least at this rate, if that is positive. */
  readonly leastDecay: number;
  /** A power of two near `norm`. */
  readonly unit: number;
  readonly symmetricDrift: boolean;
  /** The entries of M in the rows and columns of the further unknowns. */
  readonly border = new Triplets();
  /** B Bᵀ and Cᵀ C on the unknowns, by one triangle each. Entries at the same place add. */
  readonly input: Triplets;
  readonly output: Triplets;
  /** The drift's vᵀ x is `factor` times this unknown. */
  private readonly along?: { readonly unknown: number; readonly factor: number };

  constructor(private readonly system: BilinearSystem) {
    const { size, drift, input, output, outputRankOne } = system;
    this.states = size;
    this.size = size;
    this.norm = operatorNorm(drift);
    this.leastDecay = drift.rankOne ? 0 : -gershgorinBound(drift.sparse);
    this.unit = this.norm > 0 ? 2 ** Math.round(Math.log2(this.norm)) : 1;
    this.symmetricDrift = isSymmetricOperator(drift);
    this.along = drift.rankOne && this.addRankOne(drift.rankOne);
    this.input = this.gram(input.entries, input.columns, "input");
    const observed = outputRankOne
      ? output.entries.concat(this.readRankOne(outputRankOne))
      : output.entries;
    this.output = this.gram(observed, output.rows, "output");
  }

  /** A new unknown, with `diagonal` as its entry of M. */
  private addUnknown(diagonal: number): number {
    const unknown = this.size++;
    this.border.add(unknown, unknown, diagonal);
    return unknown;
  }

  /** Eliminating t from [−S, p; qᵀ, γ] leaves −S − p qᵀ / γ, so q = β v and p = γ u / β give −S − u vᵀ. */
  private addRankOne({ left, right }: RankOne): Unknowns["along"] {
    const beta = Math.sqrt((this.unit * largestEntry(left)) / largestEntry(right));
    if (!(beta > 0 && beta < Infinity)) return undefined;
    const ratio = ratioOf(left, right);
    const gamma = Math.sign(ratio ?? 1) * this.unit;
    const unknown = this.addUnknown(gamma);
    for (let i = 0; i < this.states; i++) {
      this.border.add(unknown, i, beta * right[i]);
      this.border.add(i, unknown, ratio === undefined ? (gamma * left[i]) / beta : beta * right[i]);
    }
    return { unknown, factor: -gamma / beta };
  }

  /** The entries by which C reads left · rightᵀ x from one unknown. */
  private readRankOne({ left, right }: RankOne): Entry[] {
    const { along } = this;
    const ratio = along && ratioOf(right, this.system.drift.rankOne?.right ?? []);
    if (along && ratio !== undefined) {
      return left.map((value, row) => [row, along.unknown, value * ratio * along.factor]);
    }
    const unknown = this.addUnknown(this.unit);
    right.forEach((value, state) => this.border.add(unknown, state, -this.unit * value));
    return left.map((value, row) => [row, unknown, value]);
  }

  /** Σ f fᵀ over the `count` columns f of B, or over the rows of C. */
  private gram(entries: readonly Entry[], count: number, end: "input" | "output"): Triplets {
    const [vectorAt, unknownAt] = end === "input" ? [1, 0] : [0, 1];
    // Each vector's entries are linked from its latest one back.
    const latest = new Int32Array(count).fill(-1);
    const earlier = new Int32Array(entries.length);
    const lengths = new Int32Array(count);
    entries.forEach((entry, e) => {
      earlier[e] = latest[entry[vectorAt]];
      latest[entry[vectorAt]] = e;
      lengths[entry[vectorAt]]++;
    });
    const gram = new Triplets();
    for (let vector = 0; vector < count; vector++) {
      const own = lengths[vector] > MOST_ENTRIES ? this.addUnknown(this.unit) : -1;
      // The new unknown equals the disturbance, or the output, that the vector belongs to.
      if (own >= 0) gram.add(own, own, end === "input" ? this.unit ** 2 : 1);
      for (let e = latest[vector]; e >= 0; e = earlier[e]) {
        const unknown = entries[e][unknownAt];
        const value = entries[e][2];
        if (own < 0) {
          for (let f = e; f >= 0; f = earlier[f])
            gram.add(unknown, entries[f][unknownAt], value * entries[f][2]);
        } else if (end === "input") this.border.add(unknown, own, -value);
        else this.border.add(own, unknown, -this.unit * value);
      }
    }
    return gram;
  }
}
