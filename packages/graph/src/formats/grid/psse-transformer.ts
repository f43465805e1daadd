import type { GridDraft } from "./grid-draft.js";
import { correctionAt, isByAngle, type CorrectionTable } from "./psse-corrections.js";
import type { PsseRecord, PsseSections } from "./psse-records.js";
import { addThreeWinding, type Winding } from "./three-winding.js";

interface TabledWinding extends Winding {
  /** The number of its impedance correction table, or 0. */
  readonly table: number;
  /** Whether it controls real power, so that its table goes by its angle. */
  readonly isShifter: boolean;
}

/** A transformer before its impedance is corrected. */
export interface Transformer {
  readonly line: number;
  readonly circuit: string;
  readonly windings: readonly TabledWinding[];
  /** The reactance between its two windings, or between each of three and the next. */
  readonly pairs: readonly number[];
}

/** The winding, from 1, that each status of a three-winding transformer takes out of service. */
const idleWinding: Readonly<Record<number, number>> = { 2: 2, 3: 3, 4: 1 };

/** A field that says in which of three units other fields are. Some programs write 0 for 1. */
function unitCode(record: PsseRecord, field: number, name: string, grid: GridDraft): number {
  const code = record.number(field, `code ${name}`, 1) || 1;
  if ([1, 2, 3].includes(code)) return code;
  throw grid.draft.fault(record.line, `this transformer's ${name} is ${code}. Write 1, 2 or 3.`);
}

/** The reactance between one pair of windings, counted from 0, on the system's base. */
function pairReactance(record: PsseRecord, pair: number, code: number, grid: GridDraft): number {
  const listed = record.number(3 * pair + 2, "reactance");
  if (code === 1) return listed;
  const ownBase = record.number(3 * pair + 3, "base power", 0) || grid.baseMva;
  if (code === 2) return (listed * grid.baseMva) / ownBase;
  // The record holds the load loss in watts and the size of the impedance.
  const resistance = record.number(3 * pair + 1, "load loss", 0) / (1e6 * ownBase);
  return (Math.sqrt(listed ** 2 - resistance ** 2) * grid.baseMva) / ownBase;
}

/** A winding's turns ratio, in per unit of the voltage of its bus. */
function tapOf(record: PsseRecord, bus: string, code: number, grid: GridDraft): number {
  const busKv = grid.bus(bus)?.kv ?? 0;
  const listed = record.number(1, "turns ratio", 0);
  const windingKv = record.number(2, "winding voltage", 0);
  if (code === 1 || (code === 3 && windingKv === 0)) return listed || 1;
  if (!(busKv > 0)) {
    const fault = `this winding is given in kV, but the bus ${bus} has no base voltage.`;
    throw grid.draft.fault(record.line, `${fault} Give the bus one.`);
  }
  return code === 2 ? listed / busKv || 1 : ((listed || 1) * windingKv) / busKv;
}

/** The fields of a winding's control mode and of its table. Later versions have more ratings. */
function controlFields(version: number): [mode: number, table: number] {
  if (version < 34) return [7, 14];
  return [16, version < 35 ? 23 : 24];
}

/** Reads the four or five lines of the transformer that starts with `first`. */
export function readTransformer(
  first: PsseRecord,
  sections: PsseSections,
  version: number,
  grid: GridDraft,
): Transformer {
  const buses = [first.bus(1), first.bus(2), first.bus(3, 0)];
  if (buses[2] === "0") buses.pop();
  const voltageCode = unitCode(first, 5, "CW", grid);
  const impedanceCode = unitCode(first, 6, "CZ", grid);
  const status = first.number(12, "status", 1);
  const [modeField, tableField] = controlFields(version);
  const impedances = sections.next("transformer");
  const windings = buses.map((bus, index): TabledWinding => {
    const record = sections.next("transformer");
    return {
      bus,
      tap: tapOf(record, bus, voltageCode, grid),
      inService: status !== 0 && (buses.length === 2 || idleWinding[status] !== index + 1),
      shift: record.number(3, "phase shift", 0),
      rating: record.number(4, "rating", 0),
      table: record.number(tableField, "correction table", 0),
      isShifter: [3, 5].includes(Math.abs(record.number(modeField, "control mode", 0))),
    };
  });
  const pairs = (buses.length === 3 ? [0, 1, 2] : [0]).map((pair) =>
    pairReactance(impedances, pair, impedanceCode, grid),
  );
  return { line: first.line, circuit: first.text(4, "1"), windings, pairs };
}

/** The factor on a winding's impedance at its present tap or angle. */
function correctionOf(
  winding: TabledWinding,
  tables: ReadonlyMap<number, CorrectionTable>,
  grid: GridDraft,
): number {
  if (winding.table === 0) return 1;
  const table = tables.get(winding.table);
  if (!table) {
    grid.draft.note("Left uncorrected the transformers whose correction table is not in the file.");
    return 1;
  }
  const { isShifter, shift = 0, tap } = winding;
  return correctionAt(table, isShifter || isByAngle(table) ? shift : tap);
}

export function addTransformer(
  { line, circuit, windings, pairs }: Transformer,
  tables: ReadonlyMap<number, CorrectionTable>,
  grid: GridDraft,
): void {
  const factors = windings.map((winding) => correctionOf(winding, tables, grid));
  if (windings.length === 3) {
    const corrected = windings.map((winding, index) => ({ ...winding, factor: factors[index] }));
    return addThreeWinding(grid, corrected, pairs, { circuit, line });
  }
  const [{ bus: from, tap, inService, shift, rating }, second] = windings;
  // The impedance lies between two ideal transformers, so both ratios scale it.
  const reactance = pairs[0] * factors[0] * tap * second.tap;
  const ends = { from, to: second.bus, line };
  grid.addBranch({ ...ends, kind: "transformer", circuit, reactance, inService, shift, rating });
}
