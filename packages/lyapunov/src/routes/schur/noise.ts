import { addProduct, Block, dot, multiply, type SparseMatrix } from "@bilin/linalg";

/** A pair of entries takes about as long as ten multiply-adds in the product's kernel. */
function isDense({ rows, entries }: SparseMatrix): boolean {
  return entries.length ** 2 >= rows ** 3 / 5 + 1000;
}

/** The multiply-adds of one N X Nᵀ. */
export function noiseCost(N: SparseMatrix): number {
  return isDense(N) ? 2 * N.rows ** 3 : N.entries.length ** 2;
}

/** The map X ↦ N X Nᵀ of one channel, by pairs of entries or by dense products, whichever is cheaper. */
export class NoiseTerm {
  /** Multiply-adds for one use. */
  readonly cost: number;
  private readonly dense?: Float64Array;

  constructor(readonly matrix: SparseMatrix) {
    const { rows: n, entries } = matrix;
    this.cost = noiseCost(matrix);
    if (!isDense(matrix)) return;
    this.dense = new Float64Array(n * n);
    for (const [row, column, value] of entries) this.dense[row * n + column] = value;
  }

  /** Y += weight · N X Nᵀ, or weight · Nᵀ X N if `transposed`. */
  addTo(Y: Block, X: Block, weight: number, transposed = false): void {
    const { workspace, rows: n } = X;
    const { dense } = this;
    if (dense) {
      return workspace.scoped(() => {
        const stored = Block.from(workspace, n, n, dense);
        const N = transposed ? stored.transposed : stored;
        addProduct(Y, multiply(N, X), N.transposed, weight);
      });
    }
    const [to, from] = transposed ? [1, 0] : [0, 1];
    for (const a of this.matrix.entries) {
      const factor = weight * a[2];
      for (const b of this.matrix.entries) {
        Y.data[a[to] * n + b[to]] += factor * b[2] * X.data[a[from] * n + b[from]];
      }
    }
  }

  /** ⟨Q, N P Nᵀ⟩, for positive semidefinite Q and P. Only rounding could make it negative. */
  pairing(Q: Block, P: Block): number {
    const { workspace, rows: n } = P;
    let sum = 0;
    if (this.dense) {
      sum = workspace.scoped(() => {
        const image = Block.zeros(workspace, n, n);
        this.addTo(image, P, 1);
        return dot(workspace, Q.data, image.data);
      });
    } else {
      for (const a of this.matrix.entries) {
        for (const b of this.matrix.entries) {
          sum += a[2] * b[2] * Q.data[a[0] * n + b[0]] * P.data[a[1] * n + b[1]];
        }
      }
    }
    return Math.max(0, sum);
  }
}
