import type { NamedSystem } from "@bilin/model";
import type { Comparison, EnsembleRun, Estimate, Simulation } from "@bilin/stochastic-sim";
import { formatNumber, plural } from "../../format.js";
import { sentences, type Account, type AccountOptions } from "../account.js";
import { numberCell, tableOf, textBlock } from "../blocks.js";
import { inPlainWords } from "../changes.js";
import { formatLoad } from "../numbers.js";
import {
  agreementSentence,
  intervalCell,
  scenarioSentences,
  sizeCell,
  type Checked,
} from "./measured.js";

type Row = Checked & Partial<Pick<Estimate, "load" | "peak">>;

function estimatesOf(result: Simulation | Comparison): (Estimate & Checked)[] {
  if (!("before" in result)) return [{ ...result, name: "" }];
  return [
    { ...result.before, name: "Before" },
    { ...result.after, name: "After" },
  ];
}

export function ensembleWarnings(result: Simulation | Comparison): string[] {
  return estimatesOf(result).flatMap(({ name, warnings }) =>
    warnings.map(({ message }) => `Warning${name && ` (${name.toLowerCase()})`}: ${message}`),
  );
}

function runSentences({ system }: NamedSystem, run: EnsembleRun): string {
  const { paths, pools, burnIn, duration, scheme, step, calculus, seed, stoppedBy } = run;
  const settled = `after a burn-in of ${formatNumber(burnIn)}`;
  const reading = calculus === "ito" ? "Itô" : "Stratonovich";
  const stepping =
    system.time === "discrete"
      ? `${plural(duration, "step")} ${settled}:`
      : `a time of ${formatNumber(duration)} ${settled}: ${scheme} scheme, step ${step}, ${reading}'s reading,`;
  return sentences(
    `Ran ${plural(paths, "path")}, each for ${stepping} seed ${seed}.`,
    pools &&
      `They were mixed in pools of ${pools.size}, which keeps the mean square and allows for rare bursts.`,
    stoppedBy === "precision" && "Stopped at the precision asked for.",
    stoppedBy === "work" && "Stopped at the cap on steps, `maxSteps`.",
    stoppedBy === "time" && "Stopped at `timeLimit`.",
  );
}

/** Paths of the white noise, beside the prediction. */
export function ensembleAccount(
  model: NamedSystem,
  { result, protected: chosen }: { result: Simulation | Comparison; protected?: readonly number[] },
  { spell = inPlainWords }: AccountOptions = {},
): Account {
  const rows: Row[] = estimatesOf(result);
  if ("before" in result && result.reduction) rows.push({ ...result.reduction, name: "Reduction" });
  const table = tableOf([
    { header: "", role: "name", cells: rows.map(({ name }) => name) },
    {
      header: "Load",
      role: "minor",
      cells: rows.map(({ load }) => (load === undefined ? "" : numberCell(0, formatLoad(load)))),
    },
    {
      header: "Predicted H2²",
      cells: rows.map(({ predicted }) => numberCell(predicted, formatNumber(predicted, 5))),
    },
    { header: "Simulated", cells: rows.map(({ estimate }) => sizeCell(estimate)) },
    { header: "95% interval", cells: rows.map(intervalCell) },
    {
      header: "Largest ‖y‖",
      role: "minor",
      cells: rows.map(({ peak }) => (peak ? sizeCell(peak.largest, 4) : "")),
    },
    {
      header: "On path",
      role: "minor",
      cells: rows.map(({ peak }) => (peak ? numberCell(0, String(peak.path)) : "")),
    },
  ]);
  return {
    headline: "Simulation beside prediction",
    table,
    needsLegend: true,
    legend: "H2² is the long-run mean of ‖y‖², the squared size of the fluctuations.",
    findings: [
      sentences(
        scenarioSentences(model, chosen),
        rows.length > 1 && "Both systems ran on the same noise.",
      ),
      agreementSentence(rows),
      ...ensembleWarnings(result).map(spell),
    ].filter(Boolean),
    load: rows[0].load,
    details: [{ title: "The run", blocks: [textBlock(spell(runSentences(model, result.run)))] }],
  };
}
