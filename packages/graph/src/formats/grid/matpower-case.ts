import { counted, quote } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { GridDraft, switchReactance } from "./grid-draft.js";

/** The rows of a matrix. A cell that is no number keeps its text, for the message. */
export type CaseMatrix = readonly ArrayLike<number | string>[];

/** The fields of a MATPOWER case that are read. */
export interface MatpowerCase {
  readonly baseMVA?: number;
  readonly bus: CaseMatrix;
  readonly branch: CaseMatrix;
  readonly gen?: CaseMatrix;
  readonly dcline?: CaseMatrix;
  /** PowerModels' table of switches. */
  readonly switch?: CaseMatrix;
  readonly busNames?: readonly string[];
  readonly fuels?: readonly string[];
  /** MATPOWER itself has no field for the nominal frequency, nor for each bus's x and y. */
  readonly frequency?: number;
  readonly coordinates?: CaseMatrix;
  /** The line of each row in a text file, by the matrix's name. */
  readonly lines?: ReadonlyMap<string, readonly number[]>;
}

interface Row {
  readonly index: number;
  readonly line: number;
  /** The number in a column, counted from 1. A column that the matrix lacks gives `fallback`. */
  readonly number: (column: number, what: string, fallback?: number) => number;
  /** A number that the network does not depend on: 0 unless the cell holds a finite one. */
  readonly optional: (column: number) => number;
}

type MatrixName = "bus" | "branch" | "gen" | "dcline" | "switch";

function* rowsOf(mpc: MatpowerCase, name: MatrixName, draft: Draft): Generator<Row> {
  const matrix = mpc[name] ?? [];
  checkLimit(name === "branch" ? "edges" : "nodes", matrix.length, draft.name);
  for (const [index, cells] of matrix.entries()) {
    const line = mpc.lines?.get(name)?.[index] ?? 0;
    const row = line > 0 ? `this ${name}` : `${name} ${index + 1}`;
    if (cells.length !== matrix[0].length) {
      const fault = `${row} has ${cells.length} columns and the first has ${matrix[0].length}.`;
      throw draft.fault(line, `${fault} Give each the same columns.`);
    }
    const number: Row["number"] = (column, what, fallback) => {
      const cell = column <= cells.length ? cells[column - 1] : fallback;
      if (typeof cell === "number" && Number.isFinite(cell)) return cell;
      const place = `column ${column}${line > 0 ? "" : ` of ${row}`}`;
      const fault = `the ${what} in ${place} is ${quote(String(cell ?? ""))}.`;
      throw draft.fault(line, `${fault} Write a plain number there.`);
    };
    const optional = (column: number): number => {
      const cell = Number(cells[column - 1]);
      return Number.isFinite(cell) ? cell : 0;
    };
    yield { index, line, number, optional };
  }
}

function busAt(row: Row, column: number): string {
  return String(row.number(column, "bus number"));
}

/** The buses of type 3 with a generator in service. Failing those, MATPOWER takes the first of type 2. */
function referenceBuses(mpc: MatpowerCase, draft: Draft): Set<string> {
  const running = [...rowsOf(mpc, "gen", draft)].filter((row) => row.number(8, "status", 1) > 0);
  const plants = new Set(running.map((row) => busAt(row, 1)));
  const buses = [...rowsOf(mpc, "bus", draft)];
  const ofType = (type: number): string[] =>
    buses.filter((row) => row.number(2, "bus type", 1) === type).map((row) => busAt(row, 1));
  const marked = ofType(3);
  const standIn = ofType(2).find((id) => plants.has(id));
  if (standIn === undefined || marked.some((id) => plants.has(id))) return new Set(marked);
  if (marked.length > 0) {
    draft.note(`The reference bus has no generator in service, so bus ${standIn} takes its place.`);
  }
  return new Set([standIn]);
}

