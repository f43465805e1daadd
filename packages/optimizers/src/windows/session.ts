import { cutsAt } from "../bounds/cuts.js";
import { singleCutBounds } from "../bounds/lower-bound.js";
import type { Optimizer } from "../contract.js";
import { Session, type Run, type RunPlace } from "../host/session.js";
import { finishRoughly, movesOnPath, type Listing, type Trace } from "../host/steps.js";
import { byFalling, capacity, costOf, fillUpTo, stepsWithin, totalCost } from "../search/budget.js";
import { greedyPath, takeSnapshot } from "../search/greedy-path.js";
import type { Candidate } from "../search/scope.js";
import { auto } from "../strategies/auto.js";
import { greedy } from "../strategies/greedy.js";
import { relaxed } from "../strategies/relaxed.js";
import { ratesOf } from "./members.js";
import { settleRivals } from "./rivals.js";
import type { Base, View } from "./view.js";
import { WIDTH, Window } from "./window.js";

/** A window decides at most this many channels. A larger budget first takes the highest ceilings. */
const MOST_STEPS = 6000;
/** After that, a window decides about this many. */
const STEPS_AFTER_BASE = 50;
/**
 * By how much a window may overstate a reduction, as a share of it. Beyond `widen` it is widened once.
 * Beyond `reopen`, as happens near instability, the first picks are kept and another window is opened.
 */
const OVERSTATEMENT = { widen: 0.015, reopen: 0.1 };
const MOST_REOPENINGS = 3;
/** How many solves of the whole network a proof may take, where they are affordable and where not. */
const RIVALS = { many: 32, few: 1 };

/** An optimizer's answer on one window, solved on the whole network. */
interface Attempt extends Candidate {
  readonly run: Run;
  /** By how much the window overstated the reduction, as a share of it. */
  readonly overstatement: number;
  /** What each channel gained in its window, the base's channels first. */
  readonly gains: ReadonlyMap<number, number>;
}

/**
 * A session on an objective whose every solve is long. An optimizer runs on a window of it (see sum.ts),
 * and only its answer is solved on the whole network. The channels that are protected before a window
 * opens, such as those that stability needs, are that window's base.
 */
export class WindowedSession extends Session {
  /** Whether each step of an answer is solved on the whole network, or else estimated by its window. */
  solvesSteps = false;
  /** Whether greedy's choices are solved there too, so that they are those of any other form. */
  solvesChoices = false;
  /** By the channels of their base. */
  private readonly windows = new Map<string, Window>();
  /** For each answer from a window: the gains there, and the base with which it began. */
  private readonly origins = new WeakMap<
    readonly number[],
    Pick<Attempt, "gains"> & { base: Base }
  >();

  override async run(optimizer: Optimizer, budget: number, place: RunPlace = {}): Promise<Run> {
    await this.solve([]);
    if (this.runsOnNetwork(optimizer)) return super.run(optimizer, budget, place);
    const base = await this.baseFor(budget, optimizer);
    if (!base) return { protected: [], unordered: false, details: {} };

    const window = await this.windowAt(base);
    let best = await this.attempt(optimizer, budget, place, window);
    try {
      const isOnlyRun = (place.runs ?? 1) === 1;
      if (isOnlyRun) best = await this.refine(optimizer, budget, place, base, best);
      if (base.length === 0) best = await this.confirm(optimizer, budget, place, best);
    } catch (error) {
      if (!this.aborted || !optimizer.anytime) throw error;
    }
    this.origins.set(best.channels, { gains: best.gains, base: window.base });
    return { ...best.run, protected: best.channels, interrupted: this.clock.interruption };
  }

  override async anticipate(budget: number): Promise<void> {
    const base = await this.baseFor(budget);
    if (base?.length === 0) await (await this.windowAt(base)).fit(budget);
  }

  override async bound(
    budget: number,
    reached: Candidate,
    known = this.provenBound(budget),
  ): Promise<number> {
    const { scope } = this;
    const start = greedyPath(scope).start(scope);
    if (known >= reached.excess) return known;
    if (this.solvesChoices && this.optimizers.includes(greedy) && !this.windows.has("")) {
      return super.bound(budget, reached, known);
    }

    const states = [start, scope.objective.start(reached.channels)].filter(({ stable }) => stable);
    const cuts = states.flatMap((state) => cutsAt(scope, takeSnapshot(scope, state)));
    const bound = Math.max(known, singleCutBounds(scope, cuts, [budget])[0]);
    const hasTime = this.windows.has("") || !scope.expired();
    if (!start.stable || !hasTime || stepsWithin(scope.costs, budget) > MOST_STEPS) return bound;
    const window = await this.windowAt([]);
    await window.fit(budget);
    const { session, offset } = window.bounding(budget);
    return Math.max(
      bound,
      offset + (await session.bound(budget, { channels: [], excess: Infinity })),
    );
  }

