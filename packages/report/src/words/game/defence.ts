import type { DefenceResult } from "@bilin/engine/internal";
import { defenceVerdict } from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import type { Reply } from "@bilin/optimizers/internal";
import { digitsApart, formatNumber, formatPercent, plural } from "../../format.js";
import {
  beyondHelpAccount,
  sentences,
  type Account,
  type AccountOptions,
  type Fact,
  type Section,
} from "../account.js";
import { tableOf, textBlock } from "../blocks.js";
import {
  choiceHeadline,
  decisionSentence,
  gaugeColumn,
  interruptions,
  searchAdvice,
} from "../choice.js";
import { capitalized, channelTitle, describeBudget } from "../nouns.js";
import { formatAtLeast, formatAtMost, soundDigits } from "../numbers.js";
import { proofSentence } from "../protect/confidence.js";
import { purchaseColumns } from "../purchases.js";
import { formatDamage, gaugeName, gaugeOf, readings } from "../units.js";
import { asAttacked, attackTable, limitReading, namesOf, targetNoun } from "./parts.js";

const MOST_PLAIN_NAMED = 30;

type Defence = Extract<DefenceResult, { kind: "defended" }>;

function describeEffect(model: NamedSystem, defence: Defence): string {
  const [before, after] = [defence.before.evaluation, defence.after.evaluation];
  const { removed } = defenceVerdict(defence);
  const gauge = gaugeOf(model);
  const name = gaugeName(gauge);
  const [from, to] = readings(gauge, [before.value, after.value], soundDigits(15, before, after));
  const attack = defence.after.optimal ? "the strongest attack" : "the strongest attack found";
  const reply = `The attacker then shakes ${namesOf(asAttacked(model, defence, defence.after.steps))}.`;
  if (!before.stable) {
    return `Without it, an attack makes the system unstable. With it, ${name} is ${to} under ${attack}. ${reply}`;
  }
  if (removed === null)
    return `No attack does any harm, so there is nothing to gain: ${name} stays at ${to}.`;
  if (defence.protected.length === 0) {
    return `No defence with ${describeBudget(model, defence.budget)} was found to weaken ${attack}, under which ${name} is ${to}. ${reply}`;
  }
  return `This lowers ${name} under ${attack} from ${from} to ${to}. It removes ${formatPercent(removed)} of the damage caused by the attack. ${reply}`;
}

function describeProof(model: NamedSystem, defence: Defence): string {
  const { proof } = defenceVerdict(defence);
  const { after, lowerBound, interrupted } = defence;
  const stop = interrupted && interruptions[interrupted];
  if (proof.kind === "optimal") return proofSentence(proof);
  if (after.upperBound === Infinity) {
    return sentences(stop, "It is not proven that every attack on it leaves the system stable.");
  }
  const [most, least] = [after.upperBound, lowerBound].map((limit) =>
    limitReading(model, limit, after.evaluation.value),
  );
  return sentences(
    stop,
    proofSentence(proof),
    `No attack on it gets above ${most}, and no defence holds every attack below ${least}.`,
  );
}

function describePlain(defence: Defence): string | false {
  const { rival, after, plain = [] } = defence;
  const { plainRemoved } = defenceVerdict(defence);
  const subject = "The plain choice, which ignores the attacker,";
  if (!rival || after.evaluation.excess === 0) return false;
  if (!rival.evaluation.stable)
    return `${subject} would leave an attack that makes the system unstable.`;
  if (rival.evaluation.excess <= after.evaluation.excess * (1 + 1e-9)) {
    const isSame =
      plain.length === defence.protected.length &&
      plain.every((pick) => defence.protected.includes(pick));
    return isSame ? `${subject} is the same.` : `${subject} would do as well.`;
  }
  if (plainRemoved !== null) return `${subject} would remove ${formatPercent(plainRemoved)}.`;
  return `${subject} would leave ${formatNumber(rival.evaluation.excess / after.evaluation.excess)} times as much of that damage.`;
}

