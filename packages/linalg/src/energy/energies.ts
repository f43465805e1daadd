import { layOutRows, layOutSparse, type EndMatrix } from "../adi/sums.js";
import { Block } from "../dense/block.js";
import type { Shift } from "../sparse/shifted-factors.js";
import type { SparseMatrix } from "../sparse/sparse-matrix.js";
import type { ComplexFactors } from "./complex-factors.js";

/** The kernel solves for this many right-hand sides at once. */
const LANES = 8;
/** The multiply-adds between rare pauses: about half a second. */
const WORK_PER_PAUSE = 1e9;

/** One point of a quadrature rule. */
export interface WeightedShift extends Shift {
  /** Above 0. */
  readonly weight: number;
}

/** The energy of two vectors u and v is Σ weight · |vᵀ (s I − A)⁻¹ u|² over the points s of a rule. */
export interface EnergyRequest {
  /** The vectors u, as rows. */
  readonly sides: EndMatrix;
  /** How many of the first sides get a row of their own in the result. The others are added up. */
  readonly separate: number;
  /** The vectors v that get a column each, as rows. */
  readonly readers: SparseMatrix;
  /** The vectors v whose energies are added up, each times its factor. Default factors: 1. */
  readonly pooled: SparseMatrix;
  readonly pooledFactors?: ArrayLike<number>;
  /**
   * Lets the pooled sum be taken as one quadratic form, if that fits the factors' pattern. The solve can
   * then skip every unknown that no reader needs, but it loses twice as many digits to a small pivot.
   */
  readonly asForm?: boolean;
  /**
   * Says that only the entries from the diagonal rightwards are wanted in the separate rows. That halves
   * the work if the readers are sorted by their first unknown in the factors' order.
   */
  readonly upperOnly?: boolean;
  /** Pauses only while no thread is at work, so that others may use the workspace meanwhile. */
  readonly pausesRarely?: boolean;
}

export interface Energies {
  /** A row for each separate side and a column for each reader. It lasts as `Workspace.allocate` does. */
  readonly matrix: Block;
  /** For each reader, the sum over the other sides. */
  readonly rest: Float64Array;
  /** For each side, the sum over the pooled vectors. */
  readonly totals: Float64Array;
}

/** For each task, the first reader that it needs, and the first unknown that the solve must reach. */
function limitsOf(
  { ordering, size }: ComplexFactors,
  request: EnergyRequest,
  hasForm: boolean,
): number[] {
  const { sides, separate, readers, upperOnly } = request;
  const firstUnknown = new Int32Array(readers.rows + 1).fill(hasForm ? size : 0);
  for (const [row, state] of readers.entries) {
    firstUnknown[row] = Math.min(firstUnknown[row], ordering.position[state]);
  }
  for (let row = readers.rows - 1; row >= 0; row--) {
    firstUnknown[row] = Math.min(firstUnknown[row], firstUnknown[row + 1]);
  }
  return Array.from({ length: Math.ceil(sides.rows / LANES) }, (_, task) => {
    const reader = upperOnly && (task + 1) * LANES <= separate ? task * LANES : 0;
    return [reader, firstUnknown[reader]];
  }).flat();
}

/**
 * The energies of many pairs of sparse vectors. Yields the share done.
 * Cost: for each side and point, about one complex back substitution and one pass over the readers.
 */
export function* sumEnergies(
  factors: ComplexFactors,
  rule: readonly WeightedShift[],
  request: EnergyRequest,
): Generator<number, Energies> {
  const { workspace, size, capacity } = factors;
  const { sides, separate, readers, pooled, pooledFactors } = request;
  const tasks = Math.ceil(sides.rows / LANES);
  // Sides that are added up share a row within their task, so that no two threads write to one row.
  const firstShared = Math.floor(separate / LANES);
  const targets = Array.from({ length: sides.rows }, (_, side) =>
    side < separate ? side : separate + Math.floor(side / LANES) - firstShared,
  );
  const sums = Block.zeros(workspace, separate + tasks - firstShared, readers.rows);

  function* addUp(): Generator<number, Float64Array> {
    const totals = workspace.allocate(sides.rows);
    const ones = workspace.allocate(Math.max(readers.rows, pooled.rows)).fill(1);
    const roots = workspace.allocate(capacity);
    const form = request.asForm ? factors.formOf(pooled, pooledFactors) : undefined;
    // prettier-ignore
    const vectors = [
      layOutRows(factors, sides), layOutSparse(factors, readers), ones,
      form ? 0 : layOutSparse(factors, pooled), (pooledFactors ? workspace.floats(pooledFactors) : ones),
      workspace.ints(limitsOf(factors, request, form !== undefined)),
      workspace.ints(targets), sums.pointer, totals,
    ] as const;
    const perPoint =
      4 * (factors.entries + readers.entries.length + pooled.entries.length) * sides.rows;
    workspace.expect(rule.length * perPoint);
    const batch = request.pausesRarely
      ? Math.min(capacity, Math.ceil(WORK_PER_PAUSE / perPoint))
      : capacity;
    for (let first = 0; first < rule.length; first += batch) {
      const points = rule.slice(first, first + batch);
      factors.factor(points);
      if (form) factors.reduce(form, points.length);
      roots.set(points.map(({ weight }) => Math.sqrt(weight)));
      const job = {
        tasks,
        work: points.length * perPoint,
        scratch: 58 * size + 8 * readers.rows + 32,
      };
      const stored = [factors.pattern, factors.stored, 8 * factors.stride] as const;
      const parameters = [...stored, roots, points.length, ...vectors] as const;
      for (const done of workspace.steps("energyBatch", job, parameters)) {
        if (!request.pausesRarely) yield (first + (points.length * done) / tasks) / rule.length;
      }
      yield (first + points.length) / rule.length;
    }
    return totals.slice();
  }
  const totals = yield* workspace.scopedSteps(addUp());
  const rest = new Float64Array(readers.rows);
  for (let i = separate; i < sums.rows; i++) sums.row(i).forEach((sum, j) => (rest[j] += sum));
  const matrix = new Block(
    workspace,
    sums.data.subarray(0, separate * readers.rows),
    separate,
    readers.rows,
  );
  return { matrix, rest, totals };
}
