import type { BilinearSystem } from "@bilin/lyapunov";
import type { Base, Choices } from "./base.js";
import { summarize } from "./describe.js";
import { networkBase } from "./network-base.js";
import type { Input, Network } from "./network.js";
import type { Noise, Offers } from "./purchases.js";
import { pickOptions } from "./settings/option.js";
import { settingRows, settingsTable, type ModelSettings } from "./settings/table.js";
import { asksForOutages, checkSettings } from "./settings/uses.js";
import { statementsOf } from "./statements.js";
import { systemBase } from "./system-base.js";
import type { Channel, Endpoints, NamedSystem } from "./types.js";

/** A model before its noise scale is known. */
export interface Plan {
  readonly named: Omit<NamedSystem, "system" | "settings">;
  readonly choices: Choices;
  /** The independent noises, protected already or not. Under outages, what fails independently. */
  readonly noises: readonly Noise[];
  /** The system without any channel. */
  readonly healthySystem: BilinearSystem;
  /** How many edges are vulnerable, whether protected already or not. */
  readonly vulnerableEdges: number;
  /** The system at a noise scale, before any protection: one channel for each noise. */
  readonly wholeSystemAt: (scale: number) => BilinearSystem;
  /** The variance of the noise in each channel of the model's system, at scale 1. */
  readonly unitVariances: () => number[];
  /** The system that `channels` and `covers` refer to. Undefined if that is the whole system. */
  readonly systemAt?: (scale: number) => BilinearSystem;
}

/** A share of a noise's variance, which is one channel of the system. */
interface Part {
  readonly noise: Noise;
  readonly share: number;
}

/** First what protection would remove from each exposed noise, and then what it leaves of any. */
function partsOf(noises: readonly Noise[], exposed: readonly Noise[]): Part[] {
  const lasting = noises.filter(({ efficacy }) => efficacy < 1);
  return [
    ...exposed.map((noise) => ({ noise, share: noise.efficacy })),
    ...lasting.map((noise) => ({ noise, share: 1 - noise.efficacy })),
  ];
}

function coversOf({ noises, bundles }: Offers, exposed: readonly Noise[]): number[][] | undefined {
  if (!bundles) {
    return noises.some(({ efficacy }) => efficacy < 1) ? exposed.map((_, k) => [k]) : undefined;
  }
  const positions = new Map(exposed.map(({ channel }, position) => [channel.index, position]));
  // A group that shakes as one is a single noise, which goes by its first edge.
  return bundles.map(({ edges }) => edges.flatMap((edge) => positions.get(edge) ?? []));
}

/** The network's edges, split into those that are a channel and the others. */
export function endpointsOf(
  network: Network | undefined,
  channels: readonly Channel[],
): Pick<NamedSystem, "endpoints" | "otherEdges"> {
  if (!network) return {};
  const ends = network.edges.map((edge): Endpoints => [edge.source, edge.target, edge.directed]);
  const isOffered = new Uint8Array(ends.length);
  for (const { edges } of channels) for (const edge of edges) isOffered[edge] = 1;
  const areEdges = channels.every(({ source }) => source !== undefined);
  return {
    endpoints: areEdges ? channels.map(({ index }) => ends[index]) : undefined,
    otherEdges: ends.filter((_, edge) => !isOffered[edge]),
  };
}

/** What was given, but for lists and the noise scale, and then what the base made of it. */
function choicesOf(base: Base, settings: ModelSettings): Choices {
  const given = pickOptions(settingsTable, { ...settings, noise: undefined, load: undefined });
  const plain = settingRows
    .filter(([name, { values }]) => name in given && !["nodes", "edges"].includes(values.kind))
    .filter(([name]) => name !== "decay")
    .map(([name]) => [name, given[name]]);
  return { ...(Object.fromEntries(plain) as Choices), ...base.choices };
}

export function planModel(input: Input, settings: ModelSettings): Plan {
  checkSettings(settings);
  const base =
    input.kind === "network" ? networkBase(input, settings) : systemBase(input, settings);
  const { noises, bundles, hasCosts } = base.offers;
  const exposed = noises.filter(({ isProtected }) => !isProtected);
  const channels = bundles ?? exposed.map(({ channel }) => channel);
  const network = base.input.kind === "network" ? base.input : undefined;
  const defaults = base.relevant.filter((name) => settings[name] === undefined);
  const isScaleGiven =
    (settings.noise ?? settings.load ?? settings.loss) !== undefined || asksForOutages(settings);
  const isWhole = noises.every(({ efficacy, isProtected }) => efficacy === 1 && !isProtected);
  const systemAt = (scale: number): BilinearSystem => ({
    ...base.system,
    channels: partsOf(noises, exposed).map(({ noise, share }) =>
      base.matrix(noise, scale * Math.sqrt(share)),
    ),
  });
  const { states, stateNodes, watchedStates, forcing, flows, rules } = base;
  const covers = coversOf(base.offers, exposed);
  const named: Plan["named"] = {
    name: input.name,
    file: input.file,
    network,
    summary: summarize(base.input),
    notes: [...base.input.notes, ...base.notes],
    ...{ states, stateNodes, watchedStates, flows, rules },
    ...(forcing && { forcing }),
    channels,
    covers,
    noises: covers && partsOf(noises, exposed).map(({ noise }) => noise.channel),
    alreadyProtected: noises.filter(({ isProtected }) => isProtected).map(({ channel }) => channel),
    costs: channels.map(({ cost }) => cost),
    hasCosts,
    ...endpointsOf(network, channels),
    defaults: isScaleGiven ? defaults : [...defaults, "noise"],
    statements: statementsOf(base, settings),
  };
  return {
    named,
    choices: choicesOf(base, settings),
    noises,
    healthySystem: base.system,
    vulnerableEdges: noises.reduce((sum, { channel }) => sum + channel.edges.length, 0),
    wholeSystemAt: (scale) => ({
      ...base.system,
      channels: noises.map((noise) => base.matrix(noise, scale)),
    }),
    unitVariances: () =>
      partsOf(noises, exposed).map(({ noise, share }) => share * base.variance(noise)),
    systemAt: isWhole ? undefined : systemAt,
  };
}