function factsOf(
  model: NamedSystem,
  { before, after, rival, lowerBound, optimal }: Defence,
): Fact[] {
  const gauge = gaugeOf(model);
  const values = [before.evaluation.value, after.evaluation.value];
  const digits = soundDigits(digitsApart(values) + 2, before.evaluation, after.evaluation);
  const under = (label: string, { evaluation }: Reply): Fact => ({
    label: `H2² under attack, ${label}`,
    value: formatDamage(gauge, evaluation.value, digits),
  });
  const bounds = [
    { label: "No attack on it exceeds", limit: after.upperBound, format: formatAtMost },
    { label: "No defence gets below", limit: lowerBound, format: formatAtLeast },
  ].filter(({ limit }) => !optimal && limit < Infinity);
  return [
    under("undefended", before),
    under("with this defence", after),
    ...(rival ? [under("with the plain choice", rival)] : []),
    ...bounds.map(({ label, limit, format }) => ({
      label,
      value: sentences(format(limit, digits), gauge.damageUnit),
    })),
  ];
}

function attackSections(model: NamedSystem, defence: Defence): Section[] {
  const { before, after, rival, plain } = defence;
  const section = (title: string, reply: Reply | undefined, lead?: string): Section[] => {
    if (!reply || reply.steps.length === 0) return [];
    return [
      {
        title,
        blocks: [...(lead ? [textBlock(lead)] : []), attackTable(model, defence, reply.steps)],
      },
    ];
  };
  const plainLead = `Against noise on every edge, bilin would protect ${namesOf(model, plain ?? [], MOST_PLAIN_NAMED)}.`;
  return [
    ...section("The attack that remains", after),
    ...section("The attack without a defence", before),
    ...section("The attack on the plain choice", rival, plainLead),
  ];
}

function unstableAccount(model: NamedSystem, defence: Defence): Account {
  const { budget, attacker, lowerBound, needed, interrupted } = defence;
  const aim = `keep the system stable against an attack on ${plural(attacker, targetNoun(model))}`;
  return {
    headline: "Unstable under attack within this budget",
    findings: [
      lowerBound === Infinity
        ? `It is proven that ${describeBudget(model, budget)} cannot ${aim}.`
        : `No way was found to ${aim} with ${describeBudget(model, budget)}.`,
      sentences(
        needed !== undefined &&
          `${capitalized(describeBudget(model, needed))} stops every unstable attack that was found.`,
        needed === undefined &&
          !interrupted &&
          "Even with everything on offer protected, an attack makes it unstable.",
        interrupted && "The search was cut short.",
      ),
    ],
    advice: needed === undefined ? undefined : `Try --budget ${Number(needed.toPrecision(12))}.`,
    details: attackSections(model, defence),
  };
}

function defendedAccount(model: NamedSystem, defence: Defence): Account {
  const { before, after, steps, attacker, budget, cost, method } = defence;
  const { proof, removed } = defenceVerdict(defence);
  const gauge = gaugeOf(model);
  const purpose = `against an attack on ${plural(attacker, targetNoun(model))}`;
  const sizes = { picks: steps.length, offered: model.channels.length, cost, budget };
  const names = defence.protected.map((pick) => channelTitle(model, model.channels[pick]));
  const values = steps.map(({ value }) => value);
  const ends = readings(gauge, [before.evaluation.value, after.evaluation.value]);
  return {
    headline: choiceHeadline(model, sizes, purpose),
    decision: decisionSentence(model, budget, names),
    ...(steps.length > 0 && {
      table: tableOf([
        ...purchaseColumns(model, defence.protected),
        gaugeColumn(model, "under attack", before.evaluation.value, values),
      ]),
      legend: `Only what is attacked carries noise. The last column is ${gauge.name} under the strongest attack found, with this row and those above it protected.`,
    }),
    findings: [
      describeEffect(model, defence),
      describeProof(model, defence),
      describePlain(defence),
    ].filter((finding) => finding !== false),
    advice: searchAdvice(proof, method),
    load: defence.load,
    highlights: [
      { label: `${gauge.label} under attack`, value: ends.join(" → ") },
      ...(removed === null ? [] : [{ label: "Damage removed", value: formatPercent(removed) }]),
    ],
    facts: factsOf(model, defence),
    details: attackSections(model, defence),
  };
}

export function defenceAccount(
  model: NamedSystem,
  { result }: { readonly result: DefenceResult },
  options?: AccountOptions,
): Account {
  if (result.kind === "unstable-drift") return beyondHelpAccount(model, result, options);
  return result.after.evaluation.stable
    ? defendedAccount(model, result)
    : unstableAccount(model, result);
}
