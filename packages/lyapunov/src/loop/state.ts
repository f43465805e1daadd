import { finish, InputError } from "@bilin/linalg";
import type { NearGains, ObjectiveState } from "../contract/objective.js";
import type { Progress } from "../support/run-options.js";
import { staged } from "../support/steps.js";
import { scaleBy } from "../support/vectors.js";
import { checkChannel } from "../system/system.js";
import { allGains } from "./gains/all-gains.js";
import type { LoopSolver } from "./solver.js";
import { Windows } from "./windows.js";

/** The channels with the highest ceilings get tighter ones, from a window of this many. */
const CONTENDERS = 96;
/** That window is chosen afresh unless it holds this many of the highest. */
const LEADERS = 12;
/** Above this many ports, searches work on windows of their own and do not ask for exact gains. */
const MOST_PORTS_TIGHTENED = 40_000;

/** A set of protected channels. It holds no solution: the route remembers the recent ones. */
export class LoopState implements ObjectiveState {
  private knownWeights?: Float64Array;
  private knownExcess?: number;

  constructor(
    private readonly solver: LoopSolver,
    private readonly windows: Windows,
    private readonly variance: number,
    private readonly protectedFlags: Uint8Array,
    private contenders: readonly number[] = [],
  ) {}

  get stable(): boolean {
    return this.solver.isStable(this.weights);
  }

  get value(): number {
    return this.solver.floor + this.excess;
  }

  get excess(): number {
    if (!this.stable) return Infinity;
    this.knownExcess ??= this.solver.excessAt(this.weights);
    return this.knownExcess;
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.protectedFlags.length);
    return this.protectedFlags[channel] === 1;
  }

  gains(): Float64Array {
    return Float64Array.from(this.gainsOf([...this.protectedFlags.keys()]));
  }

  *gainsAtOnce(): Generator<Progress, NearGains | undefined> {
    this.checkStable();
    const solvedGain = (channel: number): number => this.effect([channel]);
    return yield* staged("Finding every gain", allGains(this.solver, this.weights, solvedGain));
  }

  gainsOf(channels: readonly number[]): number[] {
    this.checkStable();
    return channels.map((k) => (this.isProtected(k) ? 0 : this.effect([k])));
  }

  gainCeilings(): Float64Array {
    const { solver, weights } = this;
    this.checkStable();
    const ceilings = solver.ownBlocks.ceilings(
      weights,
      solver.adjointAt(weights),
      solver.stateAt(weights),
    );
    return solver.parts.response.ports.size > MOST_PORTS_TIGHTENED
      ? ceilings
      : this.tighten(ceilings);
  }

  harms(): Float64Array {
    const { solver, protectedFlags, variance } = this;
    const isAlone = !protectedFlags.includes(0);
    const [h, z0] = [solver.adjoint.source, solver.forward.source];
    this.checkStable();
    const harms = new Float64Array(protectedFlags.length);
    for (let k = 0; k < harms.length; k++) {
      if (!protectedFlags[k]) continue;
      const harm = isAlone ? solver.ownBlocks.loneHarm(k, variance, h, z0) : undefined;
      harms[k] = harm ?? this.effect([k]);
    }
    return harms;
  }

  jointEffect(channels: readonly number[]): number {
    this.checkStable();
    return this.effect(channels);
  }

  gradient(): Float64Array {
    const { solver, weights } = this;
    this.checkStable();
    return scaleBy(
      solver.parts.noise.throughEach(solver.adjointAt(weights), solver.stateAt(weights)),
      this.variance,
    );
  }

  load(): number {
    return finish(this.solver.parts.loads.find(this.weights)).value;
  }

  loadGradient(): Float64Array {
    return scaleBy(finish(this.solver.parts.loads.gradient(this.weights)), this.variance);
  }

  protect(channel: number): void {
    this.setFlag(channel, 1);
  }

  expose(channel: number): void {
    this.setFlag(channel, 0);
  }

  fork(): ObjectiveState {
    return new LoopState(
      this.solver,
      this.windows,
      this.variance,
      this.protectedFlags.slice(),
      this.contenders,
    );
  }

  private get weights(): Float64Array {
    if (this.knownWeights) return this.knownWeights;
    const weights = new Float64Array(this.protectedFlags.length);
    for (let k = 0; k < weights.length; k++)
      weights[k] = this.protectedFlags[k] ? 0 : this.variance;
    this.knownWeights = weights;
    return weights;
  }

  private setFlag(channel: number, flag: number): void {
    checkChannel(channel, this.protectedFlags.length);
    this.protectedFlags[channel] = flag;
    this.knownWeights = undefined;
    this.knownExcess = undefined;
  }

  private checkStable(): void {
    if (this.stable) return;
    throw new InputError(
      "unstable-state",
      "This state is unstable, so it has no gains, harms or gradient. Check `stable` first, and " +
        "protect by `loadGradient` until it holds.",
    );
  }

  /** |Δρ| = v Σ yᵀ M_k z′ when these channels change sides, where y holds before that and z′ after. */
  private effect(channels: readonly number[]): number {
    const { solver, variance } = this;
    const changed = this.weights.slice();
    for (const k of channels) changed[k] = this.isProtected(k) ? variance : 0;
    if (!solver.isStable(changed)) return Infinity;
    const y = solver.adjointAt(this.weights);
    // Solving for this state first gives the other one a near start.
    solver.stateAt(this.weights);
    const z = solver.stateAt(changed);
    return variance * channels.reduce((sum, k) => sum + solver.parts.noise.through(k, y, z), 0);
  }

  /** Lowers the highest ceilings to the gains in a window, so that few exact gains are needed to find the best. */
  private tighten(ceilings: Float64Array): Float64Array {
    const { triples } = this.solver.parts.noise;
    const ranked = [...ceilings.keys()]
      .filter((k) => ceilings[k] > 0 && triples[3 * k] >= 0)
      .sort((a, b) => ceilings[b] - ceilings[a]);
    if (!ranked.slice(0, LEADERS).every((k) => this.contenders.includes(k))) {
      this.contenders = ranked.slice(0, CONTENDERS);
    }
    const { contenders } = this;
    if (ranked.length === 0) return ceilings;
    const { route, resource } = this.windows.open(contenders, this.weights);
    try {
      const flags = Uint8Array.from(contenders, (k) => this.protectedFlags[k]);
      const gains = route.start(this.variance, flags, 0).gains();
      contenders.forEach((k, i) => (ceilings[k] = Math.min(ceilings[k], gains[i])));
      return ceilings;
    } finally {
      resource.dispose();
    }
  }
}
