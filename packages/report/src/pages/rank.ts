import type { NamedSystem } from "@bilin/graph";
import type { Ranking } from "@bilin/optimizers";
import { networkFigure } from "../figures/network/figure.js";
import { rankingFigure, scoreOf } from "../figures/ranking.js";
import { formatNumber, formatPercent } from "../format.js";
import { channelNoun } from "../words.js";
import type { Report, ReportOptions } from "./outcome.js";
import type { Block } from "./page.js";

const mostRows = 100;

function summarize(model: NamedSystem, { before, channels }: Ranking): string {
  const noun = channelNoun(model);
  if (channels.length === 0) return `No ${noun} is exposed, so there is nothing to rank.`;
  const { label } = model.channels[channels[0].channel];
  const score = scoreOf(channels[0]);
  if (!before.stable) {
    return `The system is unstable: its load is ${formatNumber(before.load)}. So the ${noun}s are ranked by their part in the load, and ${label} comes first.`;
  }
  if (!(score > 0)) return `The noise adds nothing to H2², so no ${noun} is worth protecting.`;
  return (
    `Protecting ${label} gains most: alone, it lowers H2² by ${formatNumber(score)}, which is ${formatPercent(score / before.excess)} of what protecting every ${noun} would gain. ` +
    `Gains overlap, so they do not add up.`
  );
}

function rankTable(model: NamedSystem, { before, channels }: Ranking): Block[] {
  const rows = channels
    .slice(0, mostRows)
    .map((ranked, index) => [
      index + 1,
      model.channels[ranked.channel].label,
      scoreOf(ranked),
      ranked.harm,
      ...(ranked.gradient === null ? [] : [ranked.gradient]),
    ]);
  const header = before.stable
    ? ["Gain if protected", "Harm if attacked alone", "Gradient"]
    : ["Part of the load", "Harm if attacked alone"];
  return [
    {
      kind: "heading",
      text:
        rows.length < channels.length
          ? `The first ${mostRows} of ${formatNumber(channels.length)}`
          : "The ranking",
    },
    { kind: "table", header: ["Rank", model.network ? "Edge" : "Channel", ...header], rows },
  ];
}

export function rankReport(
  model: NamedSystem,
  ranking: Ranking,
  { positions }: ReportOptions,
): Report {
  return {
    headline: `The ${channelNoun(model)}s that matter most`,
    answer: summarize(model, ranking),
    load: ranking.before.load,
    figure: (options) => rankingFigure(model, ranking, options),
    details: () => [
      ...(model.network
        ? [
            {
              kind: "figure",
              svg: networkFigure(model, { ranking, positions, title: "Where they are" }),
            } as const,
          ]
        : []),
      ...rankTable(model, ranking),
    ],
  };
}
