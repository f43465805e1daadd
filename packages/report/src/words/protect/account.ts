import type { Defence, Verdict } from "@bilin/engine";
import {
  noiseFreeOf,
  noiseShare,
  selectionVerdict,
  type System,
} from "@bilin/engine/internal/verdicts";
import type {
  ProtectResult,
  Reached,
  ReachResult,
  Selection,
  Unreachable,
  Unstabilized,
} from "@bilin/optimizers";
import { digitsApart, formatNumber, formatPercent } from "../../format.js";
import {
  beyondHelpAccount,
  sentences,
  type Account,
  type AccountOptions,
  type Fact,
} from "../account.js";
import { tableOf } from "../blocks.js";
import { changeInWords } from "../changes.js";
import { choiceHeadline, decisionSentence, interruptions, searchAdvice } from "../choice.js";
import {
  capitalized,
  channelNoun,
  channelTitle,
  describeBudget,
  hasOutages,
  stakeName,
  threatNoun,
} from "../nouns.js";
import { describeLoad, formatAtLeast, formatLoad, soundDigits } from "../numbers.js";
import { unscoredAccount } from "../outages.js";
import { purchaseColumns } from "../purchases.js";
import { unstableSentence } from "../runaways.js";
import { formatDamage, gaugeName, gaugeOf, readings } from "../units.js";
import {
  assumptionAdvice,
  assumptionSentence,
  confidenceSection,
  proofSentence,
  provenShare,
} from "./confidence.js";
import { picksTable } from "./picks.js";
import { reasonsSection } from "./reasons.js";

/** Below this share of all damage, what the edges cause is said to be small. */
const MINOR_SHARE = 0.01;
/** Gains that differ by less than this share tie, as far as a table shows. */
const SHOWN_TIE = 1e-4;

/** Names what would do as well as the last pick, so that a tie does not pass for a finding. */
function tieSentence(model: System, { steps }: Selection, { runnerUp }: Defence): string | false {
  const last = steps.at(-1);
  if (!last || !runnerUp) return false;
  const rival = model.channels[runnerUp.channel];
  const isTied = rival.cost === last.cost && Math.abs(runnerUp.gain / last.gain - 1) < SHOWN_TIE;
  return isTied && `${channelTitle(model, rival)} ties with the last pick.`;
}

function highlightsOf(model: System, { before, after }: Selection, verdict: Verdict): Fact[] {
  const { removed, proof, choice, assumption } = verdict;
  const gauge = gaugeOf(model);
  const facts = [
    { label: gauge.label, value: readings(gauge, [before.value, after.value]).join(" → ") },
  ];
  if (removed) facts.push({ label: "Damage removed", value: formatPercent(removed.share) });
  // A proof under this model would mislead beside a choice that depends on the model.
  if (assumption && choice !== "holds") {
    facts.push({ label: "Depends on", value: changeInWords(model, assumption.change).topic });
  } else if (proof.kind === "optimal" || proof.kind === "share") {
    const value = provenShare(proof.kind === "share" ? proof.share : 1);
    facts.push({ label: "Of the best reduction, proven", value });
  }
  return facts;
}

function describeTarget(model: System, { target, budget, least }: Reached): string {
  const goal = target === "stable" ? "stability" : `an H2 norm of ${target}`;
  const proof = least ? "and no smaller one can" : "and a smaller one is not ruled out";
  return `${capitalized(describeBudget(model, budget))} reaches ${goal}, ${proof}.`;
}

/** What the choice buys. */
function describeEffect(model: System, selection: Selection, { removed }: Verdict): string {
  const { before, after } = selection;
  const gauge = gaugeOf(model);
  const name = gaugeName(gauge);
  const [from, to] = readings(gauge, [before.value, after.value], soundDigits(15, before, after));
  if (!before.stable && model.outages) {
    return `This prevents the failures during which the system would run away, and ${name} is ${to}.`;
  }
  if (!before.stable) {
    return `This makes an unstable system stable: the load falls from ${describeLoad(before)} to ${formatLoad(after.load)}, and ${name} is ${to}.`;
  }
  if (!removed) {
    return `No damage is caused by ${threatNoun(model)} here, so there is nothing to gain: ${name} stays at ${to}.`;
  }
  if (removed.share === 0) return `${capitalized(name)} stays at ${to}.`;
  const caused = noiseShare(model, before, selection.floor);
  return sentences(
    `This lowers ${name} from ${from} to ${to}. It removes ${formatPercent(removed.share)} of ${stakeName(model, removed.of)}.`,
    caused !== null &&
      caused < MINOR_SHARE &&
      `That part is only ${formatNumber(100 * caused, 2)}% of all damage.`,
    removed.most < 1 &&
      `Protecting every ${channelNoun(model)} on offer would remove ${formatPercent(removed.most)}.`,
  );
}

