import { writeRecord } from "../records.js";
import { adjacencyOf, type Adjacency } from "../sparse/adjacency.js";
import type { Ordering } from "../sparse/ordering.js";
import { FactorPattern } from "../sparse/pattern.js";
import type { Shift } from "../sparse/shifted-factors.js";
import type { Entry, SparseMatrix, SparsePlusRankOne } from "../sparse/sparse-matrix.js";
import { negatedWithBorder, type Triplets } from "../sparse/triplets.js";
import type { Workspace } from "../workspace.js";

/** The factors that are held at once take this many numbers at most, which a large cache holds. */
const NUMBERS_HELD = 2 ** 21;
const MOST_HELD = 64;

/** The graph of a matrix, in which the unknowns of each row of `joined` are neighbours too. */
function graphOf(
  size: number,
  matrix: Triplets,
  position: Int32Array,
  joined?: SparseMatrix,
): Adjacency {
  const [first, second] = [[...matrix.rows], [...matrix.columns]];
  const members = Array.from({ length: joined?.rows ?? 0 }, (): number[] => []);
  for (const [row, state] of joined?.entries ?? []) {
    for (const earlier of members[row]) {
      first.push(earlier);
      second.push(position[state]);
    }
    members[row].push(position[state]);
  }
  return adjacencyOf(size, first, second);
}

/** The pattern without its diagonal, by rows and by columns, as the kernels' `ComplexPattern` has it. */
function listsOf({ size, starts, rows }: FactorPattern): Record<ListName, Int32Array> {
  const count = rows.length - size;
  const lists = {
    starts: starts.map((start, j) => start - j),
    columns: new Int32Array(count),
    earlierStarts: new Int32Array(size + 1),
    earlierRows: new Int32Array(count),
    earlierEntries: new Int32Array(count),
  };
  const { columns, earlierStarts } = lists;
  for (let j = 0; j < size; j++)
    columns.set(rows.subarray(starts[j] + 1, starts[j + 1]), lists.starts[j]);
  for (const column of columns) earlierStarts[column + 1]++;
  for (let j = 0; j < size; j++) earlierStarts[j + 1] += earlierStarts[j];
  const next = earlierStarts.slice();
  for (let j = 0; j < size; j++) {
    for (let entry = lists.starts[j]; entry < lists.starts[j + 1]; entry++) {
      const at = next[columns[entry]]++;
      lists.earlierRows[at] = j;
      lists.earlierEntries[at] = entry;
    }
  }
  return lists;
}

type ListName = "starts" | "columns" | "earlierStarts" | "earlierRows" | "earlierEntries";

/** A real symmetric matrix on the pattern of the factors. */
export interface Form {
  readonly diagonal: Float64Array;
  readonly entries: Float64Array;
}

/**
 * LU factors of s I − A for complex s, a batch at a time. Every pivot is taken from the diagonal, so all
 * factors share one pattern and cost little. That is stable where A is damped, but not for every A: the
 * caller must check what it computes. It has the lifetime of `Workspace.allocate`.
 */
export class ComplexFactors {
  /** The unknowns: one more than the rows of A if it has a rank-one term. */
  readonly size: number;
  /** The given order, as `FactorPattern` rearranges it. */
  readonly ordering: Ordering;
  /** The entries of U above its diagonal. */
  readonly entries: number;
  /** How many shifts `factor` takes at once. */
  readonly capacity: number;
  /** The kernels' pointer to the pattern. */
  readonly pattern: number;
  /** The factors of the latest batch, each `stride` numbers long. */
  readonly stored: Float64Array;
  readonly stride: number;
  /** Multiply-adds for one factorisation. */
  private readonly work: number;
  private readonly filled: FactorPattern;

