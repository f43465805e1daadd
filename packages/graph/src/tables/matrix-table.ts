import { checkLimit } from "../limits.js";
import { keyOf } from "../read/keys.js";
import type { Draft } from "../read/draft.js";
import { addMatrix, addNumberedNodes, type Arc } from "../read/matrix.js";
import { looksNumeric, plainNumber, readNumbers } from "../read/numbers.js";
import { cleanName, counted, quote } from "@bilin/model/text";
import { profileOf, profilePair } from "./profile.js";
import { marginOf, skipTitle, widthOf, type Table } from "./table.js";

/** A table that has the shape of an adjacency matrix. */
export interface MatrixLayout {
  /** The rows above the numbers that are not the column labels. */
  readonly title: number;
  /** The row and the column of the first number. */
  readonly top: number;
  readonly left: number;
  /** By column. Without labels, the nodes are numbered from 1. */
  readonly labels?: readonly string[];
  /** Each row's node, where that is not the order of the columns. */
  readonly rowNodes?: readonly number[];
}

type Rows = readonly (readonly string[])[];

/** A matrix without its last row and column where those are labelled as totals. */
export function withoutTotals(table: Table): Table {
  let { rows } = table;
  const isTotal = (cell = ""): boolean =>
    /^(?:(?:grand )?totals?|sum)$/i.test(cell) || cell === "All";
  if (rows.length > 2 && isTotal(rows[rows.length - 1].find(Boolean))) rows = rows.slice(0, -1);
  const header = rows.slice(0, 50).find((row) => row.length > 2 && isTotal(row.at(-1)));
  const width = widthOf(rows.slice(-1)) - 1;
  if (header) rows = rows.map((row) => (row === header ? row.slice(0, -1) : row.slice(0, width)));
  return rows === table.rows ? table : { ...table, rows };
}

function areAscendingIds(labels: readonly string[]): boolean {
  return labels.every((label, i) => /^\d+$/.test(label) && (i === 0 || +label > +labels[i - 1]));
}

/** A matrix with labels on both sides. Being unmistakable, it may stand below any title. */
export function labelledMatrix(
  { rows }: Table,
  draft: Draft,
  stated: boolean,
): MatrixLayout | undefined {
  const left = marginOf(rows.slice(-1)) + 1;
  for (let title = 0; title < Math.min(50, rows.length - 2); title++) {
    const order = rows.length - title - 1;
    // R leaves the corner out, and white space cannot show an empty one.
    if (rows[title].length !== left + order && rows[title].length !== left + order - 1) continue;
    const labels = rows[title].slice(-order).map(cleanName);
    const body = rows.slice(title + 1);
    const names = body.map((row) => cleanName(row[left - 1] ?? ""));
    const layout = { title, top: title + 1, left };
    // A square of numbers whose first row equals its first column is just symmetric.
    const corner = rows[title].length === left + order ? rows[title][left - 1] : "";
    if (isValue(corner) || names.includes("") || new Set(names).size < order) continue;
    if (!body.every((row) => row.slice(left, left + 2).every((cell) => isEntry(cell)))) continue;
    const hasBlankDiagonal = body.every((row, i) => blank.test(row[left + i] ?? ""));
    if (hasBlankDiagonal && blank.test(corner) && names.every(looksNumeric)) {
      // The corner may be the first entry of a blank diagonal. Then the "labels" are weights.
      if (/^(?:nan?|n\/a|-?inf)$/i.test(corner) || !areAscendingIds(labels)) continue;
      draft.note(
        "Took the first row and column as labels. If they are weights, write 0 in the corner.",
      );
    }
    // R rewrites the names of columns: "New York" as New.York, and 1 as X1 or V1.
    const alike = (name: string, i: number): boolean =>
      ["", "x", "v"].some((prefix) => keyOf(labels[i]) === prefix + keyOf(name));
    const columns = new Map(labels.map((label, column) => [label, column]));
    if (names.every((name) => columns.has(name))) {
      return { ...layout, labels, rowNodes: names.map((name) => columns.get(name) ?? 0) };
    }
    if (!names.every(alike)) continue;
    // R gives a short list of edges the same V1, V2 and row numbers.
    const isDoubtful = !stated && labels[0] === "V1" && order <= 3;
    const square = body.map((row) => row.slice(left));
    return isDoubtful && !isMatrix(square, draft) ? undefined : { ...layout, labels: names };
  }
  return undefined;
}

const blank = /^(?:[-–—x]?|na|nan|n\/a|-?inf)$/i;

