import type { NamedSystem } from "@bilin/model";
import type { Unreachable, Unstabilized } from "@bilin/optimizers";
import { digitsApart, formatNumber } from "../../format.js";
import { channelNoun, describeBudget, describeLoad } from "../../words.js";
import type { ProtectOutcome, Report } from "../outcome.js";
import { unstableDriftReport } from "../unstable-drift.js";
import { sweepSection } from "./returns.js";
import { selectionFigure, selectionReport } from "./selection.js";
import { purchaseColumns, tableOf } from "./steps.js";

function unstabilizedReport(
  model: NamedSystem,
  result: Unstabilized,
  outcome: ProtectOutcome,
): Report {
  const { needed, before } = result;
  const { sweep } = outcome;
  const budget = describeBudget(model, result.budget);
  const enough = describeBudget(model, needed.budget);
  const verdict = result.impossible
    ? `It is proven that ${budget} cannot make it stable.`
    : `The method ${result.method} found no way to make it stable with ${budget}.`;
  const remedy = `It can be made stable with ${enough}${needed.least ? ", and with no less" : ""}.`;
  return {
    headline: "Unstable within this budget",
    answer: `The system is unstable: its load is ${describeLoad(before)}. ${verdict} ${remedy}`,
    brief: `${verdict} ${remedy} That selection is marked.`,
    load: before.load,
    figure: selectionFigure(model, needed.protected, outcome),
    sections: (withFigures) => [
      {
        title: `A selection that is stable, with ${enough}`,
        blocks: [tableOf(purchaseColumns(model, needed.protected))],
      },
      ...(withFigures && sweep?.kind === "swept"
        ? [sweepSection(model, sweep, result.budget)]
        : []),
    ],
  };
}

function unreachableReport(
  model: NamedSystem,
  result: Unreachable,
  outcome: ProtectOutcome,
): Report {
  const digits = digitsApart([result.target, Math.sqrt(result.floor)]);
  return {
    headline: "No budget reaches the target",
    answer:
      `Even with every ${channelNoun(model)} protected the H2 norm is ${formatNumber(Math.sqrt(result.floor), digits)}, ` +
      `which is above the target of ${formatNumber(result.target, digits)}.`,
    figure: selectionFigure(model, [], outcome),
  };
}

export function protectReport(model: NamedSystem, outcome: ProtectOutcome): Report {
  const { result } = outcome;
  switch (result.kind) {
    case "selected":
      return selectionReport(model, result, outcome);
    case "unstable":
      return unstabilizedReport(model, result, outcome);
    case "unreachable":
      return unreachableReport(model, result, outcome);
    case "unstable-drift":
      return unstableDriftReport(model, result.remainingLoad);
  }
}
