import type { NamedSystem } from "@bilin/model";
import type { Reached, Selection } from "@bilin/optimizers";
import { barFigure } from "../../figures/bars.js";
import { networkFigure } from "../../figures/network/figure.js";
import { rankingFigure } from "../../figures/ranking.js";
import {
  digitsApart,
  formatNumber,
  formatPercent,
  listSome,
  plural,
  pluralOf,
} from "../../format.js";
import { capitalized, channelNoun, channelTitle, describeBudget } from "../../words.js";
import type { Fact, ProtectOutcome, Report, Section } from "../outcome.js";
import { figureBlock, type Block } from "../page.js";
import { gaugeOf, readings } from "../units.js";
import {
  certificate,
  confidenceSection,
  damageFacts,
  provenShare,
  robustnessVerdict,
} from "./confidence.js";
import { reasonBlocks } from "./reasons.js";
import { returnsSection } from "./returns.js";
import { gainOf, hasEstimates, stepsSection } from "./steps.js";

/** The answer's first sentence names the picks if they are this few and this short. The table has them all. */
const mostNamed = 5;
const longestNaming = 90;
const mostBars = 30;

/** The network with `channels` marked; for a system file, the ranking with them marked. */
export function selectionFigure(
  model: NamedSystem,
  channels: readonly number[],
  { ranking, gains }: ProtectOutcome,
): Report["figure"] {
  if (model.network) {
    return (options) => networkFigure(model, { ...options, protected: channels, ranking, gains });
  }
  if (ranking?.kind !== "ranked") return undefined;
  return (options) => rankingFigure(model, ranking, { ...options, protected: channels });
}

function stepsFigure(model: NamedSystem, { steps }: Selection): Report["figure"] {
  const bars = steps.slice(0, mostBars).map((step) => ({
    label: model.channels[step.channel].label,
    value: gainOf(step),
    ...(step.gain === Infinity && { text: "makes it stable" }),
    ...(step.value === Infinity && { text: "still unstable" }),
  }));
  const axis = `${hasEstimates(steps) ? "Estimated fall" : "Fall"} in H2² at each step`;
  return (options) => barFigure(bars, { ...options, axis });
}

function target(model: NamedSystem, result: Reached): string {
  const goal =
    result.target === "stable" ? "Stability" : `An H2 norm of ${formatNumber(result.target)}`;
  const least = result.least ? "no smaller budget gets there" : "a smaller one is not ruled out";
  return `${goal} is reached with ${describeBudget(model, result.budget)}; ${least}.`;
}

function decision(model: NamedSystem, { protected: picks, budget, cost }: Selection): string {
  const noun = channelNoun(model);
  const names = picks.slice(0, mostNamed).map((pick) => channelTitle(model, model.channels[pick]));
  let choice = listSome(names) || "nothing";
  if (picks.length > mostNamed || choice.length > longestNaming)
    choice = `the ${plural(picks.length, noun)} listed below`;
  else if (picks.length > 0 && model.channels[picks[0]].node !== undefined) {
    choice = `${picks.length > 1 ? pluralOf(noun) : noun} ${choice}`;
  }
  const spent = model.hasCosts ? `, at a cost of ${formatNumber(cost)}` : "";
  return `With ${describeBudget(model, budget)}, protect ${choice}${spent}.`;
}

function removedShare({ before, after }: Selection): number {
  return (before.excess - after.excess) / before.excess;
}

function effect(model: NamedSystem, selection: Selection): string {
  const { before, after } = selection;
  const gauge = gaugeOf(model);
  const [from, to] = readings(gauge, [before.value, after.value]);
  if (!before.stable) {
    return `That makes an unstable system stable: the load falls from ${formatNumber(before.load)} to ${formatNumber(after.load)}, and ${gauge.name} is ${to}.`;
  }
  const fall = (before.excess - after.excess) / before.value;
  if (!(fall > 0)) return `${capitalized(gauge.name)} stays at ${to}.`;
  // This is 1 − √(1 − fall), in a form that keeps its digits when the fall is tiny.
  const fallOfRoot = fall / (1 + Math.sqrt(1 - fall));
  return (
    `That lowers ${gauge.name} from ${from} to ${to}, by ${formatPercent(fallOfRoot)}. ` +
    `It removes ${formatPercent(removedShare(selection))} of the damage that protecting every ${channelNoun(model)} would remove.`
  );
}

function highlightsOf(model: NamedSystem, selection: Selection): Fact[] {
  const { before, after, optimal, certifiedShare } = selection;
  const gauge = gaugeOf(model);
  const facts = [
    { label: gauge.label, value: readings(gauge, [before.value, after.value]).join(" → ") },
  ];
  if (before.stable && before.excess > 0) {
    facts.push({
      label: "Avoidable damage removed",
      value: formatPercent(removedShare(selection)),
    });
  }
  if (optimal || certifiedShare !== null) {
    const value = provenShare(optimal ? 1 : certifiedShare!);
    facts.push({ label: "Of the best gain, proven", value });
  }
  return facts;
}

function rankingBlocks(
  model: NamedSystem,
  picks: readonly number[],
  { ranking }: ProtectOutcome,
): Block[] {
  if (!model.network || ranking?.kind !== "ranked" || model.channels.length === 0) return [];
  const caption = `${capitalized(pluralOf(channelNoun(model)))} that are close together share their effect, so the best set need not be the top of this list.`;
  return [
    figureBlock((size) => rankingFigure(model, ranking, { ...size, protected: picks }), caption),
  ];
}

function sectionsOf(
  model: NamedSystem,
  selection: Selection,
  outcome: ProtectOutcome,
  withFigures: boolean,
): Section[] {
  const { defence = {} } = outcome;
  const sweep = outcome.sweep?.kind === "swept" ? outcome.sweep : undefined;
  const reasons = [
    ...reasonBlocks(model, selection, defence),
    ...(withFigures ? rankingBlocks(model, selection.protected, outcome) : []),
  ];
  return [
    selection.steps.length > 0 ? stepsSection(model, selection, defence) : undefined,
    withFigures ? returnsSection(model, selection, sweep) : undefined,
    reasons.length > 0 ? { title: "Why these", blocks: reasons } : undefined,
    confidenceSection(selection, defence),
  ].filter((section) => section !== undefined);
}

export function selectionReport(
  model: NamedSystem,
  result: Selection | Reached,
  outcome: ProtectOutcome,
): Report {
  const { before, after, protected: picks } = result;
  const digits = digitsApart([before.value, after.value]);
  const from = before.stable ? formatNumber(before.value, digits) : "infinite";
  const damage = `H2² is ${from} before and ${formatNumber(after.value, digits)} after.`;
  const sentences = [
    "target" in result ? target(model, result) : "",
    decision(model, result),
    effect(model, result),
    certificate(result),
    robustnessVerdict(result, outcome.defence ?? {}),
  ];
  return {
    headline: `Protect ${formatNumber(picks.length)} of ${plural(model.channels.length, channelNoun(model))}`,
    answer: sentences.filter(Boolean).join(" "),
    brief: `${gaugeOf(model).unit ? effect(model, result) : damage} ${certificate(result)}`,
    load: before.load,
    highlights: highlightsOf(model, result),
    facts: damageFacts(result, (model.settings.efficacy ?? 1) === 1),
    figure: selectionFigure(model, picks, outcome) ?? stepsFigure(model, result),
    sections: (withFigures) => sectionsOf(model, result, outcome, withFigures),
  };
}
