import { finish, InputError } from "@bilin/linalg";
import { errorsOf } from "../contract/errors.js";
import type {
  Evaluation,
  Objective,
  ObjectiveState,
  PrepareOptions,
  Relaxation,
  Symmetry,
} from "../contract/objective.js";
import { CRITICAL_LOAD, type OwnedRoute, type Route } from "../contract/route.js";
import type {
  BestForOptions,
  Operation,
  Promises,
  SystemFunction,
  Workload,
} from "../contract/set-function.js";
import { Pacer } from "../support/pacer.js";
import type { Method } from "../support/run-options.js";
import { Shared } from "../support/shared.js";
import { clusterChannels } from "../system/clusters.js";
import { checkChannel, scaleNoise, type BilinearSystem } from "../system/system.js";
import { Handover, HandoverState } from "./handover.js";
import { promisesOf } from "./promises.js";
import { twinSymmetries } from "./symmetries.js";

/** Beyond this many channels, a window over all of them is built as a dense route of its own. */
const MOST_WHOLE_WINDOW = 2000;

export interface RoutedParts {
  readonly route: Route;
  /** What the route holds. */
  readonly shared?: Shared;
  /** The route was built on the states x_i / `scales[i]`. */
  readonly scales?: Float64Array;
  /** The objective's channels have this many times the variance of the route's. Default: 1. */
  readonly variance?: number;
  /** Given where each gain costs a solve. */
  readonly handover?: Handover;
}

/** Checks what callers pass, and turns their sets into a route's weights. */
export class RoutedObjective implements SystemFunction {
  readonly method: Method;
  readonly size: number;
  readonly floor: number;
  readonly convexLoad: boolean;
  readonly window?: SystemFunction["window"];
  readonly prepare?: Objective["prepare"];
  readonly variance: number;
  private readonly shared: Shared;
  private readonly token: object;
  private knownPromises?: Promises;
  private found?: Symmetry[];

  constructor(
    readonly system: BilinearSystem,
    private readonly parts: RoutedParts,
  ) {
    const {
      route: solver,
      shared = new Shared({ dispose: () => undefined }),
      variance = 1,
    } = parts;
    this.shared = shared;
    this.variance = variance;
    this.method = solver.method;
    this.size = system.channels.length;
    this.floor = solver.floor;
    this.convexLoad = solver.symmetric === true;
    this.token = shared.hold();
    if (solver.window) this.window = (channels, chosen = []) => this.windowOn(channels, chosen);
    if (solver.prepare || solver.prepareVariances) {
      this.prepare = (chosen, options = {}) => this.solveAhead(chosen, options);
    }
  }

  get promises(): Promises {
    this.knownPromises ??= promisesOf(this.system, this.convexLoad);
    return this.knownPromises;
  }

  get isDisposed(): boolean {
    return !this.shared.isHeldBy(this.token);
  }

  get route(): Route {
    if (!this.isDisposed) return this.parts.route;
    throw new InputError("disposed", "This objective has been disposed of. Make a new one.");
  }

  value(protectedChannels: Iterable<number> = []): number {
    return this.floor + (this.route.solve(this.weights(protectedChannels))?.excess ?? Infinity);
  }

  load(protectedChannels: Iterable<number> = []): number {
    return this.route.load(this.weights(protectedChannels));
  }

  evaluate(protectedChannels: Iterable<number> = []): Evaluation {
    const weights = this.weights(protectedChannels);
    const load = this.route.load(weights);
    const loadInterval = this.route.loadInterval?.(weights);
    const loads = loadInterval ? { load, loadInterval } : { load };
    const solution = load < CRITICAL_LOAD ? this.route.solve(weights) : undefined;
    if (!solution) {
      const unbounded = { value: Infinity, excess: Infinity, residual: Infinity };
      return { stable: false, ...loads, ...unbounded, relativeError: 0, excessError: 0 };
    }
    const { excess, residual } = solution;
    const errors = errorsOf(this.route, weights, solution, load);
    return { stable: true, ...loads, value: this.floor + excess, excess, residual, ...errors };
  }

  variances(protectedChannels: Iterable<number> = []): Float64Array | undefined {
    const variances = this.route.variances(this.weights(protectedChannels));
    return variances?.map((variance, i) => variance * (this.parts.scales?.[i] ?? 1) ** 2);
  }

  channelPowers(protectedChannels: Iterable<number> = []): Float64Array | undefined {
    const powers = this.route.channelPowers(this.weights(protectedChannels), this.parts.scales);
    return powers?.map((power) => power * this.variance);
  }

