// A window is a small exact problem on some channels of a large network, in which the others stay as they
// are. It credits a selection with at least its true reduction, and the credits of disjoint windows add.
// A stand-in is a channel outside every window that is credited with its ceiling, whatever else is
// protected. So windows and stand-ins together make a small problem whose bounds hold for the network.
import { InputError, type Evaluation, type ObjectiveState, type Relaxation } from "@bilin/lyapunov";
import type { Operation, Promises, SetFunction } from "@bilin/lyapunov/internal";
import { sumOf } from "../search/budget.js";
import { joined, SumLayout, SumState } from "./sum-state.js";

/** The channels of each window in turn, followed by stand-ins with these `ceilings`. */
export class WindowSum implements SetFunction {
  readonly size: number;
  readonly floor: number;
  readonly promises: Promises;
  readonly layout: SumLayout;

  constructor(
    readonly windows: readonly SetFunction[],
    ceilings: Float64Array,
  ) {
    // Every window has the network's value while nothing is protected in it, and so has their sum.
    const [first, ...others] = windows;
    this.floor = first.floor - sumOf(others.map((each) => each.start().excess)) - sumOf(ceilings);
    this.layout = new SumLayout(windows, ceilings, this.floor);
    this.size = this.layout.size;
    this.promises = {
      supermodular: windows.every(({ promises }) => promises.supermodular),
      convex: windows.every(({ promises }) => promises.convex),
      convexLoad: windows.every(({ promises }) => promises.convexLoad),
    };
  }

  value(channels?: Iterable<number>): number {
    return this.start(channels).value;
  }

  load(channels?: Iterable<number>): number {
    return this.start(channels).load();
  }

  evaluate(channels: Iterable<number> = []): Evaluation {
    const listed = [...channels];
    const { value, excess } = this.start(listed);
    const solved = this.layout.split(listed).map((own, i) => this.windows[i].evaluate(own));
    const worst = solved.reduce((a, b) => (b.load > a.load ? b : a));
    return { ...worst, value, excess, excessError: sumOf(solved.map((each) => each.excessError)) };
  }

  relaxed(exposures: ArrayLike<number>): Relaxation {
    const { layout, size } = this;
    const shares = Float64Array.from(exposures);
    if (shares.length !== size || !shares.every((share) => share >= 0 && share < Infinity)) {
      const remedy = `Give one finite number of 0 or more for each of the ${size} channels.`;
      throw new InputError("bad-exposures", `The ${shares.length} exposures do not fit. ${remedy}`);
    }
    const { starts, width, ceilings } = layout;
    let excess = sumOf(ceilings.map((ceiling, i) => ceiling * shares[width + i]));
    const gradients: Float64Array[] = [];
    for (const [i, window] of this.windows.entries()) {
      const solved = window.relaxed?.(shares.subarray(starts[i], starts[i] + window.size));
      if (!solved?.stable) return { stable: false };
      excess += solved.excess;
      gradients.push(solved.gradient);
    }
    const gradient = joined([...gradients, ceilings]);
    return { stable: true, value: this.floor + excess, excess, gradient };
  }

  start(channels: Iterable<number> = [], { steps = 0 } = {}): ObjectiveState {
    const { layout, windows } = this;
    const listed = [...channels];
    const hint = { steps: Math.ceil(steps / windows.length) };
    const parts = layout.split(listed).map((own, i) => ({ state: windows[i].start(own, hint) }));
    const flags = new Uint8Array(this.size);
    for (const channel of listed) flags[channel] = 1;
    return new SumState(layout, parts, flags);
  }

  /** A step or a gain touches one window, and the other operations touch all. */
  workOf(operation: Operation): number {
    const each = this.windows.map((window) => window.workOf(operation));
    return operation === "step" || operation === "gain" ? Math.max(...each) : sumOf(each);
  }

  work(): number {
    return sumOf(this.windows.map((window) => window.work()));
  }
}
