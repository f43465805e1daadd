import { InputError, scaleNoise, type BilinearSystem, type SparseMatrix } from "@bilin/lyapunov";
import type { Input, Network, NetworkEdge, SystemFile } from "./network.js";
import { counted } from "./text.js";
import { linkedComponents } from "./components.js";
import { summarize, type Description } from "./describe.js";
import { networkLookup, systemLookup, type Lookup } from "./lookup.js";
import { driftSystem, edgeChannel, inputMatrix, outputMatrix } from "./matrices.js";
import { checkSettings, flagOf, type ModelSettings } from "./settings.js";
import { shapeNetwork } from "./shape.js";
import type { Channel, ResolvedSettings } from "./types.js";

type Choices = Omit<ResolvedSettings, "noise" | "noiseFrom">;

/** A model before its noise scale is known. */
export interface Plan extends Description {
  /** The system at a noise scale, with the given ones of `channels`. */
  readonly systemAt: (noise: number, channels: readonly Channel[]) => BilinearSystem;
  readonly states: readonly string[];
  /** Every vulnerable edge. Each is either exposed or protected already. */
  readonly channels: readonly Channel[];
  readonly exposed: readonly Channel[];
  readonly alreadyProtected: readonly Channel[];
  readonly choices: Choices;
  /** The settings that bear on this model, whether given or not. */
  readonly relevant: readonly (keyof ModelSettings)[];
}

/** What a network and a system file each bring to a plan. */
interface Base {
  readonly input: Input;
  readonly system: BilinearSystem;
  readonly states: readonly string[];
  readonly lookup: () => Lookup;
  readonly channel: (index: number) => Channel;
  readonly matrix: (index: number, noise: number) => SparseMatrix;
  readonly choices: Pick<Choices, "drift" | "decay" | "coupling" | "noiseProfile">;
  readonly notes: readonly string[];
}

function chooseDrift(network: Network, { drift }: ModelSettings): NonNullable<Choices["drift"]> {
  if (drift === "leaky" || drift === "adjacency") return drift;
  const components = linkedComponents(network);
  if (drift === undefined) {
    const plain = network.edges.every(({ directed, weight }) => !directed && weight >= 0);
    return plain && components === 1 ? "consensus" : "leaky";
  }
  if (components === 1) return drift;
  throw new InputError(
    "disconnected",
    `${network.name}: --drift consensus needs a connected network, but its edges of non-zero ` +
      `weight make ${components} components. Use --drift leaky, or --largest-component.`,
  );
}

function networkBase(whole: Network, settings: ModelSettings): Base {
  const network = shapeNetwork(whole, settings);
  const { nodes, edges } = network;
  const drift = chooseDrift(network, settings);
  const coupling =
    settings.coupling ?? (network.file.format === "matpower" ? "diffusive" : "adjacency");
  const noiseProfile =
    settings.noiseProfile ?? (edges[0]?.noise === undefined ? "uniform" : "column");
  const profile = ({ weight, noise = 1 }: NetworkEdge): number =>
    noiseProfile === "uniform" ? 1 : noiseProfile === "weight" ? Math.abs(weight) : noise;
  const decay = settings.decay ?? (nodes.some((node) => node.decay !== undefined) ? "nodes" : 1);
  const idleDecay = drift === "consensus" && (settings.decay !== undefined || decay === "nodes");
  return {
    input: network,
    system: driftSystem(network, drift, settings.decay),
    states: nodes.map(({ name }) => name),
    lookup: () => networkLookup(network, whole),
    channel: (index) => {
      const { source, target, directed, cost = 1 } = edges[index];
      const from = nodes[source].name;
      const to = nodes[target].name;
      const label = `${from} ${directed ? "→" : "–"} ${to}`;
      return { index, label, cost, source: from, target: to };
    },
    matrix: (index, noise) =>
      edgeChannel(edges[index], coupling, noise * profile(edges[index]), nodes.length),
    choices: { drift, coupling, noiseProfile, ...(drift !== "consensus" && { decay }) },
    notes: idleDecay ? ["The consensus drift has no decay. Pass --drift leaky to use it."] : [],
  };
}

const networkOnly = [
  "drift",
  "decay",
  "coupling",
  "noiseProfile",
  "unweighted",
  "largestComponent",
  "top",
] as const;

function systemBase(input: SystemFile, settings: ModelSettings): Base {
  const { system } = input;
  const misplaced = networkOnly.find((key) => (settings[key] ?? false) !== false);
  if (misplaced) {
    throw new InputError(
      "bad-setting",
      `${input.name}: ${flagOf(misplaced)} is for networks, and this is a system file. ` +
        `Leave the flag out, and change the matrices instead.`,
    );
  }
  return {
    input,
    system,
    states: Array.from({ length: system.size }, (_, state) => String(state + 1)),
    lookup: () => systemLookup(system.size, system.channels.length),
    channel: (index) => ({ index, label: `channel ${index + 1}`, cost: 1 }),
    matrix: (index, noise) =>
      scaleNoise({ ...system, channels: [system.channels[index]] }, noise).channels[0],
    choices: {},
    notes: [
      ...(settings.disturb ? ["--disturb takes the place of the file's B."] : []),
      ...(settings.observe ? ["--observe takes the place of the file's C."] : []),
    ],
  };
}

export function planModel(input: Input, settings: ModelSettings): Plan {
  checkSettings(settings);
  const base =
    input.kind === "network" ? networkBase(input, settings) : systemBase(input, settings);
  const { system, states, choices } = base;
  const summary = summarize(base.input);
  const lookup = base.lookup();
  const disturbed = settings.disturb && lookup.nodes("--disturb", settings.disturb);
  const observed = settings.observe && lookup.nodes("--observe", settings.observe);
  const vulnerable = settings.vulnerable
    ? lookup.edges("--vulnerable", settings.vulnerable)
    : Array.from({ length: summary.edges }, (_, index) => index);
  const shielded = new Set(settings.protect && lookup.edges("--protect", settings.protect));
  const channels = vulnerable.map(base.channel);
  const alreadyProtected = channels.filter(({ index }) => shielded.has(index));
  const notes = [...base.input.notes, ...base.notes];
  if (alreadyProtected.length < shielded.size) {
    const idle = counted(shielded.size - alreadyProtected.length, "edge");
    notes.push(`--protect names ${idle} outside --vulnerable, which changes nothing.`);
  }
  return {
    ...(base.input.kind === "network" && { network: base.input }),
    summary,
    notes,
    systemAt: (noise, chosen) => ({
      ...system,
      channels: chosen.map(({ index }) => base.matrix(index, noise)),
      input: disturbed ? inputMatrix(disturbed, system.size) : system.input,
      output: observed ? outputMatrix(observed, system.size) : system.output,
    }),
    states,
    channels,
    exposed: channels.filter(({ index }) => !shielded.has(index)),
    alreadyProtected,
    choices: { ...choices, disturbed, observed },
    relevant: [
      ...(Object.keys(choices) as (keyof typeof choices)[]),
      ...(input.kind === "network" ? (["disturb", "observe"] as const) : []),
      "vulnerable",
    ],
  };
}
