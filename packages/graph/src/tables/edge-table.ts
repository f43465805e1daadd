import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { looksNumeric } from "../read/numbers.js";
import { unguard } from "../write/csv.js";
import { withCytoscapeEnds } from "./cytoscape.js";
import { conventionsOf, declaredDirection, declaredOutage, declaredSign } from "./declared.js";
import { chooseEnds, type Ends } from "./ends.js";
import { findColumn } from "./find-column.js";
import { columnName, widthOf, type Headed } from "./table.js";
import { chooseWeight } from "./weight-column.js";

/** What a row is if it is no edge: a header again, the units below one, or the totals. */
function whyNoEdge(table: Headed, index: number, [source, target]: Ends): string | undefined {
  const { header, rows } = table;
  const row = rows[index];
  if (header && row[source] === header[source] && row[target] === header[target]) {
    return "a repeated header";
  }
  if (index > 0 && index < rows.length - 1) return undefined;
  const ends = [row[source] ?? "", row[target] ?? ""];
  if (index === 0 && header && ends.every((end) => /^:?-{3,}:?$/.test(end))) return "a rule";
  const apart = table.lines[index] > table.lines[index - 1] + 1;
  if (index === rows.length - 1 && apart && row.length === 1 && /: |^\W/.test(row[0])) {
    return `the footnote ${quote(row[0])}`;
  }
  if (index === 0 && header && rows.length > 1 && !row.some(looksNumeric)) {
    const isUnit = (cell: string): boolean => /^(?:[-–]?|\(.*\)|\[.*\]|units?|text)$/i.test(cell);
    if (ends.every(isUnit)) return "a row of units";
  }
  if (index === rows.length - 1 && index > 0 && ends.some((end) => /^[-–]?$/.test(end))) {
    const total = /^(?:(?:grand )?totals?|sum(?:me|a)?|gesamt|totale|totaal)\b/i;
    if (row.some((cell) => total.test(cell))) return "a row of totals";
  }
  if (index === 0 && !header && row.length === 2 && rows[1]?.length === 3) {
    const counts = Number(row[1]) === rows.length - 1 && Number(row[0]) > 0;
    if (counts && rows.length > 4) return "the numbers of nodes and edges";
  }
  return undefined;
}

/** Reads `{'weight': 2, 'cost': np.float64(0.5)}`. */
function readDictionary(dictionary: string, edge: number, draft: Draft): void {
  const entries = /'([^']*)': *(?:[\w.]+\(([^()]*)\)|'([^']*)'|([^,}]*))/g;
  for (const [, name, wrapped, text, bare] of dictionary.matchAll(entries)) {
    draft.edgeValues.set(edge, name, wrapped ?? text ?? bare);
  }
}

/** The table without the rows that are no edges, so that those do not count as evidence. */
function withoutOtherRows(table: Headed, ends: Ends, draft: Draft): Headed {
  const skipped = new Set<number>();
  for (let index = 0; index < table.rows.length; index++) {
    const reason = whyNoEdge(table, index, ends);
    if (reason === undefined) continue;
    draft.note(`Skipped ${reason}${index > 1 ? "" : ` in line ${table.lines[index]}`}.`);
    skipped.add(index);
  }
  if (skipped.size === 0) return table;
  const isKept = (_: unknown, index: number): boolean => !skipped.has(index);
  return { ...table, rows: table.rows.filter(isKept), lines: table.lines.filter(isKept) };
}

/** Throws at a row without both ends, or with more cells than the header explains. */
function checkRows(table: Headed, ends: Ends, lastUsed: number, draft: Draft): void {
  const { header, rows, lines, delimiter } = table;
  // Unnamed columns are harmless, unless they are the halves of a cell that was split.
  const checksWidth = header && (delimiter !== undefined || lastUsed >= header.length);
  rows.forEach((row, index) => {
    if (checksWidth && row.length > Math.max(header.length, lastUsed + 1)) {
      throw draft.fault(
        lines[index],
        `this row has ${counted(row.length, "cell")} but the header has ${header.length}. Put ` +
          `names and numbers that hold the delimiter in double quotes, or name every column.`,
      );
    }
    if (row[ends[0]] && row[ends[1]]) return;
    const end = row[ends[0]] ? "target" : "source";
    const fault = `the row ${quote(row.join(delimiter))} has no ${end}.`;
    throw draft.fault(lines[index], `${fault} Fill it in, or remove the row.`, "missing-end");
  });
}

