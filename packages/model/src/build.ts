import {
  createObjective,
  hurwitzTest,
  InputError,
  type BilinearSystem,
  type Objective,
  type SolveOptions,
} from "@bilin/lyapunov";
import type { Input } from "./network.js";
import { linkedComponents } from "./components.js";
import { driftSystem } from "./matrices.js";
import { planModel, type Plan } from "./plan.js";
import type { ModelSettings } from "./settings.js";
import { checkStiffness } from "./stiffness.js";
import type { Endpoints, Model, NamedSystem, ResolvedSettings } from "./types.js";

export interface BuildOptions extends SolveOptions {
  /** An earlier model's objective. Its set-up is shared if the drift is the same. */
  readonly reuse?: Objective;
}

interface Scale extends Pick<ResolvedSettings, "noise" | "noiseFrom"> {
  readonly note?: string;
}

const assumedLoad = 0.5;

/** Below this scale the load, which goes with its square, may round to 0. */
const faintestNoise = 1e-150;

/** min(1, λ2) / m, for m vulnerable edges. The consensus drift has the eigenvalues −1, −λ2, …, −λn. */
function paperScale({ network, channels }: Plan): number {
  const refuse = (cause: string, more = ""): InputError =>
    new InputError("bad-setting", `--noise paper ${cause}. Give --noise a number${more}.`);
  if (!network || channels.length === 0) throw refuse("needs a network with vulnerable edges");
  if (network.edges.some(({ weight }) => weight < 0)) {
    throw refuse("is not defined for negative weights");
  }
  const test = linkedComponents(network) === 1 && hurwitzTest(driftSystem(network, "consensus"));
  if (!test || !test.hurwitz) {
    throw refuse("is 0 here, since no node reaches all others", ", or try --largest-component");
  }
  return Math.min(1, -test.abscissa) / channels.length;
}

/** The scale, unless it takes the load to find it. */
function statedScale(plan: Plan, { noise, load }: ModelSettings): Scale | undefined {
  if (noise === "paper") return { noise: paperScale(plan), noiseFrom: "paper" };
  if (noise !== undefined) return { noise, noiseFrom: "noise" };
  const inFile = !plan.network || plan.choices.noiseProfile === "column";
  return inFile && load === undefined ? { noise: 1, noiseFrom: "file" } : undefined;
}

/** The load grows with the square of the scale. */
function scaleForLoad(unitLoad: number, load: number | undefined): Scale {
  if (load === 0) return { noise: 0, noiseFrom: "load" };
  if (unitLoad === Infinity) {
    const note = "The drift itself is unstable, so no noise scale gives a finite load. Took 1.";
    return { noise: 1, noiseFrom: "assumed", note };
  }
  if (unitLoad > 0) {
    const noise = Math.sqrt((load ?? assumedLoad) / unitLoad);
    return { noise, noiseFrom: load === undefined ? "assumed" : "load" };
  }
  if (load === undefined) return { noise: 1, noiseFrom: "assumed" };
  throw new InputError(
    "zero-load",
    `--load ${load} cannot be reached: no noisy edge feeds back into itself, so the load is 0 at ` +
      `every noise scale. Set the scale with --noise instead.`,
  );
}

function nameSystem(
  input: Input,
  settings: ModelSettings,
  plan: Plan,
  { note, ...scale }: Scale,
  system: BilinearSystem,
): NamedSystem {
  const { network, summary, states, exposed: channels, alreadyProtected } = plan;
  const ends = network?.edges.map((edge): Endpoints => [edge.source, edge.target, edge.directed]);
  const exposed = new Set(channels.map(({ index }) => index));
  const defaults = plan.relevant.filter((key) => settings[key] === undefined);
  if (settings.noise === undefined && settings.load === undefined) defaults.push("noise");
  return {
    name: input.name,
    file: input.file,
    network,
    summary,
    notes: note ? [...plan.notes, note] : plan.notes,
    system,
    states,
    channels,
    alreadyProtected,
    costs: channels.map(({ cost }) => cost),
    hasCosts: network?.edges[0]?.cost !== undefined,
    endpoints: ends && channels.map(({ index }) => ends[index]),
    otherEdges: ends?.filter((_, edge) => !exposed.has(edge)),
    settings: { ...plan.choices, ...scale },
    defaults,
  };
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
  const scale = statedScale(plan, settings) ?? { noise: 1, noiseFrom: "assumed" };
  return nameSystem(input, settings, plan, scale, plan.systemAt(scale.noise, plan.exposed));
}

async function solveScale(
  plan: Plan,
  settings: ModelSettings,
  options: BuildOptions,
): Promise<{ scale: Scale; objective: Objective; load?: number }> {
  const stated = statedScale(plan, settings);
  if (stated) {
    const objective = await createObjective(plan.systemAt(stated.noise, plan.exposed), options);
    return { scale: stated, objective };
  }
  const unit = await createObjective(plan.systemAt(1, plan.channels), options);
  const unitLoad = unit.load();
  const scale = scaleForLoad(unitLoad, settings.load);
  if (plan.alreadyProtected.length === 0) {
    const load = unitLoad === Infinity ? unitLoad : unitLoad * scale.noise ** 2;
    return { scale, objective: unit.rescale(scale.noise), load };
  }
  const system = plan.systemAt(scale.noise, plan.exposed);
  return { scale, objective: await createObjective(system, { ...options, reuse: unit }) };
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
  const { scale, objective, load: known } = await solveScale(plan, settings, options);
  let solved = known;
  const load = (): number => (solved ??= objective.load());
  const named = nameSystem(input, settings, plan, scale, objective.system);
  return {
    ...named,
    notes: [...named.notes, ...checkStiffness(plan, objective.floor)],
    objective,
    load,
    criticalNoise: () =>
      scale.noise < faintestNoise ? undefined : scale.noise / Math.sqrt(load()),
  };
}
