import type { Scenario, SolvedEnsemble } from "@bilin/engine/internal";
import { asFlags } from "@bilin/model/text";
import type { Comparison, EnsembleRun, Estimate } from "@bilin/stochastic-sim";
import { digitsApart, formatLoad, formatNumber, plural } from "@bilin/report/internal/words";
import { paragraph } from "../../text/format.js";
import { table } from "../../text/table.js";

type Checked = NonNullable<Comparison["reduction"]>;

interface Row extends Checked, Partial<Pick<Estimate, "load" | "peak">> {
  readonly name: string;
}

const size = (value: number, digits?: number): string =>
  value === Infinity ? "overflow" : formatNumber(value, digits);

/** Both ends, with the digits that tell them apart. */
function intervalText({ interval: [low, high] }: Row): string {
  if (high === Infinity) return "none";
  const digits = digitsApart([low, high]);
  return `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
}

function resultTable(rows: readonly Row[]): string {
  return table(rows, [
    rows.length > 1 && { title: "", align: "left", cell: ({ name }) => name },
    { title: "Load", cell: ({ load }) => (load === undefined ? "" : formatLoad(load)) },
    {
      title: "Predicted H2²",
      cell: ({ predicted }) => (predicted < Infinity ? formatNumber(predicted, 5) : "unstable"),
    },
    { title: "Simulated", cell: ({ estimate }) => size(estimate, 5) },
    {
      title: "95% interval",
      cell: intervalText,
    },
    { title: "Largest ‖y‖", cell: ({ peak }) => (peak ? size(peak.largest) : "") },
    { title: "On path", cell: ({ peak }) => (peak ? String(peak.path) : "") },
  ]);
}

function verdict(rows: readonly Row[]): string | false {
  const measured = rows.filter(({ standardError }) => standardError < Infinity);
  const misses = measured.filter(
    ({ predicted, interval }) => predicted < interval[0] || predicted > interval[1],
  );
  if (measured.length === 0) return false;
  if (misses.length === 0) {
    if (measured.length < rows.length)
      return "Where there is an interval, the prediction lies inside it.";
    return `${measured.length > 1 ? "Each" : "The"} prediction lies inside its 95% interval.`;
  }
  const gaps = misses.map(({ name, predicted, estimate, standardError }) => {
    const which = rows.length > 1 ? ` (${name.toLowerCase()})` : "";
    return `The prediction${which} lies outside its 95% interval, ${formatNumber(Math.abs(predicted - estimate) / standardError, 2)} standard errors from the estimate.`;
  });
  return `${gaps.join(" ")} By chance alone, one interval in 20 misses, but hardly ever by more than 3.5.`;
}

function runSentences({ model }: Scenario, run: EnsembleRun): string {
  const { paths, pools, burnIn, duration, scheme, step, calculus, seed, stoppedBy } = run;
  const reasons = {
    precision: "Stopped at the precision asked for.",
    work: "Stopped at the cap on steps (--max-steps).",
    time: "Stopped at --time-limit.",
    paths: "",
    unstable: "",
  };
  const reading = calculus === "ito" ? "Itô" : "Stratonovich";
  const stepping =
    model.system.time === "discrete"
      ? `${plural(duration, "step")} after a burn-in of ${formatNumber(burnIn)}:`
      : `a time of ${formatNumber(duration)} after a burn-in of ${formatNumber(burnIn)}: ${scheme} scheme, step ${step}, ${reading}'s reading,`;
  return paragraph(
    `Ran ${plural(paths, "path")}, each for ${stepping} seed ${seed}.`,
    pools &&
      `They were mixed in pools of ${pools.size}, which keeps the mean square and allows for rare bursts.`,
    reasons[stoppedBy],
  );
}

function estimatesOf({ result }: SolvedEnsemble): Estimate[] {
  return "before" in result ? [result.before, result.after] : [result];
}

export function ensembleWarnings(solved: SolvedEnsemble): string[] {
  return estimatesOf(solved).flatMap(({ warnings }, at) => {
    const { name } = solved.sides[at];
    return warnings.map(({ message }) => `Warning${name ? ` (${name})` : ""}: ${asFlags(message)}`);
  });
}

export function ensembleText(solved: SolvedEnsemble): string[] {
  const { result } = solved;
  const rows = estimatesOf(solved).map((estimate, at): Row => ({
    ...estimate,
    name: at ? "After" : "Before",
  }));
  if ("before" in result && result.reduction) rows.push({ ...result.reduction, name: "Reduction" });
  return [
    resultTable(rows),
    paragraph(
      "H2² is the long-run mean of ‖y‖², the squared size of the fluctuations.",
      rows.length > 1 && "Both systems ran on the same noise.",
      verdict(rows),
    ),
    ...ensembleWarnings(solved).map((warning) => paragraph(warning)),
    runSentences(solved, result.run),
  ];
}
