import { edgeKeys, keyOf } from "../read/attributes.js";
import type { Draft } from "../read/draft.js";
import { splitWords } from "../read/lines.js";
import { looksNumeric } from "../read/numbers.js";
import { quote, quoteSome } from "@bilin/model/text";
import { endOf, findEnds, findPair } from "./names.js";
import { marginOf, skipTitle, widthOf, type Table } from "./table.js";

/** A table's rows of data, and the names of its columns if it has any. */
export interface Headed extends Table {
  readonly header?: readonly string[];
}

/** The number that `--source 3` gives, or undefined for a name. */
export function columnNumber(choice: string | number): number | undefined {
  return /^\d+$/.test(String(choice)) ? Number(choice) : undefined;
}

function takeHeader(table: Table, row: number, draft: Draft): Headed {
  const { rows, lines, ...rest } = skipTitle(table, row, draft);
  return { ...rest, header: rows[0], rows: rows.slice(1), lines: lines.slice(1) };
}

/** Splits off a header that has the usual names, or those that the flags give. */
export function namedHeader(table: Table, draft: Draft): Headed | undefined {
  const { source, target, weight, header } = draft.options;
  if (header === false) return undefined;
  const asked = [source, target, weight].flatMap((choice) =>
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
  for (const names of [hasAsked, hasEnds, hasValues]) {
    let row = head.findIndex(names);
    // A title such as "Flights from here to there" splits into words that look like a header.
    if (row >= 0 && row + 1 < head.length && table.delimiter === " " && head[row].length > width) {
      const next = head.findIndex((cells, index) => index > row && names(cells));
      row = next >= 0 || head[row].length > width + 1 ? next : row;
    }
    if (row >= 0 && !followsData(head, row)) return takeHeader(table, row, draft);
    // SNAP and others name the columns in a comment.
    const commented = table.comments
      .map((line) => line.trim())
      .map((line) =>
        table.delimiter === " " ? splitWords(line) : line.split(table.delimiter ?? ""),
      )
      .findLast((cells) => cells.length === width && names !== hasValues && names(cells));
    if (commented) return { ...table, header: commented.map((cell) => cell.trim()) };
  }
  return undefined;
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
function noteCounts({ rows: [first, ...rest] }: Table, draft: Draft): void {
  if (first.length !== 2 || rest[0]?.length !== 2 || Number(first[1]) !== rest.length) return;
  if (rest.length < 3 || Number(first[0]) !== new Set(rest.flat()).size) return;
  draft.note("Took the first row as an edge. If it counts the nodes and edges, pass --header.");
}

/** Nodes may be called gene1 and gene2 as well as columns, but then the next are gene3 and so on. */
function hasPairedNames(first: readonly string[], below: readonly string[][]): boolean {
  const pair = findPair(first);
  if (!pair || pair.isProperName || below.length === 0 || first.some(looksNumeric)) return false;
  const { stem, columns } = pair;
  return stem === "" || !below.some((row) => keyOf(row[columns[0]] ?? "").startsWith(stem));
}

/** Judges a first row without the usual names by how it differs from the rows below it. */
export function guessHeader(table: Table, draft: Draft): Headed {
  const { header: stated } = draft.options;
  if (stated !== undefined) return stated ? takeHeader(table, 0, draft) : table;
  const [first, ...rest] = table.rows;
  const margin = marginOf(table.rows);
  const ends = first.slice(margin, margin + 2);
  const recurs = rest.some((row) => ends.includes(row[margin]) || ends.includes(row[margin + 1]));
  if (ends.every(looksNumeric)) noteCounts(table, draft);
  if (recurs || ends.every(looksNumeric)) return table;
  const sample = rest.slice(0, 200);
  const namesNumbers = (cell: string, column: number): boolean =>
    sample.length > 0 &&
    !looksNumeric(cell) &&
    (cell !== "" || column === margin) &&
    sample.every((row) => looksNumeric(row[column] ?? ""));
  const shown = quoteSome(first.slice(margin), 4);
  if (
    first.some((cell) => endOf(cell) !== undefined || edgeKeys.includes(keyOf(cell))) ||
    (first.some(namesNumbers) && !first.some(looksNumeric)) ||
    hasPairedNames(first, sample)
  ) {
    draft.note(`Took the first row (${shown}) as a header. If it is an edge, pass --no-header.`);
    return takeHeader(table, 0, draft);
  }
  if (rest.length > 0 && !first.some(looksNumeric)) {
    draft.note(
      `Took the first row as an edge, though no other has ${ends.map(quote).join(" or ")}. ` +
        `If it is a header, pass --header.`,
    );
  }
  return table;
}
