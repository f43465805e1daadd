import type { Evaluation } from "@bilin/lyapunov";
import type { NamedSystem } from "@bilin/model";
import { barFigure, type Bar } from "../figures/bars.js";
import { networkFigure } from "../figures/network/figure.js";
import { largest } from "../figures/shares.js";
import { digitsApart, formatNumber, formatPercent, listSome, pluralOf } from "../format.js";
import { nodeVariances } from "../parts.js";
import { capitalized, describeLoad, edgeNoun, nodeNoun, nodeTitle } from "../words.js";
import { criticalNoise } from "./assumptions.js";
import type { AnalyzeOutcome, Report } from "./outcome.js";
import { figureBlock } from "./page.js";
import { gaugeOf, hasGridUnits, millihertzPerRadianPerSecond, readings } from "./units.js";
import { unstableDriftReport } from "./unstable-drift.js";

const mostBars = 20;

function margin(model: NamedSystem, evaluation: Evaluation): string {
  const { load } = evaluation;
  if (load === 0) return "The load is 0: the noise does not feed on itself.";
  const critical = formatNumber(criticalNoise(model, load));
  const about = evaluation.loadInterval ? "about " : "";
  return `The load is ${describeLoad(evaluation)} at a noise scale of ${formatNumber(model.settings.noise)}, and the system is stable only at scales below ${about}${critical}.`;
}

/** The nodes with the most variance. A grid's machines are shown by their frequency deviation. */
function worstNodes(
  model: NamedSystem,
  variances: ArrayLike<number>,
): { bars: Bar[]; axis: string } {
  const values = nodeVariances(model, variances);
  const hasSpeeds = model.states.length > model.summary.nodes;
  const inMillihertz = hasSpeeds && hasGridUnits(model);
  const bars = largest(values, mostBars)
    .filter((node) => !hasSpeeds || values[node] > 0)
    .map((node) => ({
      label: nodeTitle(model, node),
      value: inMillihertz ? millihertzPerRadianPerSecond * Math.sqrt(values[node]) : values[node],
    }));
  if (inMillihertz) return { bars, axis: "Typical frequency deviation (mHz)" };
  return { bars, axis: hasSpeeds ? "Variance of the speed" : "Variance" };
}

export function analyzeReport(
  model: NamedSystem,
  { result, floor, variances }: AnalyzeOutcome,
): Report {
  if (floor === Infinity) return unstableDriftReport(model);
  const { stable, load, value, excess } = result;
  const { bars, axis } = worstNodes(model, variances ?? []);
  const worst = `The ${pluralOf(nodeNoun(model))} that fluctuate most`;
  const varianceFigure: Report["figure"] =
    variances && ((options) => barFigure(bars, { title: worst, ...options, axis }));
  const digits = digitsApart([value, floor]);
  const size = stable
    ? `H2², the mean square of the fluctuations, is ${formatNumber(value, digits)}; noise on the ${edgeNoun(model)}s causes ${formatPercent(value > 0 ? excess / value : 0)} of it.`
    : "Its fluctuations grow without limit.";
  const gauge = gaugeOf(model);
  const isNoiseFree = (model.settings.efficacy ?? 1) === 1;
  const assumed = model.settings.noiseFrom === "assumed" && load > 0;
  const verdict = stable ? "Stable at this noise" : "Unstable at this noise";
  return {
    headline: assumed
      ? `Stable below a noise scale of ${formatNumber(criticalNoise(model, load))}`
      : verdict,
    answer: [
      margin(model, result),
      size,
      ...(stable && gauge.unit
        ? [`${capitalized(gauge.name)} is ${readings(gauge, [value])[0]}.`]
        : []),
      ...(bars.length > 3
        ? [`${worst} are ${listSome(bars.slice(0, 3).map(({ label }) => label))}.`]
        : []),
    ].join(" "),
    load,
    facts: [
      { label: "Load", value: describeLoad(result) },
      { label: "H2²", value: stable ? formatNumber(value, digits) : "unstable" },
      { label: "H2 norm", value: stable ? formatNumber(Math.sqrt(value), digits) : "unstable" },
      {
        label: isNoiseFree ? "Noise-free floor" : "Floor, with everything protected",
        value: formatNumber(floor, digits),
      },
    ],
    figure: model.network
      ? (options) => networkFigure(model, { ...options, variances })
      : varianceFigure,
    details: () => (model.network && varianceFigure ? [figureBlock(varianceFigure)] : []),
  };
}
