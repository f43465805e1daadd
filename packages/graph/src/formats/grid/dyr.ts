import { checkLimit } from "../../limits.js";
import { decodeText } from "../../read/decode.js";
import { Draft } from "../../read/draft.js";
import { eachLine } from "../../read/lines.js";
import { loadFile, type ReadOptions } from "../../read/options.js";
import { unpack } from "../../read/unpack.js";
import { PsseRecord, splitFields } from "./psse-records.js";

/** What a dynamics file says of a generator. H and D are on the machine's own base. */
export type MachineData =
  | { readonly kind: "machine"; readonly inertia: number; readonly damping: number }
  | { readonly kind: "converter" }
  | { readonly kind: "unknown" };

export interface MachineFile {
  readonly name: string;
  readonly machines: ReadonlyMap<string, MachineData>;
}

/** The field that holds H in each model of a synchronous machine. D is the field after it. */
const inertiaFields: readonly (readonly [model: RegExp, field: number])[] = [
  [/^GENCLS$/, 4],
  [/^GENTRA$/, 5],
  [/^GENSA[LE]$/, 7],
  [/^GEN(?:RO[UE]|DCO|TP[FJ]1?|QEC)$/, 8],
];

const converterModel = /^(?:REGC|REEC|WT[34]|PVG|PVD|DERA|CBEST)/;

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
    if (fields.length > 0) yield new PsseRecord(fields, start, draft);
    fields = [];
  }
  if (fields.length === 0) return;
  throw draft.fault(start, "this record has no slash at its end. Give a whole PSS/E .dyr file.");
}

function machineOf(record: PsseRecord, model: string, draft: Draft): MachineData {
  if (converterModel.test(model)) return { kind: "converter" };
  const field = inertiaFields.find(([pattern]) => pattern.test(model))?.[1];
  if (field === undefined) return { kind: "unknown" };
  const inertia = record.number(field, "inertia constant");
  const damping = record.number(field + 1, "damping");
  if (inertia < 0) throw draft.fault(record.line, `H is ${inertia}. Write a positive inertia.`);
  // H = 0 stands for an infinite bus, which has no place in a model of frequency.
  return inertia === 0 ? { kind: "unknown" } : { kind: "machine", inertia, damping };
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
    const isUserModel = record.text(2).toUpperCase() === "USRMDL";
    const model = record.text(isUserModel ? 4 : 2).toUpperCase();
    const machine = machineOf(record, isUserModel && model.startsWith("GEN") ? "" : model, draft);
    const key = machineKey(record.bus(1), record.text(3));
    // Exciters and governors are listed under their machine's key too.
    if (machine.kind !== "unknown" || !machines.has(key)) machines.set(key, machine);
    checkLimit("nodes", machines.size, draft.name);
  }
  return { name: draft.name.replace(/^.*[/\\]/, ""), machines };
}
