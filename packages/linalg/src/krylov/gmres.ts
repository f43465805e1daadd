import { Block } from "../dense/block.js";
import { addScaled, dot, largestEntry, orthonormalize, setScaled } from "../dense/vector.js";
import { finish, type Workspace } from "../workspace.js";
import { pausesAs, withoutPauses } from "./pauses.js";

/** Writes A x into a row of `products`, which starts as zeros, for each row x of `vectors`. */
export type BatchOperator = (vectors: Block, products: Block) => void;

export interface GmresLimits {
  /** The residual to reach, relative to each right-hand side. */
  readonly tolerance: number;
  /** The most products per right-hand side. */
  readonly iterations: number;
  /** The most directions held per right-hand side before starting over. Default: 60. */
  readonly restart?: number;
}

/** The Krylov space of one right-hand side, with its least-squares problem kept triangular. */
class Search {
  readonly basis: Float64Array[];
  private readonly columns: Float64Array[] = [];
  private readonly rotations: [number, number][] = [];
  private readonly target: number[];

  constructor(
    private readonly workspace: Workspace,
    readonly solution: Float64Array,
    residual: Float64Array,
    readonly goal: number,
  ) {
    this.target = [orthonormalize(workspace, [], residual)[0]];
    this.basis = [residual];
  }

  get residual(): number {
    return Math.abs(this.target[this.columns.length]);
  }

  get isOpen(): boolean {
    return this.residual > this.goal;
  }

  extend(product: Float64Array): void {
    const k = this.columns.length;
    const h = orthonormalize(this.workspace, this.basis, product);
    this.rotations.forEach(([c, s], i) => {
      [h[i], h[i + 1]] = [c * h[i] + s * h[i + 1], c * h[i + 1] - s * h[i]];
    });
    const length = Math.hypot(h[k], h[k + 1]);
    const [c, s] = [h[k] / length, h[k + 1] / length];
    h[k] = length;
    this.rotations.push([c, s]);
    this.target.push(-s * this.target[k]);
    this.target[k] *= c;
    this.columns.push(h);
    this.basis.push(product);
  }

  improveSolution(): void {
    const weights = [...this.target];
    for (let k = this.columns.length - 1; k >= 0; k--) {
      const weight = weights[k] / this.columns[k][k];
      for (let i = 0; i < k; i++) weights[i] -= weight * this.columns[k][i];
      addScaled(this.workspace, this.solution, weight, this.basis[k]);
    }
  }
}

/**
 * Overwrites each row b of the row-major `sides` with the solution of A x = b, by restarted GMRES
 * (Saad and Schultz, 1986). The rows advance together, so that one pass over A serves them all.
 *
 * Returns false, with `sides` unchanged, if a row did not converge. The residual that it judges by
 * is the recurrence's; the true one stops falling at rounding level times ‖A‖ ‖x‖.
 */
export function gmres(apply: BatchOperator, sides: Block, limits: GmresLimits): boolean {
  return finish(gmresSteps(withoutPauses(apply), sides, limits));
}

/** `gmres`, yielding a relative residual at each pause. The bases lie on the workspace's stack meanwhile. */
export function gmresSteps(
  apply: (vectors: Block, products: Block) => Iterable<unknown>,
  sides: Block,
  limits: GmresLimits,
): Generator<number, boolean> {
  return sides.workspace.scopedSteps(solveRows(apply, sides, limits));
}

function* solveRows(
  apply: (vectors: Block, products: Block) => Iterable<unknown>,
  sides: Block,
  limits: GmresLimits,
): Generator<number, boolean> {
  const { workspace, rows, columns: size } = sides;
  const { tolerance, restart = 60 } = limits;
  const solutions = Block.zeros(workspace, rows, size);
  const batch = Block.zeros(workspace, rows, size);
  // Squares of very small or large numbers leave the range of a double, so each row is scaled.
  const scaled = sides.copy();
  const scales = Array.from({ length: rows }, (_, i) =>
    Math.max(largestEntry(sides.row(i)), 1e-300),
  );
  scales.forEach((scale, i) => setScaled(workspace, scaled.row(i), 1 / scale, scaled.row(i)));
  let remaining = limits.iterations;

  function* cycle(isFirst: boolean): Generator<number, boolean> {
    const residuals = Block.zeros(workspace, rows, size);
    if (!isFirst) yield* pausesAs(1, apply(solutions, residuals));
    const searches = scales.map((_, i) => {
      const [side, residual] = [scaled.row(i), residuals.row(i)];
      setScaled(workspace, residual, -1, residual);
      addScaled(workspace, residual, 1, side);
      const goal = tolerance * Math.sqrt(dot(workspace, side, side));
      return new Search(workspace, solutions.row(i), residual, goal);
    });
    let open = searches.filter((search) => search.isOpen);
    for (let k = 0; k < restart && open.length > 0 && remaining > 0; k++, remaining--) {
      open.forEach((search, i) => batch.row(i).set(search.basis[k]));
      const products = Block.zeros(workspace, open.length, size);
      const residual = (tolerance * open[0].residual) / open[0].goal;
      yield* pausesAs(residual, apply(batch.part(0, 0, open.length, size), products));
      open.forEach((search, i) => search.extend(products.row(i)));
      open = open.filter((search) => search.isOpen);
    }
    for (const search of searches) search.improveSolution();
    return open.length === 0;
  }

  for (let isFirst = true; !(yield* workspace.scopedSteps(cycle(isFirst))); isFirst = false) {
    if (remaining <= 0) return false;
  }
  if (!Number.isFinite(largestEntry(solutions.data))) return false;
  scales.forEach((scale, i) => setScaled(workspace, sides.row(i), scale, solutions.row(i)));
  return true;
}