/** The damage before and after, beside what limits it. */
function damageFacts(model: System, selection: Selection): Fact[] {
  const { before, after, lowerBound, floor, optimal } = selection;
  const gauge = gaugeOf(model);
  const wanted = Math.min(
    digitsApart([before.value, after.value]) + 2,
    digitsApart([before.value, after.value, lowerBound]),
  );
  const digits = soundDigits(wanted, before, after);
  const bound = sentences(formatAtLeast(lowerBound, digits), gauge.damageUnit);
  const loads = [
    { label: "Load before", value: describeLoad(before) },
    { label: "Load after", value: describeLoad(after) },
  ];
  return [
    { label: "H2² before", value: formatDamage(gauge, before.value, digits) },
    { label: "H2² after", value: formatDamage(gauge, after.value, digits) },
    ...(lowerBound >= 0 && !optimal ? [{ label: "Proven lower bound", value: bound }] : []),
    ...floorFacts(model, floor, digits),
    ...(hasOutages(model) ? [] : loads),
  ];
}

/** H2² without noise; and with everything protected, where that is more. */
export function floorFacts(model: System, floor: number, digits: number): Fact[] {
  const [protectedFloor, noiseFree] = [floor, noiseFreeOf(model, floor)].map(
    (value) => value !== undefined && formatDamage(gaugeOf(model), value, digits),
  );
  const facts = [
    { label: "With everything protected", value: protectedFloor !== noiseFree && protectedFloor },
    { label: `Without ${threatNoun(model)}`, value: noiseFree },
  ];
  return facts.filter((fact): fact is Fact => fact.value !== false);
}

function selectionAccount(
  model: System,
  selection: Selection | Reached,
  defence: Defence,
): Account {
  const unscored = unscoredAccount(model);
  if (unscored) return unscored;
  const { protected: picks, before, interrupted, method, cost, budget } = selection;
  const verdict = selectionVerdict(model, selection, defence);
  const target = "target" in selection && describeTarget(model, selection);
  const offered = model.channels.length + (model.outages?.harmless.length ?? 0);
  const names = picks.map((pick) => channelTitle(model, model.channels[pick]));
  const isUntested = picks.length > 0 && !defence.robustness && !interrupted;
  const reasons = reasonsSection(model, selection, defence);
  return {
    headline: choiceHeadline(model, { picks: picks.length, offered, cost, budget }),
    decision: decisionSentence(model, budget, names),
    ...picksTable(model, selection),
    findings: [
      sentences(target, describeEffect(model, selection, verdict)),
      sentences(
        interrupted && interruptions[interrupted],
        proofSentence(verdict.proof),
        tieSentence(model, selection, defence),
      ),
      assumptionSentence(model, verdict, picks.length),
    ].filter(Boolean),
    advice:
      assumptionAdvice(verdict) ??
      searchAdvice(verdict.proof, method) ??
      (isUntested ? "--robustness tests it under other assumptions." : undefined),
    load: before.load,
    highlights: highlightsOf(model, selection, verdict),
    facts: damageFacts(model, selection),
    details: [
      confidenceSection(model, selection, defence),
      ...(reasons.blocks.length > 0 ? [reasons] : []),
    ],
  };
}

function shortfallAccount(model: System, result: Unstabilized): Account {
  const { method, budget, before, impossible, needed, interrupted } = result;
  const finding = impossible
    ? `It is proven that ${describeBudget(model, budget)} cannot make it stable.`
    : `The method ${method} found no way to make it stable with ${describeBudget(model, budget)}.`;
  const smaller = needed.least
    ? "every smaller one is proven impossible"
    : "a smaller one is not proven impossible";
  const remedy =
    needed.budget > budget ? `--budget ${Number(needed.budget.toPrecision(12))}` : "--method auto";
  return {
    headline: "Unstable within this budget",
    table: tableOf(purchaseColumns(model, needed.protected)),
    needsLegend: true,
    legend: `This selection makes it stable, with ${describeBudget(model, needed.budget)}.`,
    findings: [
      `${unstableSentence(model, before)} ${finding}`,
      sentences(
        `A budget of ${formatNumber(needed.budget, 12)} does, and ${smaller}.`,
        interrupted && "The search was cut short, and a longer one may find a smaller budget.",
      ),
    ],
    advice: `Try ${remedy}, or --reach stable.`,
    load: before.load,
  };
}

function unreachableAccount(model: System, { target, floor }: Unreachable): Account {
  const digits = digitsApart([target, Math.sqrt(floor)]);
  const finding =
    `Even with every ${channelNoun(model)} protected the H2 norm is ${formatNumber(Math.sqrt(floor), digits)}, ` +
    `which is above the target of ${formatNumber(target, digits)}.`;
  return { headline: "No budget reaches the target", findings: [finding] };
}

export function protectAccount(
  model: System,
  { result, defence = {} }: { result: ProtectResult | ReachResult; defence?: Defence },
  options?: AccountOptions,
): Account {
  switch (result.kind) {
    case "selected":
      return selectionAccount(model, result, defence);
    case "unstable":
      return shortfallAccount(model, result);
    case "unreachable":
      return unreachableAccount(model, result);
    case "unstable-drift":
      return beyondHelpAccount(model, result, options);
  }
}
