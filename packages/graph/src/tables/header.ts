import { edgeKeys, keyOf } from "../read/keys.js";
import type { Draft } from "../read/draft.js";
import { splitWords } from "../read/lines.js";
import { looksNumeric } from "../read/numbers.js";
import { quote, quoteSome } from "@bilin/model/text";
import { isCytoscapeHeader } from "./cytoscape.js";
import { columnNumber } from "./find-column.js";
import { endOf, findEnds, findPair } from "./names.js";
import { marginOf, skipTitle, widthOf, type Headed, type Table } from "./table.js";

/** One thing that may be observed, and the points that it gives. */
interface Evidence<Subject> {
  readonly points: number;
  readonly holds: (subject: Subject) => boolean;
}

function scoreOf<Subject>(evidence: readonly Evidence<Subject>[], subject: Subject): number {
  return evidence.reduce((score, { points, holds }) => score + (holds(subject) ? points : 0), 0);
}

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
    const cells =
      delimiter === " "
        ? splitWords(line.slice(0, 2 ** 16).trim(), "The table")
        : line.split(delimiter, 1000);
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

/** A row at the top of a table, beside the rows at its foot, which are surely data. */
interface TopRow {
  readonly row: readonly string[];
  /** Its cells that are not empty. */
  readonly cells: readonly string[];
  readonly foot: readonly (readonly string[])[];
  readonly table: Table;
}

/** Whether a row is longer than the data, as a sentence is when white space splits it. */
function isLong({ row, foot, table }: TopRow): boolean {
  return table.delimiter === " " && row.length > widthOf(foot);
}

function isShort({ row, foot }: TopRow): boolean {
  return foot.length > 1 && foot.slice(-3).every(({ length }) => length > row.length);
}

function sharesNode({ row, table }: TopRow): boolean {
  const cells = new Set(row);
  return table.rows.some((other) => other !== row && (cells.has(other[0]) || cells.has(other[1])));
}

/** What speaks for and against a row as a title. It is one with 3 points or more. */
const titleEvidence: readonly Evidence<TopRow>[] = [
  { points: -20, holds: ({ cells, foot }) => looksNumeric(cells[0]) || widthOf(foot) < 2 },
  { points: 10, holds: ({ cells }) => cells.length === 1 },
  { points: -6, holds: sharesNode },
  // A row of another length is a title, given any second sign.
  { points: 2, holds: (top) => isLong(top) || isShort(top) },
  { points: 1, holds: ({ foot }) => foot.slice(-2).every((row) => row.every(looksNumeric)) },
  { points: 1, holds: (top) => isShort(top) && top.cells[0].includes(" ") },
  // Three words that end in a number are rather an edge with a weight.
  { points: 1, holds: (top) => isLong(top) && (top.row.length > 3 || !looksNumeric(top.row[2])) },
];

/** Drops the leading rows that are titles. */
export function withoutTitle(table: Table, draft: Draft): Table {
  const foot = table.rows.slice(1).slice(-20);
  const isData = (row: readonly string[]): boolean =>
    scoreOf(titleEvidence, { row, cells: row.filter(Boolean), foot, table }) < 3;
  return skipTitle(table, Math.max(0, table.rows.slice(0, 20).findIndex(isData)), draft);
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

/** A table's first row, beside a sample of those below it. */
interface FirstRow {
  readonly row: readonly string[];
  readonly below: readonly (readonly string[])[];
  /** How often each value occurs below. */
  readonly uses: ReadonlyMap<string, number>;
  /** The first column that is not empty. */
  readonly margin: number;
  readonly table: Table;
  readonly draft: Draft;
}

function startsWithNodes({ row, margin, table }: FirstRow): boolean {
  const ends = row.slice(margin, margin + 2);
  const repeatsEnd = (other: readonly string[]): boolean =>
    other !== row && (ends.includes(other[margin]) || ends.includes(other[margin + 1]));
  return ends.every(looksNumeric) || table.rows.some(repeatsEnd);
}

/** Words that head a column in many fields, and that hardly ever name a node. */
const columnWord =
  /^(?:regulator|regulated|effect|sign|interaction|relation|direction|annotation|score|gene|protein|node|vertex|name|e?mail|phone|address)$/;

function hasKnownNames({ row, table, draft }: FirstRow): boolean {
  const isKnown = (cell: string): boolean =>
    endOf(cell) !== undefined || edgeKeys.includes(keyOf(cell)) || draft.isReserved(cell);
  const words = row.filter((cell) => columnWord.test(keyOf(cell)));
  return row.some(isKnown) || words.length > 1 || hasPairedNames(table);
}

function hasWordAboveNumbers({ row, below, margin }: FirstRow): boolean {
  const isAboveNumbers = (cell: string, column: number): boolean =>
    (cell !== "" || column === margin) && below.every((other) => looksNumeric(other[column] ?? ""));
  return below.length > 0 && row.some(isAboveNumbers);
}

/** Among rows of words that mostly occur again, a row of words that never do is their header. */
function standsOut({ row, below, uses }: FirstRow): boolean {
  const isFamiliar = (other: readonly string[]): boolean =>
    other.filter((cell) => (uses.get(cell) ?? 0) > 1).length >= 2;
  if (row.length <= 2 || below.length <= 2 || row.some((cell) => uses.has(cell))) return false;
  return below.filter(isFamiliar).length >= 0.6 * below.length;
}

/** What speaks for and against a first row as the header. Each piece outweighs all those below it. */
const headerEvidence: readonly Evidence<FirstRow>[] = [
  { points: -32, holds: startsWithNodes },
  { points: 16, holds: hasKnownNames },
  { points: -8, holds: ({ row }) => row.some(looksNumeric) },
  { points: 4, holds: hasWordAboveNumbers },
  {
    points: -2,
    holds: ({ row, below, uses }) =>
      below.length === 0 || (row.length > 2 && row.slice(0, 3).some((cell) => uses.has(cell))),
  },
  { points: 1, holds: standsOut },
];

/** Above 0 for a header, below 0 for an edge, and 0 where nothing tells. */
function headerScore(table: Table, draft: Draft): number {
  const [row, ...below] = table.rows.slice(0, 200);
  const margin = marginOf(table.rows);
  return scoreOf(headerEvidence, { row, below, uses: countCells(below), margin, table, draft });
}

/** Judges a first row without the usual names, and failing that the comment above it. */
export function guessHeader(table: Table, draft: Draft): Headed {
  const { header: stated } = draft.options;
  if (stated === false) return table;
  const score = headerScore(table, draft);
  const isHeader = score > 0;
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
  if (score === 0) {
    const ends = cells.slice(0, 2).map(quote).join(" or ");
    draft.note(
      `Took the first row as an edge, though no other has ${ends}. If it is a header, use \`header\`.`,
    );
  } else noteCounts(table, draft);
  return table;
}
