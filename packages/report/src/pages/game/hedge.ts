import type { HedgeResult } from "@bilin/engine/internal";
import type { NamedSystem } from "@bilin/model";
import { barFigure } from "../../figures/bars.js";
import { formatShare, hedgeAccount, scenarioName } from "../../words/game/hedge.js";
import type { Report } from "../outcome.js";
import { figureBlock } from "../page.js";
import { selectionFigure } from "../protect.js";

const MOST_BARS = 40;

export function hedgeReport(model: NamedSystem, result: HedgeResult): Report {
  const account = hedgeAccount(model, { result });
  const picks = result.picks.flatMap(({ channel }) => channel ?? []);
  const network = selectionFigure(model, picks);
  if (result.kind !== "hedged") return { ...account, figure: network };
  const bars = result.scenarios
    .toSorted((a, b) => a.share - b.share)
    .slice(0, MOST_BARS)
    .map(({ scenario, share, after }) => ({
      label: scenarioName(model, result.named[scenario]),
      value: 100 * share,
      text: after.stable ? formatShare(share) : "unstable",
    }));
  const shares: Report["figure"] = (options) =>
    barFigure(bars, { ...options, axis: "Share of the best reduction, %", max: 100 });
  if (!network) return { ...account, figure: shares };
  const chart = (): ReturnType<typeof figureBlock> =>
    figureBlock((size) => shares({ ...size, title: "" }));
  return {
    ...account,
    figure: network,
    charts: () => [{ title: "The share in each scenario", blocks: [chart()] }],
  };
}
