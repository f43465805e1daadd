import { edgeKeys, keyOf } from "../read/keys.js";
import type { Draft } from "../read/draft.js";
import { splitWords } from "../read/lines.js";
import { looksNumeric } from "../read/numbers.js";
import { quote, quoteSome } from "@bilin/model/text";
import { isCytoscapeHeader } from "./cytoscape.js";
import { columnNumber } from "./find-column.js";
import { endOf, findEnds, findPair } from "./names.js";
import { marginOf, skipTitle, widthOf, type Headed, type Table } from "./table.js";

function takeHeader(table: Table, row: number, draft: Draft): Headed {
  const { rows, lines, ...rest } = skipTitle(table, row, draft);
  return { ...rest, header: rows[0], rows: rows.slice(1), lines: lines.slice(1) };
}

/** Splits off a header that has the usual names, or those that the options give. */
export function namedHeader(table: Table, draft: Draft): Headed | undefined {
  const { source, target, header } = draft.options;
  if (header === false) return undefined;
  const asked = [source, target, draft.weightChoice?.column].flatMap((choice) =>
    choice === undefined || columnNumber(choice) !== undefined ? [] : [keyOf(String(choice))],
  );
  const hasAsked = (row: readonly string[]): boolean =>
    asked.length > 0 && asked.every((key) => row.some((cell) => keyOf(cell) === key));
  const head = table.rows.slice(0, 50);
  const width = widthOf(head.slice(-3));
  const hasEnds = (row: readonly string[]): boolean => findEnds(row) !== undefined;
  const hasValues = (row: readonly string[]): boolean =>
    row.length > 2 &&
    row.length === width &&
    row.some((cell) => edgeKeys.includes(keyOf(cell))) &&
    !row.some(looksNumeric);
  for (const names of [hasAsked, hasEnds, isCytoscapeHeader, hasValues]) {
    let row = head.findIndex(names);
    // A title such as "Flights from here to there" splits into words that look like a header.
    if (row >= 0 && row + 1 < head.length && table.delimiter === " " && head[row].length > width) {
      const next = head.findIndex((cells, index) => index > row && names(cells));
      row = next >= 0 || head[row].length > width + 1 ? next : row;
    }
    if (row >= 0 && !followsData(head, row)) return takeHeader(table, row, draft);
    // SNAP and others name the columns in a comment.
    const commented = commentRows(table).findLast(
      (cells) => fitsRows(cells, table) && names !== hasValues && names(cells),
    );
    if (commented) return { ...table, header: commented };
  }
  return undefined;
}

/** The comments above a table, split like its rows. */
function commentRows({ comments, delimiter = "" }: Table): string[][] {
  return comments.map((line) => {
    const cells = delimiter === " " ? splitWords(line.trim()) : line.split(delimiter, 1000);
    return cells.map((cell) => cell.trim());
  });
}

/** Whether a comment has a word for each column. Only delimited rows can end in empty cells. */
function fitsRows({ length }: readonly string[], { rows, delimiter }: Table): boolean {
  const width = widthOf(rows.slice(0, 50).slice(-3));
  if (length === width) return true;
  return delimiter !== " " && width > 2 && length >= widthOf(rows.slice(0, 50));
}

/** The last comment as a header, where it names a pair of ends or the options say that it is one. */
function commentHeader(table: Table, draft: Draft): Headed | undefined {
  const header = commentRows(table).findLast((cells) => cells.some((cell) => /\p{L}/u.test(cell)));
  if (!header || !fitsRows(header, table) || header.some(looksNumeric)) return undefined;
  const isTabbed = table.delimiter === "\t" && header.length > 2;
  if (!draft.options.header && !findPair(header) && !isTabbed) return undefined;
  return { ...table, header, isHeaderLoose: true };
}

/** Whether the words of a would-be header are nodes among others, as in a network of words. */
function followsData(head: readonly string[][], row: number): boolean {
  const { length } = head[row];
  const isFull = (cells: string[]): boolean => cells.length === length && cells.every(Boolean);
  const below = new Set(head.slice(row + 1).flatMap((cells) => cells.slice(0, 2)));
  const above = head.slice(0, row);
  return above.every(isFull) && above.some((cells) => below.has(cells[0]) || below.has(cells[1]));
}

/** Drops leading rows that are too narrow, or too wordy, to belong to the table. */
export function withoutTitle(table: Table, draft: Draft): Table {
  const { rows, delimiter } = table;
  const tail = rows.slice(1).slice(-20);
  const width = widthOf(tail);
  const numbered = tail.slice(-2).every((row) => row.every(looksNumeric));
  const isTitle = (row: readonly string[]): boolean => {
    const cells = row.filter(Boolean);
    if (width < 2 || looksNumeric(cells[0])) return false;
    if (cells.length === 1) return true;
    if (rows.some((other) => other !== row && other.slice(0, 2).some((id) => row.includes(id)))) {
      return false;
    }
    const wordy = delimiter === " " && row.length > width;
    if (wordy) return numbered || row.length > 3 || !looksNumeric(row[2]);
    const narrow = tail.slice(-3).every(({ length }) => length > row.length);
    return narrow && tail.length > 1 && (numbered || cells[0].includes(" "));
  };
  const first = rows.slice(0, 20).findIndex((row) => !isTitle(row));
  return skipTitle(table, Math.max(first, 0), draft);
}

