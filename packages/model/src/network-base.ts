import { scaleNoise, type BilinearSystem, type SparseMatrix } from "@bilin/lyapunov";
import type { Base, Choices } from "./base.js";
import type { Dynamics } from "./families/family.js";
import { chooseDrift, families } from "./families/index.js";
import { modelHints } from "./hints.js";
import { disturbanceMatrix, edgeFlows, injectionsOf, requireExcitation } from "./inputs.js";
import { networkLookup } from "./lookup.js";
import { measurers } from "./measures.js";
import type { Network } from "./network.js";
import { chooseCoupling, chooseProfile, edgeEntries, edgeNoises, forcingMatrix } from "./noise.js";
import { networkOffers, type Noise } from "./purchases.js";
import type { ModelSettings, SettingName } from "./settings/table.js";
import { asksForOutages } from "./settings/uses.js";
import { shapeNetwork } from "./shape.js";

/** One step of x⁺ = x + h N0 x. The swing form describes continuous time, so it is left behind. */
function sampled(system: BilinearSystem, period: number): BilinearSystem {
  const { sparse, rankOne } = system.drift;
  const [scaled] = scaleNoise({ ...system, channels: [sparse] }, period).channels;
  const left = rankOne?.left.map((value) => value * period);
  const drift = { sparse: scaled, rankOne: rankOne && left && { left, right: rankOne.right } };
  return { ...system, drift, time: "discrete", swing: undefined };
}

/** The settings that a family takes from a grid's own data, where they were not given. */
function gridChoices({ defaults }: Dynamics, settings: ModelSettings): Partial<Choices> {
  const names = (["disturbance", "injection"] as const).filter(
    (name) => defaults?.[name] && settings[name] === undefined,
  );
  return Object.fromEntries(names.map((name) => [name, "grid"]));
}

/** The system that a network's settings describe. */
export function networkBase(whole: Network, settings: ModelSettings): Base {
  const network = shapeNetwork(whole, settings);
  const { nodes, edges } = network;
  const drift = chooseDrift(network, settings);
  const dynamics = families[drift].build(network, settings);
  const notes = [...(dynamics.notes ?? []), ...modelHints(network, settings)];
  const coupling = chooseCoupling(network, settings, dynamics);
  const noiseProfile = chooseProfile(network, settings, dynamics);
  const measure = settings.measure ?? dynamics.defaults?.measure ?? "state";

  const lookup = networkLookup(network, whole, dynamics.inertia);
  const disturbed = settings.disturb && lookup.nodes("disturb", settings.disturb);
  const observed = settings.observe && lookup.nodes("observe", settings.observe);
  const vulnerable = settings.vulnerable
    ? lookup.edges("vulnerable", settings.vulnerable)
    : [...edges.keys()];

  const everyNode = [...nodes.keys()];
  const injections = injectionsOf(network, settings, dynamics, drift, notes);
  const input = disturbanceMatrix(network, settings, dynamics, disturbed ?? everyNode, notes);
  requireExcitation(network, input, injections);
  const operatingPoints = injections.map(dynamics.steadyState);
  const system = {
    ...dynamics.system,
    input,
    ...measurers[measure](network, dynamics, observed ?? everyNode),
    ...(operatingPoints.length > 0 && { operatingPoints }),
  };

  const noiseOf = edgeNoises(network, noiseProfile, settings.loss, vulnerable, notes);
  function matrix({ channel }: Noise, scale: number): SparseMatrix {
    const strength = scale * (settings.period ?? 1);
    const forces = channel.edges.map((edge) =>
      edgeEntries(edges[edge], coupling, strength * noiseOf(edge)),
    );
    if (forces.length > 1 || dynamics.forcing) {
      return forcingMatrix(dynamics, forces.flat(), system.size);
    }
    return { rows: system.size, columns: system.size, entries: forces[0] };
  }

  const ownChoices = { ...dynamics.resolved, ...gridChoices(dynamics, settings) };
  const flowsAt = dynamics.flows ?? ((state: readonly number[]) => edgeFlows(network, state));
  const flows = operatingPoints.length === 1 ? flowsAt(operatingPoints[0]) : undefined;
  const { states, stateNodes, watchedStates, forcing } = dynamics;
  const ofNoise = asksForOutages(settings) ? { coupling: undefined } : { coupling, noiseProfile };
  return {
    input: network,
    system: settings.period === undefined ? system : sampled(system, settings.period),
    ...{ states, stateNodes, watchedStates, forcing },
    offers: networkOffers(network, settings, vulnerable, lookup, notes),
    matrix,
    variance: ({ channel }) => channel.edges.reduce((sum, edge) => sum + noiseOf(edge) ** 2, 0),
    choices: { drift, ...ofNoise, ...ownChoices, measure, disturbed, observed },
    relevant: [
      "drift",
      ...(ofNoise.coupling ? (["coupling"] as const) : []),
      ...(ofNoise.noiseProfile && noiseProfile !== "loss" ? (["noiseProfile"] as const) : []),
      ...(Object.keys(ownChoices) as SettingName[]),
      ...(dynamics.defaults?.measure ? (["measure"] as const) : []),
      ...(["disturb", "observe", "vulnerable"] as const),
    ],
    flows: flows?.map((flow) => flow * (network.grid?.baseMva ?? 1)),
    rules: dynamics.rules ?? [],
    notes,
  };
}
