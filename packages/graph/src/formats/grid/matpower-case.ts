import { quote } from "@bilin/model/text";
import { checkLimit } from "../../limits.js";
import type { Draft } from "../../read/draft.js";
import { GridDraft } from "./grid-draft.js";

/** The rows of a matrix. A cell that is no number keeps its text, for the message. */
export type CaseMatrix = readonly ArrayLike<number | string>[];

/** The fields of a MATPOWER case that are read. */
export interface MatpowerCase {
  readonly baseMVA?: number;
  readonly bus: CaseMatrix;
  readonly branch: CaseMatrix;
  readonly gen?: CaseMatrix;
  readonly dcline?: CaseMatrix;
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

type MatrixName = "bus" | "branch" | "gen" | "dcline";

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

function readBus(row: Row, mpc: MatpowerCase, grid: GridDraft): void {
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
    reference: type === 3,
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
  grid.addGenerator({ bus, output, inService, capacity, base: row.optional(7), hasConverter });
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

/** Fills the draft from a case, whether text or a .mat file held it. Buses go by their numbers. */
export async function readMatpowerCase(mpc: MatpowerCase, draft: Draft): Promise<void> {
  const grid = new GridDraft(draft);
  grid.baseMva = mpc.baseMVA ?? grid.baseMva;
  grid.frequency = mpc.frequency;
  for (const row of rowsOf(mpc, "bus", draft)) readBus(row, mpc, grid);
  for (const row of rowsOf(mpc, "gen", draft)) readGenerator(row, mpc, grid);
  for (const row of rowsOf(mpc, "branch", draft)) readBranch(row, grid);
  for (const row of rowsOf(mpc, "dcline", draft)) {
    if (row.number(3, "status") === 0) continue;
    grid.addTransfer(busAt(row, 1), busAt(row, 2), row.number(4, "power"));
  }
  await grid.finish();
}