/** An entry as a number's text: R and pandas write truth values, and accountants a dash for 0. */
function entryText(cell: string): string {
  if (cell === "0") return cell;
  if (/^true$/i.test(cell)) return "1";
  return /^(?:false|[-–—])$/i.test(cell) ? "0" : cell;
}

function isValue(cell: string): boolean {
  return looksNumeric(cell) || /^(?:true|false)$/i.test(cell);
}

function isEntry(cell: string): boolean {
  return blank.test(cell) || isValue(cell);
}

/** What tells a small matrix from a list of edges. */
function traitsOf(square: Rows): Record<"ids" | "simple" | "hollow" | "symmetric", boolean> {
  const values = square.map((row) =>
    row.map((cell) => plainNumber(entryText(cell).replace(",", "."))),
  );
  const pairs = new Set(values.map(([source, target]) => `${source} ${target}`));
  return {
    ids: values.every((row) => [0, 1].every((j) => Number.isInteger(row[j]) && row[j] >= 0)),
    simple: pairs.size === square.length && values.every(([source, target]) => source !== target),
    hollow: values.every((row, i) => !row[i]),
    symmetric: values.every((row, i) =>
      row.every((value, j) => i === j || value === values[j]?.[i]),
    ),
  };
}

/** Whether a square of numbers is a matrix, rather than as many edges as it has columns. */
function isMatrix(square: Rows, draft: Draft): boolean {
  const order = square.length;
  if (order > 4) return true;
  const { ids, simple, hollow, symmetric } = traitsOf(square);
  if (order <= 2) return order === 2 && (!ids || (hollow && symmetric));
  if (ids && hollow && simple && !symmetric) {
    draft.note(`Read the ${order} rows as a matrix. If they are edges, use \`format: edgelist\`.`);
  }
  if (!ids || hollow) return true;
  if (order === 3 && simple) {
    draft.note("Read the 3 rows as edges. If they are a matrix, use `format: matrix`.");
    return false;
  }
  if (symmetric || (order === 4 && !simple)) return true;
  throw draft.fault(
    0,
    `${order} rows of ${order} numbers can be an adjacency matrix or a list of edges. ` +
      "Use `format: matrix` or `format: edgelist`.",
    "ambiguous-format",
  );
}

/** Whether the words beside a square are a matrix's labels, not a header or a list's sources. */
function suitsLabels(square: Rows, onTop: boolean): boolean {
  if (square.length <= 2 || square.length > 4) return square.length > 4;
  const { hollow, symmetric } = traitsOf(square);
  const hasFractions = square.some((row) =>
    row.slice(0, 2).some((cell) => /[.,]0*[1-9]/.test(cell)),
  );
  const isFull = square.every((row) => row.length === square.length);
  return hollow || (isFull && (symmetric || (onTop && hasFractions)));
}

/** A matrix with labels on one side or none, in a table without a title. */
export function plainMatrix(table: Table, draft: Draft, stated: boolean): MatrixLayout | undefined {
  const { rows } = table;
  const margin = marginOf(rows);
  const width = widthOf(rows) - margin;
  const [top, side] = [Math.max(0, rows.length - width), Math.max(0, width - rows.length)];
  const left = margin + side;
  const mostlyNumbers = (): boolean => {
    const cells = rows.slice(top, top + 20).flatMap((row) => row.slice(left, left + 20));
    return cells.filter(isEntry).length >= (width > 4 ? 0.9 : 1) * cells.length;
  };
  if (top + side <= 1 && (stated || mostlyNumbers())) {
    const sideLabels = side ? rows.map((row) => row[margin] ?? "") : undefined;
    const labels = top ? rows[0].slice(left) : sideLabels;
    const counting = labels?.every((label, i) => Number(label) - Number(labels[0]) === i);
    const named = labels?.every((label) => label !== "" && !isValue(label));
    const layout = { title: 0, top, left, labels };
    if (stated) return layout;
    const square = rows.slice(top).map((row) => row.slice(left));
    const plausible = !labels || ((named || counting) && suitsLabels(square, top > 0));
    if (plausible && isMatrix(square, draft)) return layout;
  }
  const body = rows.slice(1, 20).map((row) => row.slice(margin));
  const numeric = body.length > 0 && body.every((row) => row.slice(1).every(isEntry));
  const hollow = body.every((row, i) => i + 1 >= width || !plainNumber(row[i + 1] ?? ""));
  // R and pandas leave the corner empty above the row numbers of a list, too.
  const isNumbered = body.every(([cell], i) => Number(cell) - Number(body[0][0]) === i);
  const cornered = rows[0][margin] === "" && !(isNumbered && (width <= 4 || !numeric));
  if (!stated && !(width > 3 && (cornered || (numeric && (width > 5 || hollow))))) return undefined;
  if (!stated && !cornered && resemblesEdges(rows, margin)) return undefined;
  const fault =
    differingLabel(rows, margin) ??
    `has ${counted(rows.length, "row")} and ${counted(width, "column")}`;
  throw draft.fault(
    0,
    `it looks like a matrix, but ${fault}. Make it square with the same labels, or pick the ` +
      "columns of an edge list with `source` and `target`.",
    "bad-matrix",
  );
}

