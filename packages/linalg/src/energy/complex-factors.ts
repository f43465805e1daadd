import type { Ordering } from "../sparse/ordering.js";
import type { Shift } from "../sparse/shifted-factors.js";
import type { Entry, SparsePlusRankOne } from "../sparse/sparse-matrix.js";
import type { Workspace } from "../workspace.js";

/** The factors that are held at once take this many numbers at most, which a large cache holds. */
const NUMBERS_HELD = 2 ** 21;
const MOST_HELD = 64;

/** −A in the given order. A rank-one term becomes one more unknown, t = rightᵀ x, which goes last. */
function negatedEntries({ sparse, rankOne }: SparsePlusRankOne, position: Int32Array): Entry[] {
  const entries = sparse.entries.map((e): Entry => [position[e[0]], position[e[1]], -e[2]]);
  if (!rankOne) return entries;
  const last = sparse.rows;
  position.forEach((place, i) => {
    if (rankOne.left[i] !== 0) entries.push([place, last, -rankOne.left[i]]);
    if (rankOne.right[i] !== 0) entries.push([last, place, -rankOne.right[i]]);
  });
  entries.push([last, last, 1]);
  return entries;
}

/** For each unknown, the later ones that it is joined to once all earlier ones are eliminated, sorted. */
function filledPattern(size: number, entries: readonly Entry[]): Int32Array[] {
  const later = Array.from({ length: size }, () => new Set<number>());
  for (const entry of entries) {
    if (entry[0] !== entry[1])
      later[Math.min(entry[0], entry[1])].add(Math.max(entry[0], entry[1]));
  }
  return later.map((neighbours) => {
    const sorted = Int32Array.from(neighbours).sort();
    for (let at = 1; at < sorted.length; at++) later[sorted[0]].add(sorted[at]);
    return sorted;
  });
}

/** Where each of the lists begins when they are laid end to end, and where the last one ends. */
function startsOf(lists: readonly ArrayLike<number>[]): number[] {
  const starts = [0];
  lists.forEach((list, i) => starts.push(starts[i] + list.length));
  return starts;
}

/**
 * LU factors of s I − A for complex s, a batch at a time. Every pivot is taken from the diagonal, so all
 * factors share one pattern and cost little. That is stable where A is damped, but not for every A: the
 * caller must check what it computes. It has the lifetime of `Workspace.allocate`.
 */
export class ComplexFactors {
  /** The unknowns: one more than the rows of A if it has a rank-one term. */
  readonly size: number;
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

  constructor(
    readonly workspace: Workspace,
    operator: SparsePlusRankOne,
    readonly ordering: Ordering,
  ) {
    const size = operator.sparse.rows + (operator.rankOne ? 1 : 0);
    const entries = negatedEntries(operator, ordering.position);
    const rows = filledPattern(size, entries);
    const starts = startsOf(rows);
    const columns = new Int32Array(starts[size]);
    // For each unknown, the earlier rows that have an entry in its column, and where those entries are.
    const earlierRows = rows.map((): number[] => []);
    const earlierEntries = rows.map((): number[] => []);
    rows.forEach((row, j) => {
      columns.set(row, starts[j]);
      row.forEach((column, at) => {
        earlierRows[column].push(j);
        earlierEntries[column].push(starts[j] + at);
      });
    });
    const diagonal = workspace.allocate(size);
    const [upper, lower] = [workspace.allocate(columns.length), workspace.allocate(columns.length)];
    for (const [i, j, value] of entries) {
      if (i === j) diagonal[i] += value;
      else if (i < j) upper[starts[i] + rows[i].indexOf(j)] += value;
      else lower[starts[j] + rows[j].indexOf(i)] += value;
    }
    const lists = [
      starts,
      columns,
      startsOf(earlierRows),
      earlierRows.flat(),
      earlierEntries.flat(),
    ];
    const arrays = [...lists.map((list) => workspace.ints(list)), diagonal, upper, lower];
    const pointers = arrays.map((array) => array.byteOffset);
    this.pattern = workspace.ints([size, operator.sparse.rows, ...pointers]).byteOffset;
    this.size = size;
    this.entries = columns.length;
    this.work = rows.reduce((sum, { length }) => sum + 10 * (length + 2) ** 2, 0);
    this.stride = 4 * columns.length + 2 * size;
    this.capacity = Math.max(4, Math.min(MOST_HELD, Math.floor(NUMBERS_HELD / this.stride)));
    this.stored = workspace.allocate(this.capacity * this.stride);
  }

  /** Replaces the stored factors by those of up to `capacity` shifts. */
  factor(shifts: readonly Shift[]): void {
    const { workspace, pattern, stored, stride } = this;
    const job = { tasks: shifts.length, work: shifts.length * this.work, scratch: 4 * this.size };
    workspace.scoped(() => {
      const values = workspace.floats(shifts.flatMap((shift) => [shift.real, shift.imaginary]));
      workspace.run("factorComplex", job, [
        pattern,
        values.byteOffset,
        stored.byteOffset,
        8 * stride,
      ]);
    });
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

  private logDeterminant(index: number): Shift {
    const { stored, stride } = this;
    const end = (index + 1) * stride;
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
