import { addScaled, Block, ConvergenceError, setScaled } from "@bilin/linalg";
import { gmresSteps } from "@bilin/linalg/internal";
import { productSteps, roughErrorOf, type Accuracy, type Response } from "../contract/response.js";
import { mapSteps, scopedSteps, towards } from "../support/steps.js";
import { addTo, inner, lengthOf, sizeSeenBy } from "../support/vectors.js";
import type { Loads } from "./loads.js";
import type { Noise } from "./noise.js";

/** The most products of one run of GMRES, and the most numbers in its basis. */
const MOST_ITERATIONS = 1500;
const MOST_BASIS = 2 ** 27;
/** A round that leaves more than this share of the residual shows that its products are too rough. */
const STALLED = 0.1;

/** The most products of a last round that are kept, which spares a further one for the image of its step. */
const MOST_KEPT = 12;

/** A residual that has shrunk this much ends the rounds, whatever the readout still sees of it. */
const NEGLIGIBLE = 1e-60;

/** The solution s, its image K s, and the relative residual. */
export interface Correction {
  readonly solution: Float64Array;
  readonly image: Float64Array;
  readonly residual: number;
}

/** A vector that GMRES multiplied by K, and the result. */
interface Product {
  readonly vector: Float64Array;
  readonly image: Float64Array;
}

/** K s for an s in the span of these products' vectors, which are orthonormal. */
function imageOf(s: Float64Array, products: readonly Product[]): Float64Array {
  const sum = new Float64Array(s.length);
  for (const { vector, image } of products) addTo(sum, inner(vector, s), image);
  return sum;
}

/** The feedback from the ports through the channels and the drift to the ports again, or its adjoint. */
export class Feedback {
  constructor(
    readonly response: Response,
    readonly noise: Noise,
    readonly adjoint: boolean,
    private readonly loads?: Loads,
  ) {}

  /**
   * K s, where s = `source` + D K s. Each round iterates on rough products, and then corrects the residual
   * by a full one. The last round's step is so small that it needs no full product. Yields the share done.
   *
   * The residual must be small both by length and as `readout` sees it, which may be through small ports.
   */
  *respond(
    weights: Float64Array,
    source: Float64Array,
    tolerance: number,
    readout?: Float64Array,
  ): Generator<number, Correction> {
    const { response, noise, adjoint } = this;
    const image = new Float64Array(source.length);
    const solution = new Float64Array(source.length);
    const residual = source.slice();
    const start = lengthOf(source);
    let accuracy: Accuracy = response.errors.rough ? "rough" : "full";
    // The residual's length relative to the start, and the worse of that and what the readout sees.
    let left = start > 0 ? 1 : 0;
    let worst = left;
    let contraction = 1;
    let unmeasured = 0;
    let guess = this.loads?.roughSolution(weights, source);
    while (worst > tolerance && left > NEGLIGIBLE) {
      const reachable = accuracy === "rough" ? roughErrorOf(response) : 1e-13;
      const aim = Math.max(reachable, Math.min(STALLED / 2, (0.5 * tolerance) / worst));
      const isLastRound = accuracy === "rough" && contraction * worst <= tolerance;
      const kept: Product[] = [];
      const iteration = this.iterate(
        weights,
        residual,
        accuracy,
        aim,
        isLastRound ? kept : undefined,
      );
      const round = scopedSteps(response.workspace, iteration);
      const residuals = mapSteps(round, (share) => share * worst);
      const step = guess ?? (yield* towards(tolerance, residuals));
      guess = undefined;
      const before = left;
      if (step) {
        const product = productSteps(
          aim * worst,
          response,
          step,
          isLastRound ? "rough" : "full",
          adjoint,
        );
        const isSpanned = kept.length > 0 && kept.length < MOST_KEPT;
        const change = isSpanned ? imageOf(step, kept) : yield* towards(tolerance, product);
        if (isLastRound) unmeasured += contraction * worst;
        addTo(image, 1, change);
        addTo(solution, 1, step);
        addTo(addTo(residual, 1, noise.apply(weights, change, adjoint)), -1, step);
        left = lengthOf(residual) / start;
        const seen = readout ? sizeSeenBy(readout, residual) : 0;
        worst =
          readout && seen > 0
            ? Math.max(left, Math.min(1, seen / sizeSeenBy(readout, solution)))
            : left;
        if (!isLastRound) contraction = left / before;
      }
      if (worst <= tolerance || left <= STALLED * before) continue;
      if (accuracy === "full" || !Number.isFinite(left)) {
        throw new ConvergenceError(
          "The system is stable, but it amplifies noise too much for an iterative solve. Lower the noise.",
        );
      }
      accuracy = "full";
    }
    return { image, solution, residual: worst + unmeasured };
  }

  /** Solves s = b + D K s by GMRES, and yields its residual. Undefined if that does not converge. Its first products are added to `kept`. */
  private *iterate(
    weights: Float64Array,
    b: Float64Array,
    accuracy: Accuracy,
    tolerance: number,
    kept?: Product[],
  ): Generator<number, Float64Array | undefined> {
    const { response, noise, adjoint } = this;
    const { workspace } = response;
    const restart = Math.max(20, Math.min(300, Math.floor(MOST_BASIS / b.length)));
    const image = workspace.allocate(b.length);
    function* apply(vectors: Block, products: Block): Generator<number> {
      const [s, product] = [vectors.row(0), products.row(0)];
      yield* productSteps(0, response, s, accuracy, adjoint, image);
      if (kept && kept.length < MOST_KEPT) kept.push({ vector: s.slice(), image: image.slice() });
      noise.apply(weights, image, adjoint, product);
      setScaled(workspace, product, -1, product);
      addScaled(workspace, product, 1, s);
    }
    const side = Block.from(workspace, 1, b.length, b);
    const limits = { tolerance, iterations: MOST_ITERATIONS, restart };
    return (yield* gmresSteps(apply, side, limits)) ? side.data.slice() : undefined;
  }
}