  override async trace(listing: Listing): Promise<Trace> {
    const { scope } = this;
    const origin = this.origins.get(listing.protected);
    if (this.solvesSteps && !origin) return super.trace(listing);
    if (!origin) {
      const moves = movesOnPath(scope, listing);
      const state = scope.objective.start(moves.map((move) => move.channel));
      return finishRoughly(moves, listing, state.stable ? state.gainCeilings() : undefined);
    }
    const order = { protected: [...origin.gains.keys()], unordered: false };
    if (this.solvesSteps) return super.trace(order);
    const gains = new Float64Array(scope.objective.size);
    for (const [channel, gain] of origin.gains) gains[channel] = gain;
    const stableAt = { count: origin.base.channels.length, excess: origin.base.excess };
    return { ...finishRoughly(movesOnPath(scope, order), order, gains), stableAt };
  }

  /** The cost of the channels whose ceilings add up to the reduction that is wanted. */
  override async guessBudget(level: number): Promise<number> {
    const { costs } = this.scope;
    await this.solve([]);
    const stabilizing = (await this.stabilize(totalCost(costs))) ?? [];
    const window = await this.windowAt(stabilizing);
    let [excess, cost] = [window.base.excess, costOf(costs, stabilizing)];
    for (const channel of byFalling(this.scope.candidates, ratesOf(window.base.ceilings, costs))) {
      if (excess < level) break;
      excess -= window.base.ceilings[channel];
      cost += costs[channel];
    }
    return Math.min(cost, totalCost(costs));
  }

  dispose(): void {
    for (const window of this.windows.values()) window.dispose();
  }

  /** Whether an optimizer needs so few solves that it can do without a window. */
  private runsOnNetwork(optimizer: Optimizer): boolean {
    const needsFewSolves = optimizer === greedy || optimizer === relaxed;
    return optimizer.wholeNetwork === true || (this.solvesChoices && needsFewSolves);
  }

  /** What is protected before a window decides the rest. Undefined if stability is out of reach. */
  private async baseFor(
    budget: number,
    optimizer?: Optimizer,
  ): Promise<readonly number[] | undefined> {
    const { costs, candidates } = this.scope;
    const stabilizing = await this.stabilize(budget);
    const steps = stepsWithin(costs, budget);
    const buysAll = steps === costs.length && steps > WIDTH.usual;
    if (!stabilizing || (steps <= MOST_STEPS && !buysAll)) return stabilizing;
    const { base } = await this.windowAt(stabilizing);
    const wanted = optimizer === auto ? candidates.filter((k) => base.ceilings[k] > 0) : candidates;
    const order = [...stabilizing, ...byFalling(wanted, ratesOf(base.ceilings, costs))];
    const share = steps < costs.length ? 1 - STEPS_AFTER_BASE / steps : 1;
    const limit = Math.max(share * capacity(costs, budget), costOf(costs, stabilizing));
    return fillUpTo(costs, order, limit);
  }

  private async windowAt(channels: readonly number[]): Promise<Window> {
    const known = this.windows.get(String(channels));
    if (known) return known;
    // The window with nothing protected carries the bound. Of the others, only the latest is needed.
    for (const [key, window] of this.windows) {
      if (key === "") continue;
      window.dispose();
      this.windows.delete(key);
    }
    const { problem, optimizers, settings, clock } = this;
    const { excess } = await this.solve(channels);
    const state = problem.objective.start(channels);
    const base: Base = {
      channels,
      excess,
      ceilings: state.gainCeilings(),
      gradient: state.gradient(),
    };
    const window = new Window({ problem, optimizers, settings, clock }, base);
    this.windows.set(String(channels), window);
    return window;
  }

