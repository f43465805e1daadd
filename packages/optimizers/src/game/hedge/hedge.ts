import type { Evaluation } from "@bilin/lyapunov";
import type { Details, Optimizer } from "../../contract.js";
import { checkAmount } from "../../host/problem.js";
import type { Interruption, Selection, UnstableDrift, Unstabilized } from "../../results.js";
import { costOf, rankBy } from "../../search/budget.js";
import type { GameStrategy } from "../contract.js";
import { Host, WORK_FOR_BOUND, type GameSettings } from "../host.js";
import { protectInTime, Scenario, type ScenarioInput } from "./scenario.js";
import { HedgeSearch, ownCosts, SHARE_TOLERANCE } from "./search.js";
import { SumFunction } from "./sum.js";

export interface HedgeOptions extends Omit<GameSettings, "method"> {
  readonly budget: number;
  /** One for each purchase. Every channel of every scenario must be one of them. */
  readonly costs: readonly number[];
  /** For the least share, a game strategy. For a mean, an optimizer. Default: `auto`. */
  readonly method?: string | GameStrategy | Optimizer;
  /** Leaves out, and does not report as a failure, a scenario that no selection makes stable. */
  readonly skipUnstable?: boolean;
}

/** How a selection does in one scenario. */
export interface ScenarioOutcome {
  /** Its place among those given. */
  readonly scenario: number;
  readonly before: Evaluation;
  readonly after: Evaluation;
  /** The best selection found for this scenario alone, and its ρ. */
  readonly own: { readonly protected: readonly number[]; readonly value: number };
  /**
   * The selection is proven to reach this share of the best reduction for this scenario alone. Where that
   * is unstable without protection, it is the best ρ over the selection's.
   */
  readonly share: number;
}

/** One selection for several scenarios. It may leave some unstable, if no better one was found. */
export interface Hedged {
  readonly kind: "hedged";
  readonly method: string;
  readonly budget: number;
  readonly cost: number;
  /** By falling use to the scenarios together. */
  readonly protected: readonly number[];
  readonly scenarios: readonly ScenarioOutcome[];
  readonly worstShare: number;
  /** No selection within the budget has a greater least share. */
  readonly worstShareBound: number;
  /** The least share, at most, of the first scenario's own best selection. */
  readonly firstAlone: number;
  /** With probabilities: the selection on the mean of ρ, with its certificate. */
  readonly mean?: Selection;
  /** True only when proven: of the mean if there is one, and else of the least share. */
  readonly optimal: boolean;
  readonly details: Details;
  readonly interrupted?: Interruption;
}

/** No selection was found that makes one scenario stable, or, without a `scenario`, all that have a probability. */
export interface Unhedged {
  readonly kind: "unhedged";
  readonly scenario?: number;
  readonly cause: Unstabilized | UnstableDrift;
}

interface Choice {
  readonly selection: readonly number[];
  readonly details: Details;
  readonly mean?: Selection;
}

function inOrder(scenarios: readonly Scenario[], selection: readonly number[]): number[] {
  const uses = scenarios
    .filter(({ before }) => before.stable)
    .map((scenario) => {
      const slope = scenario.slope(scenario.before.excess);
      return scenario.common
        .start()
        .gainCeilings()
        .map((gain) => slope * gain);
    });
  return rankBy(selection, (purchase) => uses.reduce((sum, own) => sum + own[purchase], 0));
}

async function leastMean(
  host: Host,
  inputs: readonly (ScenarioInput & { readonly places: ArrayLike<number> })[],
  { costs, budget, method, registry, options }: HedgeOptions,
): Promise<Choice | Unhedged> {
  const total = inputs.reduce((sum, { probability = 0 }) => sum + probability, 0);
  const terms = inputs
    .map((input) => ({ ...input, weight: (input.probability ?? 0) / total }))
    .filter(({ weight }) => weight > 0);
  const search = { budget, method: method as string | Optimizer, registry, options };
  const mean = await protectInTime(host, new SumFunction(terms, costs), search);
  if (mean.kind !== "selected") return { kind: "unhedged", cause: mean };
  return { selection: mean.protected, details: mean.details, mean };
}

/**
 * Chooses one selection for several scenarios. It makes the least share as great as it can, or with
 * probabilities the mean of ρ least, and bounds the best. On a time limit or an abort it gives the best so far.
 *
 * Failure: `unhedged` if a scenario stays unstable. Throws `InputError` on bad settings or a faulty method.
 */
export async function hedge(
  given: readonly ScenarioInput[],
  options: HedgeOptions,
): Promise<Hedged | Unhedged> {
  const { budget, costs, skipUnstable } = options;
  checkAmount("bad-budget", "The budget", budget);
  const isMean = given[0].probability !== undefined;
  const host = new Host(
    isMean ? { ...options, method: "auto", options: {} } : (options as GameSettings),
  );
  const inputs = given.map((input) => ({ ...input, places: input.places ?? [...costs.keys()] }));
  const kept = new Map<number, Scenario>();
  for (const [scenario, input] of inputs.entries()) {
    const { objective, places } = input;
    const first = { budget, costs: ownCosts(input, costs), options: { effort: 0 } };
    const alone = await protectInTime(host, objective, first);
    if (alone.kind === "selected")
      kept.set(scenario, new Scenario(objective, places, costs, alone));
    else if (!skipUnstable || scenario === 0) return { kind: "unhedged", scenario, cause: alone };
  }

  const scenarios = [...kept.values()];
  const search = new HedgeSearch(host, scenarios, costs, budget);
  try {
    const choice: Choice | Unhedged = isMean
      ? await leastMean(host, inputs, options)
      : await host.play(search);
    if ("kind" in choice) return choice;
    const { selection, details, mean } = choice;
    if (mean) await search.prove(selection, { work: WORK_FOR_BOUND });
    const outcomes = [...kept].map(([scenario, own]): ScenarioOutcome => {
      const after = own.common.evaluate(selection);
      const value = own.objective.floor + own.best.excess;
      const share = Math.max(0, own.shareAtLeast(after.excess));
      return {
        scenario,
        before: own.before,
        after,
        share,
        own: { protected: own.best.purchases, value },
      };
    });
    const worstShare = Math.min(...outcomes.map(({ share }) => share));
    const isStable = outcomes.every(({ after }) => after.stable);
    const isGreatest =
      search.bound <= (isStable ? worstShare : search.score(selection)) + SHARE_TOLERANCE;
    const optimal = mean?.optimal ?? isGreatest;
    const interrupted = host.clock.interruption ?? mean?.interrupted;
    return {
      kind: "hedged",
      method: mean?.method ?? host.strategy.name,
      ...{ budget, worstShare, optimal, details },
      cost: costOf(costs, selection),
      protected: mean ? selection : inOrder(scenarios, selection),
      scenarios: outcomes,
      worstShareBound: isGreatest ? worstShare : Math.max(0, search.bound),
      firstAlone: Math.max(0, search.score(scenarios[0].best.purchases)),
      ...(mean && { mean }),
      ...(interrupted && !optimal && { interrupted }),
    };
  } finally {
    search.dispose();
  }
}
