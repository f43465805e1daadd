import type { GridGenerator } from "@bilin/model";
import { counted } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { machineKey, readMachineFile, type MachineData } from "./dyr.js";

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
  /** Whether it is a wind farm, a solar farm or a battery, which have no inertia. */
  readonly hasConverter?: boolean;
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
function withMachine(unit: GridGenerator, base: number, machine: MachineData): GridGenerator {
  if (machine.kind === "converter") return { ...unit, inertiaConstant: 0 };
  if (machine.kind === "unknown") return unit;
  const rating = unit.rating || base;
  return {
    ...unit,
    rating,
    inertiaConstant: (machine.inertia * base) / rating,
    dampingConstant: (machine.damping * base) / rating,
  };
}

/** Rates the generators in service, and gives them their constants from the option `dyr`. */
export async function completeGenerators(
  listed: readonly ListedGenerator[],
  baseMva: number,
  draft: Draft,
): Promise<Generators> {
  const file = await readMachineFile(draft.options);
  const units = new Map<string, GridGenerator[]>();
  const counts = new Map<string, number>();
  const found = { machine: 0, converter: 0, unknown: 0, missing: 0 };
  for (const generator of listed) {
    const { bus, output, base = 0, hasConverter } = generator;
    const position = (counts.get(bus) ?? 0) + 1;
    counts.set(bus, position);
    if (!generator.inService) continue;
    let unit: GridGenerator = { output, rating: ratingOf(generator, baseMva) };
    const machine = file?.machines.get(machineKey(bus, generator.id ?? String(position)));
    found[machine?.kind ?? "missing"]++;
    if (machine) unit = withMachine(unit, base > 0 ? base : baseMva, machine);
    else if (file || hasConverter) unit = { ...unit, inertiaConstant: 0 };
    if (!Number.isFinite(unit.rating + (unit.inertiaConstant ?? 0) + (unit.dampingConstant ?? 0))) {
      throw draft.fault(0, `the constants of a generator at bus ${bus} overflow. Mend them.`);
    }
    if (!units.has(bus)) units.set(bus, []);
    units.get(bus)?.push(unit);
  }
  if (!file) return { units };
  if (found.machine + found.converter + found.unknown === 0) {
    const fault = `${file.name} describes none of its generators in service.`;
    throw draft.fault(0, `${fault} Give \`dyr\` the dynamics file of this case.`);
  }
  if (found.missing > 0) {
    const generators = counted(found.missing, "generator");
    draft.note(`Gave no inertia to ${generators} that ${file.name} does not describe.`);
  }
  if (found.unknown > 0) {
    const generators = counted(found.unknown, "generator");
    draft.note(
      `Assumed the inertia of ${generators}, since ${file.name} has none that can be read.`,
    );
  }
  return { units, machineFile: file.name };
}
