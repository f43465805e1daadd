import type { NamedSystem } from "@bilin/model";
import type { Ranking } from "@bilin/optimizers";
import { networkFigure } from "../figures/network/figure.js";
import { isBound, rankingFigure, scoreOf } from "../figures/ranking.js";
import { formatNumber, formatPercent, pluralOf } from "../format.js";
import { capitalized, channelNoun, channelTitle, describeLoad } from "../words.js";
import type { Report, ReportOptions } from "./outcome.js";
import { figureBlock, type Block, type Cell } from "./page.js";

const mostRows = 100;

function summarize(model: NamedSystem, { before, channels }: Ranking): string {
  const noun = channelNoun(model);
  if (channels.length === 0) return `No ${noun} is exposed, so there is nothing to rank.`;
  const label = channelTitle(model, model.channels[channels[0].channel]);
  const score = scoreOf(channels[0]);
  if (!before.stable) {
    return `The system is unstable: its load is ${describeLoad(before)}. So the ${pluralOf(noun)} are ranked by their part in the load, and ${label} comes first.`;
  }
  if (!(score > 0)) return `The noise adds nothing to H2², so no ${noun} is worth protecting.`;
  if (isBound(channels[0])) {
    return `Exact gains cost too much at this size, so the ${pluralOf(noun)} are ranked by an upper bound on their gains. ${label} comes first: alone, it lowers H2² by at most ${formatNumber(score)}.`;
  }
  return (
    `Protecting ${label} gains most: alone, it lowers H2² by ${formatNumber(score)}, which is ${formatPercent(score / before.excess)} of what protecting every ${noun} would gain. ` +
    `Gains overlap, so they do not add up.`
  );
}

function rankTable(model: NamedSystem, { before, channels }: Ranking): Block[] {
  const shown = channels.slice(0, mostRows);
  const known = (value: number | null): Cell =>
    value === null || Number.isNaN(value) ? "–" : value;
  const rows = shown.map((ranked, index): Cell[] => {
    const value = scoreOf(ranked);
    return [
      index + 1,
      channelTitle(model, model.channels[ranked.channel]),
      isBound(ranked) ? { value, digits: 4, text: `≤ ${formatNumber(value)}` } : value,
      known(ranked.harm),
      ...(before.stable ? [known(ranked.gradient)] : []),
    ];
  });
  const gain = shown.some(isBound)
    ? "Gain if protected, or an upper bound (≤)"
    : "Gain if protected";
  const header = before.stable
    ? [gain, "Harm if attacked alone", "Gradient"]
    : ["Part of the load", "Harm if attacked alone"];
  return [
    {
      kind: "heading",
      text:
        rows.length < channels.length
          ? `The first ${mostRows} of ${formatNumber(channels.length)}`
          : "The ranking",
    },
    { kind: "table", header: ["Rank", capitalized(channelNoun(model)), ...header], rows },
  ];
}

export function rankReport(
  model: NamedSystem,
  ranking: Ranking,
  { positions }: ReportOptions,
): Report {
  return {
    headline: `The ${pluralOf(channelNoun(model))} that matter most`,
    answer: summarize(model, ranking),
    load: ranking.before.load,
    figure: (options) => rankingFigure(model, ranking, options),
    details: () => [
      ...(model.network
        ? [
            figureBlock((size) =>
              networkFigure(model, { ...size, ranking, positions, title: "Where they are" }),
            ),
          ]
        : []),
      ...rankTable(model, ranking),
    ],
  };
}
