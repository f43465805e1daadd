import type { ListOptions } from "../read/options.js";
import { readNumbers } from "../read/numbers.js";
import { unguard } from "../write/csv.js";
import { readSideTable } from "./side-table.js";

export interface NumberTable {
  readonly header: readonly string[];
  /** One for each name of the header. An empty cell is NaN. */
  readonly columns: readonly Float64Array[];
  /** Each row's line in the file. */
  readonly lines: readonly number[];
  readonly notes: readonly string[];
}

export async function readNumberColumns(path: string, options: ListOptions): Promise<NumberTable> {
  const [table, draft] = await readSideTable(path, options, " ");
  const [header, ...rows] = table.rows;
  const lines = table.lines.slice(1);
  const long = rows.findIndex((row) => row.length > header.length);
  if (long >= 0) {
    throw draft.fault(lines[long], "this row has more cells than the header. Name every column.");
  }
  draft.spend(rows.length * header.length);
  const place = (row: number): string => draft.place(lines[row]);
  const columns = header.map((_, column) => {
    const cells = rows.map((row) => row[column]);
    return readNumbers({ cells, noun: "value", place }, draft.numberStyle(), draft.note);
  });
  return { header: header.map(unguard), columns, lines, notes: draft.notes };
}
