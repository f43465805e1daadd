// What the accounts of an attack and a defence have in common.
import type { Targeted } from "@bilin/engine/internal";
import type { NamedSystem } from "@bilin/model";
import type { AttackStep } from "@bilin/optimizers/internal";
import { digitsApart, listSome } from "../../format.js";
import { sentences } from "../account.js";
import { tableOf, type Table } from "../blocks.js";
import { gaugeColumn } from "../choice.js";
import { channelNoun, channelTitle } from "../nouns.js";
import { formatAtLeast, formatAtMost } from "../numbers.js";
import { shareCell } from "../protect/picks.js";
import { purchaseColumns } from "../purchases.js";
import { gaugeOf, reading } from "../units.js";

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
  most?: number,
): string {
  const names = Array.from(picks, (pick) => channelTitle(model, model.channels[pick]));
  return listSome(names, most) || "nothing";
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
