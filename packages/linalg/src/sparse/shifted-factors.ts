import { largestEntry } from "../dense/vector.js";
import { Records } from "../records.js";
import type { Workspace } from "../workspace.js";
import { stronglyConnected } from "./components.js";
import { layOutTriplets } from "./compressed.js";
import { minimumDegree, type Ordering } from "./ordering.js";
import { gershgorinBound, operatorNorm, type SparsePlusRankOne } from "./sparse-matrix.js";
import { negatedWithBorder, type Triplets } from "./triplets.js";

/** A number p = real + i · imaginary. A complex one stands for its conjugate too. */
export interface Shift {
  readonly real: number;
  readonly imaginary: number;
}

/** L and U by rows. A column is named by its number times the bytes of `LANES` numbers. */
export interface StoredFactors {
  readonly values: Float64Array;
  readonly columns: Uint32Array;
  /** Row i has its part of L from `starts[2i]`, and its part of U, less the pivot, from `starts[2i + 1]`. */
  readonly starts: Int32Array;
  /** The column of each row's pivot. */
  readonly pivots: Uint32Array;
  readonly reciprocals: Float64Array;
}

/** The kernels solve this many right-hand sides at once. */
export const LANES = 16;

/**
 * In discrete time, a shift p asks for p (I + A/2) − A, which is a multiple of q I − A for this
 * q = p / (1 − p/2). A shift next to 2, where q has a pole, is moved aside.
 */
function stepShift(shift: Shift): Shift {
  const { imaginary } = shift;
  const real = Math.hypot(shift.real - 2, imaginary) < 0.02 ? 1.98 : shift.real;
  const divisor = (1 - real / 2) ** 2 + imaginary ** 2 / 4;
  return {
    real: (real * (1 - real / 2) - imaginary ** 2 / 2) / divisor,
    imaginary: imaginary / divisor,
  };
}

/** −A in the given order. The column of a rank-one term is small, so that pivoting takes it only where nothing else will do. */
function negatedEntries(operator: SparsePlusRankOne, position: Int32Array): Triplets {
  const { sparse, rankOne } = operator;
  if (!rankOne) return negatedWithBorder(operator, position, 1);
  let least = operatorNorm(operator);
  for (const entry of sparse.entries) {
    if (entry[0] === entry[1]) least = Math.min(least, Math.abs(entry[2]));
  }
  const scale = least / sparse.rows / largestEntry(rankOne.left);
  if (scale > 0 && scale < Infinity) return negatedWithBorder(operator, position, scale);
  const zeros = rankOne.left.map(() => 0);
  return negatedWithBorder({ sparse, rankOne: { left: zeros, right: zeros } }, position, -1);
}

/** −A as the kernel reads it. */
interface Layout {
  readonly matrix: Int32Array;
  /** p I − A is diagonally dominant where Re p exceeds this. */
  readonly dominatedFrom: number;
  /**
   * Where a row may look for its pivot: nowhere else if the diagonal is dominant, and otherwise within
   * its strongly connected component, which keeps the zeros of the inverse exact.
   */
  readonly singles: Int32Array;
  readonly components: Int32Array;
}

function layOut(
  workspace: Workspace,
  operator: SparsePlusRankOne,
  size: number,
  { position }: Ordering,
): Layout {
  const entries = negatedEntries(operator, position);
  const successors = Array.from({ length: size }, (): number[] => []);
  entries.rows.forEach((row, e) => successors[row].push(entries.columns[e]));
  const singles = workspace.ints(successors.map((_, i) => i));
  const components = workspace.ints(singles);
  stronglyConnected(successors).forEach((members, component) => {
    for (const member of members) components[member] = component;
  });
  const dominatedFrom = operator.rankOne ? Infinity : gershgorinBound(operator.sparse);
  return { matrix: layOutTriplets(workspace, size, entries), dominatedFrom, singles, components };
}

/**
 * Sparse LU factors of p I − A for a growing list of shifts p, in one fill-reducing order. They have
 * the lifetime of `Workspace.allocate`.
 */
export class ShiftedFactors {
  readonly shifts: Shift[] = [];
  /** The rows of A. */
  readonly rows: number;
  /** The unknowns of a real solve: one more than `rows` if A has a rank-one term. */
  readonly size: number;
  readonly ordering: Ordering;
  private readonly layout: Layout;
  private readonly records: Records<"ShiftedFactor">;

  /** `order` is a fill-reducing order, or other factors of the same operator that lend their layout. */
  constructor(
    readonly workspace: Workspace,
    readonly operator: SparsePlusRankOne,
    mostShifts: number,
    order: Ordering | ShiftedFactors = minimumDegree(operator.sparse),
    /** In discrete time I + A is a step matrix, and the shifts are those of (I + A/2)⁻¹ A. */
    readonly time?: "discrete",
  ) {
    const isLent = order instanceof ShiftedFactors;
    this.rows = operator.sparse.rows;
    this.size = this.rows + (operator.rankOne ? 1 : 0);
    this.ordering = isLent ? order.ordering : order;
    this.layout = isLent ? order.layout : layOut(workspace, operator, this.size, order);
    const memory = workspace.allocate(Records.numbersFor("ShiftedFactor", mostShifts));
    this.records = new Records(workspace, "ShiftedFactor", memory);
  }

