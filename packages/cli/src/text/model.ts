import { digitsThatHold } from "@bilin/engine";
import type { Evaluation } from "@bilin/lyapunov";
import { channelNoun, unstableDriftMessage, type Description, type Model } from "@bilin/model";
import { asFlags } from "@bilin/model/text";
import { counted, digitsToTell, figure, paragraph } from "./format.js";

/** What the user calls an edge and a node. */
export function nouns({ network }: Description): { edge: string; node: string } {
  return network ? { edge: "edge", node: "node" } : { edge: "channel", node: "state" };
}

/** What the user calls one purchase. */
export function purchaseNoun(model: Model): string {
  const noun = channelNoun(model);
  return noun === "edge" && model.network?.grid ? "line" : noun;
}

function directionOf({ network, summary }: Description): string {
  if (!summary.directed) return "undirected";
  return network?.edges.some(({ directed }) => !directed) ? "partly directed" : "directed";
}

/** "Read ring:10: 10 nodes and 10 undirected edges." */
export function readingSentence(name: string, description: Description): string {
  const { network, summary } = description;
  const { edge, node } = nouns(description);
  const edges = counted(summary.edges, network ? `${directionOf(description)} ${edge}` : edge);
  const parts = network && summary.components > 1 ? `, in ${summary.components} components` : "";
  return `Read ${name}: ${counted(summary.nodes, node)} and ${edges}${parts}.`;
}

function noiseSentences(model: Model): string {
  const { noise, noiseFrom } = model.settings;
  const scale = figure(noise);
  if (noiseFrom === "file" && model.settings.loss !== undefined)
    return "Packet loss sets the noise.";
  if (noiseFrom !== "assumed") {
    const origins = {
      noise: "as given",
      paper: "by the paper's rule",
      load: "from --load",
      file: "the default where the file gives the noise",
    };
    return `The noise scale is ${scale}, ${origins[noiseFrom]}.`;
  }
  const critical = model.criticalNoise() ?? 0;
  const remedy = "Set your own with --noise.";
  if (critical === 0) return `No noise level was given, so a scale of ${scale} was assumed.`;
  if (critical === Infinity) {
    return `No noise level can make this system unstable. None was given, so a scale of ${scale} was assumed. ${remedy}`;
  }
  return (
    `The system turns unstable at a noise scale of ${figure(critical)}. No noise level was given, so ` +
    `we chose ${scale}, at which it is stable. That does not show that yours is. ${remedy}`
  );
}

/** A grid's noise scale in the engineer's terms. White noise of scale σ, averaged over a second, varies by σ. */
function lineNoiseSentence({ network, settings }: Model): string | undefined {
  if (!network?.grid || settings.drift !== "swing" || settings.noiseProfile !== "weight")
    return undefined;
  return `At this scale, each line's susceptance varies by ${figure(100 * settings.noise, 2)}% when averaged over a second.`;
}

/** What was read, what was given, every default that was taken, and where the noise came from. */
export function modelText(model: Model): string {
  const line = (title: string, isDefault: boolean): string | false => {
    const chosen = model.statements.filter((statement) => statement.isDefault === isDefault);
    return chosen.length > 0 && `${title}: ${chosen.map(({ text }) => text).join("; ")}.`;
  };
  return [
    readingSentence(model.name, model),
    line("Given", false),
    line("Defaults", true),
    model.rules.join(" "),
    [noiseSentences(model), lineNoiseSentence(model)].filter(Boolean).join(" "),
  ]
    .filter(Boolean)
    .map((sentence) => paragraph(sentence))
    .join("\n");
}

export const h2Meaning =
  "The H2 norm is the size of the fluctuations that disturbances cause: lower is better. " +
  "Load is the strain of the noise: at 1 or more they grow without bound.";

/** Why no protection can make a model stable, and what would. */
export function beyondHelpSentences(
  model: Model,
  { remainingLoad }: { readonly remainingLoad?: number } = {},
): string {
  if (remainingLoad === undefined) return asFlags(unstableDriftMessage(model));
  return (
    `Even with everything protected, the noise that is left has a load of ${loadFigure(remainingLoad)}, ` +
    "so the system stays unstable. It takes a higher --efficacy, or less noise."
  );
}

/** As many of the `wanted` significant digits as hold in all of the evaluations, and at least one. */
export function soundDigits(wanted: number, ...evaluations: readonly Evaluation[]): number {
  const holding = evaluations.map(({ relativeError }) => digitsThatHold(relativeError));
  return Math.max(1, Math.min(wanted, ...holding));
}

/** Where the system stands with nothing more protected. */
export function standingSentence(evaluation: Evaluation, noiseFree: number): string {
  const { stable, load, loadInterval, value } = evaluation;
  const digits = soundDigits(digitsToTell(value, noiseFree), evaluation);
  const h2 = (square: number): string =>
    `${figure(Math.sqrt(square), digits)} (H2² ${figure(square, digits)})`;
  const now = stable ? `the H2 norm is ${h2(value)}` : "the system is unstable";
  const where = loadInterval
    ? `a load between ${figure(loadInterval[0], 6)} and ${figure(loadInterval[1], 6)}`
    : `load ${loadFigure(load)}`;
  return `At ${where}, ${now}. The noise-free floor is ${h2(noiseFree)}.`;
}

/** A load, with the digits that show on which side of 1 it lies. */
export function loadFigure(load: number): string {
  return figure(load, digitsToTell(load, 1));
}
