import type { NamedSystem } from "@bilin/graph";
import type { Calculus } from "@bilin/stochastic-sim";
import { formatNumber, listSome, plural } from "../format.js";
import { channelNoun, stateNoun } from "../words.js";

const drifts = {
  consensus:
    "Each node moves toward its neighbours, and their average decays (the consensus drift).",
  leaky: "Each node moves toward its neighbours and decays by itself (the leaky drift).",
  adjacency: "Each node decays by itself and is driven by its neighbours (the adjacency drift).",
};

const couplings = {
  adjacency: "Noise on an edge scales the state that it passes on (adjacency coupling).",
  diffusive: "Noise on an edge scales the difference between its ends (diffusive coupling).",
};

const profiles = {
  uniform: "the same on every edge",
  weight: "times each edge's weight",
  column: "times each edge's own noise value",
};

const noiseSources = {
  noise: "It was given.",
  paper: "It is the paper's choice, min(1, λ2) / m.",
  load: "It was chosen to give the load that was asked for.",
  file: "The file gives the noise.",
  assumed: "It was assumed, not measured: give --noise or --load to use your own.",
};

/** The noise scale at which the load, which grows with its square, reaches 1. */
export function criticalNoise(model: NamedSystem, load: number): number {
  return model.settings.noise / Math.sqrt(load);
}

/** Where the noise was assumed, says that stability is no finding, and what is. */
export function noiseCaveat(model: NamedSystem, load: number): string {
  if (model.settings.noiseFrom !== "assumed" || !(load > 0 && load < Infinity)) return "";
  return (
    `The noise level was assumed, so stability at it is no finding. With nothing more protected, ` +
    `the system turns unstable at a noise scale of ${formatNumber(criticalNoise(model, load))}; ` +
    `these numbers are for a scale of ${formatNumber(model.settings.noise)}.`
  );
}

/** What the input is, in a line. */
export function describeModel(model: NamedSystem): string {
  const { nodes, edges, directed } = model.summary;
  const kind = model.network && directed ? ", directed" : "";
  return `${model.name} (${plural(nodes, stateNoun(model))}, ${plural(edges, channelNoun(model))}${kind})`;
}

function describeStates(
  model: NamedSystem,
  states: readonly number[] | undefined,
  matrix: string,
): string {
  if (states)
    return listSome(
      states.map((state) => model.states[state]),
      12,
    );
  return model.network ? "every node" : `as the file's ${matrix} says`;
}

/** Everything that an answer rests on, a sentence or two each. */
export function assumptions(model: NamedSystem, calculus: Calculus = "ito"): string[] {
  const { drift, decay, coupling, noise, noiseProfile, noiseFrom, disturbed, observed } =
    model.settings;
  const noun = channelNoun(model);
  const decays =
    decay === "nodes" ? "Each node has its own rate of decay." : `The rate of decay is ${decay}.`;
  const earlier = model.alreadyProtected.map(({ label }) => label);
  return [
    `The system is linear, and each exposed ${noun} carries its own white noise, read in ${calculus === "ito" ? "Itô" : "Stratonovich"}'s sense. ` +
      `Protection removes that noise entirely.`,
    drift && drift !== "swing" && drifts[drift] + (decay === undefined ? "" : ` ${decays}`),
    coupling && couplings[coupling],
    `The noise scale is ${formatNumber(noise)}${noiseProfile && noiseProfile !== "loss" ? `, ${profiles[noiseProfile]}` : ""}. ${noiseSources[noiseFrom]}`,
    `Disturbed from outside: ${describeStates(model, disturbed, "B")}. Observed: ${describeStates(model, observed, "C")}.`,
    `Exposed to noise at the start: ${formatNumber(model.channels.length)} of ${plural(model.summary.edges, noun)}.` +
      (earlier.length > 0 ? ` Protected already: ${listSome(earlier, 12)}.` : "") +
      (model.hasCosts ? " A budget counts the costs in the file." : ""),
    ...model.notes,
    model.network?.edges.every(({ weight }) => weight === 1)
      ? "In the model, every edge has weight 1."
      : undefined,
  ].filter((line) => typeof line === "string");
}

export const glossary =
  "H2², the square of the H2 norm, is the long-run mean square of the observed states: smaller is " +
  "calmer. The noise-free floor is the H2² that remains with everything protected. The load " +
  "measures how strongly the noise feeds on itself: at 1 or more the system is unstable, and H2² " +
  "grows without limit.";