  relaxed(exposures: ArrayLike<number>): Relaxation {
    const weights = Float64Array.from(exposures, (exposure) => exposure * this.variance);
    if (weights.length !== this.size || !weights.every((w) => w >= 0 && w < Infinity)) {
      const remedy = `Give one finite number of 0 or more for each of the ${this.size} channels.`;
      throw new InputError(
        "bad-exposures",
        `The ${weights.length} exposures do not fit. ${remedy}`,
      );
    }
    const result = this.route.differentiate(weights);
    if (!result) return { stable: false };
    const gradient = result.gradient.map((slope) => slope * this.variance);
    return { stable: true, value: this.floor + result.excess, excess: result.excess, gradient };
  }

  start(protectedChannels: Iterable<number> = [], { steps = 0 } = {}): ObjectiveState {
    const {
      route,
      variance,
      parts: { handover },
    } = this;
    const flags = this.flags(protectedChannels);
    if (!handover) return route.start(variance, flags, steps);
    return new HandoverState(
      handover,
      variance,
      flags,
      route.start(variance, flags.slice(), steps),
    );
  }

  symmetries(): readonly Symmetry[] {
    this.found ??= twinSymmetries(this.system);
    return this.found;
  }

  rescale(factor: number): SystemFunction {
    const system = scaleNoise(this.system, factor);
    const variance = this.variance * factor ** 2;
    return new RoutedObjective(system, { ...this.parts, route: this.route, variance });
  }

  clusters(groups: readonly (readonly number[])[], width: number): number[][] {
    return clusterChannels(this.system, groups, width);
  }

  workOf(operation: Operation): number {
    return this.parts.route.operationWork[operation];
  }

  async bestFor(workload: Workload, options: BestForOptions = {}): Promise<SystemFunction> {
    const { signal, progress, mostWork } = options;
    const { handover } = this.parts;
    if (!handover?.pays(workload, mostWork)) return this;
    return this.on(this.system, await new Pacer().finish(handover.build(), signal, progress));
  }

  work(): number {
    return this.parts.route.work() + (this.parts.handover?.taken?.work() ?? 0);
  }

  dispose(): void {
    this.shared.release(this.token);
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  private windowOn(
    channels: readonly number[],
    protectedChannels: Iterable<number>,
  ): SystemFunction {
    if (this.flags(channels).reduce((sum, flag) => sum + flag, 0) < channels.length) {
      throw new InputError("bad-channel", "A window lists a channel twice. List each one once.");
    }
    const {
      route,
      parts: { handover },
    } = this;
    const isWhole = channels.length === this.size && channels.every((k, place) => k === place);
    if (handover && isWhole && this.size > MOST_WHOLE_WINDOW) {
      return this.on(this.system, finish(handover.build()));
    }
    const system = { ...this.system, channels: channels.map((k) => this.system.channels[k]) };
    return this.on(system, route.window!(channels, this.weights(protectedChannels)));
  }

  /** An objective in the same units and at the same noise, on a route of its own. */
  private on(system: BilinearSystem, { route, resource }: OwnedRoute): SystemFunction {
    const { scales, variance } = this.parts;
    return new RoutedObjective(system, { route, shared: new Shared(resource), scales, variance });
  }

  private async solveAhead(
    protectedChannels: Iterable<number>,
    options: PrepareOptions,
  ): Promise<void> {
    const { signal, progress, load = false, loadOnly, variances } = options;
    const pacer = new Pacer();
    signal?.throwIfAborted();
    const { route } = this;
    const weights = this.weights(protectedChannels);
    const stages = [
      load || loadOnly ? route.prepareLoad?.(weights) : [],
      loadOnly ? [] : route.prepare?.(weights, load),
      variances ? route.prepareVariances?.(weights) : [],
    ];
    for (const steps of stages) {
      for (const step of steps ?? []) {
        progress?.(step);
        await pacer.pause(signal);
      }
    }
  }

  private flags(protectedChannels: Iterable<number>): Uint8Array {
    const flags = new Uint8Array(this.size);
    for (const channel of protectedChannels) {
      checkChannel(channel, this.size);
      flags[channel] = 1;
    }
    return flags;
  }

  private weights(protectedChannels: Iterable<number>): Float64Array {
    const flags = this.flags(protectedChannels);
    const weights = new Float64Array(this.size);
    for (let k = 0; k < weights.length; k++) weights[k] = flags[k] ? 0 : this.variance;
    return weights;
  }
}
