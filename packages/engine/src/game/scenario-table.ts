// Reads a table of scenarios: a row for each, and a column for each model flag that differs.
import { isGeneratorSpec, type Loader } from "@bilin/graph";
import { readCells } from "@bilin/graph/internal";
import { InputError } from "@bilin/lyapunov";
import { settingsTable, type OptionTable } from "@bilin/model";
import { numberIn } from "@bilin/model/internal";
import { flagOf, nearestName, quote } from "@bilin/model/text";
import { readingTable } from "../options/reading.js";
import type { HedgeScenario } from "./types.js";

/** The options that a scenario may set. */
export const scenarioTable: OptionTable = { ...settingsTable, ...readingTable };

const OWN_COLUMNS = ["name", "network", "probability"];
/** The options whose value is a file. */
const FILES = ["nodes", "edges", "dyr"];

/** A scenario, and where it was given. */
export interface PlacedScenario {
  readonly scenario: HedgeScenario;
  /** Such as "s.csv:3". */
  readonly place?: string;
}

function refusal(place: string, fault: string): InputError {
  return new InputError("bad-scenario", `${place}: ${fault}`);
}

/** The option that each column sets. A column is named like its flag, in any case. */
function optionsOf(header: readonly string[], place: string): string[] {
  const names = [...OWN_COLUMNS, ...Object.keys(scenarioTable)];
  const plain = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");
  const options = header.map((column) => {
    const option = names.find((name) => plain(name) === plain(column));
    if (option) return option;
    const near = nearestName(column, names);
    const remedy = near
      ? `Did you mean ${quote(flagOf(near).slice(2))}?`
      : "The first row must name the columns: name, network, probability, or model flags without their dashes.";
    throw refusal(place, `the column ${quote(column)} is no model flag. ${remedy}`);
  });
  const repeated = header.find((_, column) => options.indexOf(options[column]) < column);
  if (repeated === undefined) return options;
  throw refusal(place, `the column ${quote(repeated)} is there twice. Keep one.`);
}

/** A path in a table counts from the table's own folder. */
function beside(table: string | undefined, path: string): string {
  const isAbsolute = /^([/\\]|[a-z]:[/\\])/i.test(path);
  return isAbsolute ? path : (table?.replace(/[^/\\]*$/, "") ?? "") + path;
}

function switchIn(cell: string): boolean | string {
  if (/^(true|yes|1|x)$/i.test(cell)) return true;
  return /^(false|no|0)$/i.test(cell) ? false : cell;
}

/** What a cell stands for. A text that stands for nothing is kept, and is refused with the other options. */
function valueOf(option: string, cell: string, table: string | undefined): unknown {
  // A spreadsheet in many languages writes 0,5.
  const pointed = cell.replace(/^(\d+),(\d+)$/, "$1.$2");
  if (option === "name") return cell;
  if (option === "probability") return numberIn(pointed) ?? cell;
  if (option === "network") return isGeneratorSpec(cell) ? cell : { path: beside(table, cell) };
  if (FILES.includes(option)) return beside(table, cell);
  const { kind, fromText } = scenarioTable[option].values;
  if (kind === "switch") return switchIn(cell);
  if (kind === "nodes" || kind === "edges") {
    return cell.startsWith("@") ? `@${beside(table, cell.slice(1))}` : cell;
  }
  return fromText(kind.startsWith("number") ? pointed : cell);
}

/** Throws `InputError`, with the line, at a column that is no option or a row that is too long. */
export async function readScenarios(
  source: string | Uint8Array,
  load: Loader,
): Promise<PlacedScenario[]> {
  const path = typeof source === "string" && !/[\r\n]/.test(source) ? source : undefined;
  const contents = typeof source === "string" ? new TextEncoder().encode(source) : source;
  const name = path ?? "the scenarios";
  const { rows, lines } = await readCells(name, {
    load: path ? load : () => Promise.resolve(contents),
  });
  const [header = [], ...body] = rows;
  const options = optionsOf(header, `${name}:${lines[0] ?? 1}`);
  return body.map((cells, row) => {
    const place = `${name}:${lines[row + 1]}`;
    if (cells.slice(header.length).some((cell) => cell !== "")) {
      throw refusal(
        place,
        "this row has more cells than the header. Put a list such as a,b in quotes.",
      );
    }
    const given = options.flatMap((option, column): [string, unknown][] => {
      const cell = cells[column]?.trim() ?? "";
      return cell === "" ? [] : [[option, valueOf(option, cell, path)]];
    });
    return { scenario: Object.fromEntries(given), place };
  });
}