/** Some lists start with their numbers of nodes and edges, which may as well be an edge. */
function noteCounts({ rows }: Table, draft: Draft): void {
  const [first] = rows;
  if (first.length !== 2 || rows[1]?.length !== 2 || Number(first[1]) !== rows.length - 1) return;
  const rest = rows.slice(1);
  if (rest.length < 3 || Number(first[0]) !== new Set(rest.flat()).size) return;
  draft.note("Took the first row as an edge. If it counts the nodes and edges, use `header`.");
}

/**
 * Whether the first row names a pair of ends. Nodes may be called gene1 and gene2 as well as columns,
 * but then gene3 follows, in the rows below or among the labels of a matrix.
 */
export function hasPairedNames({ rows }: Pick<Table, "rows">): boolean {
  const [first = [], ...below] = rows.slice(0, 200);
  const pair = findPair(first);
  if (!pair || pair.isProperName || below.length === 0 || first.some(looksNumeric)) return false;
  const stem = keyOf(pair.stem);
  if (stem === "") return true;
  if (below.some((row) => keyOf(row[pair.columns[0]] ?? "").startsWith(stem))) return false;
  const isSibling = (name: string): boolean => keyOf(name).replace(/\d+$|[a-z]$/, "") === stem;
  return first.length === 2 || first.length !== below.length || !first.every(isSibling);
}

/** How often each value occurs in the first columns of some rows. */
function countCells(rows: readonly (readonly string[])[]): Map<string, number> {
  const uses = new Map<string, number>();
  for (const cell of rows.flatMap((row) => row.slice(0, 50))) {
    if (cell !== "") uses.set(cell, (uses.get(cell) ?? 0) + 1);
  }
  return uses;
}

/** Whether the first row differs from those below it as a header does. Undefined where in doubt. */
function firstRowIsHeader(table: Table, draft: Draft): boolean | undefined {
  const { rows } = table;
  const [first] = rows;
  const margin = marginOf(rows);
  const ends = first.slice(margin, margin + 2);
  const repeatsEnd = (row: readonly string[], index: number): boolean =>
    index > 0 && (ends.includes(row[margin]) || ends.includes(row[margin + 1]));
  if (ends.every(looksNumeric) || rows.some(repeatsEnd)) return false;
  const sample = rows.slice(1, 200);
  const namesNumbers = (cell: string, column: number): boolean =>
    sample.length > 0 &&
    !looksNumeric(cell) &&
    (cell !== "" || column === margin) &&
    sample.every((row) => looksNumeric(row[column] ?? ""));
  const isKnown = (cell: string): boolean =>
    endOf(cell) !== undefined || edgeKeys.includes(keyOf(cell)) || draft.isReserved(cell);
  if (first.some(isKnown) || hasPairedNames(table)) return true;
  if (first.some(looksNumeric)) return false;
  if (first.some(namesNumbers)) return true;
  const uses = countCells(sample);
  if (rows.length === 1 || (first.length > 2 && first.slice(0, 3).some((cell) => uses.has(cell)))) {
    return false;
  }
  // Among rows of words that mostly occur again, a row of words that never do is their header.
  const isFamiliar = (row: readonly string[]): boolean =>
    row.filter((cell) => cell !== "" && (uses.get(cell) ?? 0) > 1).length >= 2;
  const standsOut = first.length > 2 && sample.length > 2 && !first.some((cell) => uses.has(cell));
  return standsOut && sample.filter(isFamiliar).length >= 0.6 * sample.length ? true : undefined;
}

/** Judges a first row without the usual names, and failing that the comment above it. */
export function guessHeader(table: Table, draft: Draft): Headed {
  const { header: stated } = draft.options;
  if (stated === false) return table;
  const isHeader = firstRowIsHeader(table, draft);
  const commented = isHeader ? undefined : commentHeader(table, draft);
  if (commented) return commented;
  if (stated) return takeHeader(table, 0, draft);
  const cells = table.rows[0].slice(marginOf(table.rows));
  if (isHeader) {
    const shown = quoteSome(cells, 4);
    draft.note(
      `Took the first row (${shown}) as a header. If it is an edge, use \`header: false\`.`,
    );
    return takeHeader(table, 0, draft);
  }
  if (isHeader === undefined) {
    const ends = cells.slice(0, 2).map(quote).join(" or ");
    draft.note(
      `Took the first row as an edge, though no other has ${ends}. If it is a header, use \`header\`.`,
    );
  } else noteCounts(table, draft);
  return table;
}
