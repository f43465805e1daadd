import { Block, ConvergenceError, dot, multiply, type Workspace } from "@bilin/linalg";
import type { BilinearSystem } from "@bilin/lyapunov";
import { Stretches, type MomentEquation } from "./stretches.js";
import type { Broken, FailureProcess } from "./types.js";

/** The system has settled once this share of any deviation's square is left. */
const SETTLED = 1e-6;
const MOST_DOUBLINGS = 100;
const MOST_BYTES = 2 ** 29;

type Operator = Pick<BilinearSystem["drift"], "sparse" | "rankOne">;

function dense(workspace: Workspace, { sparse, rankOne }: Operator): Block {
  const matrix = Block.zeros(workspace, sparse.rows, sparse.columns);
  for (const [i, j, value] of sparse.entries) matrix.row(i)[j] += value;
  rankOne?.left.forEach((left, i) => {
    const row = matrix.row(i);
    rankOne.right.forEach((right, j) => (row[j] += left * right));
  });
  return matrix;
}

/** Cᵀ C. */
function outputWeights(workspace: Workspace, { output, outputRankOne }: BilinearSystem): Block {
  const C = dense(workspace, { sparse: output, rankOne: outputRankOne });
  return multiply(C.transposed, C);
}

/**
 * The second moment of the state about its operating point, less that of the healthy system at rest,
 * under whatever failures are down. Each operating point adds a constant state, through which it
 * exerts its force.
 */
export class Moments {
  /** The number of states, the constant ones included. */
  readonly size: number;
  /** How long the healthy system takes to settle. */
  readonly settlingTime: number;
  private readonly resting: Float64Array;
  private readonly floor: number;
  private readonly longestStep: number;
  private readonly known = new Map<string, Stretches | undefined>();
  private bytes = 0;
  /** Matrix products so far. */
  products = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly process: FailureProcess,
  ) {
    const { system, failures } = process;
    this.size = system.size + (system.operatingPoints?.length ?? 0);
    this.longestStep =
      failures.reduce((least, { repair }) => Math.min(least, repair), Infinity) / 256;
    const healthy = workspace.scoped((): MomentEquation => {
      const B = dense(workspace, { sparse: system.input });
      const [A, X, M] = [
        dense(workspace, system.drift),
        multiply(B, B.transposed),
        outputWeights(workspace, system),
      ];
      return { size: system.size, A: A.toArray(), X: X.toArray(), M: M.toArray(), offset: 0 };
    });
    const stretches = new Stretches(workspace, healthy, Infinity);
    const levelWhere = (left: number): number => {
      for (let level = 0; level < MOST_DOUBLINGS; level++) {
        const { F } = stretches.at(level);
        if (dot(workspace, F, F) <= left) return level;
      }
      throw new ConvergenceError(
        "The healthy system does not settle, so no failure can be followed to its end.",
      );
    };
    this.settlingTime = stretches.step * 2 ** levelWhere(SETTLED);
    this.resting = stretches.at(levelWhere(Number.EPSILON)).S;
    this.floor = dot(workspace, healthy.M, this.resting);
  }

  /** Whether the state with these failures down is one to follow. */
  allows(down: readonly number[]): boolean {
    return this.stretchesOf(down) !== undefined;
  }

  /** Advances `deviation` in place, and returns what the time integral of the squared output gains. */
  advance(deviation: Float64Array, down: readonly number[], duration: number): number {
    const stretches = this.stretchesOf(down)!;
    const { bytes, products } = stretches;
    const integral = stretches.advance(deviation, duration);
    this.bytes += stretches.bytes - bytes;
    this.products += stretches.products - products;
    return integral;
  }

  private stretchesOf(down: readonly number[]): Stretches | undefined {
    const key = down.toSorted((a, b) => a - b).join();
    if (this.known.has(key)) return this.known.get(key);
    if (this.bytes > MOST_BYTES) {
      this.known.clear();
      this.bytes = 0;
    }
    const broken =
      down.length === 0
        ? { system: this.process.system, forces: [] }
        : this.process.whileDown(down);
    const equation = broken && this.workspace.scoped(() => this.equationOf(broken));
    const stretches = equation && new Stretches(this.workspace, equation, this.longestStep);
    this.known.set(key, stretches);
    this.products += stretches?.products ?? 0;
    return stretches;
  }

  /**
   * With Δ the change in the drift, P the resting moment and p operating points, the constant states have the
   * moment I / p and enter through the forces f. The deviation's source is Y + Yᵀ, with Y = [Δ P, f / p].
   */
  private equationOf({ system: broken, forces }: Broken): MomentEquation {
    const { workspace, size } = this;
    const { size: n, drift } = this.process.system;
    const [A, Y, M] = [0, 1, 2].map(() => Block.zeros(workspace, size, size));
    const change = dense(workspace, broken.drift);
    A.part(0, 0, n, n).assign(change);
    dense(workspace, drift).data.forEach((value, i) => (change.data[i] -= value));
    Y.part(0, 0, n, n).assign(multiply(change, Block.from(workspace, n, n, this.resting)));
    forces.forEach((force, at) => {
      for (let i = 0; i < n; i++) {
        A.set(i, n + at, force[i]);
        Y.set(i, n + at, force[i] / forces.length);
      }
    });
    const weights = outputWeights(workspace, broken);
    M.part(0, 0, n, n).assign(weights);
    const X = Y.transposed.toArray().map((value, i) => value + Y.data[i]);
    const offset = dot(workspace, this.resting, weights.toArray()) - this.floor;
    return { size, A: A.toArray(), X, M: M.toArray(), offset };
  }
}
