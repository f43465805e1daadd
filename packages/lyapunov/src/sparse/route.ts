import { finish, InputError } from "@bilin/linalg";
import type { Pair } from "@bilin/linalg/internal";
import { ROUNDING } from "../accuracy/estimate.js";
import { feedbackGroups } from "../drift.js";
import type { Route, Solution, WindowRoute } from "../objective/route.js";
import {
  workBySolves,
  workOfAll,
  type OperationWork,
  type Workload,
} from "../objective/set-function.js";
import { counted, staged } from "../objective/setup.js";
import type { ObjectiveState } from "../objective/types.js";
import { listPorts } from "../ports/channels.js";
import { windowRoute } from "../ports/window.js";

import type { Progress } from "../run-options.js";
import type { BilinearSystem } from "../system.js";
import type { DenseFallback } from "./dense-fallback.js";
import { SparseErrors } from "./errors.js";
import { Feedback } from "./feedback.js";
import type { Loads } from "./load.js";
import type { Noise } from "./noise.js";
import { OwnBlocks } from "./own-blocks.js";
import { isDistant, type SparseResponse } from "./response.js";
import { DISTANT_TOLERANCE, Solutions, TOLERANCE } from "./solutions.js";
import { SparseState } from "./state.js";
import type { Unknowns } from "./unknowns.js";
import { addTo, equalVectors, inner, sizeSeenBy } from "./vectors.js";

/** The K of a window with more ports than this would not fit beside the factors. */
const MOST_WINDOW_PORTS = 8000;

/** A solve takes about as long as this many full products. */
const PRODUCTS_PER_SOLVE = 4;

export interface SparseParts {
  readonly system: BilinearSystem;
  /** Those of `system`, whose input and output may differ from the ones that `response` was built with. */
  readonly unknowns: Unknowns;
  readonly response: SparseResponse;
  readonly noise: Noise;
  readonly loads: Loads;
  readonly fallback: DenseFallback;
}

/** The port equations z = z0 + K D z and ρ = floor + hᵀ D z, solved by products with a K that is never formed. */
export class SparseRoute implements Route {
  readonly method = "sparse";
  readonly floor: number;
  readonly operationWork: OperationWork;
  readonly driftError: number;
  readonly floorError: number;
  readonly symmetric: boolean;
  /** Solve for z, and for y. They are the same where the system is its own adjoint. */
  readonly forward: Solutions;
  readonly adjoint: Solutions;
  /** The ports of B Bᵀ. */
  private readonly input: Float64Array;
  readonly tolerance: number;
  private readonly errors: SparseErrors;

  /** By the solution z, of which each set of weights has its own. */
  private readonly excesses = new WeakMap<Float64Array, number>();
  private blocks?: OwnBlocks;
  private isIrreducible?: boolean;
  private latestWindow?: {
    readonly channels: readonly number[];
    readonly ports: Pair[];
    readonly matrix: Float64Array;
  };

  constructor(readonly parts: SparseParts) {
    const { system, unknowns, response, noise } = parts;
    const { layout } = response;
    const output = layout.coordinates(unknowns.output);
    this.input = layout.coordinates(unknowns.input);
    this.symmetric = unknowns.symmetricDrift && noise.symmetric;
    const disturbance = equalVectors(this.input, layout.identity)
      ? response.identityImage
      : response.apply(this.input, "full");
    const isMirrored =
      layout.matrix.lower === layout.matrix.upper && equalVectors(this.input, output);
    const readout = isMirrored ? disturbance : response.apply(output, "full", true);
    this.floor = Math.max(0, inner(output, disturbance));

    // The rule's error is relative to the largest entries of P, which the output may not see.
    let largestVariance = 0;
    for (let p = 0; p < output.length; p++) {
      largestVariance = Math.max(largestVariance, Math.abs(disturbance[p] * layout.identity[p]));
    }
    const largest = inner(output, layout.identity) * largestVariance;
    this.driftError = response.ruleError + response.roundingError;
    this.floorError =
      ROUNDING * sizeSeenBy(output, disturbance) +
      this.driftError * this.floor +
      response.ruleError * Math.sqrt(this.floor * largest);

    const points = system.operatingPoints ?? [];
    const source =
      points.length > 0 ? addTo(meanSquare(response, points), 1, disturbance) : disturbance;
    this.tolerance = isDistant(system) ? DISTANT_TOLERANCE : TOLERANCE;
    this.forward = new Solutions(
      new Feedback(response, noise, false),
      source,
      readout,
      this.tolerance,
    );
    const isSelfAdjoint = this.symmetric && source === readout;
    this.adjoint = isSelfAdjoint
      ? this.forward
      : new Solutions(new Feedback(response, noise, true), readout, source, this.tolerance);
    this.operationWork = {
      ...workBySolves(PRODUCTS_PER_SOLVE * response.costOf("full"), noise.size),
      loneHarms: response.costOf("full"),
    };
    this.errors = new SparseErrors(this, parts);
  }

