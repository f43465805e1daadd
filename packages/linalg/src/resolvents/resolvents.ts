import { Records } from "../records.js";
import type { Shift } from "../sparse/shifted-factors.js";
import { finish, type Tasks } from "../workspace.js";
import type { Bank, Banks, PatternMatrix } from "./bank.js";
import { lanesOf, productWork, resolventBytes, type FactorSize, type Storage } from "./cost.js";
import { CELL } from "./schedule.js";

/** A shift, and its weight in sums over the shifts. */
export interface Term extends Shift {
  readonly weight: number;
}

/** The groups of shifts that one bank holds. A group fills the SIMD lanes. */
export interface Holding {
  readonly bank: Bank;
  /** The number of the first group. */
  readonly first: number;
  readonly count: number;
  readonly groups: Records<"Group">;
  readonly arrays: readonly Float64Array[];
}

/** The most groups whose G is found at once where it is not kept. */
const MOST_INVERSES = 2;
/** How many ports one task writes or adds up. */
const SLICE = 4096;
/** A product pauses after about this many multiply-adds on each thread, which take half a second. */
const WORK_PER_PAUSE = 2e9;
/** The size to which a product scales its input, since the kernels round tiny numbers to 0. */
const INPUT_SIZE = 2 ** 20;

/**
 * The resolvents G = (M + s I)⁻¹ of a sparse M at several complex shifts s, by factors without pivoting.
 * Shifts are independent, so they fill SIMD lanes and threads. Results do not depend on the threads.
 */
export class Resolvents {
  readonly matrix: PatternMatrix;
  readonly holdings: Holding[] = [];
  private readonly size: FactorSize;
  private readonly groupBytes: number;

  /** Sets the memory aside. Call `factor` next. */
  constructor(
    banks: Banks,
    readonly shifts: readonly Term[],
    readonly storage: Storage,
  ) {
    this.matrix = banks.matrix;
    this.size = banks.size;
    this.groupBytes = resolventBytes(this.size, 1, storage) + 8 * (this.matrix.ports + 1);
    const groups = Math.ceil(shifts.length / lanesOf(storage));
    const homes = Array.from({ length: groups }, () => banks.reserve(this.groupBytes));
    for (const bank of new Set(homes)) {
      const first = homes.indexOf(bank);
      this.holdings.push(this.hold(bank, first, homes.lastIndexOf(bank) + 1 - first));
    }
  }

  /** The multiply-adds of one product, roughly. */
  get work(): number {
    return productWork(this.size, this.shifts.length, this.storage);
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
    return finish(this.sandwichSteps(x, adjoint, factor, result));
  }

  /** `sandwich` for a long product. It yields the share done, and only while no thread is at work. */
  *sandwichSteps(
    x: Float64Array,
    adjoint = false,
    factor = 1,
    result: Float64Array = new Float64Array(x.length),
  ): Generator<number, Float64Array> {
    const given = x === result && this.holdings.length > 1 ? x.slice() : x;
    const groups = Math.ceil(this.shifts.length / lanesOf(this.storage));
    for (const holding of this.holdings) {
      const take = (part: Float64Array): void => {
        if (holding.first === 0) result.set(part);
        else for (let p = 0; p < part.length; p++) result[p] += part[p];
      };
      for (const done of this.sandwichIn(holding, given, adjoint, factor, take))
        yield done / groups;
    }
    return result;
  }

  /**
   * `sandwich` for the X that is 1 where M is shifted, at a fraction of the cost. M must be symmetric, no shift
   * real, and the storage not `single`.
   */
  sandwichIdentity(factor = 1): Float64Array {
    const { ports, entryPerCoordinate } = this.matrix;
    const sum = new Float64Array(ports);
    this.forEachInverse((bank, groups, count) => {
      const { workspace } = bank;
      const job = { tasks: count, work: 8 * count * this.size.entries };
      workspace.run("identityOutput", job, [bank.pattern, groups]);
      const total = workspace.keep(ports);
      total.set(sum);
      addOutputs(bank, groups, count, total);
      sum.set(total);
      workspace.free(total);
    });
    for (let p = 0; p < ports; p++) sum[p] *= factor / entryPerCoordinate[p];
    return sum;
  }

  /** Σ Re (c G b), with a complex c for each shift. Vectors are by column. Not for `single` storage. */
  solve(b: Float64Array, coefficients: readonly Shift[]): Float64Array {
    const sum = new Float64Array(b.length);
    for (const { bank, first, count, groups } of this.holdings) {
      const { workspace } = bank;
      workspace.scoped(() => {
        const [input, total] = [workspace.floats(b), workspace.allocate(b.length)];
        const cells = workspace.allocate(4 * count);
        coefficients.slice(2 * first, 2 * (first + count)).forEach((c, i) => setLane(cells, i, c));
        const job = {
          tasks: count,
          work: 40 * count * this.matrix.lower.length,
          scratch: 4 * b.length,
        };
        workspace.run("solveDouble", job, [bank.pattern, groups.memory, input, cells]);
        addOutputs(bank, groups.pointer(0), count, total);
        for (let j = 0; j < sum.length; j++) sum[j] += total[j];
      });
    }
    return sum;
  }

