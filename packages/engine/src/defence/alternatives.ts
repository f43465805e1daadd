// The plausible alternatives to each setting that was assumed.
import { gridDynamics, type Input, type Model, type ModelSettings } from "@bilin/model";

/** One setting with another value. An inertia or a damping may be "halved" or "doubled". */
export type Change = { [Name in keyof ModelSettings]?: ModelSettings[Name] };

/** Far below and close to the edge of stability. The assumed load lies between them. */
const OTHER_LOADS = [0.1, 0.9];
/** How many times smaller and larger an assumed decay, or a scale that no load can set, is tried. */
const FACTOR = 4;

function noiseChanges(model: Model): Change[] {
  const { noise, noiseFrom } = model.settings;
  if (noiseFrom !== "assumed") return [];
  if (model.load() > 0) return OTHER_LOADS.map((load) => ({ load }));
  return [{ noise: noise / FACTOR }, { noise: noise * FACTOR }];
}

function driftChanges({ network, settings: { drift } }: Model): Change[] {
  if (network?.grid) return [{ drift: "swing" }];
  return [{ drift: drift === "consensus" ? "leaky" : "adjacency" }];
}

function profileChanges({ network, settings: { noiseProfile } }: Model): Change[] {
  // The file's own noise values are data, and no assumption.
  if (!network || noiseProfile === "column") return [];
  const sizes = new Set(network.edges.map(({ weight }) => Math.abs(weight)));
  if (sizes.size <= 1) return [];
  return [{ noiseProfile: noiseProfile === "weight" ? "uniform" : "weight" }];
}

function couplingChanges({ network, settings }: Model): Change[] {
  // A power line and a lossy link are diffusive by their nature.
  if (network?.grid || settings.drift === "swing" || settings.loss !== undefined) return [];
  return [{ coupling: settings.coupling === "adjacency" ? "diffusive" : "adjacency" }];
}

function decayChanges({ settings: { decay } }: Model): Change[] {
  if (typeof decay !== "number") return [];
  return [{ decay: decay / FACTOR }, { decay: decay * FACTOR }];
}

/** A grid's inertia and damping that come from its data and our rules. A node column is a fact. */
function mechanicsChanges({ settings, network }: Model, name: "inertia" | "damping"): Change[] {
  const isMeasured = name === "inertia" && network?.grid?.machineFile !== undefined;
  if (settings[name] !== "grid" || isMeasured) return [];
  return [{ [name]: "halved" }, { [name]: "doubled" }];
}

/** The input with a node column for each change that scales a grid's inertia or damping. */
export function inputFor(change: Change, input: Input, model: Model): Input {
  const name = (["inertia", "damping"] as const).find((setting) => setting in change);
  const { network } = model;
  const own = name && network && gridDynamics(network)?.[name];
  if (!own) return input;
  const nodes = network.nodes.map((node, index) => {
    const scaled = { halved: own[index] / 2, doubled: own[index] * 2 };
    return { ...node, attributes: { ...node.attributes, ...scaled } };
  });
  return { ...network, nodes };
}

function disturbChanges({ network, settings }: Model): Change[] {
  if (!network?.grid || settings.drift !== "swing") return [];
  return [{ disturb: ["generators"] }, { disturb: ["loads"] }];
}

const changesOf: Partial<Record<keyof ModelSettings, (model: Model) => Change[]>> = {
  noise: noiseChanges,
  drift: driftChanges,
  decay: decayChanges,
  inertia: (model) => mechanicsChanges(model, "inertia"),
  damping: (model) => mechanicsChanges(model, "damping"),
  coupling: couplingChanges,
  noiseProfile: profileChanges,
  measure: () => [{ measure: "spread" }, { measure: "flow" }],
  disturb: disturbChanges,
};

/** Settings that were given are facts about the user's system, and are not varied. */
export function alternativesTo(model: Model): Change[] {
  return model.defaults.flatMap((name) => changesOf[name]?.(model) ?? []);
}
