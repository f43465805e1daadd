// A time step is a fixed list of sums of products, so it is written out once as a program for the
// kernel in assembly/. Each variable is a row that holds one number for each of LANES paths, and the
// kernel treats a row with SIMD instructions. A step then costs what its non-zero entries cost.
//
// An instruction is four 32-bit words: an operation and three operands. An assignment is followed
// by its terms, each of two addresses and a 64-bit weight.

/** The paths that advance together. */
export const LANES = 8;
export const ROW_BYTES = 8 * LANES;

const ASSIGN = 1;
const DRAW = 2;
const MAXIMUM = 3;
const REPEAT = 4;
const PRODUCTS = 5;
const TOTAL = 6;
const CHOOSE = 7;
const EACH = 8;
const MIX = 9;

/** The compiler keeps the addresses below this for itself. */
const FIRST_ADDRESS = 1024;

/** What an instruction, or a normal deviate, costs in multiply-adds. */
const OVERHEAD = 3;

/** The address of a row. */
export type Row = number;

/** A weight times one row, or times the product of two. */
export type Term = readonly [weight: number, row: Row, factor?: Row];

export interface Routine {
  readonly address: number;
  /** Roughly the multiply-adds that one run spends on each path. */
  readonly cost: number;
}

/** A routine that is being written. */
export class Code {
  readonly words: number[] = [];
  /** One weight for every four words; undefined where the words are an instruction. */
  readonly weights: (number | undefined)[] = [];
  cost = 0;

  /** target = Σ terms. The target may be among the terms. */
  assign(target: Row, terms: readonly Term[]): void {
    const linear = terms.filter((term) => term[2] === undefined);
    const bilinear = terms.filter((term) => term[2] !== undefined);
    this.instruct([ASSIGN, target, linear.length, bilinear.length], terms.length + bilinear.length);
    for (const [weight, row, factor = 0] of [...linear, ...bilinear]) {
      this.words.push(row, factor, 0, 0);
      this.weights.push(weight);
    }
  }

  /** Fills an even number of adjacent rows with standard normal deviates. */
  draw(streams: Row, rows: readonly Row[]): void {
    this.instruct([DRAW, streams, rows[0] ?? 0, rows.length / 2], OVERHEAD * rows.length);
  }

  /** target = max(target, source). */
  maximum(target: Row, source: Row): void {
    this.instruct([MAXIMUM, target, source, 0], 1);
  }

  repeat(routine: Routine, times: number): void {
    this.instruct([REPEAT, routine.address, 0, times], routine.cost * times);
  }

  /** Adds the lanes of `row` to the number at `total`. */
  addLanes(total: number, row: Row): void {
    this.instruct([TOTAL, total, row, 0], 2);
  }

  /** Adds `row` times each of `count` rows, itself the first, to as many totals over the lanes. */
  addProducts(totals: number, row: Row, count: number): void {
    this.instruct([PRODUCTS, totals, row, count], 2 * count);
  }

  /** Fills adjacent rows, on each path, with a random one of the vectors of a `Program.table`. */
  choose(rows: readonly Row[], table: number): void {
    this.instruct([CHOOSE, rows[0], table, rows.length], rows.length);
  }

  /** Runs a routine on each batch of a pool. */
  onEachBatch(routine: Routine): void {
    this.instruct([EACH, routine.address, 0, 0], routine.cost);
  }

  /** Mixes adjacent rows across a pool of `paths` by a random orthogonal matrix. */
  mix(rows: readonly Row[], paths: number): void {
    this.instruct([MIX, rows[0], 0, rows.length], rows.length * Math.log2(paths));
  }

  private instruct(words: readonly number[], cost: number): void {
    this.words.push(...words);
    this.weights.push(undefined);
    this.cost += OVERHEAD + cost;
  }
}

/** Lays out rows and routines in the kernel's memory. */
export class Program {
  private size = FIRST_ADDRESS;
  private readonly routines = new Map<number, Code>();
  private readonly tables = new Map<number, readonly number[]>();
  /** The state of each lane's random stream. */
  readonly streams: Row = this.reserve(4 * 4 * LANES);

  /** Returns the address of as many zero bytes. */
  reserve(bytes: number): number {
    const address = this.size;
    this.size += Math.ceil(bytes / ROW_BYTES) * ROW_BYTES;
    return address;
  }

  /** Adjacent rows, which start as 0. */
  rows(count: number): Row[] {
    return Array.from({ length: count }, () => this.reserve(ROW_BYTES));
  }

  /** The address after all that is reserved so far. */
  get end(): number {
    return this.size;
  }

  /** Stores vectors for `Code.choose`, and returns their address. */
  table(vectors: readonly ArrayLike<number>[]): number {
    const numbers = [this.streams, vectors.length, ...vectors.flatMap((x) => Array.from(x))];
    const address = this.reserve(8 * numbers.length);
    this.tables.set(address, numbers);
    return address;
  }

  routine(write: (code: Code) => void): Routine {
    const code = new Code();
    write(code);
    // The zero word after the last instruction ends the routine.
    const address = this.reserve(4 * (code.words.length + 1));
    this.routines.set(address, code);
    return { address, cost: code.cost };
  }

  /** The memory that the kernel starts from. */
  image(): Uint8Array {
    const { buffer } = new Uint8Array(this.size);
    for (const [address, numbers] of this.tables) new Float64Array(buffer, address).set(numbers);
    for (const [address, { words, weights }] of this.routines) {
      new Uint32Array(buffer, address).set(words);
      const doubles = new Float64Array(buffer, address);
      weights.forEach((weight, at) => {
        if (weight !== undefined) doubles[2 * at + 1] = weight;
      });
    }
    return new Uint8Array(buffer);
  }
}
