import { finish, largestEntry } from "@bilin/linalg";
import { ROUNDING } from "../contract/errors.js";
import { remembering } from "../support/remembering.js";
import { addTo, inner, lengthOf, scaleBy } from "../support/vectors.js";
import { DISTANT_TOLERANCE } from "./solutions.js";
import { LoopSolver } from "./solver.js";

/** Up to this many states, an estimate may solve for y and measure the residual afresh. */
const MOST_STATES_MEASURED = 3000;

/** A gain takes two solves, each of which may start from another and inherit its residual. */
const GAIN_SLACK = 16;

/** Estimates of the absolute errors at stable weights. */
export class LoopErrors {
  /** z0 + K D z − z. */
  private readonly residualAt = remembering((weights) => {
    const { response, noise } = this.solver.parts;
    const { forward } = this.solver;
    const z = finish(forward.solve(weights)).vector;
    return addTo(addTo(response.apply(noise.apply(weights, z), "full"), 1, forward.source), -1, z);
  }, 2);

  constructor(private readonly solver: LoopSolver) {}

  /** A residual r moves the excess by yᵀ D r. To that come the error of the rule, and what cancels within the channels. */
  ofExcess(weights: Float64Array): number {
    const { solver } = this;
    const { starts, writes, reads, values } = this.solver.parts.noise;
    const y = this.roughAdjointAt(weights);
    const { vector: z, residual: tracked } = finish(solver.forward.solve(weights));
    const residual = this.canMeasure ? this.residualAt(weights) : undefined;
    // Without symmetry, elimination magnifies rounding, and not alike in the entries that a channel subtracts.
    const { symmetric, errors } = solver.parts.response;
    const entryError = symmetric ? ROUNDING : Math.max(ROUNDING, errors.rounding);
    let error = 0;
    for (let k = 0; k < weights.length; k++) {
      let unsolved = 0;
      let cancelled = 0;
      for (let t = starts[k]; t < starts[k + 1]; t++) {
        if (residual) unsolved += y[writes[t]] * values[t] * residual[reads[t]];
        cancelled += Math.abs(y[writes[t]] * values[t] * z[reads[t]]);
      }
      error += weights[k] * (4 * Math.abs(unsolved) + entryError * cancelled);
    }
    if (!symmetric) error += this.ofSmallEntries(weights, y, z);
    return (
      error +
      (4 * solver.productError + (residual ? 0 : 2 * tracked)) * this.amplifiedExcess(weights)
    );
  }

  /** Gains come from other solves, which reach the tolerance only relative to their largest entries. */
  ofGains(weights: Float64Array): number {
    const [size] = finish(this.solver.forward.solve(weights)).sizes;
    const largest = lengthOf(this.roughAdjointAt(weights)) * size;
    return (
      GAIN_SLACK * this.solver.tolerance * this.amplifiedExcess(weights) +
      4 * DISTANT_TOLERANCE * largest
    );
  }

  /** A product is accurate relative to its largest entries, and the channels that matter may read small ones. */
  private ofSmallEntries(weights: Float64Array, y: Float64Array, z: Float64Array): number {
    const { response, noise } = this.solver.parts;
    const { identity } = response.ports;
    const reading = inner(noise.apply(weights, y, true), identity);
    const largest =
      Math.abs(reading) * largestEntry(z.map((entry, port) => entry * identity[port]));
    return response.errors.truncation * Math.sqrt(this.solver.excessAt(weights) * largest);
  }

  private get canMeasure(): boolean {
    return this.solver.parts.response.ports.states <= MOST_STATES_MEASURED;
  }

  private amplifiedExcess(weights: Float64Array): number {
    return this.solver.excessAt(weights) / (1 - this.solver.parts.loads.bound(weights));
  }

  /** y, or h / (1 − load) where y would take another long solve. */
  private roughAdjointAt(weights: Float64Array): Float64Array {
    const { adjoint, forward } = this.solver;
    if (adjoint === forward || this.canMeasure) return finish(adjoint.solve(weights)).vector;
    const amplification = 1 / (1 - this.solver.parts.loads.bound(weights));
    return scaleBy(adjoint.source.slice(), amplification);
  }
}
