import type { ObjectiveState } from "@bilin/lyapunov";
import type { SetFunction } from "@bilin/lyapunov/internal";
import { gainTactic, workOfMove } from "../../search/work.js";
import type { Scenario } from "./scenario.js";

/** A scenario in the form in which it is searched: itself, or a window on it. */
export interface Form {
  readonly scenario: Scenario;
  readonly objective: SetFunction;
}

/** A selection, with its least share and the sum of its shares, by which it is judged in that order. */
export interface Judged {
  readonly purchases: readonly number[];
  readonly least: number;
  readonly total: number;
}

/** Shares that differ by less than this tie. */
export const SHARE_TIE = 1e-10;

export function isBetter(a: Judged, b: Judged): boolean {
  if (Math.abs(a.least - b.least) > SHARE_TIE) return a.least > b.least;
  return a.total > b.total + SHARE_TIE;
}

export function judge(purchases: readonly number[], shares: readonly number[]): Judged {
  const capped = shares.map((share) => Math.min(1, share));
  return { purchases, least: Math.min(...capped), total: capped.reduce((a, b) => a + b) };
}

/** A selection in every scenario at once. It is never changed. */
export class Position {
  /** Each scenario's `shareAtMost`. */
  readonly shares: number[];
  private knownRises?: (Float64Array | undefined)[];

  /** `spent` is the tally that work is added to. */
  private constructor(
    readonly forms: readonly Form[],
    readonly purchases: readonly number[],
    private readonly states: readonly ObjectiveState[],
    readonly spent: { work: number },
  ) {
    this.shares = forms.map(({ scenario, objective }, at) => {
      spent.work += workOfMove(objective);
      return scenario.shareAtMost(this.excessIn(at));
    });
  }

  static at(
    forms: readonly Form[],
    purchases: readonly number[],
    spent: { work: number },
  ): Position {
    const states = forms.map(({ objective }) => objective.start(purchases, { steps: 16 }));
    for (const { objective } of forms) spent.work += objective.workOf("value");
    return new Position(forms, purchases, states, spent);
  }

  get judged(): Judged {
    return judge(this.purchases, this.shares);
  }

  /**
   * For each scenario, the most that each purchase adds to its share, alone or with others. Undefined
   * where the scenario is unstable.
   */
  get rises(): (Float64Array | undefined)[] {
    this.knownRises ??= this.forms.map(({ scenario, objective }, at) => {
      const state = this.states[at];
      if (!state.stable) return undefined;
      const slope = scenario.slope(this.excessIn(at));
      const gains = gainTactic(objective) === "all" ? state.gains() : state.gainCeilings();
      for (let k = 0; k < gains.length; k++) gains[k] = slope * Math.max(0, gains[k]);
      return gains;
    });
    return this.knownRises;
  }

  /** `rises`, in which an unstable scenario has the share of its load that each purchase takes away. */
  get prospects(): Float64Array[] {
    return this.rises.map((rises, at) => {
      if (rises) return rises;
      const state = this.states[at];
      const load = state.load();
      return state.loadGradient().map((slope) => slope / load);
    });
  }

  with(purchase: number): Position {
    return this.changed([...this.purchases, purchase], (state) => state.protect(purchase));
  }

  without(purchase: number): Position {
    const rest = this.purchases.filter((other) => other !== purchase);
    return this.changed(rest, (state) => state.expose(purchase));
  }

  /** Above the scenario's own floor, which a window's lies above. */
  private excessIn(at: number): number {
    const { scenario, objective } = this.forms[at];
    return this.states[at].excess + (objective.floor - scenario.objective.floor);
  }

  private changed(purchases: readonly number[], change: (state: ObjectiveState) => void): Position {
    const states = this.states.map((state) => state.fork());
    states.forEach(change);
    return new Position(this.forms, purchases, states, this.spent);
  }
}
