import type { NamedSystem } from "@bilin/graph";
import type { Comparison, EnsembleRun, Estimate, Measurement } from "@bilin/stochastic-sim";
import { comparisonFigure } from "../figures/comparison.js";
import { pathsFigure, type PathSet } from "../figures/paths.js";
import { formatNumber, listSome, plural } from "../format.js";
import type { FigureOptions } from "../svg/frame.js";
import type { Report, SimulateOutcome } from "./outcome.js";
import type { Block, Cell } from "./page.js";

type Checked = Measurement & { readonly predicted: number };

function interval({ interval: [low, high] }: Measurement): string {
  return high === Infinity ? "none" : `${formatNumber(low)} to ${formatNumber(high)}`;
}

function agreement(what: string, measured: Checked): string {
  const {
    estimate,
    predicted,
    interval: [low, high],
  } = measured;
  const values = `The simulation puts ${what} at ${formatNumber(estimate)}. Theory predicts ${formatNumber(predicted)}`;
  if (high === Infinity) return `${values}. This run supports no interval, so it cannot test that.`;
  const place = low <= predicted && predicted <= high ? "inside" : "outside";
  return `${values}, which is ${place} the 95% interval of ${interval(measured)}.`;
}

function describeEstimate(estimate: Estimate): string {
  return estimate.stable
    ? agreement("H2²", estimate)
    : `The system is unstable, with a load of ${formatNumber(estimate.load)}: H2² is infinite, and no simulated mean settles.`;
}

function describeComparison(
  model: NamedSystem,
  { before, after, reduction }: Comparison,
  channels: readonly number[],
): string {
  const labels = channels.map((channel) => model.channels[channel].label);
  const setting = `Both systems ran on the same noise${labels.length > 0 ? `, the second with ${listSome(labels)} protected` : ""}.`;
  return reduction
    ? `${setting} ${agreement("the fall in H2²", reduction)}`
    : `${setting} Before: ${describeEstimate(before)} After: ${describeEstimate(after)}`;
}

function describeRun({ system }: NamedSystem, run: EnsembleRun): string {
  const { paths, pools, duration, burnIn, scheme, step, seed } = run;
  const mixing = pools ? `, mixed in pools of ${pools.size} to allow for rare bursts` : "";
  const times =
    system.time === "discrete"
      ? `for ${plural(duration, "step")} after a burn-in of ${formatNumber(burnIn)}`
      : `for a time of ${formatNumber(duration)} after a burn-in of ${formatNumber(burnIn)}, by the ${scheme} scheme with step ${formatNumber(step)}`;
  return `${plural(paths, "path")}${mixing}. Each was sampled ${times}. The seed is ${seed}.`;
}

/** Whether a warning casts doubt on an interval. Pools allow for heavy tails, and imprecision only widens it. */
function isDoubtful({ standardError, warnings }: Estimate, { pools }: EnsembleRun): boolean {
  const harmless = pools ? ["imprecise", "heavy-tails"] : ["imprecise"];
  return standardError < Infinity && warnings.some(({ code }) => !harmless.includes(code));
}

function estimateRow(name: string, estimate: Estimate): Cell[] {
  const { stable, load, predicted, peak } = estimate;
  const largest = peak.largest < Infinity ? peak.largest : "overflow";
  return [
    name,
    load,
    predicted,
    ...(stable ? [estimate.estimate, interval(estimate)] : ["–", "–"]),
    largest,
  ];
}

export function simulateReport(model: NamedSystem, outcome: SimulateOutcome): Report {
  const { result } = outcome;
  const compared = "before" in result;
  const systems = compared
    ? [
        { name: "Before protection", estimate: result.before, paths: outcome.paths },
        { name: "After protection", estimate: result.after, paths: outcome.protectedPaths },
      ]
    : [{ name: "As given", estimate: result, paths: outcome.paths }];
  const sets = systems.flatMap(({ name, estimate, paths }): PathSet[] =>
    paths ? [{ name, paths, predicted: estimate.predicted }] : [],
  );
  const warnings = systems.flatMap(({ name, estimate }) =>
    estimate.warnings.map(({ message }) => (compared ? `${name}: ${message}` : message)),
  );
  const answer = compared
    ? describeComparison(model, result, outcome.protected ?? [])
    : describeEstimate(result);
  const doubtful = systems.some(({ estimate }) => isDoubtful(estimate, result.run));
  const timeAxis = model.system.time === "discrete" ? "Steps" : "Time";
  function figure(options: FigureOptions): string {
    const { paths, protectedPaths } = outcome;
    if (!("reduction" in result && result.reduction && protectedPaths)) {
      return pathsFigure(sets, { ...options, timeAxis });
    }
    const { before, after, reduction } = result;
    return comparisonFigure({ before, after, reduction, paths, protectedPaths, timeAxis }, options);
  }
  const header = [
    "System",
    "Load",
    "Predicted H2²",
    "Simulated H2²",
    "95% interval",
    "Largest ‖y‖",
  ];
  const blocks: Block[] = [
    {
      kind: "table",
      header,
      rows: systems.map(({ name, estimate }) => estimateRow(name, estimate)),
    },
    { kind: "list", items: [describeRun(model, result.run), ...warnings] },
  ];
  return {
    headline: "Simulation beside prediction",
    findings: doubtful
      ? [answer, "The simulation gave warnings, so do not take its error bars at face value."]
      : [answer],
    load: systems[0].estimate.load,
    calculus: result.run.calculus,
    figure,
    details: [{ title: "The ensemble", blocks }],
  };
}