  /** Gives `read` some groups that have G, until it has had them all in turn. Not for `single` storage. */
  forEachInverse(read: (bank: Bank, groups: number, count: number) => void): void {
    for (const holding of this.holdings) {
      const { bank, count, groups } = holding;
      if (this.storage === "factors") bank.workspace.scoped(() => this.findInverses(holding, read));
      else read(bank, groups.pointer(0), count);
    }
  }

  /** Returns the memory to the banks. */
  free(): void {
    for (const { bank, count, arrays } of this.holdings.splice(0)) {
      for (const array of arrays) bank.workspace.free(array);
      bank.room += count * this.groupBytes;
    }
  }

  /** Finds G for as many groups at a time as there are threads. */
  private findInverses(
    { bank, count, groups }: Holding,
    read: (bank: Bank, groups: number, count: number) => void,
  ): void {
    const { workspace } = bank;
    const numbers = (this.size.entries * CELL) / 8;
    const inverses = Array.from(
      { length: Math.min(count, workspace.threads, MOST_INVERSES) },
      () => {
        const inverseLower = workspace.allocate(numbers);
        return {
          inverseLower,
          inverseUpper: this.size.symmetric ? inverseLower : workspace.allocate(numbers),
        };
      },
    );
    const memory = workspace.allocate(Records.numbersFor("Group", inverses.length));
    const copies = new Records(workspace, "Group", memory);
    for (let first = 0; first < count; first += inverses.length) {
      const some = inverses.slice(0, count - first);
      some.forEach((inverse, i) => copies.set(i, { ...groups.values(first + i), ...inverse }));
      workspace.run("invertDouble", this.job(bank, some.length), [bank.pattern, memory]);
      read(bank, copies.pointer(0), some.length);
    }
  }

  /** One bank's part of a product, which `take` must read at once. Yields the groups done. */
  private *sandwichIn(
    { bank, first, count, groups }: Holding,
    x: Float64Array,
    adjoint: boolean,
    factor: number,
    take: (part: Float64Array) => void,
  ): Generator<number, void> {
    const { workspace, pattern, entryPerCoordinate } = bank;
    const isSingle = this.storage === "single";
    const { length } = x;
    // Another product may run during a pause, so these are not shared.
    const [input, total] = [workspace.keep(length + 1), workspace.keep(length)];
    try {
      total.set(x);
      // A power of two rounds nothing. It is 0 for an input that is 0, or too small to be scaled.
      const largest = workspace.kernels.largestSize(workspace.pointerTo(total), length);
      const scale = 2 ** Math.floor(Math.log2(largest / INPUT_SIZE));
      if (scale === 0) return take(total.fill(0));
      // prettier-ignore
      workspace.run("writeInput", sliced(length, 8), [
        input, total, entryPerCoordinate, scale, Number(isSingle), length, SLICE,
      ]);
      workspace.clear(total);
      const kernel = isSingle ? "sandwichSingle" : "sandwichDouble";
      const batch = workspace.threads * Math.ceil(WORK_PER_PAUSE / this.groupWork);
      for (let done = 0; done < count; done += batch) {
        if (done > 0) yield first + done;
        const [some, tasks] = [groups.pointer(done), Math.min(batch, count - done)];
        workspace.run(kernel, this.job(bank, tasks), [pattern, some, input, Number(adjoint)]);
        addOutputs(bank, some, tasks, total);
      }
      // prettier-ignore
      workspace.run("readOutput", sliced(length, 8), [
        total, entryPerCoordinate, factor * scale, length, SLICE,
      ]);
      take(total);
    } finally {
      for (const array of [total, input]) workspace.free(array);
    }
  }

  private get groupWork(): number {
    return productWork(this.size, 1, this.storage);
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

/** Adds the outputs of some groups to `total`. */
function addOutputs({ workspace }: Bank, groups: number, count: number, total: Float64Array): void {
  const { length } = total;
  workspace.run("addOutputs", sliced(length, 4 * count), [groups, count, total, length, SLICE]);
}

/** Writes a complex number to a lane of cells in double precision, counting on from cell to cell. */
function setLane(cells: Float64Array, lane: number, { real, imaginary }: Shift): void {
  const at = 4 * Math.floor(lane / 2) + (lane % 2);
  cells[at] = real;
  cells[at + 2] = imaginary;
}
