import { InputError, swingSteadyState, swingSystem, type Entry } from "@bilin/lyapunov";
import { edgeLabel, findColumn, nodeNumbers } from "../columns.js";
import { gridDynamics, type GridDynamics } from "../grid/dynamics.js";
import type { Network } from "../network.js";
import { settingsTable, type ModelSettings } from "../settings/table.js";
import { quote } from "../text.js";
import type { Family } from "./family.js";
import { idleDecayNotes, inflowDrift, requireConnected } from "./first-order.js";

function checkFit(network: Network, { coupling, measure }: ModelSettings): void {
  const refuse = (cause: string): InputError =>
    new InputError("bad-setting", `${network.name}: \`drift: swing\` ${cause}`);
  const directed = network.edges.find((edge) => edge.directed);
  if (directed) {
    const example = quote(edgeLabel(network, directed));
    throw refuse(
      `needs an undirected network, but ${example} is one-way. Pass \`directed: false\`.`,
    );
  }
  const negative = network.edges.find(({ weight }) => weight < 0);
  if (negative) {
    const found = `${quote(edgeLabel(network, negative))} has ${negative.weight}`;
    throw refuse(`needs weights of 0 or more, but ${found}. Give each edge its stiffness.`);
  }
  if (coupling === "adjacency") {
    throw refuse(
      "feels only differences of angles, so its coupling is diffusive. Leave out `coupling`.",
    );
  }
  if (measure === "state") {
    throw refuse(
      "has angles with no fixed zero. Use `measure: spread`, which counts them from their mean.",
    );
  }
  requireConnected(network, "swing", "Use `largestComponent`, or model each island alone.");
}

/** The setting, else the node column of its name, else what a grid's own data give. */
function mechanics(
  network: Network,
  settings: ModelSettings,
  name: "inertia" | "damping",
  grid: GridDynamics | undefined,
  notes: string[],
): { readonly numbers: readonly number[]; readonly source: number | string } {
  const source = settings[name] ?? findColumn(network, "node", name);
  if (source !== undefined) {
    const empty = name === "inertia" ? 0 : undefined;
    const rule = { setting: name, ...settingsTable[name].values, empty };
    return { numbers: nodeNumbers(network, source, rule, notes), source };
  }
  if (grid) return { numbers: grid[name], source: "grid" };
  throw new InputError(
    "bad-setting",
    `${network.name}: \`drift: swing\` needs each node's ${name}. Give \`${name}\` a number for all ` +
      `nodes, or add a table with the column "${name}" through \`nodes\`.`,
  );
}

/** The rules for those of a grid's data that the settings did not replace. */
function rulesInUse(grid: GridDynamics, settings: ModelSettings, sources: object): string[] {
  const inForce: Record<string, unknown> = { ...settings, ...sources };
  const used = Object.entries(grid.rules).filter(([name]) => (inForce[name] ?? "grid") === "grid");
  return used.map(([, rule]) => rule);
}

/**
 * M θ″ + D θ′ = −L θ + forces. The states are the angles, and then the speeds of the nodes with
 * inertia. A force changes the speed of such a node, and the angle of any other.
 */
export const swing: Family = {
  ownSettings: ["inertia", "damping"],
  unstableRemedy: "Raise `damping`, which must be clearly above 0 at every node.",
  build(network, settings) {
    checkFit(network, settings);
    const { nodes } = network;
    const notes = idleDecayNotes(network, settings, "swing");
    const grid = gridDynamics(network);
    const inertiaIn = mechanics(network, settings, "inertia", grid, notes);
    const dampingIn = mechanics(network, settings, "damping", grid, notes);
    const [inertia, damping] = [inertiaIn.numbers, dampingIn.numbers];
    const inflow = inflowDrift(network, "laplacian").sparse;
    const entries = inflow.entries.map(([i, j, value]): Entry => [i, j, -value]);
    const mechanism = { stiffness: { ...inflow, entries }, inertia, damping };

    const everyNode = [...nodes.keys()];
    const machines = everyNode.filter((node) => inertia[node] > 0);
    const speeds = machines.map((_, position) => nodes.length + position);
    const forcedStates = [...everyNode];
    machines.forEach((node, position) => {
      forcedStates[node] = speeds[position];
    });
    const resolved = { inertia: inertiaIn.source, damping: dampingIn.source };
    return {
      system: swingSystem(mechanism),
      states: [...nodes.map(({ name }) => name), ...machines.map((i) => `${nodes[i].name} speed`)],
      stateNodes: [...everyNode, ...machines],
      watchedStates: speeds.length > 0 ? speeds : everyNode,
      forcing: { states: forcedStates, gains: inertia.map((mass, i) => 1 / (mass || damping[i])) },
      inertia,
      steadyState: (force) => swingSteadyState(mechanism, force),
      resolved,
      defaults: {
        coupling: "diffusive",
        measure: "frequency",
        noiseProfile: grid && "weight",
        disturbance: grid?.disturbance,
        injection: grid?.injection,
      },
      rules: grid && rulesInUse(grid, settings, resolved),
      notes,
    };
  },
};
