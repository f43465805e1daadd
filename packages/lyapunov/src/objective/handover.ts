// Without a dense K, each exact gain costs a solve. That suits a search that needs few of them. One that
// needs all, or that meets thousands of ties, is better off on a route that forms K.
import { ConvergenceError, finish, InputError } from "@bilin/linalg";
import type { ObjectiveState } from "../contract/objective.js";
import type { OwnedRoute, Route } from "../contract/route.js";
import { workOfAll, workOnPorts, type Workload } from "../contract/set-function.js";
import { counted, type Setup } from "../contract/setup.js";
import { WrappedState } from "../contract/wrapped-state.js";
import { countPorts } from "../routes/ports/row.js";
import { once } from "../support/remembering.js";
import type { Progress } from "../support/run-options.js";
import type { BilinearSystem } from "../system/system.js";
import { denseOffer } from "./choose.js";

/** Fewer multiply-adds than this are never worth a second route. */
const ALWAYS_SOLVED = 2e10;
/** One request for exact effects may take this many, which is some minutes. */
const MOST_WORK = 3e12;
/** A search is handed over once its solves have cost this many times the dense route's estimate. */
const PATIENCE = 1.5;

/** The dense route for a system whose own route solves for each gain. */
export class Handover {
  /** The dense route, once it has taken over. */
  taken?: Route;
  private spent = 0;
  private readonly offer = once(() => denseOffer(this.system));

  /** `setups` are the dense set-ups so far. One that is built here is added, for their owner to dispose of. */
  constructor(
    private readonly system: BilinearSystem,
    private readonly own: Route,
    private readonly threads: number | undefined,
    private readonly setups: Setup[],
  ) {}

  /** Lets the dense route take over if these solves make it cheaper. Throws `InputError` if neither can serve. */
  expect(solves: number): void {
    const { system, setups } = this;
    const work = solves * this.own.operationWork.gain;
    const total = this.spent + work;
    if (this.taken) return;
    if (total > ALWAYS_SOLVED && total > PATIENCE * (this.offer()?.work ?? Infinity)) {
      const setup = setups.find((known) => known.serves(system)) ?? finish(this.prepare());
      if (!setups.includes(setup)) setups.push(setup);
      this.taken = finish(setup.route(system));
    } else if (solves > 1 && work > MOST_WORK) {
      throw new InputError(
        "too-large",
        `The exact effects of ${counted(solves)} channels need as many solves of a system with ` +
          `${counted(system.size)} states. Ask for a few of them, or for their ceilings.`,
      );
    }
    this.spent = total;
  }

  /** Whether a new dense route would do the workload with less work, its set-up included, and in `mostWork`. */
  pays(workload: Workload, mostWork = Infinity): boolean {
    const own = Math.min(
      mostWork,
      workOfAll(workload, (operation) => this.own.operationWork[operation]),
    );
    const offer = this.offer();
    if (!offer || offer.work >= own) return false;
    const { channels } = this.system;
    const dense = workOnPorts(countPorts(channels).ports, channels.length);
    return offer.work + workOfAll(workload, (operation) => dense[operation]) < own;
  }

  /** A new dense route, which the caller disposes of. Throws `InputError` if it would not fit. */
  *build(): Generator<Progress, OwnedRoute> {
    const setup = yield* this.prepare();
    let route: Route | undefined;
    try {
      route = yield* setup.route(this.system);
      return { route, resource: setup };
    } finally {
      if (!route) setup.dispose();
    }
  }

  private *prepare(): Generator<Progress, Setup> {
    const offer = this.offer();
    if (!offer) {
      const fault = "A window over every channel does not fit in memory.";
      throw new InputError("too-large", `${fault} Give it fewer channels.`);
    }
    const setup = yield* offer.row.prepare(this.system, this.threads);
    if (setup) return setup;
    throw new ConvergenceError("Rounding hides whether this drift is stable.");
  }
}

/** A state that tells the handover of the solves ahead, and moves to the dense route once that has taken over. */
export class HandoverState extends WrappedState {
  /** `state` has the channels of `flags` protected, and is on the dense route if `hasMoved`. */
  constructor(
    private readonly handover: Handover,
    private readonly variance: number,
    private readonly flags: Uint8Array,
    private state: ObjectiveState,
    private hasMoved = false,
  ) {
    super();
  }

  protected get inner(): ObjectiveState {
    const { taken } = this.handover;
    if (taken && !this.hasMoved) {
      this.state = taken.start(this.variance, this.flags.slice(), 0);
      this.hasMoved = true;
    }
    return this.state;
  }

  override gains(): Float64Array {
    this.expect(this.flags.length - this.protectedCount);
    return super.gains();
  }

  override gainsOf(channels: readonly number[]): number[] {
    this.expect(channels.filter((k) => !this.isProtected(k)).length);
    return super.gainsOf(channels);
  }

  /** A search that was handed over has met many ties, which ceilings cannot tell apart. */
  override gainCeilings(): Float64Array {
    return this.handover.taken ? super.gains() : super.gainCeilings();
  }

  /** With every channel protected, harms need no solve. */
  override harms(): Float64Array {
    if (this.flags.includes(0)) this.expect(this.protectedCount);
    return super.harms();
  }

  override jointEffect(channels: readonly number[]): number | undefined {
    this.expect(1);
    return super.jointEffect(channels);
  }

  override protect(channel: number): void {
    super.protect(channel);
    this.flags[channel] = 1;
  }

  override expose(channel: number): void {
    super.expose(channel);
    this.flags[channel] = 0;
  }

  fork(): ObjectiveState {
    const { handover, variance, flags, state, hasMoved } = this;
    return new HandoverState(handover, variance, flags.slice(), state.fork(), hasMoved);
  }

  private get protectedCount(): number {
    return this.flags.reduce((sum, flag) => sum + flag, 0);
  }

  private expect(solves: number): void {
    if (solves > 0 && this.stable) this.handover.expect(solves);
  }
}
