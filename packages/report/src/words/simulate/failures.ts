import type { SolvedFailures } from "@bilin/engine/internal";
import type { NamedSystem } from "@bilin/model";
import { formatNumber, plural } from "../../format.js";
import { sentences, type Account } from "../account.js";
import { numberCell, tableOf } from "../blocks.js";
import { capitalized } from "../nouns.js";
import { formatDamage, gaugeOf } from "../units.js";
import {
  agreementSentence,
  intervalCell,
  scenarioSentences,
  sizeCell,
  type Checked,
} from "./measured.js";

export type DrawnFailures = Pick<SolvedFailures, "result" | "reduction" | "sides" | "chosen">;

const stops = {
  precision: "",
  paths: "",
  work: "The run reached its cap on work before the precision asked for.",
  time: "The run stopped at its time limit.",
  unstable: "Some failures let the network run away, so the mean square is infinite.",
};

/** Failures and repairs that were drawn, beside the prediction. */
export function failuresAccount(
  model: NamedSystem & { readonly noiseFree?: number },
  drawn: DrawnFailures,
): Account {
  const { result, reduction, sides, chosen } = drawn;
  const rows: Checked[] = result.map((side, at) => ({
    ...side,
    name: capitalized(sides[at].name ?? ""),
  }));
  if (reduction) rows.push({ ...reduction, name: "Reduction" });
  const failures = result.reduce((sum, side) => sum + side.failures, 0);
  const isMissed = rows.some(
    ({ predicted, interval }) => predicted < interval[0] || predicted > interval[1],
  );
  const isShort = result.some(
    ({ estimate, standardError }) => estimate < Infinity && standardError === Infinity,
  );
  const floor =
    model.noiseFree === undefined
      ? ""
      : `, which is ${formatDamage(gaugeOf(model), model.noiseFree)} without them`;
  return {
    headline: "Simulated failures beside the prediction",
    table: tableOf([
      { header: "", role: "name", cells: rows.map(({ name }) => name) },
      {
        header: "Predicted excess",
        cells: rows.map(({ predicted }) => numberCell(predicted, formatNumber(predicted))),
      },
      {
        header: "Simulated",
        cells: rows.map(({ estimate, predicted }) =>
          predicted < Infinity ? sizeCell(estimate, 4) : "",
        ),
      },
      { header: "95% interval", cells: rows.map(intervalCell) },
    ]),
    needsLegend: true,
    legend: `The excess is what outages add to H2²${floor}.`,
    findings: [
      scenarioSentences(model, chosen),
      sentences(
        agreementSentence(rows),
        isMissed &&
          "The prediction also neglects most overlaps of failures, and the simulation does not.",
      ),
      sentences(
        failures > 0 && `It drew ${plural(failures, "failure")}.`,
        ...new Set(result.map(({ stoppedBy }) => stops[stoppedBy])),
        isShort && "That is too few for an interval.",
      ),
    ].filter(Boolean),
  };
}
