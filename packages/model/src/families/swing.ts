import { InputError, swingSteadyState, swingSystem, type Entry, type Swing } from "@bilin/lyapunov";
import { edgeLabel, findColumn, nodeNumbers } from "../columns.js";
import { rowFlow } from "../grid/branches.js";
import { gridDynamics, type GridDynamics } from "../grid/dynamics.js";
import { machineNames, steadyAngles, withMachines } from "../grid/machines.js";
import type { Network } from "../network.js";
import { settingsTable, type ModelSettings } from "../settings/table.js";
import { quote } from "../text.js";
import type { Dynamics, Family } from "./family.js";
import { idleDecayNotes, inflowDrift, requireConnected } from "./first-order.js";

/** The settings that need a grid's own data. */
const gridSettings = ["reactance", "slack", "frequency"] as const;

/** The words that scale a grid's own inertia or damping. */
const factors = new Map<unknown, number>([
  ["halved", 0.5],
  ["doubled", 2],
]);

function checkFit(network: Network, settings: ModelSettings): void {
  const { coupling, measure } = settings;
  const misplaced = gridSettings.find((name) => !network.grid && settings[name] !== undefined);
  if (misplaced) {
    throw new InputError(
      "bad-setting",
      `${network.name}: \`${misplaced}\` is for a MATPOWER, PSS/E or pandapower file. Leave it out.`,
    );
  }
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
  const factor = factors.get(source);
  if (grid && factor && findColumn(network, "node", String(source)) === undefined) {
    return { numbers: grid[name].map((value) => factor * value), source: String(source) };
  }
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
  const used = Object.entries(grid.rules).filter(([name]) => {
    const source = inForce[name] ?? "grid";
    return source === "grid" || factors.has(source);
  });
  return used.map(([, rule]) => rule);
}

/** One speed for each node that has any, in the nodes' order: that of its heaviest machine. */
function heaviestSpeeds(
  speeds: NonNullable<Dynamics["speeds"]>,
  stateNodes: readonly number[],
): number[] {
  const lightestFirst = speeds.toSorted((a, b) => a.inertia - b.inertia || b.state - a.state);
  const byNode = new Map(lightestFirst.map(({ state }) => [stateNodes[state], state]));
  return [...byNode.values()].sort((a, b) => stateNodes[a] - stateNodes[b]);
}

/**
 * M θ″ + D θ′ = −L θ + forces. The states are the angles of the nodes, then those of a grid's
 * machines, and then the speeds of whatever has inertia. A force on a node changes its speed if it
 * has one, and otherwise its angle.
 */
export const swing: Family = {
  ownSettings: ["inertia", "damping", ...gridSettings],
  unstableRemedy: "Raise `damping`, which must be clearly above 0 at every node.",
  build(network, settings) {
    checkFit(network, settings);
    const { nodes, edges } = network;
    const notes = idleDecayNotes(network, settings, "swing");
    const grid = gridDynamics(network, settings);
    const inertiaIn = mechanics(network, settings, "inertia", grid, notes);
    const dampingIn = mechanics(network, settings, "damping", grid, notes);
    const inflow = inflowDrift(network, "laplacian").sparse;
    const entries = inflow.entries.map(([i, j, value]): Entry => [i, j, -value]);
    const ofNodes: Swing = {
      stiffness: { ...inflow, entries },
      inertia: inertiaIn.numbers,
      damping: dampingIn.numbers,
    };
    const mechanism = grid ? withMachines(ofNodes, grid) : ofNodes;
    const { inertia, damping } = mechanism;

    const everyNode = [...nodes.keys()];
    const angles = [...nodes.map(({ name }) => name), ...(grid ? machineNames(network, grid) : [])];
    const angleNodes = [...everyNode, ...(grid?.machines.map(({ node }) => node) ?? [])];
    const turning = [...inertia.keys()].filter((angle) => inertia[angle] > 0);
    const speedOf = new Map(turning.map((angle, position) => [angle, angles.length + position]));
    const speeds = [...speedOf].map(([angle, state]) => ({ state, inertia: inertia[angle] }));
    const stateNodes = [...angleNodes, ...turning.map((angle) => angleNodes[angle])];
    const resolved = { inertia: inertiaIn.source, damping: dampingIn.source };
    return {
      system: swingSystem(mechanism),
      states: [...angles, ...turning.map((angle) => `${angles[angle]} speed`)],
      stateNodes,
      watchedStates: turning.length > 0 ? heaviestSpeeds(speeds, stateNodes) : everyNode,
      forcing: {
        states: everyNode.map((node) => speedOf.get(node) ?? node),
        gains: everyNode.map((node) => 1 / (inertia[node] || damping[node])),
      },
      inertia: ofNodes.inertia,
      speeds,
      steadyState: (force) =>
        grid
          ? [...steadyAngles(network, grid, ofNodes.damping, force), ...turning.map(() => 0)]
          : swingSteadyState(mechanism, force),
      flows: grid && ((x) => edges.map((edge) => rowFlow(edge, x[edge.source] - x[edge.target]))),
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
