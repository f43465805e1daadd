import type { Draft } from "../read/draft.js";
import { namesLinks, readComponents } from "./components.js";
import { readEdgeTable } from "./edge-table.js";
import { guessHeader, hasPairedNames, namedHeader, withoutTitle } from "./header.js";
import { labelledMatrix, plainMatrix, readMatrixTable, withoutTotals } from "./matrix-table.js";
import { withWholeHeader } from "./other-rows.js";
import { withoutRowNumbers } from "./row-numbers.js";
import { splitTable } from "./split.js";
import { addRow, type Table } from "./table.js";

type Layout = "edgelist" | "matrix";

/** Reads a table as a list of edges or as a matrix. Returns whether it was a matrix. */
function readTable(whole: Table, draft: Draft, stated?: Layout): boolean {
  if (whole.rows.length === 0) return false;
  const { source, target, weight } = draft.options;
  const picked = (source ?? target ?? weight) !== undefined || Boolean(whole.dictionaries?.size);
  const mayBeMatrix = stated === "matrix" || (stated !== "edgelist" && !picked);
  const trimmed = mayBeMatrix && withoutTotals(whole);
  const labelled = trimmed && labelledMatrix(trimmed, draft, stated === "matrix");
  if (trimmed && labelled) {
    if (trimmed !== whole) draft.note("Skipped the matrix's totals.");
    readMatrixTable(trimmed, labelled, draft);
    return true;
  }
  const unnumbered = withoutRowNumbers(whole, draft);
  const named = stated !== "matrix" && namedHeader(unnumbered, draft);
  const table = named || withoutTitle(unnumbered, draft);
  const namesEnds = named || (stated !== "matrix" && hasPairedNames(table));
  const layout = mayBeMatrix && !namesEnds && plainMatrix(table, draft, stated === "matrix");
  if (layout) readMatrixTable(table, layout, draft);
  else readEdgeTable(withWholeHeader(named || guessHeader(table, draft), draft), draft);
  return Boolean(layout);
}

export function readTextTable(text: string, draft: Draft, stated?: Layout): void {
  let table = splitTable(text, draft);
  // A spreadsheet that failed to split the lines saves each as one quoted cell.
  if (table.rows.every((row) => row.length === 1)) table = splitTable(table.rows.join("\n"), draft);
  draft.delimiter = table.delimiter;
  const tabbed = table.delimiter === "\t" || draft.format === "tsv" || /\.tsv\b/i.test(draft.name);
  if (readTable(table, draft, stated)) draft.format = "matrix";
  else if (tabbed) draft.format = "tsv";
  else draft.format = table.delimiter === " " ? "edgelist" : "csv";
}

export function readEdgeListText(text: string, draft: Draft): void {
  readTextTable(text, draft, "edgelist");
}

export function readMatrixText(text: string, draft: Draft): void {
  readTextTable(text, draft, "matrix");
}

export async function readWorkbook(bytes: Uint8Array, draft: Draft): Promise<void> {
  const format = draft.options.format?.toLowerCase();
  const stated = format === "edgelist" || format === "matrix" ? format : undefined;
  const { chooseSheet, openWorkbook } = await import("./xlsx.js");
  const sheets = openWorkbook(bytes, draft);
  const components = sheets.filter(({ name }) => namesLinks(name));
  const isChosen = (stated ?? draft.options.source ?? draft.options.target) !== undefined;
  if (isChosen || !readComponents(components, draft))
    readTable(chooseSheet(sheets, draft), draft, stated);
}

/** Reads rows of values, which may be a matrix or a list of edges. */
export function readRows(rows: readonly string[][], draft: Draft, stated?: Layout): void {
  const table: Table = { rows: [], lines: [], comments: [] };
  rows.forEach((row, index) => addRow(table, row, index + 1));
  draft.place = (row) => (row > 0 ? `${draft.name}, row ${row}` : draft.name);
  readTable(table, draft, stated);
}