  /** Runs the optimizer on a window. `earlier` has the gains of the base, if a window chose it. */
  private async attempt(
    optimizer: Optimizer,
    budget: number,
    place: RunPlace,
    window: Window,
    earlier?: Attempt,
  ): Promise<Attempt> {
    const { base } = window;
    const left = Math.max(0, budget - costOf(this.scope.costs, base.channels));
    await window.fit(left);
    let view = window.bounding(left);
    let run = await view.session.run(optimizer, left, place);
    if (base.channels.length === 0) {
      this.proofs.push({ budget, bound: view.offset + view.session.provenBound(budget) });
    }
    // A stand-in is credited with its ceiling, so it may win over a channel of the window that truly gains
    // more. If the window holds twice as many channels as were picked, the optimizer runs again on it alone.
    const hasChoice = 2 * run.protected.length <= window.members.length;
    if (view.usesStandIns(run.protected) && hasChoice && !this.aborted) {
      view = window.plain;
      run = await view.session.run(optimizer, left, place);
    }
    // Solving the whole network is long, and an abort during it must not lose a call's only answer.
    const isOnlyRun = (place.runs ?? 1) === 1;
    if (optimizer.anytime && (isOnlyRun || this.aborted)) this.clock.keepAnswer();

    const hoped = view.offset + (await view.session.solve(run.protected)).excess;
    const solved = await this.solve([...base.channels, ...view.toNetwork(run.protected)]);
    const reduction = base.excess - solved.excess;
    const overstatement = reduction > 0 ? (solved.excess - hoped) / reduction : 0;
    const { ceilings } = this.windows.get("")?.base ?? base;
    const ofBase = base.channels.map((k) => [k, earlier?.gains.get(k) ?? ceilings[k]] as const);
    const gains = new Map([...ofBase, ...(await gainsIn(view, run))]);
    return { ...solved, run, overstatement, gains };
  }

  /** Tries again where the window was too far from the truth to be trusted. */
  private async refine(
    optimizer: Optimizer,
    budget: number,
    place: RunPlace,
    base: readonly number[],
    first: Attempt,
  ): Promise<Attempt> {
    let [best, latest] = [first, first];
    const tryOn = async (window: Window): Promise<void> => {
      latest = await this.attempt(optimizer, budget, place, window, latest);
      if (latest.excess <= best.excess) best = latest;
    };
    const overstates = (share: number): boolean =>
      latest.overstatement > share && !this.aborted && !this.scope.expired();

    const window = await this.windowAt(base);
    if (overstates(OVERSTATEMENT.widen) && (await this.widenAround(window, first, 2 * WIDTH.whole)))
      await tryOn(window);
    let kept = base.length;
    for (let round = 0; round < MOST_REOPENINGS && overstates(OVERSTATEMENT.reopen); round++) {
      kept += Math.ceil((latest.channels.length - kept) / 4);
      if (kept >= latest.channels.length) break;
      await tryOn(await this.windowAt([...latest.gains.keys()].slice(0, kept)));
    }
    return best;
  }

  /** Doubles a window with the channels that a selection relieves most: they carry what it missed. */
  private async widenAround(
    window: Window,
    { channels }: Candidate,
    most: number,
  ): Promise<boolean> {
    if (window.width >= most) return false;
    const after = this.scope.objective.start(channels).gradient();
    const relief = window.base.gradient.map((slope, channel) => slope - after[channel]);
    const { outside } = window;
    const chosen = new Set(channels);
    const wanted = [
      ...outside.filter((channel) => chosen.has(channel)),
      ...byFalling(outside, relief),
    ];
    return window.widen(wanted, Math.min(most, 2 * window.width), most);
  }

  /** Turns an optimizer's proof on the window into one for the whole network, if few solves do that. */
  private async confirm(
    optimizer: Optimizer,
    budget: number,
    place: RunPlace,
    first: Attempt,
  ): Promise<Attempt> {
    const window = await this.windowAt([]);
    let best = first;
    while (!this.aborted && !this.scope.expired()) {
      const view = window.bounding(budget);
      if (!view.session.hasProvenOptimum) break;
      const { isExhaustive } = view.session;
      const most = this.solvesChoices || isExhaustive ? RIVALS.many : RIVALS.few;
      const settled = await settleRivals(this, view, budget, best, most);
      if (settled.best !== best) best = await this.adopt(best, view, settled.best);
      if (settled.isProven) this.proofs.push({ budget, bound: best.excess });
      if (settled.isProven || !isExhaustive || !(await this.widenAround(window, best, WIDTH.most)))
        break;
      const next = await this.attempt(optimizer, budget, place, window);
      if (next.excess <= best.excess) best = next;
    }
    return best;
  }

  /** An attempt with its selection replaced by a better one from within the view. */
  private async adopt(attempt: Attempt, view: View, better: Candidate): Promise<Attempt> {
    const local = better.channels.map((channel) => view.channels.indexOf(channel));
    const run = { ...attempt.run, protected: local, unordered: true };
    return { ...attempt, ...better, run, gains: new Map(await gainsIn(view, run)) };
  }
}

/** The channels of a run in the order of their steps, each with what it gains in the window. */
async function gainsIn(view: View, run: Run): Promise<(readonly [number, number])[]> {
  const { moves, rough } = await view.session.trace(run);
  return [...moves, ...rough].map(({ channel, gain }) => [view.channels[channel], gain]);
}