function readBus(
  row: Row,
  mpc: MatpowerCase,
  references: ReadonlySet<string>,
  grid: GridDraft,
): void {
  const id = busAt(row, 1);
  const type = row.number(2, "bus type", 1);
  const [x, y] = Array.from(mpc.coordinates?.[row.index] ?? [], Number);
  grid.addBus({
    id,
    line: row.line,
    name: mpc.busNames?.length === mpc.bus.length ? mpc.busNames[row.index] : undefined,
    kv: row.optional(10),
    area: row.optional(7) || undefined,
    isolated: type === 4,
    reference: references.has(id),
    position: Number.isFinite(x + y) ? [x, y] : undefined,
  });
  grid.addLoad(id, row.number(3, "load", 0) + row.number(5, "shunt conductance", 0));
}

function readGenerator(row: Row, mpc: MatpowerCase, grid: GridDraft): void {
  const bus = busAt(row, 1);
  const output = row.number(2, "output", 0);
  const inService = row.number(8, "status", 1) > 0;
  const capacity = row.optional(9);
  // MATPOWER lists a load that can be dispatched as a generator whose limits are 0 and below.
  if (capacity === 0 && row.optional(10) < 0) {
    if (inService) grid.addLoad(bus, -output);
    return;
  }
  const hasConverter = /^(?:wind|solar|ess)/i.test(mpc.fuels?.[row.index] ?? "");
  const whyNoInertia = hasConverter ? "whose fuel is wind, solar or storage" : undefined;
  grid.addGenerator({ bus, output, inService, capacity, base: row.optional(7), whyNoInertia });
}

function readBranch(row: Row, grid: GridDraft): void {
  const inService = row.number(11, "status", 1) !== 0;
  const [from, to] = [busAt(row, 1), busAt(row, 2)];
  const tap = row.number(9, "tap ratio", 0);
  const joinsVoltages = grid.bus(from)?.kv !== grid.bus(to)?.kv;
  grid.addBranch({
    from,
    to,
    line: row.line,
    kind: tap !== 0 || joinsVoltages ? "transformer" : "line",
    reactance: inService ? row.number(4, "reactance") * (tap || 1) : 0,
    inService,
    shift: row.optional(10),
    rating: row.optional(6),
  });
}

function readSwitches(mpc: MatpowerCase, grid: GridDraft): void {
  let closed = 0;
  for (const row of rowsOf(mpc, "switch", grid.draft)) {
    const inService = row.number(5, "state", 1) !== 0 && row.number(7, "status", 1) !== 0;
    const ends = { from: busAt(row, 1), to: busAt(row, 2), line: row.line };
    const rating = row.optional(6);
    grid.addBranch({ ...ends, kind: "switch", reactance: switchReactance, inService, rating });
    if (inService) closed++;
  }
  if (closed === 0) return;
  const edges = counted(closed, "edge");
  grid.draft.note(`Took the closed switches as ${edges} of reactance ${switchReactance}.`);
}

/** Fills the draft from a case, whether text or a .mat file held it. Buses go by their numbers. */
export async function readMatpowerCase(mpc: MatpowerCase, draft: Draft): Promise<void> {
  const grid = new GridDraft(draft);
  grid.baseMva = mpc.baseMVA ?? grid.baseMva;
  grid.frequency = mpc.frequency;
  const references = referenceBuses(mpc, draft);
  for (const row of rowsOf(mpc, "bus", draft)) readBus(row, mpc, references, grid);
  for (const row of rowsOf(mpc, "gen", draft)) readGenerator(row, mpc, grid);
  for (const row of rowsOf(mpc, "branch", draft)) readBranch(row, grid);
  readSwitches(mpc, grid);
  for (const row of rowsOf(mpc, "dcline", draft)) {
    if (row.number(3, "status") === 0) continue;
    grid.addTransfer(busAt(row, 1), busAt(row, 2), row.number(4, "power"));
  }
  await grid.finish();
}
