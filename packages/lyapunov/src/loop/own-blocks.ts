import type { Response } from "../contract/response.js";
import type { Noise } from "./noise.js";

/** Sets `product` to A B. All are 3×3, row by row, and A begins at `first`. */
function multiply(product: Float64Array, A: Float64Array, first: number, B: Float64Array): void {
  for (let row = 0; row < 9; row += 3) {
    const at = first + row;
    for (let column = 0; column < 3; column++) {
      product[row + column] =
        A[at] * B[column] + A[at + 1] * B[column + 3] + A[at + 2] * B[column + 6];
    }
  }
}

function trace(A: Float64Array): number {
  return A[0] + A[4] + A[8];
}

/** What follows from K_UU, the block of K on the three ports of a channel with at most two states. */
export class OwnBlocks {
  private readonly blocks: Float64Array;
  private readonly scratch = {
    M: new Float64Array(9),
    L: new Float64Array(9),
    square: new Float64Array(9),
    product: new Float64Array(9),
  };

  constructor(
    response: Response,
    private readonly noise: Noise,
  ) {
    this.blocks = response.tripleBlocks(noise.triples);
  }

  /**
   * v yᵀ (M − v M K_UU M) z bounds the gain of a channel with the weight v. The first term counts each
   * path of noise once for every time that it passes the channel; the second takes back the passes that
   * directly follow one another. A wide channel gets the first term alone.
   */
  ceilings(weights: Float64Array, y: Float64Array, z: Float64Array): Float64Array {
    const { noise, blocks } = this;
    const { starts, writes, reads, values, triples } = noise;
    const ceilings = new Float64Array(weights.length);
    const [written, read] = [new Float64Array(3), new Float64Array(3)];
    for (let k = 0; k < weights.length; k++) {
      if (weights[k] === 0) continue;
      let repeated = 0;
      if (triples[3 * k] >= 0) {
        for (let p = 0; p < 3; p++) written[p] = read[p] = 0;
        for (let t = starts[k]; t < starts[k + 1]; t++) {
          written[noise.placeOf(k, writes[t])] += values[t] * z[reads[t]];
          read[noise.placeOf(k, reads[t])] += values[t] * y[writes[t]];
        }
        for (let p = 0, at = 9 * k; p < 3; p++) {
          for (let q = 0; q < 3; q++) repeated += read[p] * blocks[at++] * written[q];
        }
      }
      ceilings[k] = weights[k] * Math.max(0, noise.through(k, y, z) - weights[k] * repeated);
    }
    return ceilings;
  }

  /**
   * v hᵀ M (I − v K_UU M)⁻¹ z0, the harm of a channel that alone is exposed. Infinite if that is unstable,
   * and undefined for a wide channel.
   */
  loneHarm(k: number, weight: number, h: Float64Array, z0: Float64Array): number | undefined {
    const { triples } = this.noise;
    const { M, L, square, product } = this.scratch;
    if (!this.noise.ownMap(k, weight, M)) return undefined;
    multiply(L, this.blocks, 9 * k, M);
    // With det(λ − L) = λ³ − a λ² + b λ − c, the Perron root is below 1 exactly when this polynomial and
    // its derivatives are positive at 1. By Cayley and Hamilton, (I − L)⁻¹ det = (1 − a + b) + (1 − a) L + L².
    multiply(square, L, 0, L);
    multiply(product, square, 0, L);
    const a = trace(L);
    const b = (a * a - trace(square)) / 2;
    const c = (trace(product) - a * trace(square) + b * a) / 3;
    const determinant = 1 - a + b - c;
    if (!(determinant > 1e-11 && 3 - 2 * a + b > 0 && a < 3)) return Infinity;
    for (let at = 0; at < 9; at++) square[at] += (1 - a) * L[at] + (at % 4 === 0 ? 1 - a + b : 0);
    multiply(product, M, 0, square);
    let harm = 0;
    for (let p = 0; p < 3; p++) {
      for (let q = 0; q < 3; q++)
        harm += h[triples[3 * k + p]] * product[3 * p + q] * z0[triples[3 * k + q]];
    }
    return Math.max(0, harm / determinant);
  }
}
