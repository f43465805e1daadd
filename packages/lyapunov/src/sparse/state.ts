import { InputError } from "@bilin/linalg";
import { staged } from "../objective/setup.js";
import type { NearGains, ObjectiveState } from "../objective/types.js";
import type { Progress } from "../run-options.js";
import { checkChannel } from "../system.js";
import { allGains } from "./gains/all-gains.js";
import type { SparseRoute } from "./route.js";
import { scaleBy } from "./vectors.js";

/** The channels with the highest ceilings get tighter ones, from a window of this many. */
const CONTENDERS = 96;
/** That window is chosen afresh unless it holds this many of the highest. */
const LEADERS = 12;
/** Above this many ports, searches work on windows of their own and do not ask for exact gains. */
const MOST_PORTS_TIGHTENED = 40_000;

/** A set of protected channels. It holds no solution: the route remembers the recent ones. */
export class SparseState implements ObjectiveState {
  private knownWeights?: Float64Array;
  private knownExcess?: number;
  private twin?: ObjectiveState;

  constructor(
    private readonly route: SparseRoute,
    private readonly variance: number,
    private readonly protectedFlags: Uint8Array,
    private contenders: readonly number[] = [],
  ) {}

  get stable(): boolean {
    return this.route.isStable(this.weights);
  }

  get value(): number {
    return this.route.floor + this.excess;
  }

  get excess(): number {
    if (!this.stable) return Infinity;
    this.knownExcess ??= this.dense?.excess ?? this.route.excessAt(this.weights);
    return this.knownExcess;
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.protectedFlags.length);
    return this.protectedFlags[channel] === 1;
  }

  gains(): Float64Array {
    const channels = [...this.protectedFlags.keys()];
    this.expectSolves(channels.filter((k) => !this.protectedFlags[k]).length);
    return (
      this.dense?.gains() ??
      Float64Array.from(channels, (k) => (this.protectedFlags[k] ? 0 : this.effect([k])))
    );
  }

  *gainsAtOnce(): Generator<Progress, NearGains | undefined> {
    this.checkStable();
    const solvedGain = (channel: number): number => this.effect([channel]);
    return yield* staged("Finding every gain", allGains(this.route, this.weights, solvedGain));
  }

  gainsOf(channels: readonly number[]): number[] {
    this.expectSolves(channels.filter((k) => !this.isProtected(k)).length);
    return (
      this.dense?.gainsOf(channels) ??
      channels.map((k) => (this.protectedFlags[k] ? 0 : this.effect([k])))
    );
  }

  gainCeilings(): Float64Array {
    const { route, weights } = this;
    this.checkStable();
    if (this.dense) return this.dense.gains();
    const ceilings = route.ownBlocks.ceilings(
      weights,
      route.adjointAt(weights),
      route.stateAt(weights),
    );
    return route.parts.response.layout.size > MOST_PORTS_TIGHTENED
      ? ceilings
      : this.tighten(ceilings);
  }

  harms(): Float64Array {
    const { route, protectedFlags, variance } = this;
    const isAlone = !protectedFlags.includes(0);
    const [h, z0] = [route.adjoint.source, route.forward.source];
    const harms = new Float64Array(protectedFlags.length);
    const unknown: number[] = [];
    for (let k = 0; k < harms.length; k++) {
      if (!protectedFlags[k]) continue;
      const harm = isAlone ? route.ownBlocks.loneHarm(k, variance, h, z0) : undefined;
      if (harm === undefined) unknown.push(k);
      else harms[k] = harm;
    }
    this.expectSolves(unknown.length);
    if (this.dense && !isAlone) return this.dense.harms();
    for (const k of unknown) harms[k] = this.effect([k]);
    return harms;
  }

  jointEffect(channels: readonly number[]): number | undefined {
    this.expectSolves(1);
    return this.dense ? this.dense.jointEffect?.(channels) : this.effect(channels);
  }

  gradient(): Float64Array {
    const { route, weights } = this;
    this.checkStable();
    if (this.dense) return this.dense.gradient();
    return scaleBy(
      route.parts.noise.throughEach(route.adjointAt(weights), route.stateAt(weights)),
      this.variance,
    );
  }

  load(): number {
    return this.route.load(this.weights);
  }

  loadGradient(): Float64Array {
    return scaleBy(this.route.loadGradient(this.weights), this.variance);
  }

  protect(channel: number): void {
    this.setFlag(channel, 1);
    this.twin?.protect(channel);
  }

  expose(channel: number): void {
    this.setFlag(channel, 0);
    this.twin?.expose(channel);
  }

  fork(): ObjectiveState {
    const copy = new SparseState(
      this.route,
      this.variance,
      this.protectedFlags.slice(),
      this.contenders,
    );
    copy.twin = this.twin?.fork();
    return copy;
  }

  private get weights(): Float64Array {
    if (this.knownWeights) return this.knownWeights;
    const weights = new Float64Array(this.protectedFlags.length);
    for (let k = 0; k < weights.length; k++)
      weights[k] = this.protectedFlags[k] ? 0 : this.variance;
    this.knownWeights = weights;
    return weights;
  }

  /** The same set on the dense route, once that has taken over. */
  private get dense(): ObjectiveState | undefined {
    this.twin ??= this.route.parts.fallback.taken?.start(
      this.variance,
      this.protectedFlags.slice(),
      0,
    );
    return this.twin;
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

  private expectSolves(count: number): void {
    this.checkStable();
    if (count > 0) this.route.parts.fallback.expect(count, this.route.operationWork.value);
  }

  /** |Δρ| = v Σ yᵀ M_k z′ when these channels change sides, where y holds before that and z′ after. */
  private effect(channels: readonly number[]): number {
    const { route, variance } = this;
    const changed = this.weights.slice();
    for (const k of channels) changed[k] = this.isProtected(k) ? variance : 0;
    if (!route.isStable(changed)) return Infinity;
    const y = route.adjointAt(this.weights);
    // Solving for this state first gives the other one a near start.
    route.stateAt(this.weights);
    const z = route.stateAt(changed);
    return variance * channels.reduce((sum, k) => sum + route.parts.noise.through(k, y, z), 0);
  }

  /** Lowers the highest ceilings to the gains in a window, so that few exact gains are needed to find the best. */
  private tighten(ceilings: Float64Array): Float64Array {
    const { triples } = this.route.parts.noise;
    const ranked = [...ceilings.keys()]
      .filter((k) => ceilings[k] > 0 && triples[3 * k] >= 0)
      .sort((a, b) => ceilings[b] - ceilings[a]);
    if (!ranked.slice(0, LEADERS).every((k) => this.contenders.includes(k))) {
      this.contenders = ranked.slice(0, CONTENDERS);
    }
    const { contenders } = this;
    if (ranked.length === 0) return ceilings;
    const { route, resource } = this.route.window(contenders, this.weights);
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
