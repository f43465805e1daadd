import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { unguard } from "../write/csv.js";
import { withCytoscapeEnds } from "./cytoscape.js";
import { courseColumn, namesEnds, placeNodes, withEndPoints } from "./courses.js";
import { FreeColumns } from "./declared/columns.js";
import { conventionsOf } from "./declared/conventions.js";
import { linksOf } from "./declared/links.js";
import { chooseEnds, type Ends } from "./ends.js";
import { findColumn } from "./find-column.js";
import { withoutOtherRows } from "./other-rows.js";
import { columnName, widthOf, type Headed } from "./table.js";
import { chooseWeight } from "./weight-column.js";

/** Reads `{'weight': 2, 'cost': np.float64(0.5)}`. */
function readDictionary(dictionary: string, edge: number, draft: Draft): void {
  const entries = /'([^']*)': *(?:[\w.]+\(([^()]*)\)|'([^']*)'|([^,}]*))/g;
  for (const [, name, wrapped, text, bare] of dictionary.matchAll(entries)) {
    draft.edgeValues.set(edge, name, wrapped ?? text ?? bare);
  }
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

/** The table with the columns of its ends, which are added where its rows show the ends in another way. */
function withEnds(whole: Headed, draft: Draft, usualEnds: Ends | undefined): [Headed, Ends] {
  const table = withCytoscapeEnds(whole, draft);
  const isChosen = (draft.options.source ?? draft.options.target) !== undefined;
  if (usualEnds && !isChosen) return [table, usualEnds];
  const course = courseColumn(table);
  if (course < 0 || isChosen || namesEnds(table)) return [table, chooseEnds(table, draft)];
  const width = table.header?.length ?? 0;
  return [withEndPoints(table, course, draft), [width, width + 1]];
}

/** The columns that hold the gene symbols of both ends, beside ids that nobody knows by heart. */
function symbolColumns({ header = [] }: Headed, ends: Ends): number[] {
  const keys = header.map(keyOf);
  const columns = ends.map((end) =>
    keys.findIndex((key) => key.replace(/(?:gene)?symbol$/, "!") === `${keys[end]}!`),
  );
  return columns.includes(-1) ? [] : columns;
}

/** Adds the edges that the rows stand for. A format that fixes the columns of the ends passes those. */
export function readEdgeTable(whole: Headed, draft: Draft, fixedEnds?: Ends): void {
  checkHasRows(whole, draft);
  const conventions = conventionsOf(whole, draft);
  const usualEnds = conventions.hasEndsFirst ? ([0, 1] as const) : undefined;
  const [extended, ends] = fixedEnds ? [whole, fixedEnds] : withEnds(whole, draft, usualEnds);
  const table = withoutOtherRows(extended, ends, draft);
  checkHasRows(table, draft);
  const { rows, lines, dictionaries } = table;

  const { links, wayColumns, signColumns, serviceColumns } = linksOf(
    new FreeColumns(table, ends, draft),
    draft,
  );
  const declaring = [
    ...signColumns,
    ...serviceColumns,
    ...(conventions.hasRelationCodes ? [2] : []),
  ];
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
  const restated = wayColumns.filter((column) => keyOf(columnName(table, column)) === "type");
  const attributes = attributeColumns(table, [
    ...ends,
    ...restated,
    ...[weight, noise].filter(isProperty),
  ]);
  const [symbols, course] = [symbolColumns(table, ends), courseColumn(table)];
  const used = [...declaring, ...wayColumns, ...symbols, course];
  draft.usedKeys.push(...used.map((column) => keyOf(columnName(table, column))));
  draft.isTable = !dictionaries?.size;
  if (!dictionaries?.size) {
    draft.weightKeys = ["weight"];
    if (weight >= 0) draft.weightName = columnName(table, weight);
  }
  if (signColumns.includes(weight)) fields.shift();
  draft.undirectedIfMirrored = conventions.isDirected && links.every(({ way }) => !way);

  const sides = conventions.isBipartite ? ["L", "R"] : ["", ""];
  for (const { row: index, way, sign } of links) {
    const [row, line] = [rows[index], lines[index]];
    const nodes = ends.map((column, end) => draft.node(sides[end] + unguard(row[column]), line));
    symbols.forEach((column, end) => draft.nodeValues.setField(nodes[end], "label", row[column]));
    if (way === "backward") nodes.reverse();
    const edge = draft.edge(
      nodes[0],
      nodes[1],
      way ? way !== "both" : conventions.isDirected,
      line,
    );
    if (signColumns.length > 0) draft.signs.push(sign);
    for (const [key, column] of fields) draft.edgeValues.setField(edge, key, row[column]);
    for (const [column, name] of attributes) {
      if (column >= row.length) break;
      draft.edgeValues.setAttribute(edge, name, unguard(row[column]));
    }
    if (dictionaries?.size) readDictionary(dictionaries.get(line) ?? "", edge, draft);
  }
  if (course >= 0)
    placeNodes(
      links.map(({ row }) => rows[row][course]),
      draft,
    );
}
