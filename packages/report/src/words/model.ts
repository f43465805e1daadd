// What was read, and what an answer rests on.
import type { Description, NamedSystem } from "@bilin/model";
import type { Calculus } from "@bilin/stochastic-sim";
import { formatNumber, listSome, plural, pluralOf } from "../format.js";
import { exposedEdges } from "../parts.js";
import { sentences, type AccountOptions, type Section } from "./account.js";
import { inPlainWords } from "./changes.js";
import {
  capitalized,
  channelNoun,
  channelTitle,
  edgeNoun,
  nodeNoun,
  nodeTitle,
  threatNoun,
} from "./nouns.js";
import { formatAtLeast } from "./numbers.js";
import { apartSections, outageAssumptions } from "./outages.js";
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
  outages: "",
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

/** Empty unless the noise was assumed. Then it says so, and that stability is no finding. */
export function noiseCaveat(model: NamedSystem, load = NaN): string {
  const { noise, noiseFrom } = model.settings;
  if (noiseFrom !== "assumed" || load === Infinity) return "";
  const assumed = `The noise level was assumed, not measured: a scale of ${formatNumber(noise)}.`;
  if (load === 0) return `${assumed} No level can make this system unstable.`;
  if (Number.isNaN(load)) return assumed;
  const critical = formatAtLeast(criticalNoise(model, load));
  return `${assumed} The system turns unstable at ${critical}, so this does not show that yours is stable.`;
}

function directionOf({ network, summary }: Description): string {
  if (!network || network.grid) return "";
  if (!summary.directed) return "undirected ";
  return network.edges.some(({ directed }) => !directed) ? "partly directed " : "directed ";
}

/** "10 nodes and 10 undirected edges". */
export function describeSize(description: Description): string {
  const { network, summary } = description;
  const edges = plural(summary.edges, directionOf(description) + edgeNoun(description));
  const parts = network && summary.components > 1 ? `, in ${summary.components} components` : "";
  return `${plural(summary.nodes, nodeNoun(description))} and ${edges}${parts}`;
}

/** What the input is, in a line. */
export function describeModel(model: Description & { readonly name: string }): string {
  return `${model.name}: ${describeSize(model)}`;
}

