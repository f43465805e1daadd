import type { AttackResult, Targeted } from "@bilin/engine/internal";
import { attackVerdict } from "@bilin/engine/internal/verdicts";
import type { NamedSystem } from "@bilin/model";
import type { Attacked, Destabilized, Unshakable } from "@bilin/optimizers/internal";
import { digitsApart, formatNumber, formatPercent, plural } from "../../format.js";
import {
  beyondHelpAccount,
  sentences,
  type Account,
  type AccountOptions,
  type Fact,
} from "../account.js";
import { interruptions, searchAdvice } from "../choice.js";
import { capitalized } from "../nouns.js";
import { describeLoad, formatAtLeast, formatAtMost, soundDigits } from "../numbers.js";
import { provenShare } from "../protect/confidence.js";
import { formatDamage, gaugeName, gaugeOf, readings } from "../units.js";
import { asAttacked, attackTable, limitReading, namesOf, targetNoun } from "./parts.js";

function describeEffect(model: NamedSystem, { before, after, steps, budget }: Attacked): string {
  const gauge = gaugeOf(model);
  const name = gaugeName(gauge);
  const [from, to] = readings(gauge, [before.value, after.value], soundDigits(15, before, after));
  if (!after.stable) {
    const spare =
      steps.length < budget &&
      `It needs only ${steps.length} of the ${formatNumber(budget)} allowed.`;
    return sentences(
      `It raises the load to ${describeLoad(after)}, and stability needs less than 1.`,
      spare,
    );
  }
  if (after.excess === 0) return `${capitalized(name)} stays at ${to}.`;
  return `This raises ${name} from ${from} to ${to}, and the load to ${describeLoad(after)}.`;
}

function describeProof(model: NamedSystem, result: Attacked): string | false {
  const { proof } = attackVerdict(result);
  const others = `attack on ${plural(result.budget, targetNoun(model))}`;
  if (!result.after.stable) return false;
  if (proof.kind === "optimal") return `Under this model it is proven that no ${others} does more.`;
  if (proof.kind !== "share")
    return `No bound was found, so another ${others} may make the system unstable.`;
  const most = limitReading(model, result.upperBound, result.after.value);
  return `Under this model it is proven to do ${provenShare(proof.share)} of the greatest possible damage: no ${others} gets above ${most}.`;
}

function describeLeast(
  model: NamedSystem,
  { optimal, atLeast, steps }: Destabilized,
): string | false {
  const noun = targetNoun(model);
  if (steps.length === 1) return false;
  if (optimal)
    return `Under this model it is proven that every attack on ${plural(atLeast - 1, noun)} leaves it stable.`;
  const proven = atLeast > 1 ? `, but it is proven to take at least ${plural(atLeast, noun)}` : "";
  return `A smaller attack is not ruled out${proven}.`;
}

function factsOf(model: NamedSystem, { before, after, upperBound, optimal }: Attacked): Fact[] {
  const gauge = gaugeOf(model);
  const digits = soundDigits(digitsApart([before.value, after.value]) + 2, before, after);
  const bound = sentences(formatAtMost(upperBound, digits), gauge.damageUnit);
  return [
    { label: "H2² without an attack", value: formatDamage(gauge, before.value, digits) },
    { label: "H2² under this attack", value: formatDamage(gauge, after.value, digits) },
    ...(upperBound < Infinity && !optimal ? [{ label: "Proven upper bound", value: bound }] : []),
    { label: "Load under this attack", value: describeLoad(after) },
  ];
}

function attackedAccount(
  model: NamedSystem,
  result: (Attacked | Destabilized) & Targeted,
): Account {
  const { steps, before, after, interrupted, method, budget } = result;
  const { proof } = attackVerdict(result);
  const size = plural(steps.length, targetNoun(model));
  const gauge = gaugeOf(model);
  const strength = proof.kind === "optimal" ? "The strongest attack" : "The strongest attack found";
  const hasSteps = steps.some(({ value }) => !Number.isNaN(value));
  const highlights = [
    { label: gauge.label, value: readings(gauge, [before.value, after.value]).join(" → ") },
  ];
  if (after.stable && before.value > 0) {
    highlights.push({ label: "Damage added", value: formatPercent(after.excess / before.value) });
  }
  return {
    headline: after.stable
      ? `${strength} on ${size}`
      : `An attack on ${size} makes the system unstable`,
    decision: `The attacker shakes ${namesOf(asAttacked(model, result, steps))}.`,
    ...(steps.length > 0 && { table: attackTable(model, result, steps) }),
    ...(hasSteps && {
      legend: sentences(
        "Only what is attacked carries noise. Each row counts those above it as attacked too.",
        after.stable && "“Adds” is its share of the damage that the attack causes.",
        `The last column is ${gauge.name}.`,
      ),
    }),
    findings: [
      describeEffect(model, result),
      sentences(
        interrupted && interruptions[interrupted],
        "atLeast" in result ? describeLeast(model, result) : describeProof(model, result),
      ),
    ].filter(Boolean),
    advice:
      searchAdvice(proof, method) ??
      (steps.length > 0
        ? `\`bilin protect --attacker ${budget}\` finds the best defence.`
        : undefined),
    load: result.load,
    highlights,
    facts: factsOf(model, result),
  };
}

function unshakableAccount(model: NamedSystem, { whole }: Unshakable): Account {
  const factor =
    whole.load > 0 && formatAtLeast(1 / Math.sqrt(whole.load), digitsApart([whole.load, 1]));
  return {
    headline: "No attack makes the system unstable",
    findings: [
      sentences(
        `Even with every ${targetNoun(model)} attacked, the load is only ${describeLoad(whole)}.`,
        factor && `The noise would have to be at least ${factor} times as strong.`,
      ),
    ],
    advice: factor ? "Raise --noise, or give --budget for the strongest attack." : undefined,
    load: whole.load,
  };
}

export function attackAccount(
  model: NamedSystem,
  { result }: { readonly result: AttackResult },
  options?: AccountOptions,
): Account {
  if (result.kind === "unstable-drift") return beyondHelpAccount(model, result, options);
  return result.kind === "unshakable"
    ? unshakableAccount(model, result)
    : attackedAccount(model, result);
}
