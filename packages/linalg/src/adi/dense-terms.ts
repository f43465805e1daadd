import { largestEntry } from "../dense/vector.js";
import { Records, writeRecord } from "../records.js";
import { LANES, type ShiftedFactors } from "../sparse/shifted-factors.js";
import type { Workspace } from "../workspace.js";
import type { Pair } from "./pairs.js";
import type { PrincipalTerms } from "./principal-terms.js";

/** The bytes of one row of a band, as assembly/dense-terms.ts has them. */
const BAND_BYTES = 64;
/** Entries of X below this share of the largest are 0 in single precision, so that no product underflows. */
const SMALLEST_SINGLE = 1e-12;

/** One term, row by row. A leading term is held in both precisions, and a small one only in single. */
interface Term {
  readonly double?: Float64Array;
  readonly single: Float32Array;
}

/** The entries of a sparse matrix by rows, and the pair that each one belongs to. */
interface Pattern {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly pairs: Int32Array;
}

function patternOf(
  rows: number,
  cells: (readonly [row: number, column: number, pair: number])[],
): Pattern {
  cells.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const starts = new Int32Array(rows + 1);
  for (const [row] of cells) starts[row + 1]++;
  for (let row = 0; row < rows; row++) starts[row + 1] += starts[row];
  const [columns, pairs] = [1, 2].map((at) => Int32Array.from(cells, (cell) => cell[at]));
  return { starts, columns, pairs };
}

function singles(memory: Float64Array): Float32Array {
  return new Float32Array(memory.buffer, memory.byteOffset, 2 * memory.length);
}

/**
 * The solution Σ F X Fᵀ of a Lyapunov equation, from dense terms F that stay in a workspace for good. X is
 * symmetric, and both X and the sum are given at the same pairs of states. For n states and m pairs, each
 * term takes 3 m n multiply-adds, whatever a sparse factor would fill in.
 */
export class DenseTerms {
  private readonly terms: Term[];
  private readonly position: Int32Array;
  /** The number of states, padded to whole bands. */
  private readonly width: number;
  /** X, with both of its triangles; and the entries that are wanted, each in the row of its earlier state. */
  private readonly given: Pattern;
  private readonly wanted: Pattern;
  private readonly workspace: Workspace;

  /** The bytes that these terms of a matrix with so many rows take. */
  static bytesFor(rows: number, terms: number, leading: number): number {
    return (rows + LANES) ** 2 * (4 * terms + 8 * leading);
  }

  /** Sets the memory aside. Call `fill` next. */
  constructor(
    { workspace, rows, ordering }: ShiftedFactors,
    private readonly mixing: PrincipalTerms,
    pairs: readonly Pair[],
  ) {
    const { position } = ordering;
    const width = LANES * Math.ceil(rows / LANES);
    this.workspace = workspace;
    this.position = position;
    this.width = width;
    this.terms = mixing.weights.map((_, t) => ({
      double: t < mixing.leading ? workspace.keep(width ** 2) : undefined,
      single: singles(workspace.keep(width ** 2 / 2)),
    }));
    // Hubs come last in a fill-reducing order. So the rows that are read again and again stay in the cache.
    const upper = pairs.map(([a, b], pair) => {
      const ends = [position[a], position[b]];
      return [Math.min(...ends), Math.max(...ends), pair] as const;
    });
    const lower = upper.filter(([a, b]) => a !== b).map(([a, b, pair]) => [b, a, pair] as const);
    this.given = patternOf(width, upper.concat(lower));
    this.wanted = patternOf(width, upper);
  }

  /** Computes the terms of A from the factors of Aᵀ. Yields the share done. */
  *fill(transposed: ShiftedFactors): Generator<number> {
    const { workspace, terms, width } = this;
    const { size, rows, shifts, terms: count } = transposed;
    const { weights, scale } = this.mixing;
    const records = new Records(
      workspace,
      "DenseTerm",
      workspace.allocate(Records.numbersFor("DenseTerm", terms.length)),
    );
    terms.forEach(({ double, single }, t) => records.set(t, { double: double ?? 0, single }));
    const mixing = workspace.floats(
      weights.flatMap((row) => Array.from(row, (weight) => scale * weight)),
    );
    const tasks = width / LANES;
    const job = {
      tasks,
      work: rows * count * transposed.fill,
      scratch: LANES * (3 * size + (count + 1) * rows),
    };
    // prettier-ignore
    const steps = workspace.steps("denseTermRows", job, [
      transposed.record(0), shifts.length, size, rows, count, mixing, records.pointer(0), terms.length, width,
    ]);
    for (const done of steps) yield done / tasks;
  }

