import {
  createObjective,
  InputError,
  withCosts,
  withPurchases,
  type BilinearSystem,
  type Objective,
  type SolveOptions,
} from "@bilin/lyapunov";
import type { Input } from "./network.js";
import { buildOutageModel } from "./outages/build.js";
import { planModel, type Plan } from "./plan.js";
import { scaleForLoad, statedScale, type Scale } from "./scale.js";
import type { ModelSettings } from "./settings/table.js";
import { asksForOutages } from "./settings/uses.js";
import { checkStiffness } from "./stiffness.js";
import type { Model, NamedSystem } from "./types.js";

export interface BuildOptions extends SolveOptions {
  /** An earlier model's objective. Its set-up is shared if the drift is the same. */
  readonly reuse?: Objective;
}

/** Below this scale the load, which goes with its square, may round to 0. */
const faintestNoise = 1e-150;

function nameSystem(plan: Plan, { note, ...scale }: Scale, system: BilinearSystem): NamedSystem {
  const { named, choices } = plan;
  const notes = note ? [...named.notes, note] : named.notes;
  return { ...named, notes, system, settings: { ...choices, ...scale } };
}

/**
 * Turns a network into a bilinear system, and solves no Lyapunov equation. So it cannot aim at a
 * load: without `noise`, the scale is 1. Cost: O(n + m), and λ2 for the paper's noise.
 */
export function buildSystem(input: Input, settings: Omit<ModelSettings, "load"> = {}): NamedSystem {
  if ("load" in settings && settings.load !== undefined) {
    throw new InputError("bad-setting", "buildSystem cannot aim at a load. Call buildModel.");
  }
  const plan = planModel(input, settings);
  if (asksForOutages(settings)) {
    throw new InputError("bad-setting", "Outages are no channels of a system. Call buildModel.");
  }
  const scale = statedScale(plan, settings) ?? { noise: 1, noiseFrom: "assumed" };
  return nameSystem(plan, scale, (plan.systemAt ?? plan.wholeSystemAt)(scale.noise));
}

interface Scaled {
  readonly scale: Scale;
  readonly objective: Objective;
  /** Where finding the scale has given it. */
  readonly load?: number;
}

async function solveScale(
  plan: Plan,
  settings: ModelSettings,
  options: BuildOptions,
): Promise<Scaled> {
  const stated = statedScale(plan, settings);
  if (stated) {
    const system = (plan.systemAt ?? plan.wholeSystemAt)(stated.noise);
    return { scale: stated, objective: await createObjective(system, options) };
  }
  const unit = await createObjective(plan.wholeSystemAt(1), options);
  try {
    await unit.prepare?.([], { ...options, loadOnly: true });
    const unitLoad = unit.load();
    const scale = scaleForLoad(unitLoad, settings.load);
    if (plan.systemAt) {
      const reusing = { ...options, reuse: unit };
      return { scale, objective: await createObjective(plan.systemAt(scale.noise), reusing) };
    }
    const load = unitLoad === Infinity ? unitLoad : unitLoad * scale.noise ** 2;
    return { scale, objective: unit.rescale(scale.noise), load };
  } finally {
    unit.dispose();
  }
}

/**
 * Builds the system of a network or system file, picks its noise scale, and sets up its objective.
 * An unstable model is returned like any other. Throws `InputError` for settings that do not fit.
 */
export async function buildModel(
  input: Input,
  settings: ModelSettings = {},
  options: BuildOptions = {},
): Promise<Model> {
  options.signal?.throwIfAborted();
  const plan = planModel(input, settings);
  if (asksForOutages(settings)) return buildOutageModel(input, plan, settings, options);
  const { scale, objective: byChannel, load: known } = await solveScale(plan, settings, options);
  checkStiffness(plan, byChannel.floor);
  const named = nameSystem(plan, scale, byChannel.system);
  const { covers, costs, endpoints, otherEdges } = named;
  const byPurchase = covers ? withPurchases(byChannel, covers) : byChannel;
  let solved = known;
  function load(): number {
    solved ??= byChannel.load();
    return solved;
  }
  return {
    ...named,

    objective: withCosts(byPurchase, { costs, endpoints, otherEdges }),
    noiseFree: byChannel.floor,
    noiseVariances: () => plan.unitVariances().map((variance) => variance * scale.noise ** 2),
    load,
    criticalNoise: () =>
      scale.noise < faintestNoise ? undefined : scale.noise / Math.sqrt(load()),
  };
}
