import { Block, ConvergenceError, gmres, largestEntry } from "@bilin/linalg";
import type { Noise } from "./noise.js";
import type { Accuracy, SparseResponse } from "./response.js";
import { addTo, lengthOf, scaleBy } from "./vectors.js";

/** The most products of one run of GMRES, and the most numbers in its basis. */
const MOST_ITERATIONS = 1500;
const MOST_BASIS = 2 ** 27;
/** A round that leaves more than this share of the residual shows that its products are too rough. */
const STALLED = 0.1;

/** The feedback from the ports through the channels and the drift to the ports again, or its adjoint. */
export class Feedback {
  constructor(
    readonly response: SparseResponse,
    readonly noise: Noise,
    readonly adjoint: boolean,
  ) {}

  /**
   * K s, where s = `source` + D K s, with the length of the residual that is left in that equation. Each
   * round iterates on rough products, and then corrects the residual by a full one. The last round's step
   * is so small that it needs no full product. Yields the share done.
   */
  *respond(
    weights: Float64Array,
    source: Float64Array,
    tolerance: number,
  ): Generator<number, { image: Float64Array; residual: number }> {
    const { response, noise, adjoint } = this;
    const image = new Float64Array(source.length);
    // Squares of very small or large numbers leave the range of a double.
    const scale = largestEntry(source);
    if (scale === 0) return { image, residual: 0 };
    const residual = source.map((value) => value / scale);
    const start = lengthOf(residual);
    const goal = tolerance * start;
    let accuracy: Accuracy = response.hasRough ? "rough" : "full";
    let left = start;
    let contraction = 1;
    let unseen = 0;
    while (left > goal) {
      yield Math.max(0, Math.log(left / start) / Math.log(tolerance));
      const reachable = accuracy === "rough" ? response.roughError : 1e-13;
      const step = this.iterate(
        weights,
        residual,
        accuracy,
        Math.max(reachable, (0.5 * goal) / left),
      );
      const before = left;
      if (step) {
        const isSmall = contraction * left <= goal;
        const change = response.apply(step, isSmall ? accuracy : "full", adjoint);
        if (isSmall && accuracy === "rough") unseen += contraction * left;
        addTo(image, 1, change);
        addTo(addTo(residual, 1, noise.apply(weights, change, adjoint)), -1, step);
        left = lengthOf(residual);
        contraction = left / before;
      }
      if (left <= Math.max(goal, STALLED * before)) continue;
      if (accuracy === "full" || !Number.isFinite(left)) {
        throw new ConvergenceError(
          "The system is stable, but it amplifies noise too much for the sparse route. Lower the noise.",
        );
      }
      accuracy = "full";
    }
    return { image: scaleBy(image, scale), residual: scale * (left + unseen) };
  }

  /** Solves s = b + D K s by GMRES. Undefined if that does not converge. */
  private iterate(
    weights: Float64Array,
    b: Float64Array,
    accuracy: Accuracy,
    tolerance: number,
  ): Float64Array | undefined {
    const { response, noise, adjoint } = this;
    const { workspace } = response;
    const apply = (vectors: Block, products: Block): void => {
      const s = vectors.row(0);
      const fedBack = noise.apply(weights, response.apply(s, accuracy, adjoint), adjoint);
      products.row(0).set(s);
      addTo(products.row(0), -1, fedBack);
    };
    const restart = Math.max(20, Math.min(300, Math.floor(MOST_BASIS / b.length)));
    return workspace.scoped(() => {
      const side = Block.from(workspace, 1, b.length, b);
      return gmres(apply, side, { tolerance, iterations: MOST_ITERATIONS, restart })
        ? side.data.slice()
        : undefined;
    });
  }
}
