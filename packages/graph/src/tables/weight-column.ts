import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { countsUp, meaningOfCells, meaningOfName } from "../read/meanings.js";
import { looksNumeric } from "../read/numbers.js";
import { optionText } from "../read/option-text.js";
import type { Ends } from "./ends.js";
import { chosenColumn, findColumn } from "./find-column.js";
import { columnName, marginOf, widthOf, type Headed } from "./table.js";

/** Whether every cell is a node, and no row repeats a source: what lists of neighbours look like. */
function resemblesNeighbours(rows: readonly (readonly string[])[]): boolean {
  const sample = rows.slice(0, 1000);
  const sources = new Set(sample.map(([source]) => source));
  const others = sample.flatMap((row) => row.slice(1, 100));
  const known = others.filter((cell) => sources.has(cell)).length;
  return sources.size === sample.length && 2 * known >= others.length;
}

function neighboursAdvice({ rows }: Headed): string {
  return resemblesNeighbours(rows) ? " For lists of neighbours, use `format: adjlist`." : "";
}

/** Throws where the rows of a table without a header differ too much in length to be edges. */
function checkWidths(table: Headed, draft: Draft): void {
  const { rows, lines } = table;
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged < 0) return;
  throw draft.fault(
    lines[ragged],
    `this row has ${counted(rows[ragged].length, "cell")} and the first has ${rows[0].length}. ` +
      `Put names and numbers that hold the delimiter in double quotes, or pick the columns ` +
      `with \`source\`, \`target\` and \`weight\`.${neighboursAdvice(table)}`,
  );
}

/** Throws where the column after the ends holds nodes, or parts of names. */
function checkNoNodes(table: Headed, column: number, draft: Draft): void {
  const { rows, lines, dictionaries } = table;
  if (dictionaries?.size && table.delimiter === " ") {
    const line = lines[rows.findIndex((row) => row.length > column)];
    const remedy = "Put names that hold spaces in double quotes, or write the file with tabs.";
    throw draft.fault(line, `this row has more than two words before its attributes. ${remedy}`);
  }
  const sample = rows.slice(0, 1000);
  const sources = new Set(sample.map((row) => row[column - 2]));
  const isArrow = (row: string[]): boolean => /^(?:<?[-=]+>?|[–→↔])$/.test(row[column - 1] ?? "");
  const isNode = (row: string[]): boolean => sources.has(row[column]) && !looksNumeric(row[column]);
  const example = sample.every(isArrow) ? sample[0] : sample.find(isNode);
  if (!example) return;
  throw draft.fault(
    lines[sample.indexOf(example)],
    `column ${column + 1} holds a node too, ${quote(example[column] ?? "")}. Pick the ends, as with ` +
      `${optionText("source", column - 1)} ${optionText("target", column + 1)}, or put names that ` +
      `hold the delimiter in double quotes.${neighboursAdvice(table)}`,
    "ambiguous-column",
  );
}

/** Whether this column and the next hold a place: fractions that are the same wherever an end is. */
function holdsPositions(rows: readonly (readonly string[])[], column: number): boolean {
  const places = rows.map((row) => `${row[column]} ${row[column + 1]}`);
  if (!places.every((place) => /^-?\d+\.\d\d+ -?\d+\.\d\d+$/.test(place))) return false;
  return [column - 2, column - 1].some((end) => {
    const nodes = new Set(rows.map((row) => row[end]));
    const pairs = new Set(rows.map((row, index) => `${row[end]} ${places[index]}`));
    const isOneToOne = pairs.size === nodes.size && new Set(places).size === nodes.size;
    return isOneToOne && nodes.size > 1 && nodes.size < rows.length;
  });
}

/** What a column of numbers holds if that is no weight. */
function whyNoWeight({ rows, header }: Headed, column: number): string | undefined {
  const cells = rows.slice(0, 1000).map((row) => row[column] ?? "");
  const meaning = meaningOfName(header?.[column] ?? "") ?? meaningOfCells(cells.filter(Boolean));
  if (meaning === "time") return "times or dates";
  if (meaning !== undefined && meaning !== "amount" && meaning !== "resistance") {
    return meaning === "category" ? "categories" : `${meaning}s`;
  }
  if (holdsPositions(rows.slice(0, 1000), column)) return "positions";
  return cells.length >= 10 && countsUp(cells) ? "row numbers" : undefined;
}

/** The weight follows the ends if those come first, or if it is the only column after them. */
function weightByPosition(table: Headed, ends: Ends, draft: Draft): number {
  const { rows, delimiter } = table;
  const column = Math.max(...ends) + 1;
  const width = widthOf(rows);
  const isGuessed = draft.options.source === undefined;
  const areFirst = column === marginOf(rows) + 2;
  const isLast = isGuessed && width === column + 1 && Math.min(...ends) === column - 2;
  if (width <= column || !(areFirst || isLast)) return -1;
  if (isGuessed && width > column + 1) checkWidths(table, draft);
  if (isGuessed) checkNoNodes(table, column, draft);
  if (delimiter !== " " && !rows.some((row) => looksNumeric(row[column] ?? ""))) return -1;
  const reason = whyNoWeight(table, column);
  if (reason !== undefined) {
    draft.note(
      `Column ${column + 1} seems to hold ${reason}, so it is not the weight. If it is, use ` +
        `${optionText("weight", column + 1)}.`,
    );
    return -1;
  }
  if (width > column + 1 || !areFirst) {
    draft.note(`Took column ${column + 1} as the weight; \`weight\` picks another.`);
  }
  return column;
}

/** The column of the weights, or -1. The `declaring` columns state something else about the rows. */
export function chooseWeight(
  table: Headed,
  ends: Ends,
  declaring: readonly number[],
  draft: Draft,
): number {
  const { header, dictionaries, isHeaderLoose } = table;
  // Where rows end in dictionaries, the option names a key of those.
  if (draft.weightChoice && !dictionaries?.size) {
    const literal = header?.indexOf(String(draft.options.weight)) ?? -1;
    if (literal < 0) return chosenColumn(table, "weight", draft.weightChoice.column, draft);
    draft.weightChoice = { column: String(draft.options.weight), isInverted: false };
    return literal;
  }
  const named = findColumn(table, draft.weightKeys, draft);
  if (named >= 0 && !ends.includes(named)) return named;
  const next = Math.max(...ends) + 1;
  const goesByPosition = !header || (isHeaderLoose && header.length === 3);
  if (!goesByPosition || declaring.includes(next) || draft.isReserved(columnName(table, next))) {
    return -1;
  }
  return weightByPosition(table, ends, draft);
}
