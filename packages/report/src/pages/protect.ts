import type { System } from "@bilin/engine/internal/verdicts";
import type { Selection } from "@bilin/optimizers";
import { barFigure } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { rankingFigure } from "../figures/ranking.js";
import { pluralOf } from "../format.js";
import type { Section } from "../words/account.js";
import { capitalized, channelLabel, channelNoun } from "../words/nouns.js";
import { protectAccount } from "../words/protect/account.js";
import { gainOf, hasEstimates } from "../words/protect/picks.js";
import type { ProtectOutcome, Report } from "./outcome.js";
import { figureBlock } from "./page.js";
import { returnsSection, sweepSection } from "./returns.js";

const mostBars = 30;

/** The network with `channels` marked; for a system file, the ranking with them marked. */
export function selectionFigure(
  model: System,
  channels: readonly number[],
  { ranking, gains }: Pick<ProtectOutcome, "ranking" | "gains"> = {},
): Report["figure"] {
  if (model.network) {
    return (options) => networkFigure(model, { ...options, protected: channels, ranking, gains });
  }
  if (ranking?.kind !== "ranked") return undefined;
  return (options) => rankingFigure(model, ranking, { ...options, protected: channels });
}

function stepsFigure(model: System, { steps }: Selection): Report["figure"] {
  const bars = steps.slice(0, mostBars).map((step) => ({
    label: channelLabel(model, model.channels[step.channel]),
    value: gainOf(step),
    ...(step.gain === Infinity && { text: "makes it stable" }),
    ...(step.value === Infinity && { text: "still unstable" }),
  }));
  const axis = `${hasEstimates(steps) ? "Estimated fall" : "Fall"} in H2² at each step`;
  return (options) => barFigure(bars, { ...options, axis });
}

function rankingSection(
  model: System,
  picks: readonly number[],
  { ranking }: ProtectOutcome,
): Section | undefined {
  if (!model.network || ranking?.kind !== "ranked" || model.channels.length === 0) return undefined;
  const noun = channelNoun(model);
  const caption = `${capitalized(pluralOf(noun))} that are close together share their effect, so the best set need not be the top of this list.`;
  const draw = (size: object): string =>
    rankingFigure(model, ranking, { ...size, title: "", protected: picks });
  return { title: `Each ${noun} on its own`, blocks: [figureBlock(draw, caption)] };
}

export function protectReport(model: System, outcome: ProtectOutcome): Report {
  const { result } = outcome;
  const account = protectAccount(model, outcome);
  const sweep = outcome.sweep?.kind === "swept" ? outcome.sweep : undefined;
  if (result.kind === "selected") {
    return {
      ...account,
      figure: selectionFigure(model, result.protected, outcome) ?? stepsFigure(model, result),
      charts: () => [
        returnsSection(model, result, sweep),
        rankingSection(model, result.protected, outcome),
      ],
    };
  }
  if (result.kind !== "unstable")
    return { ...account, figure: selectionFigure(model, [], outcome) };
  return {
    ...account,
    figure: selectionFigure(model, result.needed.protected, outcome),
    charts: () => [sweep && sweepSection(model, sweep, result.budget)],
  };
}