/** The columns to keep as attributes, each under a name of its own. */
function attributeColumns(table: Headed, skipped: readonly number[]): [number, string][] {
  const width = Math.min(1000, Math.max(table.header?.length ?? 0, widthOf(table.rows)));
  const names = new Set<string>();
  const columns: [number, string][] = [];
  for (let column = 0; column < width; column++) {
    // The column without a name at the left holds the row numbers of pandas or R.
    if (skipped.includes(column) || (column === 0 && table.header?.[0] === "")) continue;
    const name = unguard(columnName(table, column));
    columns.push([column, names.has(name) ? `${name} ${column + 1}` : name]);
    names.add(name);
  }
  return columns;
}

function checkHasRows({ rows }: Headed, draft: Draft): void {
  if (rows.length === 0) throw draft.fault(0, "it has a header but no edges. Add rows below it.");
}

/** Adds one edge for each row. A format that fixes the columns of the ends passes those. */
export function readEdgeTable(whole: Headed, draft: Draft, fixedEnds?: Ends): void {
  checkHasRows(whole, draft);
  const extended = withCytoscapeEnds(whole, draft);
  const conventions = conventionsOf(extended, draft);
  const isChosen = (draft.options.source ?? draft.options.target) !== undefined;
  const usualEnds = conventions.hasEndsFirst && !isChosen ? ([0, 1] as const) : undefined;
  const ends = fixedEnds ?? usualEnds ?? chooseEnds(extended, draft);
  const table = withoutOtherRows(extended, ends, draft);
  checkHasRows(table, draft);
  const { rows, lines, dictionaries } = table;

  const direction = declaredDirection(table, ends, draft);
  const outage = declaredOutage(table, ends, draft);
  const sign = declaredSign(table, ends, draft);
  const declaring = [...(sign?.columns ?? []), ...(outage?.columns ?? [])];
  if (conventions.hasRelationCodes) declaring.push(2);
  const weight = chooseWeight(table, ends, declaring, draft);
  const [noise, cost] = ["noise", "cost"].map((key) => findColumn(table, [key], draft));
  const fields = Object.entries({ weight, noise, cost }).filter(
    ([key, column]) => column >= 0 && (key === "weight" || !ends.includes(column)),
  );
  checkRows(table, ends, Math.max(...ends, weight, noise, cost), draft);

  // A column that the edges keep as a property of the same name needs no attribute.
  const isProperty = (column: number): boolean => {
    const name = columnName(table, column);
    if (draft.isReserved(name) || draft.weightChoice?.isInverted) return false;
    return keyOf(name) === "noise" || (column === weight && /^weight$|^column /i.test(name));
  };
  const skipped = [...ends, ...(direction?.columns ?? []), ...[weight, noise].filter(isProperty)];
  const attributes = attributeColumns(table, skipped);
  draft.usedKeys.push(...declaring.map((column) => keyOf(columnName(table, column))));
  draft.isTable = !dictionaries?.size;
  if (!dictionaries?.size) {
    draft.weightKeys = ["weight"];
    if (weight >= 0) draft.weightName = columnName(table, weight);
  }
  if (sign?.columns.includes(weight)) fields.shift();
  draft.undirectedIfMirrored = conventions.isDirected;

  const isDirected = conventions.isDirected || sign !== undefined;
  const [left, right] = conventions.isBipartite ? ["L", "R"] : ["", ""];
  let idleRows = 0;
  rows.forEach((row, index) => {
    const line = lines[index];
    if (outage?.of(row, line)) {
      idleRows++;
      return;
    }
    const own = direction?.of(row, line);
    if (own !== undefined) draft.undirectedIfMirrored = false;
    const source = draft.node(left + unguard(row[ends[0]]), line);
    const target = draft.node(right + unguard(row[ends[1]]), line);
    const edge = draft.edge(source, target, own ?? isDirected, line);
    if (sign) draft.signs.push(sign.of(row, line));
    for (const [key, column] of fields) draft.edgeValues.setField(edge, key, row[column]);
    for (const [column, name] of attributes) {
      draft.edgeValues.setAttribute(edge, name, unguard(row[column] ?? ""));
    }
    if (dictionaries?.size) readDictionary(dictionaries.get(line) ?? "", edge, draft);
  });
  if (outage && idleRows > 0) {
    const name = quote(columnName(table, outage.columns[0]));
    if (idleRows === rows.length) {
      throw draft.fault(
        0,
        `every row is out of service, says ${name}. Mend or remove that column.`,
      );
    }
    draft.note(`Left out ${counted(idleRows, "row")} that ${name} has out of service.`);
  }
}