/** Joins statements that differ in one word, as in "inertia and damping from the grid's data". */
function joinAlike(texts: readonly string[]): string[] {
  const patterns = [/^()(\w+)( from the grid's data)$/, /^(every node )(\w+)()$/];
  return patterns.reduce(
    (all, pattern) => {
      const found = all.map((text) => pattern.exec(text)).filter((match) => match !== null);
      if (found.length === 0) return all;
      const [first, prefix, , suffix] = found[0];
      const joined = prefix + listSome(found.map((match) => match[2])) + suffix;
      return all
        .filter((text) => text === first || !pattern.test(text))
        .map((text) => (text === first ? joined : text));
    },
    [...texts],
  );
}

/** What was read, what was given, and every default that was taken. */
export function settingsSummary(model: NamedSystem): string {
  const { noise, noiseFrom } = model.settings;
  const stated = (isDefault: boolean): string[] =>
    joinAlike(model.statements.filter((s) => s.isDefault === isDefault).map(({ text }) => text));
  const [given, defaults] = [stated(false), stated(true)];
  const scale = `noise scale ${formatNumber(noise)}`;
  if (noiseFrom === "noise" || noiseFrom === "paper") given.push(scale);
  if (noiseFrom === "load") given.push(`the load, which makes the ${scale}`);
  return sentences(
    `Read ${describeModel(model)}.`,
    given.length > 0 && `Given: ${given.join("; ")}.`,
    defaults.length > 0 && `Defaults: ${defaults.join("; ")}.`,
  );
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
  const exposed = exposedEdges(model).size;
  const earlier = model.alreadyProtected.map((channel) => channelTitle(model, channel));
  return (
    `Exposed to ${threatNoun(model)} at the start: ${formatNumber(exposed)} of ${plural(model.summary.edges, edgeNoun(model))}.` +
    (earlier.length > 0 ? ` Protected already: ${listSome(earlier, 12)}.` : "") +
    (model.hasCosts ? " A budget counts the costs in the file." : "")
  );
}

function describeScale({ network, settings }: NamedSystem): string {
  const { noise, noiseProfile, noiseFrom, drift } = settings;
  // White noise of scale σ, averaged over a second, varies by σ.
  const isRelative = network?.grid && drift === "swing" && noiseProfile === "weight";
  return sentences(
    `The noise scale is ${formatNumber(noise)}${noiseProfile ? `, ${profiles[noiseProfile]}` : ""}.`,
    noiseSources[noiseFrom],
    isRelative &&
      `At this scale, each branch's susceptance varies by ${formatNumber(100 * noise, 2)}% when averaged over a second.`,
  );
}

export interface AssumptionOptions extends AccountOptions {
  /** How the noise was read. Default: Itô's way. */
  readonly calculus?: Calculus;
}

/** Everything that an answer rests on, a sentence or two each. */
export function assumptions(
  model: NamedSystem,
  { calculus = "ito", spell = inPlainWords }: AssumptionOptions = {},
): string[] {
  const { coupling, disturbed, observed } = model.settings;
  const others = model.statements
    .filter(({ setting }) => !described.has(setting))
    .map(({ text }) => text);
  return [
    ...(model.outages ? outageAssumptions(model) : [describeNoise(model, calculus)]),
    describeDrift(model),
    coupling && couplings[coupling],
    model.outages ? undefined : describeScale(model),
    `Disturbed from outside: ${describeNodes(model, disturbed, "B")}. Observed: ${describeNodes(model, observed, "C")}.`,
    describeExposure(model),
    others.length > 0 ? `${capitalized(others.join("; "))}.` : undefined,
    ...[...model.rules, ...model.notes].map(spell),
    model.network?.edges.every(({ weight }) => weight === 1)
      ? "In the model, every edge has weight 1."
      : undefined,
  ].filter((line) => typeof line === "string");
}

/** What the model cannot say anything about. */
export function omissions(model: NamedSystem): string[] {
  const edge = edgeNoun(model);
  return [
    model.outages
      ? "Failures that overlap, unless two of them cut the network; and failures with a common cause, unless their edges are grouped."
      : `Outages. The model is of ${pluralOf(edge)} whose strength fluctuates about its mean. For those that fail and stay down, give their failure rates and repair times.`,
    "Cascades. Nothing has a limit or trips, so one failure never causes the next.",
    model.network?.grid
      ? "Voltage, reactive power, losses and controls. Power flows by the linear (DC) approximation, which holds for small swings."
      : "Large deviations. The model is linear, which real systems are only near their steady state.",
    `Protection that changes the mean strength of ${pluralOf(edge)}. Here it only makes them ${model.outages ? "fail less often" : "steadier"}.`,
  ];
}

export function glossary(model: NamedSystem): string[] {
  const { meaning, damageUnit } = gaugeOf(model);
  const unit = damageUnit || "the square of the nodes' own unit";
  return [
    meaning,
    `The damage, H2², is the square of that figure, in ${unit}. Control theory calls its root the H2 norm. Smaller is calmer.`,
    "The floor is the damage that remains with everything protected.",
    "A gain is a fall in the damage, and has the same unit.",
    model.outages
      ? "The damage is a mean over all time, so a rare failure counts by how often it comes and how long it lasts."
      : "The load measures how strongly the noise feeds on itself. At 1 or more the system is unstable, and the damage grows without limit.",
  ];
}

/** The sections that end every answer. */
export function backgroundSections(model: NamedSystem, options?: AssumptionOptions): Section[] {
  const lists = {
    "What this assumes": assumptions(model, options),
    "What is left out": omissions(model),
    Terms: glossary(model),
  };
  const sections = Object.entries(lists).map(([title, items]): Section => ({
    title,
    blocks: [{ kind: "list", items }],
  }));
  return [...apartSections(model), ...sections];
}
