import { damageAtStake, type FullRanking, type System } from "@bilin/engine/internal/verdicts";
import type { RankedChannel, Ranking, RankResult } from "@bilin/optimizers";
import { formatPercent, pluralOf } from "../format.js";
import { beyondHelpAccount, sentences, type Account, type AccountOptions } from "./account.js";
import { standingFacts, standingSentence } from "./analyze.js";
import { numberCell, tableOf, type Cell, type Table } from "./blocks.js";
import { damageColumn, damageDefinition, knockOutAccount } from "./losses.js";
import { channelNoun, channelTitle, stakeName } from "./nouns.js";
import { formatAtMost } from "./numbers.js";
import { unscoredAccount } from "./outages.js";
import { shareCell } from "./protect/picks.js";
import { purchaseColumns } from "./purchases.js";
import { damageHeader, gaugeOf } from "./units.js";

const USUAL_ROWS = 100;

/** What a channel is ranked by: its gain, a bound on that, or its part in the load if unstable. */
export function scoreOf({ gain, gainBound, loadGradient }: RankedChannel): number {
  return gain ?? gainBound ?? loadGradient ?? 0;
}

/** Whether a channel's gain was not solved for, so that its score is an upper bound. */
export function isBound({ gain, gainBound }: RankedChannel): boolean {
  return gain === null && gainBound !== undefined;
}

function describeLeader(model: System, { before, floor, channels }: Ranking): string {
  const noun = channelNoun(model);
  if (channels.length === 0) return `No ${noun} is exposed, so there is nothing to rank.`;
  const label = channelTitle(model, model.channels[channels[0].channel]);
  const score = scoreOf(channels[0]);
  if (!before.stable && model.outages) return standingSentence(model, before, floor);
  if (!before.stable) {
    return `${standingSentence(model, before, floor)} It has no gains, so the ${pluralOf(noun)} are ranked by their part in the load, and ${label} comes first.`;
  }
  if (!(score > 0)) return `No ${noun} gains anything, so none is worth protecting.`;
  if (isBound(channels[0])) {
    return `Exact gains take too long at this size, so the ${pluralOf(noun)} are ranked by an upper bound on their gains. ${label} comes first: alone, it lowers H2² by at most ${formatAtMost(score)}.`;
  }
  const { amount, of } = damageAtStake(model, before, floor);
  const addsUp = model.outages?.pairs.length === 0 && model.settings.by !== "node";
  const overlap = addsUp ? "Gains add up." : "Gains overlap, so they do not add up.";
  return `Protecting ${label} alone removes ${formatPercent(score / amount)} of ${stakeName(model, of)}. ${overlap}`;
}

function scoreTable(
  model: System,
  { before, floor }: Ranking,
  shown: readonly RankedChannel[],
): Table {
  const { stable } = before;
  const gauge = gaugeOf(model);
  const { amount } = damageAtStake(model, before, floor);
  const scoreCell = (row: RankedChannel): Cell =>
    isBound(row) ? numberCell(scoreOf(row), `≤ ${formatAtMost(scoreOf(row))}`) : scoreOf(row);
  const removesCell = (row: RankedChannel): Cell => {
    const share = scoreOf(row) / amount;
    return isBound(row)
      ? numberCell(share, `≤ ${formatAtMost(100 * share, 3)}%`)
      : shareCell(share);
  };
  const picks = shown.map(({ channel }) => channel);
  if (model.outages) {
    return tableOf([
      ...purchaseColumns(model, picks),
      damageColumn(model, picks),
      stable && { header: damageHeader(gauge, "Gain"), cells: shown.map(scoreCell) },
      stable && amount > 0 && { header: "Removes", cells: shown.map(removesCell) },
    ]);
  }
  return tableOf([
    ...purchaseColumns(model, picks),
    {
      header: stable ? damageHeader(gauge, "Gain") : "Part of the load",
      cells: shown.map(scoreCell),
    },
    stable && amount > 0 && { header: "Removes", cells: shown.map(removesCell) },
    { header: "Harm", cells: shown.map(({ harm }) => harm), role: "minor" },
    { header: "Gradient", cells: shown.map(({ gradient }) => gradient ?? ""), role: "minor" },
  ]);
}

function definitions(model: System, { before }: Ranking, shown: readonly RankedChannel[]): string {
  const noun = channelNoun(model);
  const gain = `Gain: how far the damage falls if this ${noun} alone is protected.`;
  if (model.outages) return sentences(damageDefinition, before.stable && gain);
  return sentences(
    before.stable ? gain : `Part of the load: how fast the load grows with this ${noun}'s noise.`,
    shown.some(isBound) && "With ≤ it is an upper bound.",
    "Harm: the damage that it adds if it alone is exposed.",
    before.stable && "Gradient: how fast the damage grows with its exposure, as things are.",
  );
}

export function rankAccount(
  model: System,
  { result }: { readonly result: RankResult | FullRanking },
  options: AccountOptions = {},
): Account {
  if (result.kind !== "ranked") return beyondHelpAccount(model, result, options);
  const { before, floor, channels, knockOuts }: FullRanking = result;
  if (knockOuts) return knockOutAccount(model, knockOuts, options.rows ?? USUAL_ROWS);
  const unscored = unscoredAccount(model);
  if (unscored) return unscored;
  const shown = channels.slice(0, options.rows ?? USUAL_ROWS);
  return {
    headline: `The ${pluralOf(channelNoun(model))} that matter most`,
    ...(shown.length > 0 && { table: scoreTable(model, result, shown), rowCount: channels.length }),
    findings: [describeLeader(model, result)],
    legend: definitions(model, result, shown),
    needsLegend: true,
    advice: "`bilin protect` chooses several.",
    load: before.load,
    facts: standingFacts(model, before, floor),
  };
}
