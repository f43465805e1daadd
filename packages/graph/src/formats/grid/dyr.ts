import { checkLimit } from "../../limits.js";
import { decodeText } from "../../read/decode.js";
import { Draft } from "../../read/draft.js";
import { eachLine } from "../../read/lines.js";
import { loadFile, type ReadOptions } from "../../read/options.js";
import { unpack } from "../../read/unpack.js";
import { PsseRecord, splitFields } from "./psse-records.js";

/** A synchronous machine's constants, on its own base. */
export interface MachineConstants {
  readonly kind: "machine";
  readonly inertia: number;
  readonly damping: number;
  /** X′d. The classical model has none, and stands behind the source impedance of the .raw file. */
  readonly reactance?: number;
}

/**
 * What a dynamics file says of a generator. It is `static` if it has no rotor that the grid feels,
 * and `unknown` if only its controls are listed, or its model is none that is known here.
 */
export type MachineData = MachineConstants | { readonly kind: "static" | "unknown" };

export interface MachineFile {
  readonly name: string;
  readonly machines: ReadonlyMap<string, MachineData>;
}

/** Where a machine's model has H and X′d among its constants, from 1. D follows H. */
interface Layout {
  readonly models: RegExp;
  readonly inertia: number;
  readonly reactance?: number;
  /** How many constants it has, if a flag may stand before them. */
  readonly countAfterFlag?: number;
}

const layouts: readonly Layout[] = [
  { models: /^GENCLS$/, inertia: 1 },
  { models: /^GENTRA$/, inertia: 2, reactance: 6 },
  { models: /^GENSA[LE]$/, inertia: 4, reactance: 8 },
  { models: /^GEN(?:RO[UE]|DCO|TP[FJ]U?1?)$/, inertia: 5, reactance: 9 },
  { models: /^GENQE[CJ]U?$/, inertia: 5, reactance: 9, countAfterFlag: 16 },
];

/** Wind, solar and battery plants, and static compensators, which PSS/E lists as generators. */
const staticModels = /^(?:REGC|REGFM|REEC|WT[1-4]|GEWT|PVG|PVD|DERA|CBEST|CSMEST|CSVGN|CSTAT)/;

/** The codes of a user's model for the generator and the electrical control of a renewable plant. */
const renewableCodes = ["101", "102"];

/** No model has more fields than this, so a longer record has lost its slash. */
const mostFields = 2000;

export function machineKey(bus: string, id: string): string {
  return `${bus} ${id.toUpperCase()}`;
}

/** The records, which may run over several lines and end with a slash. */
function* eachRecord(text: string, draft: Draft): Generator<PsseRecord> {
  let fields: string[] = [];
  let start = 0;
  for (const [content, line] of eachLine(text)) {
    if (content.startsWith("@!")) continue;
    const part = splitFields(content, draft);
    if (fields.length === 0) start = line;
    // A line may start with the comma that separates it from the one before.
    fields = fields.concat(part.fields.filter((field, index) => index > 0 || field !== ""));
    if (fields.length > mostFields) break;
    if (part.comment === undefined) continue;
    if (fields.length > 0) yield new PsseRecord({ fields }, start, draft);
    fields = [];
  }
  if (fields.length === 0) return;
  throw draft.fault(start, "this record has no slash at its end. Give a whole PSS/E .dyr file.");
}

/** How many fields stand before the constants. A user's model states how many integers come first. */
function fieldsBefore(record: PsseRecord, { countAfterFlag }: Layout, isUsers: boolean): number {
  if (isUsers) return 10 + record.number(7, "count of integers");
  return countAfterFlag !== undefined && record.fields.length > 3 + countAfterFlag ? 4 : 3;
}

function machineOf(record: PsseRecord, draft: Draft): MachineData {
  const isUsers = record.text(2).toUpperCase() === "USRMDL";
  const model = record.text(isUsers ? 4 : 2).toUpperCase();
  if (staticModels.test(model) || (isUsers && renewableCodes.includes(record.text(5)))) {
    return { kind: "static" };
  }
  const layout = layouts.find(({ models }) => models.test(model));
  if (!layout) return { kind: "unknown" };
  const before = fieldsBefore(record, layout, isUsers);
  const inertia = record.number(before + layout.inertia, "inertia constant");
  const damping = record.number(before + layout.inertia + 1, "damping");
  const reactance = layout.reactance && record.number(before + layout.reactance, "reactance", 0);
  if (inertia < 0) throw draft.fault(record.line, `H is ${inertia}. Write a positive inertia.`);
  if (reactance !== undefined && reactance < 0) {
    throw draft.fault(record.line, `X′d is ${reactance}. Write a positive reactance.`);
  }
  // H = 0 stands for an infinite bus, which has no place in a model of frequency.
  return inertia === 0 ? { kind: "unknown" } : { kind: "machine", inertia, damping, reactance };
}

/** Reads the PSS/E dynamics file that the option `dyr` gives, if it gives one. */
export async function readMachineFile(options: ReadOptions): Promise<MachineFile | undefined> {
  const { dyr } = options;
  if (dyr === undefined) return undefined;
  const isPath = typeof dyr === "string";
  const draft = new Draft("dyr", { name: isPath ? dyr : "the dynamics file" });
  const bytes = await unpack(isPath ? await loadFile(dyr, options) : dyr, draft);
  const machines = new Map<string, MachineData>();
  for (const record of eachRecord(decodeText(bytes, draft), draft)) {
    if (!/^\d+$/.test(record.text(1))) continue;
    const machine = machineOf(record, draft);
    const key = machineKey(record.bus(1), record.text(3));
    // Exciters and governors are listed under their machine's key too.
    const known = machines.get(key)?.kind ?? "unknown";
    if (known === "unknown" || machine.kind === "machine") machines.set(key, machine);
    checkLimit("nodes", machines.size, draft.name);
  }
  return { name: draft.name.replace(/^.*[/\\]/, ""), machines };
}
