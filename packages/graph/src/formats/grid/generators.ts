import type { GridGenerator } from "@bilin/model";
import { counted, quoteSome } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { machineKey, readMachineFile, type MachineConstants, type MachineFile } from "./dyr.js";

export interface ListedGenerator {
  readonly bus: string;
  /** What tells it from the others at its bus. Default: its position among them, from 1. */
  readonly id?: string;
  readonly inService: boolean;
  /** The dispatch, in MW. */
  readonly output: number;
  /** The machine's own base power, in MVA. */
  readonly base?: number;
  /** The greatest output, in MW. */
  readonly capacity?: number;
  /** On its own base: the reactance of its source, and that of a transformer which is part of it. */
  readonly sourceReactance?: number;
  readonly stepUpReactance?: number;
  /** For a wind farm, a solar farm or a battery. It completes "Gave no inertia to 2 generators". */
  readonly whyNoInertia?: string;
  /** Whether it stands for a tie to a wider grid. */
  readonly isExternal?: boolean;
}

export interface Generators {
  /** The units in service, by the id of their bus. */
  readonly units: ReadonlyMap<string, readonly GridGenerator[]>;
  readonly machineFile?: string;
}

/** What files write for a capacity that has no limit. */
const unlimited = 9999;

/**
 * The machine's own base where it has one, else its capacity, and never less than its output. Most
 * cases leave the base at 100 MVA or at the system's, whatever the size of the machine.
 */
function ratingOf({ output, base = 0, capacity = 0 }: ListedGenerator, baseMva: number): number {
  const least = Math.abs(output);
  if (base > 0 && base >= least && base !== 100 && base !== baseMva) return base;
  return Math.max(least, capacity > 0 && capacity < unlimited ? capacity : base);
}

/** A dynamics file gives constants on the machine's base, and a unit has them on its rating. */
function withMachine(
  unit: GridGenerator,
  { sourceReactance = 0, stepUpReactance = 0 }: ListedGenerator,
  base: number,
  machine: MachineConstants,
): GridGenerator {
  const rating = unit.rating || base;
  const reactance = (machine.reactance ?? sourceReactance) + stepUpReactance;
  return {
    ...unit,
    rating,
    inertiaConstant: (machine.inertia * base) / rating,
    dampingConstant: (machine.damping * base) / rating,
    ...(reactance > 0 && { reactance: (reactance * rating) / base }),
  };
}

/** Each generator's key in a dynamics file. */
function keysOf(listed: readonly ListedGenerator[]): string[] {
  const counts = new Map<string, number>();
  return listed.map(({ bus, id }) => {
    const position = (counts.get(bus) ?? 0) + 1;
    counts.set(bus, position);
    return machineKey(bus, id ?? String(position));
  });
}

/**
 * Refuses the dynamics file of another grid, which fits a few generators by chance. Most of its
 * machines are then strangers, or a fifth are while generators in service go without.
 */
function checkBelongs(
  { name, machines }: MachineFile,
  listed: readonly ListedGenerator[],
  keys: readonly string[],
  draft: Draft,
): void {
  const remedy = "Give `dyr` the dynamics file of this case.";
  const running = keys.filter((_, index) => listed[index].inService);
  if (!running.some((key) => machines.has(key))) {
    throw draft.fault(0, `${name} describes none of its generators in service. ${remedy}`);
  }
  const known = new Set(keys);
  const described = [...machines].filter(([, { kind }]) => kind !== "unknown");
  const strangers = described.map(([key]) => key).filter((key) => !known.has(key));
  if (strangers.length === 0) return;
  const buses = quoteSome([...new Set(strangers.map((key) => key.split(" ")[0]))], 3);
  const tolerated = running.every((key) => machines.has(key)) ? 1 / 2 : 1 / 5;
  if (strangers.length > tolerated * described.length) {
    const fault =
      `${name} belongs to another grid: this one lacks ${strangers.length} of its ` +
      `${counted(described.length, "machine")}, as at the buses ${buses}.`;
    throw draft.fault(0, `${fault} ${remedy}`);
  }
  const count = counted(strangers.length, "machine");
  draft.note(`Skipped ${count} of ${name} that the case lacks, at the buses ${buses}.`);
}

/** Why a generator that the dynamics file gives no machine has no inertia, if it has none. */
function whyNoInertia(
  generator: ListedGenerator,
  key: string,
  file: MachineFile | undefined,
): string | undefined {
  if (generator.whyNoInertia !== undefined || !file) return generator.whyNoInertia;
  const kind = file.machines.get(key)?.kind;
  if (kind === undefined) return `that ${file.name} does not describe`;
  return kind === "static" ? `with a converter or compensator model in ${file.name}` : undefined;
}

/** Rates the generators in service, and gives them their constants from the option `dyr`. */
export async function completeGenerators(
  listed: readonly ListedGenerator[],
  baseMva: number,
  draft: Draft,
): Promise<Generators> {
  const file = await readMachineFile(draft.options);
  const keys = keysOf(listed);
  if (file) checkBelongs(file, listed, keys, draft);
  const units = new Map<string, GridGenerator[]>();
  /** How many generators have no inertia, by the reason. */
  const without = new Map<string, number>();
  let assumed = 0;
  for (const [index, generator] of listed.entries()) {
    const { bus, output, base = 0, inService, isExternal } = generator;
    if (!inService) continue;
    const rating = ratingOf(generator, baseMva);
    let unit: GridGenerator = { output, rating, ...(isExternal && { isExternal }) };
    const machine = file?.machines.get(keys[index]);
    const reason = whyNoInertia(generator, keys[index], file);
    if (machine?.kind === "machine") {
      unit = withMachine(unit, generator, base > 0 ? base : baseMva, machine);
    } else if (reason !== undefined) {
      unit = { ...unit, inertiaConstant: 0 };
      without.set(reason, (without.get(reason) ?? 0) + 1);
    } else assumed++;
    if (!Object.values(unit).every((value) => Number.isFinite(Number(value)))) {
      throw draft.fault(0, `the constants of a generator at bus ${bus} overflow. Mend them.`);
    }
    if (!units.has(bus)) units.set(bus, []);
    units.get(bus)?.push(unit);
  }
  for (const [reason, count] of without) {
    draft.note(`Gave no inertia to ${counted(count, "generator")} ${reason}.`);
  }
  if (file && assumed > 0) {
    const generators = counted(assumed, "generator");
    draft.note(
      `Assumed the inertia of ${generators}, since ${file.name} has none that can be read.`,
    );
  }
  return { units, machineFile: file?.name };
}