  get ownBlocks(): OwnBlocks {
    this.blocks ??= new OwnBlocks(this.parts.response, this.parts.noise);
    return this.blocks;
  }

  load(weights: Float64Array): number {
    return finish(this.parts.loads.find(weights)).value;
  }

  loadInterval(weights: Float64Array): readonly [number, number] | undefined {
    return finish(this.parts.loads.find(weights)).interval;
  }

  loadGradient(weights: Float64Array): Float64Array {
    return finish(this.parts.loads.gradient(weights));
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

  *prepare(weights: Float64Array, withLoad: boolean): Generator<Progress, void> {
    const { loads } = this.parts;
    if (withLoad) yield* staged("Finding the load", loads.find(weights));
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

  /** From P = R(B Bᵀ + D z), since taking the operating points from z would cancel digits. */
  variances(weights: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const { system, response, noise } = this.parts;
    const z = this.stateAt(weights);
    const P = system.operatingPoints?.length
      ? response.apply(addTo(noise.apply(weights, z), 1, this.input), "full")
      : z;
    return new Float64Array(system.size).map((_, i) =>
      Math.max(0, P[response.layout.portAt(i, i)]),
    );
  }

  channelPowers(weights: Float64Array, scales?: Float64Array): Float64Array | undefined {
    if (!this.isStable(weights)) return undefined;
    const { identity, first } = this.parts.response.layout;
    const trace = scales ? identity.map((one, p) => one && scales[first[p]] ** 2) : identity;
    return this.parts.noise.throughEach(trace, this.stateAt(weights));
  }

  start(variance: number, isProtected: Uint8Array): ObjectiveState {
    return new SparseState(this, variance, isProtected);
  }

  window(channels: readonly number[], base: Float64Array): WindowRoute {
    const isWhole = channels.length === base.length;
    const isInOrder = isWhole && channels.every((k, i) => k === i);
    if (isInOrder && channels.length > MOST_WINDOW_PORTS / 4) return this.parts.fallback.build();
    if (!this.isStable(base)) {
      const remedy = "Protect by `loadGradient` until the set is stable.";
      throw new InputError(
        "unstable-state",
        `A window needs a stable set of protected channels. ${remedy}`,
      );
    }
    // A window over every channel is the same at any base, and the noise-free one needs no solve.
    const weights = isWhole ? new Float64Array(base.length) : base;
    const { response, unknowns } = this.parts;
    const system = {
      ...this.parts.system,
      channels: channels.map((k) => this.parts.system.channels[k]),
    };
    if (!this.latestWindow || !equalVectors(this.latestWindow.channels, channels)) {
      const ports = listPorts(system.channels);
      if (ports.length > MOST_WINDOW_PORTS) {
        const fault = `This window touches ${counted(ports.length)} entries of the covariance`;
        throw new InputError(
          "too-large",
          `${fault}, and the limit is ${counted(MOST_WINDOW_PORTS)}. Give it fewer channels.`,
        );
      }
      this.latestWindow = { channels: [...channels], ports, matrix: response.denseBlock(ports) };
    }
    const { ports, matrix } = this.latestWindow;
    const onPorts = (vector: Float64Array): Float64Array =>
      Float64Array.from(ports, ([a, b]) => vector[response.layout.portAt(a, b)]);
    // The load of a symmetric system needs no splitting into groups.
    this.isIrreducible ??= this.symmetric || feedbackGroups(system.drift).length === 1;
    return windowRoute({
      method: this.method,
      system,
      ports,
      matrix,
      symmetricDrift: unknowns.symmetricDrift,
      isIrreducible: this.isIrreducible,
      weights: Float64Array.from(channels, (k) => weights[k]),
      state: onPorts(this.stateAt(weights)),
      adjoint: onPorts(this.adjointAt(weights)),
      value: this.floor + this.excessAt(weights),
      error: this.driftError + (isWhole ? 0 : this.tolerance),
      loadCeiling: this.parts.loads.bound(new Float64Array(base.length).fill(1)),
      threads: response.threads,
    });
  }

  cheaperFor(workload: Workload): Generator<Progress, WindowRoute | undefined> {
    const ownWork = workOfAll(workload, (operation) => this.operationWork[operation]);
    return this.parts.fallback.ifCheaper(workload, ownWork);
  }

  work(): number {
    return this.parts.response.work + this.parts.fallback.work;
  }
}

/** The ports of the mean of x̄ x̄ᵀ. */
function meanSquare(
  { layout }: SparseResponse,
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
