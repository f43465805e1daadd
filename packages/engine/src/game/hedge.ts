import { InputError } from "@bilin/lyapunov";
import { asSetFunction } from "@bilin/lyapunov/internal";
import type { Model } from "@bilin/model";
import { quote, quoteSome } from "@bilin/model/text";
import { hedge, type Hedged, type Unhedged } from "@bilin/optimizers/internal";
import { accuracyNotes } from "../accuracy.js";
import { finite, modelAnswer, plainDetails, type ModelAnswer } from "../answers/common.js";
import type { NetworkInput } from "../input.js";
import type { Question } from "../question.js";
import { gamePick, openMarket, type Market } from "./market.js";
import { readScenarios } from "./scenario-table.js";
import { buildAssumptions, buildScenarios, type BuiltScenario } from "./scenarios.js";
import { gameSettings, setUp } from "./search.js";
import type {
  Hedge,
  HedgeOptions,
  HedgeResult,
  NoHedge,
  ScenarioAnswer,
  SolvedHedge,
} from "./types.js";
import { hedgeVerdict } from "./verdicts.js";

function hedgeAnswer(
  start: ModelAnswer,
  built: readonly BuiltScenario[],
  { offers, costs }: Market,
  result: Hedged,
): Hedge {
  const { method, budget, cost, worstShare, worstShareBound, optimal, mean } = result;
  const scenarios = result.scenarios.map(
    ({ scenario, before, after, own, share }): ScenarioAnswer => {
      const { name, probability, model } = built[scenario];
      return {
        name,
        ...(probability !== undefined && { probability }),
        ...{ before: finite(before.value), after: finite(after.value), best: own.value, share },
        model: modelAnswer(model).model,
      };
    },
  );
  const evaluations = result.scenarios.flatMap(({ before, after }) => [before, after]);
  return {
    ...start,
    stable: result.scenarios.every(({ after }) => after.stable),
    ...{ method, budget, cost },
    protected: result.protected.map((purchase) => ({
      ...gamePick(offers[purchase].model, offers[purchase].channel),
      cost: costs[purchase],
      chosenIn: scenarios
        .filter((_, at) => result.scenarios[at].own.protected.includes(purchase))
        .map(({ name }) => name),
    })),
    ...{ scenarios, worstShare, worstShareBound },
    ...(mean && {
      meanBefore: finite(mean.before.value),
      meanH2Squared: mean.after.value,
      lowerBound: mean.lowerBound,
      certifiedShare: mean.certifiedShare,
    }),
    optimal,
    relativeError: Math.max(...evaluations.map(({ relativeError }) => relativeError)),
    verdict: hedgeVerdict(result),
    interrupted: result.interrupted ?? null,
    details: plainDetails(result.details),
  };
}

function noHedge(
  start: ModelAnswer,
  built: readonly BuiltScenario[],
  { scenario, cause }: Unhedged,
): NoHedge {
  return {
    ...start,
    stable: false,
    scenario: scenario === undefined ? null : built[scenario].name,
    needed: cause.kind === "unstable" ? { budget: cause.needed.budget } : null,
  };
}

function resultOf(
  built: readonly BuiltScenario[],
  market: Market,
  found: Hedged | Unhedged,
): HedgeResult {
  const { offers, costs, hasCosts } = market;
  const picks = (found.kind === "hedged" ? found.protected : []).map((purchase) => ({
    label: offers[purchase].channel.label,
    cost: costs[purchase],
    ...(offers[purchase].model === built[0].model && { channel: purchase }),
  }));
  const named = built.map(({ name, probability, change }) => ({ name, probability, change }));
  return { ...found, named, picks, offered: offers.length, hasCosts };
}

function assumptionNotes(built: readonly BuiltScenario[], { scenarios }: Hedged): string[] {
  const kept = new Set(scenarios.map(({ scenario }) => scenario));
  const lost = built.filter(({ model }, at) => !kept.has(at) && model.noiseFree < Infinity);
  if (lost.length > 0) {
    const names = quoteSome(lost.map(({ name }) => name));
    return [`Left out, since no choice within the budget was found to make them stable: ${names}.`];
  }
  return kept.size > 1
    ? []
    : [
        "No default has an alternative here, so there is one scenario. List your own with `scenarios`.",
      ];
}

/** A scenario with outages has no purchase for an edge whose failures calm it, so there it stays as it is. */
function harmlessNotes(
  built: readonly BuiltScenario[],
  { offers }: Market,
  result: Hedged,
): string[] {
  const picks = new Set(result.protected.map((purchase) => offers[purchase].channel.label));
  return built.flatMap(({ name, model }) => {
    const idle =
      model.outages?.harmless.map(({ label }) => label).filter((label) => picks.has(label)) ?? [];
    if (idle.length === 0) return [];
    return `In ${quote(name)}, failures of ${quoteSome(idle)} do no harm, so their protection counts as no change there.`;
  });
}

async function build(
  question: Question,
  source: NetworkInput,
  options: HedgeOptions,
  keep: (model: Model) => void,
): Promise<BuiltScenario[]> {
  const { scenarios } = options;
  if (scenarios === undefined) return buildAssumptions(question, options, keep);
  const isTable = typeof scenarios === "string" || scenarios instanceof Uint8Array;
  const given = isTable
    ? await readScenarios(scenarios, question.load)
    : scenarios.map((scenario) => ({ scenario }));
  const built = await buildScenarios(question, source, given, options, keep);
  options.onModel?.(built[0].model);
  return built;
}

/** `source` is the question's own input, which a scenario may read in another way. */
export async function solveHedge(
  question: Question,
  source: NetworkInput,
  options: HedgeOptions,
): Promise<SolvedHedge> {
  const { budget, scenarios } = options;
  if (budget === undefined) {
    throw new InputError("no-budget", "Say how much to protect: `budget: 5` for five edges.");
  }
  const settings = gameSettings(options);

  const owned: Model[] = [];
  try {
    const { built, clock } = await setUp(question, options, () =>
      build(question, source, options, (model) => owned.push(model)),
    );
    const market = openMarket(built);
    question.note(...market.notes);
    const inputs = built.map(({ model, probability }, at) => ({
      objective: asSetFunction(model.objective),
      places: market.places[at],
      probability,
    }));
    const skipUnstable = scenarios === undefined;
    const found = await hedge(inputs, {
      ...settings,
      budget,
      costs: market.costs,
      skipUnstable,
      timeLimit: clock.left(),
    });
    if (found.kind === "hedged") {
      question.note(...accuracyNotes(...found.scenarios.map(({ after }) => after)));
      question.note(...harmlessNotes(built, market, found));
      if (skipUnstable) question.note(...assumptionNotes(built, found));
    }
    const [{ model }] = built;
    const start = modelAnswer(model, question.notes());
    const answer =
      found.kind === "hedged"
        ? hedgeAnswer(start, built, market, found)
        : noHedge(start, built, found);
    return { model, answer, result: resultOf(built, market, found) };
  } finally {
    for (const { objective } of owned) objective.dispose();
  }
}
