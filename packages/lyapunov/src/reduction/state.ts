import { InputError, largestEntry } from "@bilin/linalg";
import type { ObjectiveState } from "../contract/objective.js";
import type { Progress } from "../support/run-options.js";
import { checkChannel } from "../system/system.js";
import { throughChannel } from "./channels.js";
import { jointEffect } from "./joint.js";
import type { Reduction } from "./reduction.js";
import { Resolvent } from "./resolvent.js";
import { silenced, type PortSolver, type PortVectors } from "./solver.js";
import { effect, updateCore } from "./toggle.js";
import { UpdatedResolvent } from "./updates.js";
import { addCombination, copyOf, zeros } from "./vectors.js";

/** What the states of one search share. */
export interface Search {
  readonly solver: PortSolver;
  /** The weight of an exposed channel. */
  readonly variance: number;
  readonly expectedSteps: number;
  readonly ceilingBlocks: () => readonly Float64Array[];
}

/** A stable state's numbers. They never change, so forks share them. */
interface Point extends PortVectors {
  readonly resolvent: UpdatedResolvent;
  /** Steps since the last fresh solve, and the largest amplification met on them. */
  readonly age: number;
  readonly peak: number;
}

/** Errors grow with the square of the amplification, so a fall by this factor costs three digits. */
const MOST_CANCELLATION = 30;
/**
 * Each step adds rank-one terms to T, and every later step reads them all. At this many, one matrix
 * product that adds them into T is cheaper. A state that was forked lately shares T and would have to
 * copy it first, so it lets more terms gather.
 */
const FOLDED_RANK = 96;

/** Σ_k weight_k hᵀ M_k z: how far ρ lies above the floor. */
export function excessOf(
  { channels, readout }: Reduction,
  weightOf: (channel: number) => number,
  state: Float64Array,
): number {
  let sum = 0;
  for (let k = 0; k < channels.length; k++) {
    const weight = weightOf(k);
    if (weight !== 0) sum += weight * throughChannel(channels[k], readout, state);
  }
  return Math.max(0, sum);
}

export class PortState implements ObjectiveState {
  private readonly reduction: Reduction;
  private knownExcess?: number;
  private stepsSinceFork = 0;
  /** A resolvent that no other state has seen. */
  private owned?: Resolvent;

  constructor(
    private readonly search: Search,
    private readonly protectedFlags: Uint8Array,
    private known: Point | "unstable" | "unsolved" = "unsolved",
  ) {
    this.reduction = search.solver.reduction;
  }

  get stable(): boolean {
    return this.solved() !== "unstable";
  }

  get value(): number {
    return this.reduction.floor + this.excess;
  }

  get excess(): number {
    if (!this.stable) return Infinity;
    return (this.knownExcess ??= excessOf(this.reduction, (k) => this.weight(k), this.point.state));
  }

  isProtected(channel: number): boolean {
    checkChannel(channel, this.protectedFlags.length);
    return this.protectedFlags[channel] === 1;
  }

  gains(): Float64Array {
    return this.effects(0, -this.search.variance);
  }

  harms(): Float64Array {
    return this.effects(1, this.search.variance);
  }

  gainsOf(channels: readonly number[]): number[] {
    const { point, reduction, search } = this;
    const exposed = channels.filter((k) => !this.isProtected(k));
    const blocks = point.resolvent.blocks(exposed.map((k) => reduction.channels[k]));
    return channels.map((k) =>
      this.protectedFlags[k] ? 0 : effect(reduction.channels[k], blocks, -search.variance, point),
    );
  }

  prepareGains(channels?: readonly number[]): Iterable<Progress> {
    const ports = channels?.flatMap((k) => [...this.reduction.channels[k].ports]);
    return this.point.resolvent.base.wholeInSteps(ports);
  }

  jointEffect(channels: readonly number[]): number | undefined {
    const { point, reduction, search } = this;
    const change = this.isProtected(channels[0]) ? search.variance : -search.variance;
    const members = channels.map((k) => reduction.channels[k]);
    return jointEffect(members, change, point, (work) => (reduction.work += work));
  }

  gainCeilings(): Float64Array {
    const { adjoint, state } = this.point;
    const { channels } = this.reduction;
    const blocks = this.search.ceilingBlocks();
    const ceilings = new Float64Array(channels.length);
    this.reduction.work += 40 * channels.length;
    for (let k = 0; k < channels.length; k++) {
      if (this.protectedFlags[k]) continue;
      const ceiling = throughChannel(channels[k], adjoint, state, blocks[k]);
      ceilings[k] = this.search.variance * Math.max(0, ceiling);
    }
    return ceilings;
  }

  gradient(): Float64Array {
    const { adjoint, state } = this.point;
    const { variance } = this.search;
    return new Float64Array(this.protectedFlags.length).map(
      (_, k) => variance * Math.max(0, throughChannel(this.reduction.channels[k], adjoint, state)),
    );
  }

