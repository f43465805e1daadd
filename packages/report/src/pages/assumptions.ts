import type { NamedSystem } from "@bilin/model";
import type { Calculus } from "@bilin/stochastic-sim";
import { formatNumber, listSome, plural } from "../format.js";
import { edgesOf } from "../parts.js";
import { capitalized, channelNoun, channelTitle, edgeNoun, nodeNoun, nodeTitle } from "../words.js";
import { inPlainWords } from "./option-words.js";
import { gaugeOf } from "./units.js";

const drifts = {
  consensus:
    "Each node moves toward its neighbours, and their average decays (the consensus drift).",
  leaky: "Each node moves toward its neighbours and decays by itself (the leaky drift).",
  adjacency: "Each node decays by itself and is driven by its neighbours (the adjacency drift).",
  swing:
    "Each node has an angle that its neighbours pull on, with damping and perhaps inertia (the swing drift).",
};

const couplings = {
  adjacency: "Noise on an edge scales the state that it passes on (adjacency coupling).",
  diffusive: "Noise on an edge scales the difference between its ends (diffusive coupling).",
};

const profiles = {
  uniform: "the same on every edge",
  weight: "times each edge's weight",
  column: "times each edge's own noise value",
  loss: "times the noise that each edge's packet loss causes",
};

const noiseSources = {
  noise: "It was given.",
  paper: "It is the paper's choice, min(1, λ2) / m.",
  load: "It was chosen to give the load that was asked for.",
  file: "The data give the noise.",
  assumed: "It was assumed, not measured. Set the noise scale or the load to use your own.",
};

/** The settings that have a sentence of their own below. The model's words serve for the others. */
const described = new Set(
  "drift decay coupling noiseProfile measure disturb observe vulnerable protect".split(" "),
);

/** The noise scale at which the load, which grows with its square, reaches 1. */
export function criticalNoise(model: NamedSystem, load: number): number {
  return model.settings.noise / Math.sqrt(load);
}

/** Where the noise was assumed, says that stability proves nothing, and where it would end. */
export function noiseCaveat(model: NamedSystem, load: number): string {
  if (model.settings.noiseFrom !== "assumed" || !(load > 0 && load < Infinity)) return "";
  return (
    `We chose a noise level at which the network is stable, so this does not show that yours is. ` +
    `With nothing more protected, it turns unstable at a noise scale of ${formatNumber(criticalNoise(model, load))}; ` +
    `these numbers are for a scale of ${formatNumber(model.settings.noise)}.`
  );
}

/** What the input is, in a line. */
export function describeModel(model: NamedSystem): string {
  const { nodes, edges, directed } = model.summary;
  const kind = model.network && directed ? ", directed" : "";
  return `${model.name} (${plural(nodes, nodeNoun(model))}, ${plural(edges, edgeNoun(model))}${kind})`;
}

function describeNodes(
  model: NamedSystem,
  nodes: readonly number[] | undefined,
  matrix: string,
): string {
  if (!nodes) return model.network ? `every ${nodeNoun(model)}` : `as the file's ${matrix} says`;
  const names = nodes.map((node) => nodeTitle(model, node));
  return listSome(names, 12);
}

function describeNoise(model: NamedSystem, calculus: Calculus): string {
  const { efficacy, sharedNoise } = model.settings;
  const carrier = sharedNoise ? channelNoun(model) : edgeNoun(model);
  const noise =
    model.system.time === "discrete"
      ? "noise, which is independent from one step to the next"
      : `white noise, read in ${calculus === "ito" ? "Itô" : "Stratonovich"}'s sense`;
  const removal =
    (efficacy ?? 1) === 1 ? "that noise entirely" : "a share of that noise's variance";
  return `The system is linear, and each exposed ${carrier} carries its own ${noise}. Protection removes ${removal}.`;
}

function describeDrift({ settings: { drift, decay } }: NamedSystem): string | undefined {
  if (!drift) return undefined;
  if (decay === undefined) return drifts[drift];
  if (decay === "nodes") return `${drifts[drift]} Each node has its own rate of decay.`;
  return `${drifts[drift]} The rate of decay is ${decay}.`;
}

function describeExposure(model: NamedSystem): string {
  const exposed = new Set(model.channels.flatMap(edgesOf)).size;
  const earlier = model.alreadyProtected.map((channel) => channelTitle(model, channel));
  return (
    `Exposed to noise at the start: ${formatNumber(exposed)} of ${plural(model.summary.edges, edgeNoun(model))}.` +
    (earlier.length > 0 ? ` Protected already: ${listSome(earlier, 12)}.` : "") +
    (model.hasCosts ? " A budget counts the costs in the file." : "")
  );
}

/** Everything that an answer rests on, a sentence or two each. */
export function assumptions(model: NamedSystem, calculus: Calculus = "ito"): string[] {
  const { coupling, noise, noiseProfile, noiseFrom, disturbed, observed } = model.settings;
  const others = model.statements
    .filter(({ setting }) => !described.has(setting))
    .map(({ text }) => text);
  return [
    describeNoise(model, calculus),
    describeDrift(model),
    coupling && couplings[coupling],
    `The noise scale is ${formatNumber(noise)}${noiseProfile ? `, ${profiles[noiseProfile]}` : ""}. ${noiseSources[noiseFrom]}`,
    `Disturbed from outside: ${describeNodes(model, disturbed, "B")}. Observed: ${describeNodes(model, observed, "C")}.`,
    describeExposure(model),
    others.length > 0 ? `${capitalized(others.join("; "))}.` : undefined,
    ...[...model.rules, ...model.notes].map(inPlainWords),
    model.network?.edges.every(({ weight }) => weight === 1)
      ? "In the model, every edge has weight 1."
      : undefined,
  ].filter((line) => typeof line === "string");
}

/** What the model cannot say anything about. */
export function omissions(model: NamedSystem): string[] {
  const edge = edgeNoun(model);
  return [
    `Outages. The model is of ${edge}s whose strength fluctuates about its mean. It does not say what happens when one fails and stays down.`,
    "Cascades. Nothing has a limit or trips, so one failure never causes the next.",
    model.network?.grid
      ? "Voltage, reactive power, losses and controls. Power flows by the linear (DC) approximation, which holds for small swings."
      : "Large deviations. The model is linear, which real systems are only near their steady state.",
    `Protection that changes the mean strength of ${edge}s. Here it only makes them steadier.`,
  ];
}

export function glossary(model: NamedSystem): string[] {
  return [
    gaugeOf(model).meaning,
    "The damage, H2², is the square of that figure in the model's own units. Control theory calls its root the H2 norm. Smaller is calmer.",
    "The floor is the damage that remains with everything protected. The avoidable damage is what lies above the floor.",
    "A gain is a fall in the damage.",
    "The load measures how strongly the noise feeds on itself. At 1 or more the system is unstable, and the damage grows without limit.",
  ];
}