  /** The pattern is widened to hold the forms of the rows of `joined`. */
  constructor(
    readonly workspace: Workspace,
    operator: SparsePlusRankOne,
    { position, fill }: Ordering,
    joined?: SparseMatrix,
  ) {
    const size = operator.sparse.rows + (operator.rankOne ? 1 : 0);
    const given = negatedWithBorder(operator, position, -1);
    const graph = graphOf(size, given, position, joined);
    this.filled = new FactorPattern(
      graph,
      new Int32Array(size).map((_, i) => i),
    );
    const places = this.filled.position;
    const lists = listsOf(this.filled);
    this.ordering = { position: position.map((place) => places[place]), fill };
    this.size = size;
    this.entries = lists.columns.length;
    const diagonal = workspace.allocate(size);
    const [upper, lower] = [workspace.allocate(this.entries), workspace.allocate(this.entries)];
    for (const [e, value] of given.values.entries()) {
      const [i, j] = [places[given.rows[e]], places[given.columns[e]]];
      if (i === j) diagonal[i] += value;
      else if (i < j) upper[this.entryAt(i, j)] += value;
      else lower[this.entryAt(j, i)] += value;
    }
    this.pattern = writeRecord(workspace, "ComplexPattern", {
      size,
      shifted: operator.sparse.rows,
      starts: workspace.ints(lists.starts),
      columns: workspace.ints(lists.columns),
      earlierStarts: workspace.ints(lists.earlierStarts),
      earlierRows: workspace.ints(lists.earlierRows),
      earlierEntries: workspace.ints(lists.earlierEntries),
      diagonal,
      upper,
      lower,
    });
    // Ten for each of the (c + 2)² pairs in a row with c entries.
    this.work = 10 * (2 * this.filled.updates + 3 * this.entries + 4 * size);
    this.stride = 6 * this.entries + 4 * size;
    this.capacity = Math.max(4, Math.min(MOST_HELD, Math.floor(NUMBERS_HELD / this.stride)));
    this.stored = workspace.allocate(this.capacity * this.stride);
  }

  /** Replaces the stored factors by those of up to `capacity` shifts. */
  factor(shifts: readonly Shift[]): void {
    const { workspace, pattern, stored, stride } = this;
    const job = { tasks: shifts.length, work: shifts.length * this.work, scratch: 4 * this.size };
    workspace.scoped(() => {
      const values = workspace.floats(shifts.flatMap((shift) => [shift.real, shift.imaginary]));
      workspace.run("factorComplex", job, [pattern, values, stored, 8 * stride]);
    });
  }

  /**
   * Σ factor · v vᵀ over the rows v of a matrix, with the lifetime of `Workspace.allocate`. Undefined if it
   * has an entry outside the pattern.
   */
  formOf(vectors: SparseMatrix, factors?: ArrayLike<number>): Form | undefined {
    const { workspace, ordering } = this;
    const form = {
      diagonal: workspace.allocate(this.size),
      entries: workspace.allocate(this.entries),
    };
    const members = Array.from({ length: vectors.rows }, (): Entry[] => []);
    for (const entry of vectors.entries) members[entry[0]].push(entry);
    for (const [row, state, value] of vectors.entries) {
      for (const other of members[row]) {
        const [i, j] = [ordering.position[state], ordering.position[other[1]]];
        const product = (factors?.[row] ?? 1) * value * other[2];
        if (i === j) form.diagonal[i] += product;
        if (i >= j) continue;
        const at = this.entryAt(i, j);
        if (at < 0) return undefined;
        form.entries[at] += product;
      }
    }
    return form;
  }

  /** Prepares the first `count` stored factors to give xᴴ X x from the few rows that a sparse side reaches. */
  reduce({ diagonal, entries }: Form, count: number): void {
    const { workspace, pattern, stored, stride } = this;
    const job = { tasks: count, work: count * this.work, scratch: 2 * this.size };
    workspace.run("reduceForm", job, [pattern, diagonal, entries, stored, 8 * stride]);
  }

  /** ln det(s I − A) for each shift, with an imaginary part between −π and π. */
  logDeterminants(shifts: readonly Shift[]): Shift[] {
    const logarithms: Shift[] = [];
    for (let first = 0; first < shifts.length; first += this.capacity) {
      const batch = shifts.slice(first, first + this.capacity);
      this.factor(batch);
      batch.forEach((_, index) => logarithms.push(this.logDeterminant(index)));
    }
    return logarithms;
  }

  /** The place of U's entry in row i and the later column j, or −1 if the pattern has none. */
  private entryAt(i: number, j: number): number {
    const entry = this.filled.entryAt(j, i);
    return this.filled.rows[entry] === j ? entry - i - 1 : -1;
  }

  private logDeterminant(index: number): Shift {
    const { stored, stride } = this;
    const end = index * stride + 4 * this.entries + 2 * this.size;
    // The product of the pivots' reciprocals is (real + i · imaginary) · exp(exponent).
    let real = 1;
    let imaginary = 0;
    let exponent = 0;
    for (let at = end - 2 * this.size; at < end; at += 2) {
      const next = real * stored[at] - imaginary * stored[at + 1];
      imaginary = real * stored[at + 1] + imaginary * stored[at];
      real = next;
      const length = Math.abs(real) + Math.abs(imaginary);
      if (length > 1e-100 && length < 1e100) continue;
      real /= length;
      imaginary /= length;
      exponent += Math.log(length);
    }
    const logLength = exponent + Math.log(Math.hypot(real, imaginary));
    return { real: -logLength, imaginary: -Math.atan2(imaginary, real) };
  }
}
