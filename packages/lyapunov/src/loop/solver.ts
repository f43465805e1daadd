import { finish } from "@bilin/linalg";
import { ROUNDING, shareOf } from "../contract/errors.js";
import type { Ports, Response } from "../contract/response.js";
import type { Method } from "../support/run-options.js";
import { addTo, equalVectors, inner, sizeSeenBy } from "../support/vectors.js";
import { isDistant } from "../system/structure.js";
import type { BilinearSystem } from "../system/system.js";
import { Feedback } from "./feedback.js";
import type { Loads } from "./loads.js";
import type { Noise } from "./noise.js";
import { OwnBlocks } from "./own-blocks.js";
import { DISTANT_TOLERANCE, Solutions, TOLERANCE } from "./solutions.js";

export interface LoopParts {
  readonly method: Method;
  readonly system: BilinearSystem;
  readonly response: Response;
  readonly noise: Noise;
  readonly loads: Loads;
  readonly threads?: number;
}

/** The port equations z = z0 + K D z and ρ = floor + hᵀ D z, solved by products with a K that is never formed. */
export class LoopSolver {
  readonly floor: number;
  readonly driftError: number;
  readonly floorError: number;
  readonly symmetric: boolean;
  /** Solve for z, and for y. They are the same where the system is its own adjoint. */
  readonly forward: Solutions;
  readonly adjoint: Solutions;
  /** The ports of B Bᵀ. */
  protected readonly input: Float64Array;
  readonly tolerance: number;

  /** By the solution z, of which each set of weights has its own. */
  private readonly excesses = new WeakMap<Float64Array, number>();
  private blocks?: OwnBlocks;

  constructor(readonly parts: LoopParts) {
    const { system, response, noise } = parts;
    const { ports: layout } = response;
    const { input, output, denseReadout } = response.endsOf(system);
    this.input = input;
    this.symmetric = response.symmetric && noise.symmetric;
    const known = equalVectors(input, layout.identity) ? response.identityImage : undefined;
    const disturbance = known ?? response.apply(input, "full");
    const isMirrored =
      response.symmetric && equalVectors(input, output) && actsOnStates(layout, input);
    let readout = isMirrored ? disturbance : response.apply(output, "full", true);
    if (denseReadout) readout = addTo(readout.slice(), 1, denseReadout);
    this.floor = Math.max(
      0,
      inner(output, disturbance) + (denseReadout ? inner(denseReadout, input) : 0),
    );

    // The rule's error is relative to the largest entries of P, which the output may not see.
    let largestVariance = 0;
    for (let p = 0; p < output.length; p++) {
      largestVariance = Math.max(largestVariance, Math.abs(disturbance[p] * layout.identity[p]));
    }
    const largest = inner(output, layout.identity) * largestVariance;
    this.driftError = response.errors.truncation + response.errors.rounding;
    this.floorError =
      ROUNDING * sizeSeenBy(output, disturbance) +
      this.driftError * this.floor +
      response.errors.truncation * Math.sqrt(this.floor * largest);

    const points = system.operatingPoints ?? [];
    const source =
      points.length > 0 ? addTo(meanSquare(response, points), 1, disturbance) : disturbance;
    this.tolerance = isDistant(system) ? DISTANT_TOLERANCE : TOLERANCE;
    this.forward = new Solutions(
      new Feedback(response, noise, false, parts.loads),
      source,
      readout,
      this.tolerance,
    );
    const isSelfAdjoint = this.symmetric && source === readout;
    this.adjoint = isSelfAdjoint
      ? this.forward
      : new Solutions(new Feedback(response, noise, true), readout, source, this.tolerance);
  }

  /** The relative error that products bring to what the output sees of them. */
  get productError(): number {
    return Math.max(this.driftError, Math.min(1, shareOf(this.floorError, this.floor)));
  }

  get ownBlocks(): OwnBlocks {
    this.blocks ??= new OwnBlocks(this.parts.response, this.parts.noise);
    return this.blocks;
  }

  isStable(weights: Float64Array): boolean {
    return finish(this.parts.loads.isStable(weights));
  }

  /** z at stable weights. */
  stateAt(weights: Float64Array): Float64Array {
    return finish(this.forward.solve(weights)).vector;
  }

  /** y at stable weights. */
  adjointAt(weights: Float64Array): Float64Array {
    return finish(this.adjoint.solve(weights)).vector;
  }

  /** hᵀ D z at stable weights. */
  excessAt(weights: Float64Array): number {
    const z = this.stateAt(weights);
    const excess =
      this.excesses.get(z) ?? inner(weights, this.parts.noise.throughEach(this.adjoint.source, z));
    this.excesses.set(z, excess);
    return excess;
  }
}

/** The ports of the mean of x̄ x̄ᵀ. */
function meanSquare(
  { ports: layout }: Response,
  points: readonly (readonly number[])[],
): Float64Array {
  const { first, second, entryPerCoordinate } = layout;
  const mean = new Float64Array(layout.size);
  for (const point of points) {
    for (let p = 0; p < mean.length; p++) {
      mean[p] +=
        ((point[first[p]] ?? 0) * (point[second[p]] ?? 0)) / entryPerCoordinate[p] / points.length;
    }
  }
  return mean;
}

/** Whether a matrix has no entry at an unknown that the response added. There K need not be symmetric. */
function actsOnStates({ first, second, states }: Ports, x: Float64Array): boolean {
  return x.every((value, p) => value === 0 || Math.max(first[p], second[p]) < states);
}
