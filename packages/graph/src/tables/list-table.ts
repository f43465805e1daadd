import type { EdgeName } from "@bilin/model";
import { keyOf } from "../read/keys.js";
import { splitWords } from "../read/lines.js";
import type { ListOptions } from "../read/options.js";
import { unguard } from "../write/csv.js";
import { findColumn } from "./find-column.js";
import { namedHeader } from "./header.js";
import { findEnds } from "./names.js";
import { readSideTable } from "./side-table.js";
import type { Headed } from "./table.js";

function headedBy(table: Headed, keys: readonly string[]): Headed {
  const [header, ...rows] = table.rows;
  const named = header.some((cell) => keys.includes(keyOf(cell)));
  return named ? { ...table, header, rows, lines: table.lines.slice(1) } : table;
}

const nameKeys = ["name", "label", "node", "nodes", "id", "state"];

/** A column with a usual name, else the first column, or all of a single row. */
export async function readNodeColumn(path: string, options: ListOptions): Promise<string[]> {
  const [whole, draft] = await readSideTable(path, options, "\t");
  const table = headedBy(whole, nameKeys);
  const column = Math.max(0, findColumn(table, nameKeys, draft));
  const names =
    whole.rows.length === 1 && !table.header ? whole.rows[0] : table.rows.map((row) => row[column]);
  return names.filter(Boolean).map(unguard);
}

/** Two columns of nodes, or one of `a:b` or of channel numbers. */
export async function readEdgeColumns(path: string, options: ListOptions): Promise<EdgeName[]> {
  const [lines, draft] = await readSideTable(path, options, "\t", "edge");
  const isSpaced = (row: string[]): boolean => row.length === 1 && !row[0].includes(":");
  const whole = {
    ...lines,
    rows: lines.rows.map((row) => (isSpaced(row) ? splitWords(row[0], draft.name) : row)),
  };
  const table = namedHeader(whole, draft) ?? headedBy(whole, ["channel", "edge"]);
  const single = findColumn(table, ["channel", "edge"], draft);
  const flag = findColumn(table, ["protected"], draft);
  const ends = findEnds(table.header ?? []);
  const [source, target] = ends ?? [0, 1];
  return table.rows
    .filter((row) => flag < 0 || /^(?:true|yes|1)$/i.test(row[flag] ?? ""))
    .map((row): EdgeName => {
      if (!ends && (single >= 0 || row.length === 1)) return row[Math.max(single, 0)] ?? "";
      return [unguard(row[source] ?? ""), unguard(row[target] ?? "")];
    });
}
