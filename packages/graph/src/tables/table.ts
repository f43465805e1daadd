import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";

/** Rows of trimmed cells, none of them empty, each without its trailing empty cells. */
export interface Table {
  readonly rows: string[][];
  /** Each row's line in the file. */
  readonly lines: number[];
  /** The comment lines above the first row, without their marks. */
  readonly comments: string[];
  /** One character, with " " for any white space. A sheet has none. */
  readonly delimiter?: string;
  /** networkx's dictionaries of attributes, by line. */
  readonly dictionaries?: ReadonlyMap<number, string>;
}

/** A table's rows of data, and the names of its columns if it has any. */
export interface Headed extends Table {
  readonly header?: readonly string[];
  /** Whether the header is a comment without the usual names, which may describe the columns loosely. */
  readonly isHeaderLoose?: boolean;
}

/** A column's name in the header, or "column 3" where it has none. */
export function columnName({ header }: Headed, column: number): string {
  return header?.[column] || `column ${column + 1}`;
}

/** Adds a row in the form that `Table` promises. */
export function addRow(table: Table, cells: string[], line: number): void {
  for (let i = 0; i < cells.length; i++) cells[i] = (cells[i] ?? "").trim();
  while (cells.at(-1) === "") cells.pop();
  if (cells.length === 0) return;
  table.rows.push(cells);
  table.lines.push(line);
}

export function widthOf(rows: readonly (readonly string[])[]): number {
  return rows.reduce((width, row) => Math.max(width, row.length), 0);
}

/** How many columns at the left are empty in every row. */
export function marginOf(rows: readonly (readonly string[])[]): number {
  return rows.reduce((margin, row) => Math.min(margin, row.findIndex(Boolean)), Infinity);
}

/** The table without its first `count` rows, which are a title or the like. */
export function skipTitle(table: Table, count: number, draft: Draft): Table {
  if (count === 0) return table;
  const title = quote(table.rows[0].filter(Boolean).join(" "));
  draft.note(`Skipped ${counted(count, "row")} above the table, from ${title}.`);
  return { ...table, rows: table.rows.slice(count), lines: table.lines.slice(count) };
}
