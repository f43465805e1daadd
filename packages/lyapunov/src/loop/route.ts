import { finish } from "@bilin/linalg";
import type { ObjectiveState } from "../contract/objective.js";
import type { OwnedRoute, Route, Solution } from "../contract/route.js";
import { workBySolves, type OperationWork } from "../contract/set-function.js";
import type { Method, Progress } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import { addTo } from "../support/vectors.js";
import { LoopErrors } from "./errors.js";
import { LoopSolver } from "./solver.js";
import { LoopState } from "./state.js";
import { Windows } from "./windows.js";

/** A solve takes about as long as this many full products. */
const PRODUCTS_PER_SOLVE = 4;

/** The route over any response. */
export class LoopRoute extends LoopSolver implements Route {
  readonly method: Method = this.parts.method;
  readonly operationWork: OperationWork = {
    ...workBySolves(PRODUCTS_PER_SOLVE * this.parts.response.workOf("full"), this.parts.noise.size),
    loneHarms: this.parts.response.workOf("full"),
  };
  private readonly errors = new LoopErrors(this);
  private readonly windows = new Windows(this);

  load(weights: Float64Array): number {
    return finish(this.parts.loads.find(weights)).value;
  }

  loadInterval(weights: Float64Array): readonly [number, number] | undefined {
    return finish(this.parts.loads.find(weights)).interval;
  }

  loadGradient(weights: Float64Array): Float64Array {
    return finish(this.parts.loads.gradient(weights));
  }

  prepareLoad(weights: Float64Array): Generator<Progress, unknown> {
    return staged("Finding the load", this.parts.loads.find(weights));
  }

  *prepare(weights: Float64Array): Generator<Progress, void> {
    const { loads } = this.parts;
    if (!(yield* staged("Finding the load", loads.isStable(weights)))) return;
    yield* staged("Solving the network", this.forward.solve(weights));
  }

  solve(weights: Float64Array): Solution | undefined {
    if (!this.isStable(weights)) return undefined;
    const { residual } = finish(this.forward.solve(weights));
    return { excess: this.excessAt(weights), residual };
  }

  excessError(weights: Float64Array): number {
    return this.errors.ofExcess(weights);
  }

  stateError(weights: Float64Array): number {
    return this.errors.ofGains(weights);
  }

  differentiate(weights: Float64Array): { excess: number; gradient: Float64Array } | undefined {
    if (!this.isStable(weights)) return undefined;
    const gradient = this.parts.noise.throughEach(this.adjointAt(weights), this.stateAt(weights));
    return { excess: this.excessAt(weights), gradient };
  }

  pathSums(later: Float64Array, earlier: Float64Array): Float64Array | undefined {
    if (!this.isStable(later) || !this.isStable(earlier)) return undefined;
    return this.parts.noise.throughEach(this.adjointAt(later), this.stateAt(earlier));
  }

  /** From P = R(B Bᵀ + D z), since taking the operating points from z would cancel digits. */
  variances(weights: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const { system, response, noise } = this.parts;
    const z = this.stateAt(weights);
    const P = system.operatingPoints?.length
      ? response.apply(addTo(noise.apply(weights, z), 1, this.input), "full")
      : z;
    return new Float64Array(system.size).map((_, i) => Math.max(0, P[response.ports.portAt(i, i)]));
  }

  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const { identity, first } = this.parts.response.ports;
    const trace = scales ? identity.map((one, p) => one && scales[first[p]] ** 2) : identity;
    return this.parts.noise.throughEach(trace, this.stateAt(weights));
  }

  start(variance: number, isProtected: Uint8Array): ObjectiveState {
    return new LoopState(this, this.windows, variance, isProtected);
  }

  window(channels: readonly number[], weights: Float64Array): OwnedRoute {
    return this.windows.open(channels, weights);
  }

  work(): number {
    return this.parts.response.work;
  }
}
