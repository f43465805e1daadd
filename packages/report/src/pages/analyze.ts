import type { NamedSystem } from "@bilin/graph";
import { barFigure } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { byFalling } from "../figures/shares.js";
import { digitsApart, formatNumber, formatPercent, listSome } from "../format.js";
import { channelNoun, stateNoun } from "../words.js";
import { criticalNoise } from "./assumptions.js";
import type { AnalyzeOutcome, Report } from "./outcome.js";
import { unstableDriftReport } from "./unstable-drift.js";

function margin(model: NamedSystem, load: number): string {
  if (load === 0) return "The load is 0: the noise does not feed on itself.";
  const critical = formatNumber(criticalNoise(model, load));
  return `The load is ${formatNumber(load)} at a noise scale of ${formatNumber(model.settings.noise)}, and the system is stable only at scales below ${critical}.`;
}

export function analyzeReport(
  model: NamedSystem,
  { result, floor, variances }: AnalyzeOutcome,
): Report {
  if (floor === Infinity) return unstableDriftReport(model);
  const { stable, load, value, excess } = result;
  const values = Array.from(variances ?? []);
  const bars = byFalling(values)
    .slice(0, 20)
    .map((state) => ({ label: model.states[state], value: values[state] }));
  const worst = `The ${stateNoun(model)}s that fluctuate most`;
  const varianceFigure: Report["figure"] =
    variances && ((options) => barFigure(bars, { title: worst, ...options, axis: "Variance" }));
  const digits = digitsApart([value, floor]);
  const size = stable
    ? `H2², the mean square of the fluctuations, is ${formatNumber(value, digits)}; noise on the ${channelNoun(model)}s causes ${formatPercent(value > 0 ? excess / value : 0)} of it.`
    : "Its fluctuations grow without limit.";
  const assumed = model.settings.noiseFrom === "assumed" && load > 0;
  const verdict = stable ? "Stable at this noise" : "Unstable at this noise";
  return {
    headline: assumed
      ? `Stable below a noise scale of ${formatNumber(criticalNoise(model, load))}`
      : verdict,
    answer: [
      margin(model, load),
      size,
      ...(bars.length > 3
        ? [`${worst} are ${listSome(bars.slice(0, 3).map(({ label }) => label))}.`]
        : []),
    ].join(" "),
    load,
    facts: [
      { label: "Load", value: formatNumber(load) },
      { label: "H2²", value: stable ? formatNumber(value, digits) : "unstable" },
      { label: "H2 norm", value: stable ? formatNumber(Math.sqrt(value), digits) : "unstable" },
      { label: "Noise-free floor", value: formatNumber(floor, digits) },
    ],
    figure: model.network
      ? (options) => networkFigure(model, { ...options, variances })
      : varianceFigure,
    details: () =>
      model.network && varianceFigure ? [{ kind: "figure", svg: varianceFigure({}) }] : [],
  };
}