/** Where a square has labels on both sides, the first place at which they differ. */
function differingLabel(rows: Rows, margin: number): string | undefined {
  const names = rows.slice(1).map((row) => cleanName(row[margin] ?? ""));
  const labels = rows[0].slice(-names.length).map(cleanName);
  if (Math.abs(rows[0].length - margin - names.length - 0.5) > 1) return undefined;
  const [rowSet, columnSet] = [new Set(names), new Set(labels)];
  const name = names.find((it) => !columnSet.has(it));
  const label = labels.find((it) => !rowSet.has(it));
  if (name === undefined || label === undefined || names.every(isValue)) return undefined;
  return `has different labels on its sides: a row ${quote(name)}, and a column ${quote(label)}`;
}

/** Whether two columns near the left of a long table of numbers hold ids, as a list of edges has. */
function resemblesEdges(rows: Rows, margin: number): boolean {
  const hasHeader = !rows[0].some(isValue);
  const sample = rows.slice(Number(hasHeader), 1000);
  if (!hasHeader && rows.length <= widthOf(rows)) return false;
  return [margin, margin + 1].some((column) => {
    const [source, target] = [profileOf(sample, column), profileOf(sample, column + 1)];
    const { overlap, loops, repeats } = profilePair(source, target);
    const areIds = [source, target].every(({ kind, filled }) => kind === "whole" && filled === 1);
    // Lists are mostly sorted by their sources, and a matrix's counts are in no order.
    const falls = source.cells.filter((cell, row) => +cell < +source.cells[row - 1]).length;
    return areIds && overlap >= 0.3 && loops === 0 && repeats < 0.3 && falls < 0.3 * sample.length;
  });
}

/** Entry (i, j) is the edge i→j. A zero or an empty cell is no edge. */
export function readMatrixTable(table: Table, layout: MatrixLayout, draft: Draft): void {
  const { top, left, labels, rowNodes } = layout;
  skipTitle(table, layout.title, draft);
  const order = table.rows.length - top;
  checkLimit("cells", order * order, draft.name);
  if (!labels) addNumberedNodes(order, draft);
  labels?.forEach((label, column) => {
    if (draft.node(label, table.lines[0]) === column) return;
    throw draft.fault(0, `the matrix has the label ${quote(label)} twice. Make the labels unique.`);
  });
  if (draft.ids.length !== order) {
    throw draft.fault(table.lines[0], `${order} labels are needed. Give each column one.`);
  }
  const cells: string[] = [];
  const places: [source: number, target: number, line: number][] = [];
  table.rows.slice(top).forEach((row, i) => {
    const [source, line] = [rowNodes?.[i] ?? i, table.lines[top + i]];
    // White space has no empty cells, so a short row has lost one, unless the matrix is a triangle.
    const lost = table.delimiter === " " && ![order, i, i + 1].includes(row.length - left);
    if (lost || row.length > left + order) {
      const fault = `this row has ${counted(row.length - left, "number")}, not ${order}.`;
      throw draft.fault(line, `${fault} Give it one for each node.`, "bad-matrix");
    }
    for (let target = 0; left + target < row.length; target++) {
      const cell = entryText(row[left + target]);
      if (cell === "0" || cell === "" || (source === target && blank.test(cell))) continue;
      checkLimit("edges", cells.length / 2, draft.name);
      cells.push(cell);
      places.push([source, target, line]);
    }
  });
  const place = (k: number): string =>
    `${draft.place(places[k][2])}, column ${left + places[k][1] + 1}`;
  const weights = readNumbers({ cells, noun: "weight", place }, draft.numberStyle(), draft.note);
  const arcs = places.map(([source, target, line], k): Arc => [source, target, weights[k], line]);
  addMatrix(
    arcs.filter((arc) => arc[2] !== 0),
    draft,
  );
}
