import type { Block } from "@bilin/report";
import { formatAtMost, formatGuarantee, formatNumber, plural } from "@bilin/report/internal/words";
import { purchaseNoun } from "./page-edges.js";
import type { Findings, StudyHedge } from "./types.js";

const MOST_HEDGES = 48;

function blocksOf(hedge: StudyHedge): Block[] {
  const { network, budget, scenarios, choice, cause } = hedge;
  const opening = `In ${network}, at budget ${formatNumber(budget)}`;
  if (!choice) return [{ kind: "text", text: `${opening}, there is no such choice. ${cause}` }];
  const labels = choice.protected.map(({ label }) => label).join(", ");
  const picks = labels
    ? `${plural(choice.protected.length, purchaseNoun(hedge))}: ${labels}`
    : "nothing";
  const proof = choice.optimal
    ? "and no choice does better"
    : `and no choice gets above ${formatAtMost(100 * Math.min(1, choice.worstShareBound), 3)}% in all`;
  const least = `It reaches at least ${formatGuarantee(choice.worstShare)} in each of ${plural(scenarios.length, "scenario")}, ${proof}.`;
  const rows = scenarios.map((name, at) => [name, formatGuarantee(choice.shares[at] ?? 0)]);
  return [
    { kind: "text", text: `${opening}, protect ${picks}. ${least}`, lead: true },
    {
      kind: "details",
      summary: "Scenario by scenario",
      blocks: [{ kind: "table", header: ["Scenario", "Of the best reduction"], rows }],
    },
  ];
}

export function hedgeBlocks({ hedges = [] }: Findings): Block[] {
  if (hedges.length === 0) return [];
  const meaning =
    "Each choice is made for all the scenarios that ended stable. Its share in one scenario is its " +
    "reduction of the damage, over the best reduction that the budget buys for that scenario alone.";
  const rest = `The command's JSON has ${hedges.length - MOST_HEDGES} more.`;
  return [
    { kind: "heading", text: "One choice for all scenarios" },
    ...hedges.slice(0, MOST_HEDGES).flatMap(blocksOf),
    {
      kind: "text",
      text: hedges.length > MOST_HEDGES ? `${meaning} ${rest}` : meaning,
      tone: "aside",
    },
  ];
}
