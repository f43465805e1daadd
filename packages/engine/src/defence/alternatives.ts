// The plausible alternatives to each setting that was assumed.
import type { Model, ModelSettings } from "@bilin/model";

/** One setting with another value. */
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

function disturbChanges({ network, settings }: Model): Change[] {
  if (!network?.grid || settings.drift !== "swing") return [];
  return [{ disturb: ["generators"] }, { disturb: ["loads"] }];
}

const changesOf: Partial<Record<keyof ModelSettings, (model: Model) => Change[]>> = {
  noise: noiseChanges,
  drift: driftChanges,
  decay: decayChanges,
  coupling: couplingChanges,
  noiseProfile: profileChanges,
  measure: () => [{ measure: "spread" }, { measure: "flow" }],
  disturb: disturbChanges,
};

/** Settings that were given are facts about the user's system, and are not varied. */
export function alternativesTo(model: Model): Change[] {
  return model.defaults.flatMap((name) => changesOf[name]?.(model) ?? []);
}
