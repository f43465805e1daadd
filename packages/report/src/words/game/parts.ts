// What the accounts of an attack, a defence and a hedge have in common.
import type { Proof } from "@bilin/engine";
import type { Targeted } from "@bilin/engine/internal";
import type { NamedSystem } from "@bilin/model";
import type { AttackStep } from "@bilin/optimizers/internal";
import { digitsApart, formatNumber, listSome, plural } from "../../format.js";
import { sentences } from "../account.js";
import { tableOf, type Column, type Table } from "../blocks.js";
import { channelNoun, channelTitle } from "../nouns.js";
import { formatAtLeast, formatAtMost } from "../numbers.js";
import { shareCell } from "../protect/picks.js";
import { purchaseColumns } from "../purchases.js";
import { gaugeOf, reading } from "../units.js";

/** A proof of less than this share is worth a longer search. */
const GOOD_PROOF = 0.99;

/** The model with the attacked edges for its channels, in their order, so that they are named like any. */
export function asAttacked(
  model: NamedSystem,
  { targets }: Targeted,
  steps: readonly AttackStep[],
): NamedSystem {
  const { settings } = model;
  return {
    ...model,
    channels: steps.map(({ target }) => targets[target]),
    hasCosts: false,
    settings: { ...settings, by: settings.sharedNoise ? settings.by : undefined },
  };
}

/** What an attacker's budget counts. */
export function targetNoun(model: NamedSystem): string {
  return channelNoun(asAttacked(model, { targets: {} }, []));
}

/** "a – b, c – d and 3 more". */
export function namesOf(
  model: NamedSystem,
  picks: Iterable<number> = model.channels.keys(),
): string {
  return (
    listSome(Array.from(picks, (pick) => channelTitle(model, model.channels[pick]))) || "nothing"
  );
}

/** The gauge after each step. `values` are in H2², and `start` is the one before the first. */
export function gaugeColumn(
  model: NamedSystem,
  header: string,
  start: number,
  values: readonly number[],
): Column | false {
  const gauge = gaugeOf(model);
  const sizes = values.map((value) => reading(gauge, value));
  const ends = [reading(gauge, start), sizes.at(-1) ?? NaN];
  const digits = Math.min(digitsApart(ends) + 1, digitsApart([ends[0], ...sizes]));
  const cells = sizes.map((value) => ({ value, digits }));
  return !sizes.every(Number.isNaN) && { header: `${gauge.unit || "H2"} ${header}`, cells };
}

/** An attack, a row for each edge. */
export function attackTable(
  model: NamedSystem,
  targeted: Targeted,
  steps: readonly AttackStep[],
): Table {
  const total = steps.reduce((sum, { harm }) => sum + harm, 0);
  const start = steps[0].value - steps[0].harm;
  return tableOf([
    ...purchaseColumns(asAttacked(model, targeted, steps), [...steps.keys()]),
    total > 0 &&
      total < Infinity && {
        header: "Adds",
        cells: steps.map(({ harm }) => shareCell(harm / total)),
      },
    gaugeColumn(
      model,
      "after",
      start,
      steps.map(({ value }) => value),
    ),
  ]);
}

/** A proven limit on H2², on the gauge. It is rounded away from `value`, and so stays true. */
export function limitReading(model: NamedSystem, limit: number, value: number): string {
  const gauge = gaugeOf(model);
  const [bound, reached] = [limit, value].map((h2Squared) => reading(gauge, h2Squared));
  const format = limit < value ? formatAtLeast : formatAtMost;
  return sentences(format(bound, Math.min(6, digitsApart([bound, reached]))), gauge.unit);
}

/** "Protect 5 of 30 edges", with the cost where there are prices. */
export function choiceHeadline(
  model: NamedSystem,
  { picks, offered, cost, budget }: Record<"picks" | "offered" | "cost" | "budget", number>,
  purpose: string,
): string {
  if (picks === 0) return `Protect nothing ${purpose}`;
  const choice = `Protect ${formatNumber(picks)} of ${plural(offered, channelNoun(model))} ${purpose}`;
  if (!model.hasCosts) return choice;
  return `${choice}, for ${formatNumber(cost, 12)} of a budget of ${formatNumber(budget, 12)}`;
}

/** Where the proof is weak, what to do about it. */
export function searchAdvice(proof: Proof, method: string): string | undefined {
  const isGood = proof.kind === "optimal" || (proof.kind === "share" && proof.share >= GOOD_PROOF);
  return isGood || method === "exact"
    ? undefined
    : "--method exact --time-limit 60 searches further.";
}
