// Between two events the system is linear and constant, so its second moment can be advanced exactly.
// Only the times of failures and repairs are then random, and hours cost no more than milliseconds.
import { addProduct, Block, dot, multiply, type Workspace } from "@bilin/linalg";

/** With ‖A‖ h at most ⅛, this many terms of a Taylor series are exact to rounding. */
const TERMS = 12;
/** A duration keeps this many binary digits. */
const DIGITS = 8;

/** D′ = A D + D Aᵀ + X, observed as trace(M D) + offset. Matrices are square and row-major. */
export interface MomentEquation {
  readonly size: number;
  readonly A: Float64Array;
  readonly X: Float64Array;
  readonly M: Float64Array;
  readonly offset: number;
}

/** Over one stretch of time, D becomes F D Fᵀ + S, and the observation integrates to trace(W D) + c. */
export interface Stretch {
  readonly F: Float64Array;
  readonly S: Float64Array;
  readonly W: Float64Array;
  readonly c: number;
}

/** The stretches of one equation, of lengths `step` times 1, 2, 4, …. Each is made when first needed. */
export class Stretches {
  readonly step: number;
  /** Matrix products so far. */
  products = 0;
  private readonly size: number;
  private readonly levels: Stretch[];

  /** `step` is at most `longestStep`. */
  constructor(
    private readonly workspace: Workspace,
    equation: MomentEquation,
    longestStep: number,
  ) {
    this.size = equation.size;
    this.step = Math.min(longestStep, 1 / (8 * Math.sqrt(dot(workspace, equation.A, equation.A))));
    this.levels = [workspace.scoped(() => this.shortest(equation))];
  }

  get bytes(): number {
    return 24 * this.size ** 2 * this.levels.length;
  }

  /** The stretch of length `step` · 2^level. */
  at(level: number): Stretch {
    while (this.levels.length <= level) {
      this.levels.push(
        this.workspace.scoped(() => this.doubled(this.levels[this.levels.length - 1])),
      );
    }
    return this.levels[level];
  }

  /** Advances `D` in place, and returns the integral of the observation. */
  advance(D: Float64Array, duration: number): number {
    const lowest = Math.max(0, Math.ceil(Math.log2(duration / this.step)) - DIGITS);
    let count = Math.round(duration / this.step / 2 ** lowest);
    let integral = 0;
    for (let level = lowest; count > 0; level++, count >>= 1) {
      if (count % 2 === 0) continue;
      const { F, S, W, c } = this.at(level);
      integral += dot(this.workspace, W, D) + c;
      this.workspace.scoped(() => D.set(this.sandwich(this.block(F), D, S).data));
    }
    return integral;
  }

  private block(values: Float64Array): Block {
    return Block.from(this.workspace, this.size, this.size, values);
  }

  /** F D Fᵀ + S. */
  private sandwich(F: Block, D: Float64Array, S: Float64Array): Block {
    const sum = this.block(S);
    addProduct(sum, multiply(F, this.block(D)), F.transposed);
    this.products += 2;
    return sum;
  }

  /** A Y + Y Aᵀ, for a symmetric Y. */
  private lyapunovProduct(A: Block, Y: Block): Block {
    const product = multiply(A, Y);
    const sum = product.transposed.copy();
    product.data.forEach((value, i) => (sum.data[i] += value));
    return sum;
  }

  /** With L(Y) = A Y + Y Aᵀ: F = Σ hᵏ Aᵏ / k!, S = Σ hᵏ⁺¹ Lᵏ(X) / (k + 1)!, and W likewise from Lᵀ and M. */
  private shortest({ A: drift, X, M, offset }: MomentEquation): Stretch {
    const { size, step: h, workspace } = this;
    const A = this.block(drift.map((value) => value * h));
    const [F, S, W] = [0, 1, 2].map(() => new Float64Array(size * size));
    let power = Block.zeros(workspace, size, size);
    for (let i = 0; i < size; i++) power.set(i, i, 1);
    let [source, sight] = [this.block(X), this.block(M)];
    let [c, factorial] = [offset * h, 1];
    for (let k = 0; k < TERMS; k++) {
      const weight = h / (factorial * (k + 1));
      for (let i = 0; i < F.length; i++) {
        F[i] += power.data[i] / factorial;
        S[i] += weight * source.data[i];
        W[i] += weight * sight.data[i];
      }
      c += ((weight * h) / (k + 2)) * dot(workspace, M, source.data);
      factorial *= k + 1;
      power = multiply(A, power);
      source = this.lyapunovProduct(A, source);
      sight = this.lyapunovProduct(A.transposed, sight);
    }
    this.products += 3 * TERMS;
    return { F, S, W, c };
  }

  /** The same stretch twice in a row. */
  private doubled({ F, S, W, c }: Stretch): Stretch {
    const transition = this.block(F);
    this.products++;
    return {
      F: multiply(transition, transition).data.slice(),
      S: this.sandwich(transition, S, S).data.slice(),
      W: this.sandwich(transition.transposed, W, W).data.slice(),
      c: 2 * c + dot(this.workspace, W, S),
    };
  }
}
