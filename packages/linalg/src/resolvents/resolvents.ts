import { Records } from "../records.js";
import type { Shift } from "../sparse/shifted-factors.js";
import type { Tasks } from "../workspace.js";
import type { Bank, Banks, PatternMatrix } from "./bank.js";
import { CELL } from "./schedule.js";

/** A shift, and its weight in sums over the shifts. */
export interface Term extends Shift {
  readonly weight: number;
}

/**
 * What is kept of each shift. `double` keeps the factors and G on their pattern. `factors` takes half that
 * memory, and a third longer for each product, which must find G again. `single` keeps both in single
 * precision, and gives only rough products, at half the cost.
 */
export type Storage = "factors" | "double" | "single";

/** The groups of shifts that one bank holds. A group fills the SIMD lanes. */
export interface Holding {
  readonly bank: Bank;
  /** The number of the first group. */
  readonly first: number;
  readonly count: number;
  readonly groups: Records<"Group">;
  readonly arrays: readonly Float64Array[];
}

/** How many ports one task writes or adds up. */
const SLICE = 4096;
/** The size to which a product scales its input, since the kernels round tiny numbers to 0. */
const INPUT_SIZE = 2 ** 20;

function lanesOf(storage: Storage): number {
  return storage === "single" ? 4 : 2;
}

/**
 * The resolvents G = (M + s I)⁻¹ of a sparse M at several complex shifts s, by factors without pivoting.
 * Shifts are independent, so they fill SIMD lanes and threads. Results do not depend on the threads.
 */
export class Resolvents {
  readonly matrix: PatternMatrix;
  readonly holdings: Holding[] = [];
  private readonly groupBytes: number;

  /** Sets the memory aside. Call `factor` next. */
  constructor(
    banks: Banks,
    readonly shifts: readonly Term[],
    readonly storage: Storage,
  ) {
    this.matrix = banks.matrix;
    const { pattern, lower, upper, ports } = banks.matrix;
    const triangles = (lower === upper ? 1 : 2) * (storage === "factors" ? 1 : 2);
    this.groupBytes = triangles * CELL * pattern.rows.length + 8 * (ports + 1);
    const groups = Math.ceil(shifts.length / lanesOf(storage));
    const homes = Array.from({ length: groups }, () => banks.reserve(this.groupBytes));
    for (const bank of new Set(homes)) {
      const first = homes.indexOf(bank);
      this.holdings.push(this.hold(bank, first, homes.lastIndexOf(bank) + 1 - first));
    }
  }

  /** The multiply-adds of one product, roughly, counting each SIMD operation as two. */
  get work(): number {
    return Math.ceil(this.shifts.length / lanesOf(this.storage)) * this.groupWork;
  }

  /** Yields the share done. */
  *factor(): Generator<number> {
    const kernel = this.storage === "single" ? "factorSingle" : "factorDouble";
    const total = this.holdings.reduce((sum, { count }) => sum + count, 0);
    for (const { bank, first, count, groups } of this.holdings) {
      // Products follow by the dozen, which makes it worth starting the threads for less.
      if (count > 1) bank.workspace.expect(20 * this.work);
      const steps = bank.workspace.steps(kernel, this.job(bank, count), [
        bank.pattern,
        groups.memory,
      ]);
      for (const done of steps) yield (first + done) / total;
    }
  }

  /**
   * The coordinates of `factor` · Σ weight · Re (G X Gᴴ) at the ports, for the symmetric X that has `x` there
   * and is zero elsewhere. The `adjoint` has Gᵀ in place of G. They are written to `result`, which may be `x`.
   */
  sandwich(
    x: Float64Array,
    adjoint = false,
    factor = 1,
    result: Float64Array = new Float64Array(x.length),
  ): Float64Array {
    const isSingle = this.storage === "single";
    const { length } = x;
    const parts = this.holdings.map((holding) => {
      const { workspace, pattern, input, total, entryPerCoordinate } = holding.bank;
      const [copy, factors] = [workspace.pointerTo(total), entryPerCoordinate.byteOffset];
      total.set(x);
      // A power of two rounds nothing. It is 0 for an input that is 0, or too small to be scaled.
      const largest = workspace.kernels.largestSize(copy, length);
      const scale = 2 ** Math.floor(Math.log2(largest / INPUT_SIZE));
      if (scale === 0) return total.fill(0);
      // prettier-ignore
      workspace.run("writeInput", sliced(length, 8), [
        input, copy, factors, scale, Number(isSingle), length, SLICE,
      ]);
      // prettier-ignore
      workspace.run(isSingle ? "sandwichSingle" : "sandwichDouble", this.job(holding.bank, holding.count), [
        pattern, holding.groups.memory, input, Number(adjoint),
      ]);
      return sumOutputs(holding, length, factor * scale);
    });
    return addUp(parts, result);
  }

