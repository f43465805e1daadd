import type { FullRanking, KnockOuts, System } from "@bilin/engine/internal/verdicts";
import type { RankResult } from "@bilin/optimizers";
import { barFigure } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { rankingFigure } from "../figures/ranking.js";
import { byKnockOut } from "../words/losses.js";
import { channelLabel, channelNoun } from "../words/nouns.js";
import { rankAccount } from "../words/rank.js";
import type { Report, ReportOptions } from "./outcome.js";
import { figureBlock } from "./page.js";
import { selectionFigure } from "./protect.js";

const MOST_BARS = 20;

function knockOutFigure(model: System, knockOuts: KnockOuts): Report["figure"] {
  const bars = byKnockOut(model, knockOuts)
    .slice(0, MOST_BARS)
    .map(({ channel, value }) => ({ label: channelLabel(model, model.channels[channel]), value }));
  if (bars.length === 0) return selectionFigure(model, []);
  const axis = `Knock-out: the rise in H2² if this ${channelNoun(model)} alone is lost`;
  return (options) => barFigure(bars, { ...options, axis });
}

export function rankReport(
  model: System,
  result: RankResult,
  { positions }: ReportOptions,
): Report {
  const account = rankAccount(model, { result });
  if (result.kind !== "ranked") return { ...account, figure: selectionFigure(model, []) };
  const { knockOuts }: FullRanking = result;
  if (knockOuts) return { ...account, figure: knockOutFigure(model, knockOuts) };
  const draw = (size: object): string =>
    networkFigure(model, { ...size, ranking: result, positions, title: "", subtitle: "" });
  return {
    ...account,
    figure: (options) => rankingFigure(model, result, options),
    charts: () => [model.network && { title: "Where they are", blocks: [figureBlock(draw)] }],
  };
}
