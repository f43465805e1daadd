// The rules that supply what a grid's file does not say, as numbers and in words.
import type { Network } from "../network.js";
import { counted, terminalText } from "../text.js";
import type { Balance } from "./dispatch.js";
import type { Grid, GridGenerator } from "./types.js";

/** The nominal frequency in Hz of a grid whose file states none. */
export const defaultFrequency = 60;
/** H in seconds, typical of steam and gas units. */
export const defaultInertiaConstant = 5;
/** A machine's damping for each unit of its inertia, per second, where its data give none. */
export const machineDampingRate = 0.5;
/** The relative change of a load for each relative change of frequency. */
export const loadDampingConstant = 1.5;
/** Every bus is damped at least as much as by this share of the mean load of a bus. */
export const leastLoadShare = 0.5;
/**
 * The fluctuation in MW, averaged over a second, of 1 MW of load or rating. Consumers and units
 * fluctuate independently, so variances add and a bus of 100 MW has ten times as much.
 */
export const unitFluctuation = 0.02;

function megawatts(power: number): string {
  return `${power.toLocaleString("en-US", { maximumSignificantDigits: 4 })} MW`;
}

function machineSource({ machineFile }: Grid): string {
  return `from ${machineFile ?? "the file"}`;
}

export function inertiaRule(
  grid: Grid,
  units: readonly GridGenerator[],
  frequency: number | undefined,
): string {
  const assumed = units.filter(({ inertiaConstant }) => inertiaConstant === undefined).length;
  const without = units.filter(({ inertiaConstant }) => inertiaConstant === 0).length;
  const given = units.length - assumed - without;
  const parts = [
    given > 0 && `${machineSource(grid)} for ${counted(given, "machine")}`,
    assumed > 0 &&
      `H = ${defaultInertiaConstant} s on the rating of ${counted(assumed, "machine")}`,
    without > 0 && `none for ${counted(without, "other generator")}`,
  ].filter((part) => part !== false);
  if (parts.length === 0) return "Inertia: none, since no generator is in service.";
  const nominal = frequency ? `${frequency} Hz` : `an assumed ${defaultFrequency} Hz`;
  return `Inertia: ${parts.join("; ")}, at ${nominal}.`;
}

export function reactanceRule(grid: Grid, behind: number, given: number | undefined): string {
  const size = given === undefined ? machineSource(grid) : `of ${given} per unit on its rating`;
  return `Machines: ${behind} behind a transient reactance ${size}.`;
}

export function dampingRule(
  grid: Grid,
  units: readonly GridGenerator[],
  leastLoad: number,
): string {
  const given = units.filter(({ dampingConstant = 0 }) => dampingConstant > 0).length;
  const assumed = `${machineDampingRate} per second times the inertia`;
  let machines = `${assumed} of each machine`;
  if (given > 0) {
    machines = `${machineSource(grid)} for ${counted(given, "machine")}`;
    if (given < units.length) machines += `, and ${assumed} of any other`;
  }
  return (
    `Damping: ${machines}; loads change by ${loadDampingConstant}% for 1% of frequency, ` +
    `and each bus counts as a load of at least ${megawatts(leastLoad)}.`
  );
}

export function disturbanceRule(): string {
  return (
    `Disturbance: ${megawatts(10 * unitFluctuation)} over a second at a bus with 100 MW of ` +
    `load and rating, growing with the square root of that size.`
  );
}

/** `isAsked` says whether the setting `slack` was given. */
export function injectionRule(
  { nodes }: Network,
  balances: readonly Balance[],
  isAsked: boolean,
): string {
  const start = "Dispatch: the file's generation less its load";
  if (balances.length === 0) return `${start}.`;
  if (balances.length > 1) return `${start}, balanced in each island.`;
  const [{ slack, references, power }] = balances;
  const amount = megawatts(Math.abs(power));
  const names = references.slice(0, 6).map((node) => terminalText(nodes[node].name));
  const listed = names.join(", ") + (references.length > names.length ? " and others" : "");
  if (slack === "loads") {
    const why = isAsked ? "" : `, since the reference machines at bus ${listed} would consume`;
    return `${start}, balanced by ${amount} ${power > 0 ? "less" : "more"} load, spread over all loads${why}.`;
  }
  const place =
    references.length > 1 ? `buses ${listed}, which stand at one angle` : `bus ${listed}`;
  return `${start}, balanced by ${amount} ${power > 0 ? "more" : "less"} at the reference ${place}.`;
}
