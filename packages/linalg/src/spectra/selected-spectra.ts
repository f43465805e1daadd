import type { FactorPattern } from "../sparse/pattern.js";
import type { Shift } from "../sparse/shifted-factors.js";
import type { Entry } from "../sparse/sparse-matrix.js";
import type { Workspace } from "../workspace.js";

/** A vector by its non-zero entries. */
export type SparseVector = readonly (readonly [index: number, value: number])[];

/** Where assembly/spectra.ts keeps each matrix within a cell, counted in complex numbers. */
const placeInCell = { G: 0, GXGh: 2, GhYG: 3, GXGhYG: 4 } as const;
const PER_CELL = 5;
/** The numbers of scratch for one entry of the pattern: two cells, two parts and two lanes. */
const PER_ENTRY = 8 * PER_CELL;

/** The number leftᵀ Z right, where Z is one of four products. "Gh" is the conjugate transpose of G. */
export interface Reading {
  readonly of: keyof typeof placeInCell;
  readonly left: SparseVector;
  readonly right: SparseVector;
}

/** Real matrices on the pattern of a factor. Entries at the same place add. */
export interface SpectralMatrices {
  /** It must also join every index on the left of a reading with every index on its right. */
  readonly pattern: FactorPattern;
  /** The first so many unknowns take the shift. The others are algebraic. */
  readonly states: number;
  readonly M: readonly Entry[];
  /** Symmetric, and given by one triangle. */
  readonly X: readonly Entry[];
  readonly Y: readonly Entry[];
}

/**
 * Readings of G = (M + s I)⁻¹, G X Gᴴ, Gᴴ Y G and G X Gᴴ Y G at complex shifts s. No pivots are chosen,
 * so the caller must check what it computes. It has the lifetime of `Workspace.allocate`.
 * Cost: about 100 c² multiply-adds a shift for each column with c entries, however many the readings.
 */
export class SelectedSpectra {
  private readonly matrices: readonly [number, number, number, number, number];
  private readonly terms: readonly [number, number, number];
  private readonly readings: number;
  private readonly cost: { readonly work: number; readonly scratch: number };

  constructor(
    private readonly workspace: Workspace,
    { pattern, states, M, X, Y }: SpectralMatrices,
    readings: Iterable<Reading>,
  ) {
    const { size, position, starts, rows } = pattern;
    const sideOf = (row: number, column: number): number =>
      Number(position[row] < position[column]);
    const given = workspace.allocate(4 * rows.length);
    for (const [i, j, value] of M) {
      given[4 * pattern.locate(i, j) + sideOf(i, j)] += value;
      if (i === j) given[4 * pattern.locate(i, j) + 1] += value;
    }
    for (const [i, j, value] of X) given[4 * pattern.locate(i, j) + 2] += value;
    for (const [i, j, value] of Y) given[4 * pattern.locate(i, j) + 3] += value;
    const shifted = new Int32Array(size);
    for (let state = 0; state < states; state++) shifted[position[state]] = 1;

    const termStarts = [0];
    const places: number[] = [];
    const factors: number[] = [];
    for (const { of, left, right } of readings) {
      for (const [i, leftValue] of left) {
        for (const [j, rightValue] of right) {
          places.push(PER_CELL * (2 * pattern.locate(i, j) + sideOf(i, j)) + placeInCell[of]);
          factors.push(leftValue * rightValue);
        }
      }
      termStarts.push(places.length);
    }

    const ints = (values: ArrayLike<number>): number => workspace.ints(values).byteOffset;
    this.matrices = [size, ints(starts), ints(rows), given.byteOffset, ints(shifted)];
    this.terms = [ints(termStarts), ints(places), workspace.floats(factors).byteOffset];
    this.readings = termStarts.length - 1;
    this.cost = SelectedSpectra.costOf(pattern);
  }

  /** The multiply-adds for one shift, and the numbers of scratch for one thread. */
  static costOf({ size, starts }: FactorPattern): { work: number; scratch: number } {
    let [squares, longest] = [0, 0];
    for (let j = 0; j < size; j++) {
      const length = starts[j + 1] - starts[j];
      squares += length ** 2;
      longest = Math.max(longest, length);
    }
    return { work: 108 * squares, scratch: PER_ENTRY * (starts[size] + longest + 1) };
  }

  /**
   * Reads at an even number of shifts, and yields the share done. `values` gets, for each reading, its real
   * parts and then its imaginary parts. `sizes` is, for each reading, the largest sum of the absolute
   * values of its terms, which measures how much cancels in it.
   */
  *read(
    shifts: readonly Shift[],
  ): Generator<number, { values: Float64Array; sizes: Float64Array }> {
    const { workspace, readings, cost } = this;
    const count = shifts.length;
    const tasks = count / 2;
    const lanes = workspace.keep(2 * count);
    const results = workspace.keep(3 * count * readings);
    try {
      shifts.forEach(({ real, imaginary }, k) => {
        lanes[2 * k - (k % 2)] = real;
        lanes[2 * k - (k % 2) + 2] = imaginary;
      });
      const job = { tasks, work: count * cost.work, scratch: cost.scratch };
      const parameters = [lanes.byteOffset, readings, ...this.terms, results.byteOffset] as const;
      for (const done of workspace.steps("selectedSpectra", job, [
        ...this.matrices,
        ...parameters,
      ])) {
        yield done / tasks;
      }
      return gather(results, readings, count);
    } finally {
      workspace.free(lanes);
      workspace.free(results);
    }
  }
}

function gather(
  results: Float64Array,
  readings: number,
  count: number,
): { values: Float64Array; sizes: Float64Array } {
  const values = new Float64Array(2 * count * readings);
  const sizes = new Float64Array(readings);
  for (let reading = 0; reading < readings; reading++) {
    for (let k = 0; k < count; k++) {
      const from = 6 * ((k >> 1) * readings + reading) + (k & 1);
      values[2 * count * reading + k] = results[from];
      values[2 * count * reading + count + k] = results[from + 2];
      sizes[reading] = Math.max(sizes[reading], results[from + 4]);
    }
  }
  return { values, sizes };
}
