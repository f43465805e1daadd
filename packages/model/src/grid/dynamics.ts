import type { Network } from "../network.js";
import type { ModelSettings } from "../settings/table.js";
import { balanceDispatch, hasGenerator, sumOver, totalRating } from "./dispatch.js";
import {
  dampingRule,
  defaultFrequency,
  defaultInertiaConstant,
  disturbanceRule,
  inertiaRule,
  injectionRule,
  leastLoadShare,
  loadDampingConstant,
  machineDampingRate,
  reactanceRule,
  unitFluctuation,
} from "./rules.js";
import type { Bus, GridGenerator } from "./types.js";

/** A machine that stands behind its transient reactance, in the units of `GridDynamics`. */
export interface Machine {
  /** The index of its bus. */
  readonly node: number;
  /** 1 / X′d, on the system's base. */
  readonly susceptance: number;
  /** Its parts of the inertia, the damping and the injection of its bus. */
  readonly inertia: number;
  readonly damping: number;
  readonly output: number;
}

/**
 * The swing equation M θ″ + D θ′ = injection − L θ + disturbance × white noise of a grid, with an
 * entry for each node. Power is in per unit, angles are in radians and time is in seconds.
 */
export interface GridDynamics {
  readonly baseMva: number;
  /** The nominal frequency in Hz, stated or assumed. */
  readonly frequency: number;
  readonly inertia: readonly number[];
  readonly damping: readonly number[];
  readonly disturbance: readonly number[];
  /** It adds up to 0 in each island. */
  readonly injection: readonly number[];
  /** The machines that have an angle of their own. Any other turns with its bus. */
  readonly machines: readonly Machine[];
  /** The indices of the nodes with a generator in service. */
  readonly generators: readonly number[];
  /** The indices of the nodes that draw power. */
  readonly loads: readonly number[];
  /** How each of these was found, in a sentence to show wherever that rule is used. */
  readonly rules: Readonly<
    Record<"inertia" | "damping" | "disturbance" | "injection", string> & { machines?: string }
  >;
}

function nodesWhere(buses: readonly Bus[], holds: (bus: Bus) => boolean): number[] {
  return [...buses.keys()].filter((node) => holds(buses[node]));
}

/**
 * Completes a grid's data to a swing model by the rules that `rules` states. With S a rating and
 * P a load in per unit, and ω₀ the nominal frequency in rad/s:
 *
 *     inertia = Σ 2 H S / ω₀
 *     damping = Σ (D S / ω₀, or 0.5 × the machine's inertia where D is 0) + 1.5 P / ω₀
 *
 * Returns undefined for a network that is no grid. Cost: linear in the network, and one sparse
 * factorisation if an island has several reference buses.
 */
export function gridDynamics(
  network: Network,
  settings: Pick<ModelSettings, "frequency" | "reactance" | "slack"> = {},
): GridDynamics | undefined {
  const { grid } = network;
  if (!grid) return undefined;
  const { baseMva } = grid;
  const statedFrequency = settings.frequency ?? grid.frequency;
  const frequency = statedFrequency ?? defaultFrequency;
  const { buses, powers, balances } = balanceDispatch(network, settings.slack);
  const units = buses.flatMap(({ generators = [] }) => generators);
  const meanLoad = sumOver(buses, ({ load }) => Math.max(load, 0)) / buses.length;
  const leastLoad = meanLoad > 0 ? leastLoadShare * meanLoad : baseMva / 100;

  const perUnitSpeed = (power: number): number => power / baseMva / (2 * Math.PI * frequency);
  const inertiaOf = ({ rating, inertiaConstant = defaultInertiaConstant }: GridGenerator): number =>
    perUnitSpeed(2 * inertiaConstant * rating);
  const dampingOf = (unit: GridGenerator): number => {
    const { rating, dampingConstant = 0 } = unit;
    if (dampingConstant > 0) return perUnitSpeed(dampingConstant * rating);
    return machineDampingRate * inertiaOf(unit);
  };
  const loadDampingOf = ({ load }: Bus): number =>
    perUnitSpeed(loadDampingConstant * Math.max(load, leastLoad));
  const disturbanceOf = (bus: Bus): number =>
    (unitFluctuation * Math.sqrt(Math.abs(bus.load) + totalRating(bus))) / baseMva;
  const machinesAt = ({ generators = [] }: Bus, node: number): Machine[] =>
    generators.flatMap((unit) => {
      const reactance = settings.reactance ?? unit.reactance ?? 0;
      const inertia = inertiaOf(unit);
      if (reactance === 0 || inertia === 0) return [];
      const susceptance = unit.rating / baseMva / reactance;
      return {
        node,
        susceptance,
        inertia,
        damping: dampingOf(unit),
        output: unit.output / baseMva,
      };
    });
  const machines = buses.flatMap(machinesAt);

  return {
    baseMva,
    frequency,
    inertia: buses.map((bus) => sumOver(bus.generators, inertiaOf)),
    damping: buses.map((bus) => sumOver(bus.generators, dampingOf) + loadDampingOf(bus)),
    disturbance: buses.map(disturbanceOf),
    injection: powers.map((power) => power / baseMva),
    machines,
    generators: nodesWhere(buses, hasGenerator),
    loads: nodesWhere(buses, ({ load }) => load > 0),
    rules: {
      inertia: inertiaRule(grid, units, statedFrequency),
      ...(machines.length > 0 && {
        machines: reactanceRule(grid, machines.length, settings.reactance),
      }),
      damping: dampingRule(grid, units, leastLoad),
      disturbance: disturbanceRule(),
      injection: injectionRule(network, balances, settings.slack !== undefined),
    },
  };
}
