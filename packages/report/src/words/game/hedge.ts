import type { HedgeResult, NamedScenario } from "@bilin/engine/internal";
import { hedgeVerdict } from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import { changeAsFlags, quote } from "@bilin/model/text";
import {
  digitsApart,
  formatGuarantee,
  formatNumber,
  formatPercent,
  listSome,
  plural,
} from "../../format.js";
import { sentences, type Account, type Section } from "../account.js";
import { numberCell, tableOf, textBlock, type Column } from "../blocks.js";
import { changeInWords } from "../changes.js";
import { choiceHeadline, decisionSentence, interruptions, searchAdvice } from "../choice.js";
import { capitalized, channelNoun, describeBudget } from "../nouns.js";
import { formatAtMost } from "../numbers.js";
import { proofSentence, provenShare } from "../protect/confidence.js";
import { purchaseColumns } from "../purchases.js";

type Hedge = Extract<HedgeResult, { kind: "hedged" }>;

/** The first screen gives the shares of at most this many scenarios. */
const MOST_LISTED = 5;
/** A scenario's own choice is worth a mention if it falls this far below the hedge's least share. */
const NOTABLE_SHORTFALL = 0.005;

/** A scenario's name. An assumption goes by what it would be instead. */
export function scenarioName(model: NamedSystem, { name, change }: NamedScenario): string {
  return change ? changeInWords(model, change).instead : name;
}

/** A proven limit on a share, rounded up so that it stays true. */
function formatMostShare(share: number): string {
  return `${formatAtMost(100 * Math.min(1, share), 3)}%`;
}

/** A choice that does harm in a scenario has a share below 0. */
export function formatShare(share: number): string {
  return formatGuarantee(Math.abs(share) < 1e-9 ? 0 : share);
}

function pickColumns(model: NamedSystem, hedge: Hedge): Column[] {
  const { picks, hasCosts, scenarios } = hedge;
  const channels = picks.flatMap(({ channel }) => channel ?? []);
  const described: Column[] =
    channels.length === picks.length
      ? purchaseColumns({ ...model, hasCosts: false }, channels)
      : [
          { header: "#", cells: picks.map((_, row) => row + 1) },
          {
            header: capitalized(channelNoun(model)),
            cells: picks.map(({ label }) => label),
            role: "name",
          },
        ];
  const countOf = (purchase: number): number =>
    scenarios.filter(({ own }) => own.protected.includes(purchase)).length;
  return [
    ...described,
    {
      header: "Cost",
      cells: picks.map(({ cost }) => (hasCosts ? numberCell(cost, formatNumber(cost, 6)) : "")),
      role: "minor",
    },
    {
      header: "Scenarios that pick it",
      cells: hedge.protected
        .map(countOf)
        .map((count) => numberCell(count, `${count} of ${scenarios.length}`)),
    },
  ];
}

/** Every share, if there are few scenarios and the user has named them. Otherwise the least. */
function describeShares(model: NamedSystem, hedge: Hedge): string {
  const { scenarios, named, worstShare } = hedge;
  if (scenarios.length === 1) return "";
  const caveat =
    scenarios.some(({ before }) => !before.stable) &&
    "Where a scenario is unstable without protection, its share is the least possible damage over this choice's.";
  if (scenarios.length <= MOST_LISTED && !named[1].change) {
    const shares = scenarios.map(({ scenario, share, after }) =>
      after.stable
        ? `${formatShare(share)} in ${quote(named[scenario].name)}`
        : `none in ${quote(named[scenario].name)}, which stays unstable`,
    );
    return sentences(
      `Its share of the best reduction is ${listSome(shares, MOST_LISTED)}.`,
      caveat,
    );
  }
  const { name, change } = named[scenarios[hedgeVerdict(hedge).weakest].scenario];
  const isGiven = named[1].change && !change;
  const place = change ? `if ${changeInWords(model, change).instead}` : `in ${quote(name)}`;
  const least = `Its share is least, at ${formatShare(worstShare)}, ${isGiven ? "under the model as given" : place}.`;
  const origin =
    named[1].change && "The scenarios are the model as given, and each change of an assumption.";
  return sentences(origin, least, caveat);
}

function describeLeast(model: NamedSystem, hedge: Hedge): string[] {
  const { scenarios, named, worstShare, worstShareBound, firstAlone, optimal } = hedge;
  const unstable = scenarios
    .filter(({ after }) => !after.stable)
    .map(({ scenario }) => quote(scenarioName(model, named[scenario])));
  if (unstable.length > 0) {
    const finding = optimal
      ? "It is proven that no choice within the budget makes"
      : "No choice within the budget was found that makes";
    return [`${finding} every scenario stable. This one leaves ${listSome(unstable)} unstable.`];
  }
  const most = formatMostShare(worstShareBound);
  const limit =
    most === "100%"
      ? "A choice with a higher least share is not ruled out."
      : `No choice within the budget can reach more than ${most} in all of them.`;
  const first = named[1]?.change ? "the model as given" : quote(scenarioName(model, named[0]));
  return [
    sentences(
      `It reaches ${provenShare(worstShare)} of the best reduction in every scenario.`,
      firstAlone < worstShare - NOTABLE_SHORTFALL &&
        `The choice that is best for ${first} reaches at most ${formatMostShare(firstAlone)} in another.`,
    ),
    optimal ? "It is proven optimal: no choice within the budget has a higher least share." : limit,
  ];
}

