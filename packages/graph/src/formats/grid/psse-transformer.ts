import type { GridDraft } from "./grid-draft.js";
import type { PsseRecord, PsseSections } from "./psse-records.js";
import { addThreeWinding, type Winding } from "./three-winding.js";

/** The winding, from 1, that each status of a three-winding transformer takes out of service. */
const idleWinding: Readonly<Record<number, number>> = { 2: 2, 3: 3, 4: 1 };

/** A field that says in which of three units other fields are. */
function unitCode(record: PsseRecord, field: number, name: string, grid: GridDraft): number {
  const code = record.number(field, `code ${name}`, 1);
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

/** Reads the four or five lines of the transformer that starts with `first`. */
export function readTransformer(first: PsseRecord, sections: PsseSections, grid: GridDraft): void {
  const { line } = first;
  const buses = [first.bus(1), first.bus(2), first.bus(3, 0)];
  if (buses[2] === "0") buses.pop();
  const voltageCode = unitCode(first, 5, "CW", grid);
  const impedanceCode = unitCode(first, 6, "CZ", grid);
  const status = first.number(12, "status", 1);
  const impedances = sections.next("transformer");
  const windings = buses.map((bus, index): Winding => {
    const record = sections.next("transformer");
    return {
      bus,
      tap: tapOf(record, bus, voltageCode, grid),
      inService: status !== 0 && idleWinding[status] !== index + 1,
      shift: record.number(3, "phase shift", 0),
      rating: record.number(4, "rating", 0),
    };
  });
  if (windings.length === 3) {
    const pairs = [0, 1, 2].map((pair) => pairReactance(impedances, pair, impedanceCode, grid));
    return addThreeWinding(grid, windings, pairs, { circuit: first.text(4, "1"), line });
  }
  const [{ bus: from, tap, shift, rating }, second] = windings;
  grid.addBranch({
    from,
    to: second.bus,
    line,
    kind: "transformer",
    circuit: first.text(4, "1"),
    // The impedance lies between two ideal transformers, so both ratios scale it.
    reactance: pairReactance(impedances, 0, impedanceCode, grid) * tap * second.tap,
    inService: status !== 0,
    shift,
    rating,
  });
}