  load(): number {
    return this.search.solver.load(this.weights());
  }

  loadGradient(): Float64Array {
    const { solver, variance } = this.search;
    return solver.loadGradient(this.weights()).map((slope) => slope * variance);
  }

  protect(channel: number): void {
    if (!this.isProtected(channel)) this.toggle(channel, -this.search.variance);
  }

  expose(channel: number): void {
    if (this.isProtected(channel)) this.toggle(channel, this.search.variance);
  }

  fork(): ObjectiveState {
    const known = this.solved();
    this.stepsSinceFork = 0;
    this.owned = undefined;
    return new PortState(this.search, this.protectedFlags.slice(), known);
  }

  private weight(channel: number): number {
    return this.protectedFlags[channel] ? 0 : this.search.variance;
  }

  private weights(): Float64Array {
    return new Float64Array(this.protectedFlags.length).map((_, k) => this.weight(k));
  }

  private solved(): Point | "unstable" {
    if (this.known !== "unsolved") return this.known;
    const { reduction, search } = this;
    const weights = this.weights();
    const vectors = search.solver.solve(weights);
    if (!vectors) {
      this.known = "unstable";
      return this.known;
    }
    const linesPerStep = reduction.symmetric ? 4 : 6;
    this.owned = new Resolvent(
      reduction,
      weights,
      vectors.probe,
      linesPerStep * search.expectedSteps,
    );
    const resolvent = new UpdatedResolvent(reduction, this.owned);
    this.known = { ...vectors, resolvent, age: 0, peak: largestEntry(vectors.probe) };
    return this.known;
  }

  private get point(): Point {
    const point = this.solved();
    if (point !== "unstable") return point;
    throw new InputError(
      "unstable-state",
      "This state is unstable, so it has no gains, harms or gradient. Check `stable` first, and " +
        "protect by `loadGradient` until it holds.",
    );
  }

  private effects(flag: number, change: number): Float64Array {
    const { point, reduction, protectedFlags } = this;
    const effects = new Float64Array(protectedFlags.length);
    if (!protectedFlags.includes(flag)) return effects;
    const blocks = point.resolvent.blocks();
    reduction.work += 400 * effects.length;
    for (let k = 0; k < effects.length; k++) {
      if (protectedFlags[k] === flag)
        effects[k] = effect(reduction.channels[k], blocks, change, point);
    }
    return effects;
  }

  private toggle(channel: number, change: number): void {
    const { known } = this;
    this.protectedFlags[channel] ^= 1;
    this.knownExcess = undefined;
    if (typeof known === "string") {
      if (change < 0) this.known = "unsolved";
      return;
    }
    // If the step throws, the state is solved afresh when it is next used.
    this.known = "unsolved";
    this.known = this.step(known, channel, change);
  }

  /** z += T_:U G z_U, yᵀ += y_Uᵀ G T_U: and T += T_:U G T_U:. */
  private step(point: Point, k: number, change: number): Point | "unstable" | "unsolved" {
    const { reduction } = this;
    const channel = reduction.channels[k];
    const { ports } = channel;
    const columns = point.resolvent.lines(ports, false);
    const rows = reduction.symmetric ? columns : point.resolvent.lines(ports, true);
    const G = updateCore(channel, columns, change, point.probe);
    if (!G) return "unstable";
    const left = G.map((g) => addCombination(zeros(point.state.length), columns, g));
    const onPorts = (vector: Float64Array): number[] => G.map((_, p) => vector[ports[p]]);
    const yG = G.map((g) => g.reduce((sum, entry, p) => sum + point.adjoint[ports[p]] * entry, 0));
    const probe = addCombination(copyOf(point.probe), left, onPorts(point.probe));
    const amplification = largestEntry(probe);
    const isWorn = point.age >= Math.max(256, 4 * reduction.channels.length);
    if (isWorn || !(point.peak <= MOST_CANCELLATION * amplification && amplification < 1e7)) {
      return "unsolved";
    }
    return silenced(reduction, {
      state: addCombination(copyOf(point.state), left, onPorts(point.state)),
      adjoint: addCombination(copyOf(point.adjoint), rows, yG),
      probe,
      resolvent: this.folded(point.resolvent.plus(left, rows), probe),
      age: point.age + 1,
      peak: Math.max(point.peak, amplification),
    });
  }

  private folded(resolvent: UpdatedResolvent, probe: Float64Array): UpdatedResolvent {
    const { base, rank, left, right } = resolvent;
    this.stepsSinceFork++;
    const isUnshared = this.stepsSinceFork >= FOLDED_RANK / 4;
    const limit = isUnshared
      ? FOLDED_RANK
      : Math.max(2 * FOLDED_RANK, this.reduction.source.length / 8);
    if (rank < limit || !base.held || !this.reduction.coupling.slots.isAvailable) return resolvent;
    this.owned = base.updated(this.weights(), probe, [left, right], base === this.owned);
    return new UpdatedResolvent(this.reduction, this.owned);
  }
}
