// The table of picks.
import { damageAtStake, type System } from "@bilin/engine/internal/verdicts";
import type { Selection, Step } from "@bilin/optimizers";
import { formatPercent } from "../../format.js";
import { sentences, type Account } from "../account.js";
import { numberCell, tableOf, type Cell, type Column } from "../blocks.js";
import { gaugeColumn } from "../choice.js";
import { stakeName } from "../nouns.js";
import { formatLoad, soundDigits } from "../numbers.js";
import { purchaseColumns } from "../purchases.js";
import { gaugeOf } from "../units.js";

/** Whether some step was not solved on its own, which takes too long on a very large network. */
export function hasEstimates(steps: readonly Step[]): boolean {
  return steps.some(({ gain, value }) => Number.isNaN(gain) || Number.isNaN(value));
}

export function gainOf({ gain, estimatedGain = NaN }: Step): number {
  return Number.isNaN(gain) ? estimatedGain : gain;
}

function valueOf({ value, estimatedValue = NaN }: Step): number {
  return Number.isNaN(value) ? estimatedValue : value;
}

/** A share as a percentage. From 1% it has one decimal, so that a column lines up. */
export function shareCell(share: number): Cell {
  const hasOneDecimal = share >= 0.01 && share <= 0.999;
  return numberCell(share, hasOneDecimal ? `${(100 * share).toFixed(1)}%` : formatPercent(share));
}

function effectColumns(model: System, selection: Selection): (Column | false)[] {
  const { before, after, floor, steps } = selection;
  const { amount } = damageAtStake(model, before, floor);
  const loads = [...steps.slice(0, -1).map(({ load }) => load), after.load];
  const qualifier = hasEstimates(steps) ? " (estimated)" : "";
  return [
    before.stable &&
      amount > 0 && {
        header: `Removes${qualifier}`,
        cells: steps.map((step) => shareCell(gainOf(step) / amount)),
      },
    !before.stable &&
      !model.outages && {
        header: "Load after",
        cells: loads.map((load = NaN) => numberCell(load, formatLoad(load))),
      },
    gaugeColumn(
      model,
      `after${qualifier}`,
      before.value,
      steps.map(valueOf),
      soundDigits(15, before, after),
    ),
  ];
}

/** The decision, a row for each purchase. */
export function picksTable(model: System, selection: Selection): Pick<Account, "table" | "legend"> {
  const { before, floor, steps } = selection;
  if (steps.length === 0) return {};
  const { of } = damageAtStake(model, before, floor);
  return {
    table: tableOf([
      ...purchaseColumns(model, selection.protected),
      ...effectColumns(model, selection),
    ]),
    legend: sentences(
      "Each row counts the steps above it as taken.",
      before.stable && `“Removes” is its share of ${stakeName(model, of)}.`,
      `The last column is ${gaugeOf(model).name} that is left, and the damage is its square.`,
      hasEstimates(steps) &&
        "The figures for single steps are estimates. Those before and after the whole choice are exact.",
    ),
  };
}
