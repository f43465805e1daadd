import type { ListOptions } from "./options.js";

/** A table as it is written, with the line of each row. */
export interface Cells {
  readonly rows: readonly (readonly string[])[];
  readonly lines: readonly number[];
}

/** Reads a text table or a workbook without giving its cells any meaning. */
export async function readCells(path: string, options: ListOptions): Promise<Cells> {
  const { readSideTable } = await import("../tables/side-table.js");
  const [{ rows, lines }] = await readSideTable(path, options, "\t");
  return { rows, lines };
}
