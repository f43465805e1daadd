// The plausible alternatives to each setting that was assumed.
import { buildModel, type Model, type ModelSettings } from "@bilin/model";
import type { ModelOptions } from "../options/index.js";
import type { Question } from "../question.js";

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

/** Such as "drift: adjacency, decay: 4". */
export function changeText(change: Change): string {
  return Object.entries(change)
    .map(([name, value]) => `${name}: ${String(value)}`)
    .join(", ");
}

/** A decay that outweighs the weights into every node, so that the adjacency drift is stable. */
function dominantDecay({ network }: Model): number {
  const inflow = new Float64Array(network?.nodes.length ?? 0);
  for (const { source, target, directed, weight } of network?.edges ?? []) {
    inflow[target] += Math.abs(weight);
    if (!directed) inflow[source] += Math.abs(weight);
  }
  return Math.ceil(inflow.reduce((a, b) => Math.max(a, b), 0)) + 1;
}

/**
 * The model that the question's own settings give together with the returned change, and nothing
 * else. That change has a decay added where the adjacency drift is unstable without one.
 * Dispose the model's objective when you are done.
 */
export async function changedModel(
  question: Pick<Question, "input" | "settings">,
  model: Model,
  change: Change,
  { threads, signal, progress }: ModelOptions,
): Promise<{ model: Model; change: Change }> {
  const settings = { ...question.settings, ...change };
  const solving = { threads, signal, progress, reuse: model.objective };
  const other = await buildModel(question.input, settings, solving);
  const needsDecay =
    other.noiseFree === Infinity && change.drift === "adjacency" && settings.decay === undefined;
  if (!needsDecay) return { model: other, change };
  other.objective.dispose();
  return changedModel(question, model, { ...change, decay: dominantDecay(model) }, solving);
}