  /** Whether A's graph is strongly connected. */
  get isIrreducible(): boolean {
    return this.layout.components.every((component) => component === 0);
  }

  /** How many real ADI factors the shifts give. */
  get terms(): number {
    return this.shifts.reduce((sum, shift) => sum + (shift.imaginary === 0 ? 1 : 2), 0);
  }

  /** The entries of one real factorisation, which is also what one solve costs. */
  get fill(): number {
    return this.ordering.fill + 3 * this.size;
  }

  /** The kernels' pointer to the factors of one shift. */
  record(index: number): number {
    return this.records.pointer(index);
  }

  /**
   * Factors for more shifts. False, adding none, if one of the matrices is singular. `dropScales` makes
   * the factors incomplete: a new entry (i, j) of the reordered matrix is left out when it is at most
   * dropScales[i] · dropScales[j].
   */
  add(shifts: readonly Shift[], dropScales?: Float64Array): boolean {
    const { workspace, size, rows, layout } = this;
    const fill = dropScales
      ? Math.min(this.fill, 8 * this.operator.sparse.entries.length)
      : this.fill;
    const drop = dropScales ? workspace.floats(dropScales).byteOffset : 0;
    const first = this.shifts.length;
    const factored = this.time ? shifts.map(stepShift) : shifts;
    const isDominant = factored.every((shift) => shift.real > layout.dominatedFrom);
    const groups = (isDominant ? layout.singles : layout.components).byteOffset;
    // Pivoting off the diagonal may need more room than the order foresaw.
    for (let room = 1.05 * fill + 2 * size; ; room *= 2) {
      factored.forEach((shift, i) => this.reserve(first + i, shift, room));
      const job = { tasks: shifts.length, work: 20 * shifts.length * fill, scratch: 6 * size + 8 };
      workspace.run("factorShifted", job, [
        this.record(first),
        size,
        rows,
        layout.matrix,
        groups,
        drop,
      ]);
      if (shifts.some((_, i) => this.records.get(first + i, "isFull"))) continue;
      if (shifts.some((_, i) => !this.records.get(first + i, "isFactored"))) return false;
      this.shifts.push(...shifts);
      return true;
    }
  }

  /** y = (p I − A)⁻¹ x for the real shift with this index. */
  solve(index: number, x: Float64Array, y: Float64Array): void {
    const { workspace, size, rows } = this;
    const { position } = this.ordering;
    workspace.scoped(() => {
      const [side, solution] = [workspace.allocate(size * LANES), workspace.allocate(size * LANES)];
      for (let i = 0; i < rows; i++) side[position[i] * LANES] = x[i];
      const { solveLanes } = workspace.kernels;
      solveLanes(this.record(index), size, rows, side.byteOffset, solution.byteOffset);
      for (let i = 0; i < rows; i++) y[i] = solution[position[i] * LANES];
    });
  }

  /**
   * Advances an ADI residual of `LANES` vectors by the shift with this index. Its one or two factors are
   * written to `terms`, and their number is returned. `scratch` and `terms` hold 2 · size · LANES numbers.
   */
  advance(
    index: number,
    residual: Float64Array,
    scratch: Float64Array,
    terms: Float64Array,
  ): number {
    const { workspace, size, rows } = this;
    const [w, x, z] = [residual, scratch, terms].map((array) => workspace.pointerTo(array));
    return workspace.kernels.applyShift(this.record(index), size, rows, w, x, z);
  }

  /** The factors of the real shift with this index, as views that last as long as they do. */
  stored(index: number): StoredFactors {
    const { size, records } = this;
    // The memory may have grown since the records were made, and only a new view reaches its end.
    const { buffer } = this.workspace.allocate(0);
    const capacity = records.get(index, "capacity");
    return {
      values: new Float64Array(buffer, records.get(index, "values"), capacity),
      columns: new Uint32Array(buffer, records.get(index, "columns"), capacity),
      starts: new Int32Array(buffer, records.get(index, "starts"), 2 * size + 1),
      pivots: new Uint32Array(buffer, records.get(index, "pivots"), size),
      reciprocals: new Float64Array(buffer, records.get(index, "reciprocals"), size),
    };
  }

  private reserve(index: number, { real, imaginary }: Shift, room: number): void {
    const { workspace } = this;
    const parts = imaginary === 0 ? 1 : 2;
    const order = parts * this.size;
    const capacity = 2 * Math.ceil((parts * parts * room) / 2);
    this.records.set(index, {
      real,
      imaginary,
      isStep: Number(this.time === "discrete"),
      capacity,
      values: workspace.allocate(capacity),
      columns: workspace.allocate(capacity / 2),
      starts: workspace.allocate(order + 1),
      pivots: workspace.allocate(order),
      reciprocals: workspace.allocate(order),
      isFactored: 0,
      isFull: 0,
    });
  }
}