  /** The multiply-adds of `sandwich`, counting two in single precision as one. */
  workOf(isRough: boolean): number {
    const { leading } = this.mixing;
    const ofTerm = this.width * (this.given.columns.length + this.wanted.columns.length);
    return (ofTerm * (isRough ? leading : this.terms.length + leading)) / 2;
  }

  /** The entries of the sum, given those of X. A rough sum has only the leading terms, in single precision. */
  sandwich(x: Float64Array, isRough: boolean): Float64Array {
    const { workspace, given, wanted, width } = this;
    const result = new Float64Array(x.length);
    // A power of two rounds nothing. It is 0 for an X that is 0, or too small to be scaled.
    const unit = 2 ** Math.floor(Math.log2(largestEntry(x)));
    if (unit === 0) return result;
    workspace.scoped(() => {
      const double = workspace.allocate(given.pairs.length);
      const single = singles(workspace.allocate(given.pairs.length));
      given.pairs.forEach((pair, entry) => {
        double[entry] = x[pair] / unit;
        if (Math.abs(double[entry]) >= SMALLEST_SINGLE) single[entry] = double[entry];
      });
      const sums = workspace.allocate(x.length);
      const offsets = given.columns.map((column) => column * BAND_BYTES);
      const [inDouble, inSingle] = [double, single].map((values) =>
        this.record(given.starts, offsets, values),
      );
      const target = this.record(wanted.starts, wanted.columns, sums);
      const job = { work: 3 * width * x.length, scratch: 16 * width };
      for (const term of isRough ? this.terms.slice(0, this.mixing.leading) : this.terms) {
        if (term.double && !isRough) {
          workspace.run("denseSandwichDouble", { ...job, tasks: width / 8 }, [
            term.double,
            width,
            inDouble,
            target,
          ]);
        } else {
          workspace.run("denseSandwichSingle", { ...job, tasks: width / 16 }, [
            term.single,
            width,
            inSingle,
            target,
          ]);
        }
      }
      const factor = unit / this.mixing.scale ** 2;
      wanted.pairs.forEach((pair, entry) => (result[pair] = factor * sums[entry]));
    });
    return result;
  }

  /** Each term in turn, among some states: entry (i, j) is at `i * states.length + j`. The array is reused. */
  *among(states: readonly number[]): Generator<Float64Array> {
    const { width, position } = this;
    const { scale } = this.mixing;
    const places = Int32Array.from(states, (state) => position[state]);
    const part = new Float64Array(places.length ** 2);
    for (const { double, single } of this.terms) {
      const F = double ?? single;
      for (let i = 0, at = 0; i < places.length; i++) {
        for (let j = 0; j < places.length; j++)
          part[at++] = F[places[i] * width + places[j]] / scale;
      }
      yield part;
    }
  }

  /** Each term in turn, at the entries (`rows[e]`, `columns[e]`). */
  *at(rows: Int32Array, columns: Int32Array): Generator<Float64Array> {
    const { width, position } = this;
    const cells = rows.map((row, e) => position[row] * width + position[columns[e]]);
    for (const { double, single } of this.terms) {
      const F = double ?? single;
      yield new Float64Array(cells.length).map((_, e) => F[cells[e]] / this.mixing.scale);
    }
  }

  /** F v for each term F. */
  times(v: ArrayLike<number>): Float64Array[] {
    const { width, position } = this;
    const ordered = new Float64Array(width);
    position.forEach((place, state) => (ordered[place] = v[state] / this.mixing.scale));
    return this.terms.map(({ double, single }) => {
      const F = double ?? single;
      return Float64Array.from(position, (place) => {
        let sum = 0;
        for (let k = 0; k < width; k++) sum += F[place * width + k] * ordered[k];
        return sum;
      });
    });
  }

  private record(
    starts: Int32Array,
    columns: Int32Array,
    values: Float32Array | Float64Array,
  ): number {
    const { workspace, width: count } = this;
    return writeRecord(workspace, "Rows", {
      count,
      starts: workspace.ints(starts),
      columns: workspace.ints(columns),
      values,
    });
  }
}