function describeMean(hedge: Hedge, { before, after }: NonNullable<Hedge["mean"]>): string[] {
  const digits = digitsApart([before.value, after.value]);
  const [from, to] = [before.value, after.value].map((value) => formatNumber(value, digits));
  return [
    before.stable
      ? `This lowers the mean damage over the scenarios (H2²) from ${from} to ${to}.`
      : `This makes every scenario with a probability stable, and their mean damage (H2²) is ${to}.`,
    proofSentence(hedgeVerdict(hedge).proof).replace("this model", "these scenarios"),
  ];
}

function scenariosSection(model: NamedSystem, { scenarios, named, mean }: Hedge): Section {
  const about = scenarios.map(({ scenario }) => named[scenario]);
  const values = (
    header: string,
    valueOf: (outcome: Hedge["scenarios"][number]) => number,
  ): Column => ({
    header,
    cells: scenarios.map((outcome) => ({
      value: valueOf(outcome),
      digits: Math.min(7, digitsApart([outcome.before.value, outcome.own.value])),
    })),
    role: "minor",
  });
  const explanation = sentences(
    "A share is the fall in H2² under this choice, over the greatest fall that the same budget buys for that scenario alone. Each is proven.",
    scenarios.some(({ before }) => !before.stable) &&
      "Where a scenario is unstable without protection, its share is the least possible H2² over this choice's.",
    "The settings and the drawing are those of the first scenario.",
  );
  const table = tableOf([
    {
      header: "Scenario",
      cells: about.map((scenario) => scenarioName(model, scenario)),
      role: "name",
    },
    {
      header: "Flags",
      cells: about.map(({ change }) => (change ? changeAsFlags(change) : "")),
      role: "minor",
    },
    mean && {
      header: "Probability",
      cells: about.map(({ probability = 0 }) =>
        numberCell(probability, formatPercent(probability)),
      ),
      role: "minor",
    },
    values("H2² before", ({ before }) => before.value),
    values("After", ({ after }) => after.value),
    values("Its own best", ({ own }) => own.value),
    { header: "Share", cells: scenarios.map(({ share }) => numberCell(share, formatShare(share))) },
  ]);
  return { title: "The scenarios", blocks: [table, textBlock(explanation)] };
}

function hedgedAccount(model: NamedSystem, hedge: Hedge): Account {
  const { picks, offered, cost, budget, scenarios, mean, interrupted, method, worstShare } = hedge;
  const priced = { ...model, hasCosts: hedge.hasCosts };
  const [effect, proof] = mean ? describeMean(hedge, mean) : describeLeast(model, hedge);
  const sizes = { picks: picks.length, offered, cost, budget };
  const names = picks.map(({ label }) => label);
  return {
    headline: choiceHeadline(priced, sizes, `for ${plural(scenarios.length, "scenario")}`),
    decision: decisionSentence(priced, budget, names),
    ...(picks.length > 0 && {
      table: tableOf(pickColumns(model, hedge)),
      legend: "The last column counts the scenarios that would pick it too, if each chose alone.",
    }),
    findings: [
      effect,
      sentences(interrupted && interruptions[interrupted], proof),
      describeShares(model, hedge),
    ].filter(Boolean),
    advice: searchAdvice(hedgeVerdict(hedge).proof, method),
    load: scenarios[0].before.load,
    ...(!hedge.named.some(({ change }) => change) && { settingsOf: quote(hedge.named[0].name) }),
    highlights: [
      { label: "Least share, proven", value: formatShare(worstShare) },
      { label: "No choice passes", value: formatMostShare(hedge.worstShareBound) },
    ],
    details: [scenariosSection(model, hedge)],
  };
}

export function hedgeAccount(
  model: NamedSystem,
  { result }: { readonly result: HedgeResult },
): Account {
  if (result.kind === "hedged") return hedgedAccount(model, result);
  const { scenario, cause, named, hasCosts } = result;
  const subject =
    scenario === undefined
      ? "every scenario at once"
      : `the scenario ${quote(scenarioName(model, named[scenario]))}`;
  if (cause.kind === "unstable-drift") {
    const reason =
      cause.remainingLoad === undefined ? "without noise" : "with everything protected";
    return {
      headline: "Unstable at any budget",
      findings: [`No choice can steady ${subject}: it is unstable even ${reason}.`],
    };
  }
  const budget = describeBudget({ ...model, hasCosts }, cause.budget);
  const needed = Number(cause.needed.budget.toPrecision(12));
  return {
    headline: "Unstable within this budget",
    findings: [
      cause.impossible
        ? `It is proven that ${budget} cannot make ${subject} stable.`
        : `No way was found to make ${subject} stable with ${budget}.`,
      `A budget of ${formatNumber(needed, 12)} does.`,
    ],
    advice: `Try --budget ${needed}.`,
  };
}
