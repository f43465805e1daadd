import type { Network } from "../network.js";
import { counted, terminalText } from "../text.js";
import { balanceDispatch, netPower, sumOver, totalRating, type Balance } from "./dispatch.js";
import type { Bus, Grid, GridGenerator } from "./types.js";

/** The nominal frequency in Hz of a grid whose file states none. */
const defaultFrequency = 60;
/** H in seconds, typical of steam and gas units. */
const defaultInertiaConstant = 5;
/** A machine's damping for each unit of its inertia, per second, where its data give none. */
const machineDampingRate = 0.5;
/** The relative change of a load for each relative change of frequency. */
const loadDampingConstant = 1.5;
/** Every bus is damped at least as much as by this share of the mean load of a bus. */
const leastLoadShare = 0.5;
/**
 * The fluctuation in MW, averaged over a second, of 1 MW of load or rating. Consumers and units
 * fluctuate independently, so variances add and a bus of 100 MW has ten times as much.
 */
const unitFluctuation = 0.02;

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
  /** The indices of the nodes with a generator in service. */
  readonly generators: readonly number[];
  /** The indices of the nodes that draw power. */
  readonly loads: readonly number[];
  /** How each of these was found, in a sentence to show wherever that rule is used. */
  readonly rules: Readonly<Record<"inertia" | "damping" | "disturbance" | "injection", string>>;
}

function megawatts(power: number): string {
  return `${power.toLocaleString("en-US", { maximumSignificantDigits: 4 })} MW`;
}

function inertiaRule(grid: Grid, units: readonly GridGenerator[]): string {
  const assumed = units.filter(({ inertiaConstant }) => inertiaConstant === undefined).length;
  const without = units.filter(({ inertiaConstant }) => inertiaConstant === 0).length;
  const given = units.length - assumed - without;
  const parts = [
    given > 0 && `from ${grid.machineFile ?? "the file"} for ${counted(given, "machine")}`,
    assumed > 0 &&
      `H = ${defaultInertiaConstant} s on the rating of ${counted(assumed, "machine")}`,
    without > 0 && `none for ${counted(without, "other generator")}`,
  ].filter((part) => part !== false);
  if (parts.length === 0) return "Inertia: none, since no generator is in service.";
  const frequency = grid.frequency ? `${grid.frequency} Hz` : `an assumed ${defaultFrequency} Hz`;
  return `Inertia: ${parts.join("; ")}, at ${frequency}.`;
}

function dampingRule(grid: Grid, units: readonly GridGenerator[], leastLoad: number): string {
  const given = units.filter(({ dampingConstant = 0 }) => dampingConstant > 0).length;
  const assumed = `${machineDampingRate} per second times the inertia`;
  let machines = `${assumed} of each machine`;
  if (given > 0) {
    machines = `from ${grid.machineFile ?? "the file"} for ${counted(given, "machine")}`;
    if (given < units.length) machines += `, and ${assumed} of any other`;
  }
  return (
    `Damping: ${machines}; loads change by ${loadDampingConstant}% for 1% of frequency, ` +
    `and each bus counts as a load of at least ${megawatts(leastLoad)}.`
  );
}

function injectionRule(network: Network, balances: readonly Balance[]): string {
  const start = "Dispatch: the file's generation less its load";
  if (balances.length === 0) return `${start}.`;
  if (balances.length > 1) return `${start}, balanced at the reference bus of each island.`;
  const [{ node, power }] = balances;
  const change = `${megawatts(Math.abs(power))} ${power > 0 ? "more" : "less"}`;
  return `${start}, balanced by ${change} at the reference bus ${terminalText(network.nodes[node].name)}.`;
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
 * Returns undefined for a network that is no grid. Cost: linear in the network.
 */
export function gridDynamics(network: Network): GridDynamics | undefined {
  const { grid } = network;
  if (!grid) return undefined;
  const { baseMva, frequency = defaultFrequency } = grid;
  const { buses, balances } = balanceDispatch(network);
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

  return {
    baseMva,
    frequency,
    inertia: buses.map((bus) => sumOver(bus.generators, inertiaOf)),
    damping: buses.map((bus) => sumOver(bus.generators, dampingOf) + loadDampingOf(bus)),
    disturbance: buses.map(disturbanceOf),
    injection: buses.map((bus) => netPower(bus) / baseMva),
    generators: nodesWhere(buses, ({ generators = [] }) => generators.length > 0),
    loads: nodesWhere(buses, ({ load }) => load > 0),
    rules: {
      inertia: inertiaRule(grid, units),
      damping: dampingRule(grid, units, leastLoad),
      disturbance:
        `Disturbance: ${megawatts(10 * unitFluctuation)} over a second at a bus with 100 MW of ` +
        `load and rating, growing with the square root of that size.`,
      injection: injectionRule(network, balances),
    },
  };
}