  /** Σ Re (c G b), with a complex c for each shift. Vectors are by column. Not for `single` storage. */
  solve(b: Float64Array, coefficients: readonly Shift[]): Float64Array {
    const parts = this.holdings.map((holding) => {
      const { bank, first, count, groups } = holding;
      const { workspace, input } = bank;
      input.set(b);
      workspace.scoped(() => {
        const cells = workspace.allocate(4 * count);
        coefficients.slice(2 * first, 2 * (first + count)).forEach((c, i) => setLane(cells, i, c));
        const job = {
          tasks: count,
          work: 40 * count * this.matrix.lower.length,
          scratch: 4 * b.length,
        };
        workspace.run("solveDouble", job, [bank.pattern, groups.memory, input, cells]);
      });
      return sumOutputs(holding, b.length);
    });
    return addUp(parts, new Float64Array(b.length));
  }

  /** Returns the memory to the banks. */
  free(): void {
    for (const { bank, count, arrays } of this.holdings.splice(0)) {
      for (const array of arrays) bank.workspace.free(array);
      bank.room += count * this.groupBytes;
    }
  }

  private get groupWork(): number {
    const { updates, rows } = this.matrix.pattern;
    return 50 * (updates + rows.length);
  }

  private job(bank: Bank, tasks: number): Tasks {
    return { tasks, work: tasks * this.groupWork, scratch: bank.scratch };
  }

  private hold(bank: Bank, first: number, count: number): Holding {
    const { matrix, storage, shifts } = this;
    const lanes = lanesOf(storage);
    const arrays: Float64Array[] = [];
    const take = (numbers: number): Float64Array => {
      const array = bank.workspace.keep(numbers);
      arrays.push(array);
      return array;
    };
    const takeTriangles = (): Float64Array[] => {
      const numbers = (matrix.lower.length * CELL) / 8;
      const lower = take(numbers);
      return [lower, matrix.lower === matrix.upper ? lower : take(numbers)];
    };
    const groups = new Records(bank.workspace, "Group", take(Records.numbersFor("Group", count)));
    for (let group = 0; group < count; group++) {
      const [factorLower, factorUpper] = takeTriangles();
      const [inverseLower, inverseUpper] = storage === "factors" ? [0, 0] : takeTriangles();
      const [output, vector, cells] = [take(matrix.ports + 1), take(2), take(2 * lanes)];
      const weights =
        storage === "single" ? new Float32Array(vector.buffer, vector.byteOffset, 4) : vector;
      for (let lane = 0; lane < lanes; lane++) {
        // Spare lanes repeat the last shift, with no weight.
        const index = (first + group) * lanes + lane;
        weights[lane] = shifts[index]?.weight ?? 0;
        setLane(cells, lane, shifts[Math.min(index, shifts.length - 1)]);
      }
      groups.set(group, {
        factorLower,
        factorUpper,
        inverseLower,
        inverseUpper,
        output,
        weights,
        shifts: cells,
      });
    }
    return { bank, first, count, groups, arrays };
  }
}

/** A job that takes `work` multiply-adds for each of `length` ports. */
function sliced(length: number, work: number): Tasks {
  return { tasks: Math.ceil(length / SLICE), work: work * length };
}

/** The sum of a bank's outputs, which lasts until its next one. With a `scale`, it is in coordinates. */
function sumOutputs(
  { bank, count, groups }: Holding,
  length: number,
  scale?: number,
): Float64Array {
  const { workspace, total, entryPerCoordinate } = bank;
  const factors = scale === undefined ? 0 : entryPerCoordinate;
  // prettier-ignore
  workspace.run("sumOutputs", sliced(length, 4 * count), [
    groups.memory, count, total, factors, scale ?? 1, length, SLICE,
  ]);
  return total.subarray(0, length);
}

function addUp([first, ...others]: readonly Float64Array[], sum: Float64Array): Float64Array {
  sum.set(first);
  for (const part of others) for (let p = 0; p < sum.length; p++) sum[p] += part[p];
  return sum;
}

/** Writes a complex number to a lane of cells in double precision, counting on from cell to cell. */
function setLane(cells: Float64Array, lane: number, { real, imaginary }: Shift): void {
  const at = 4 * Math.floor(lane / 2) + (lane % 2);
  cells[at] = real;
  cells[at + 2] = imaginary;
}
