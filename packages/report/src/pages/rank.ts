import type { System } from "@bilin/engine/internal/verdicts";
import type { RankResult } from "@bilin/optimizers";
import { networkFigure } from "../figures/network/figure.js";
import { rankingFigure } from "../figures/ranking.js";
import { rankAccount } from "../words/rank.js";
import type { Report, ReportOptions } from "./outcome.js";
import { figureBlock } from "./page.js";
import { selectionFigure } from "./protect.js";

export function rankReport(
  model: System,
  result: RankResult,
  { positions }: ReportOptions,
): Report {
  const account = rankAccount(model, { result });
  if (result.kind !== "ranked") return { ...account, figure: selectionFigure(model, []) };
  const draw = (size: object): string =>
    networkFigure(model, { ...size, ranking: result, positions, title: "", subtitle: "" });
  return {
    ...account,
    figure: (options) => rankingFigure(model, result, options),
    charts: () => [model.network && { title: "Where they are", blocks: [figureBlock(draw)] }],
  };
}
