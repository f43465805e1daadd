// What every kind of simulation says alike.
import type { NamedSystem } from "@bilin/model";
import type { Measurement } from "@bilin/stochastic-sim";
import { digitsApart, formatNumber, listSome, plural } from "../../format.js";
import { sentences } from "../account.js";
import { numberCell, type Cell } from "../blocks.js";
import { channelLabel, channelNoun } from "../nouns.js";

/** A mean that was measured, beside its prediction. */
export interface Checked extends Measurement {
  readonly name: string;
  readonly predicted: number;
}

export function sizeCell(value: number, digits = 5): Cell {
  return numberCell(0, value === Infinity ? "overflow" : formatNumber(value, digits));
}

/** Both ends, with the digits that tell them apart. */
export function intervalCell({ interval: [low, high] }: Measurement): Cell {
  const digits = digitsApart([low, high]);
  const text = `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
  return numberCell(0, high === Infinity ? "none" : text);
}

/** Whether the predictions lie in their intervals. Empty if there is no interval. */
export function agreementSentence(rows: readonly Checked[]): string {
  const measured = rows.filter(({ standardError }) => standardError < Infinity);
  if (measured.length === 0) return "";
  const misses = measured.filter(
    ({ predicted, interval }) => predicted < interval[0] || predicted > interval[1],
  );
  if (misses.length === 0 && measured.length < rows.length) {
    return "Where there is an interval, the prediction lies inside it.";
  }
  if (misses.length === 0) {
    return `${measured.length > 1 ? "Each" : "The"} prediction lies inside its 95% interval.`;
  }
  const gaps = misses.map(({ name, predicted, estimate, standardError }) => {
    const which = rows.length > 1 ? ` (${name.toLowerCase()})` : "";
    const errors = formatNumber(Math.abs(predicted - estimate) / standardError, 2);
    return `The prediction${which} lies outside its 95% interval, ${errors} standard errors from the estimate.`;
  });
  return sentences(
    ...gaps,
    "By chance alone, one interval in 20 misses, but hardly ever by more than 3.5.",
  );
}

/** What was protected, and how to read states and times. */
export function scenarioSentences(
  model: NamedSystem,
  chosen: readonly number[] | undefined,
): string {
  const labels = chosen?.map((pick) => channelLabel(model, model.channels[pick]));
  const which = labels?.length ? `: ${listSome(labels, 10)}` : "";
  const points = model.system.operatingPoints;
  return sentences(
    labels && `Before and after protecting ${plural(labels.length, channelNoun(model))}${which}.`,
    points && "States and outputs are deviations from the operating point.",
    points && points.length > 1 && `There are ${points.length} of those, all equally likely.`,
    model.system.time === "discrete" && "Times count steps of the discrete system.",
  );
}

/** What a time is called in tables and figures. */
export function timeTitle({ system }: NamedSystem): string {
  return system.time === "discrete" ? "Step" : "Time";
}
