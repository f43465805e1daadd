import { InputError } from "@bilin/linalg";
import { errorsOf } from "../accuracy/estimate.js";
import { Pacer } from "../pacer.js";
import type { Method, Progress, RunOptions } from "../run-options.js";
import { checkChannel, scaleNoise, type BilinearSystem } from "../system.js";
import { promisesOf } from "./promises.js";
import { CRITICAL_LOAD, type Route } from "./route.js";
import type { Operation, Promises, SystemFunction, Workload } from "./set-function.js";
import { Shared } from "./shared.js";
import { twinSymmetries } from "./symmetries.js";
import type { Evaluation, Objective, ObjectiveState, Relaxation, Symmetry } from "./types.js";

/** What a route offers besides, if its variances take long. */
interface SlowVariances {
  /** Finds them in steps, and keeps them for `variances`. */
  prepareVariances?(weights: Float64Array): Generator<Progress, unknown>;
}

/** Checks what callers pass, and turns their sets into a route's weights. */
export class RoutedObjective implements SystemFunction {
  readonly method: Method;
  readonly size: number;
  readonly floor: number;
  readonly convexLoad: boolean;
  readonly window?: SystemFunction["window"];
  readonly prepare?: Objective["prepare"];
  private readonly token: object;
  private knownPromises?: Promises;
  private found?: Symmetry[];

  /**
   * `solver` was built on the states x_i / `scales[i]`, and the channels of `system` have `variance`
   * times the variance of its own. `shared` is what the solver holds.
   */
  constructor(
    readonly system: BilinearSystem,
    private readonly solver: Route & SlowVariances,
    private readonly shared: Shared = new Shared({ dispose: () => undefined }),
    private readonly scales?: Float64Array,
    private readonly variance = 1,
  ) {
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

  get route(): Route & SlowVariances {
    if (!this.isDisposed) return this.solver;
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
    return variances?.map((variance, i) => variance * (this.scales?.[i] ?? 1) ** 2);
  }

  channelPowers(protectedChannels: Iterable<number> = []): Float64Array | undefined {
    const powers = this.route.channelPowers(this.weights(protectedChannels), this.scales);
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
    return this.route.start(this.variance, this.flags(protectedChannels), steps);
  }

  symmetries(): readonly Symmetry[] {
    this.found ??= twinSymmetries(this.system);
    return this.found;
  }

  rescale(factor: number): SystemFunction {
    const system = scaleNoise(this.system, factor);
    const variance = this.variance * factor ** 2;
    return new RoutedObjective(system, this.route, this.shared, this.scales, variance);
  }

  workOf(operation: Operation): number {
    return this.solver.operationWork[operation];
  }

  async bestFor(
    workload: Workload,
    { signal, progress }: RunOptions = {},
  ): Promise<SystemFunction> {
    const steps = this.route.cheaperFor?.(workload);
    const other = steps && (await new Pacer().finish(steps, signal, progress));
    if (!other) return this;
    const { system, scales, variance } = this;
    return new RoutedObjective(system, other.route, new Shared(other.resource), scales, variance);
  }

  work(): number {
    return this.solver.work();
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
    const { route, resource } = this.route.window!(channels, this.weights(protectedChannels));
    const system = { ...this.system, channels: channels.map((k) => this.system.channels[k]) };
    return new RoutedObjective(system, route, new Shared(resource), this.scales, this.variance);
  }

  private async solveAhead(
    protectedChannels: Iterable<number>,
    {
      signal,
      progress,
      load = false,
      variances,
    }: RunOptions & { load?: boolean; variances?: boolean },
  ): Promise<void> {
    const pacer = new Pacer();
    signal?.throwIfAborted();
    const { route } = this;
    const weights = this.weights(protectedChannels);
    const stages = [
      route.prepare?.(weights, load),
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
