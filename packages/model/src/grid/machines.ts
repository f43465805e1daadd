// A grid's machines have angles of their own, which are states of the system and no nodes of the network.
import type { Entry, Swing } from "@bilin/lyapunov";
import type { Network } from "../network.js";
import { sumOver } from "./dispatch.js";
import type { GridDynamics } from "./dynamics.js";
import { powerFlow } from "./power-flow.js";

/** Each bus's value, less what its machines take in the proportions of the grid's own data, and then theirs. */
function shared(
  values: readonly number[],
  grid: GridDynamics,
  name: "inertia" | "damping",
): number[] {
  const ownTotals = grid[name];
  const taken = values.map(() => 0);
  for (const machine of grid.machines) taken[machine.node] += machine[name];
  const ofBuses = values.map((value, node) =>
    taken[node] === 0 ? value : (value * (ownTotals[node] - taken[node])) / ownTotals[node],
  );
  const ofMachines = grid.machines.map(
    (machine) => (values[machine.node] * machine[name]) / ownTotals[machine.node],
  );
  return [...ofBuses, ...ofMachines];
}

/** The mechanics of the buses, with one more node for each machine, linked to its bus. */
export function withMachines({ stiffness, inertia, damping }: Swing, grid: GridDynamics): Swing {
  const links = grid.machines.flatMap(({ node, susceptance }, position): Entry[] => {
    const own = inertia.length + position;
    return [
      [node, node, susceptance],
      [own, own, susceptance],
      [node, own, -susceptance],
      [own, node, -susceptance],
    ];
  });
  const size = inertia.length + grid.machines.length;
  return {
    stiffness: { rows: size, columns: size, entries: stiffness.entries.concat(links) },
    inertia: shared(inertia, grid, "inertia"),
    damping: shared(damping, grid, "damping"),
  };
}

/** "3 machine" for the only machine at bus 3, and otherwise "3 machine 1" and so on. */
export function machineNames({ nodes }: Network, { machines }: GridDynamics): string[] {
  let number = 0;
  return machines.map(({ node }, position) => {
    number = machines[position - 1]?.node === node ? number + 1 : 1;
    const isAlone = number === 1 && machines[position + 1]?.node !== node;
    return `${nodes[node].name} machine${isAlone ? "" : ` ${number}`}`;
  });
}

/**
 * The angles of the buses and then of the machines, with a mean of 0, under a constant force on
 * each bus. `damping` takes up what the forces do not balance. At the grid's own dispatch, each
 * machine's output passes through its reactance.
 */
export function steadyAngles(
  network: Network,
  grid: GridDynamics,
  damping: readonly number[],
  forces: readonly number[],
): number[] {
  const drift = sumOver(forces, Number) / sumOver(damping, Number);
  const balanced = forces.map((force, node) => force - damping[node] * drift);
  const ofBuses = powerFlow(network, balanced, new Set([0]));
  const isDispatch = forces === grid.injection;
  const ofMachines = grid.machines.map(
    ({ node, output, susceptance }) => ofBuses[node] + (isDispatch ? output / susceptance : 0),
  );
  const angles = [...ofBuses, ...ofMachines];
  const mean = sumOver(angles, Number) / angles.length;
  return angles.map((angle) => angle - mean);
}
