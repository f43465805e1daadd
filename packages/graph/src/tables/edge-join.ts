// The option `edges`: a table whose columns are added to the edges of a network file.
import type { NetworkEdge } from "@bilin/model";
import { cleanName, counted, quote, quoteSome } from "@bilin/model/text";
import { columnNumbers } from "../read/attributes.js";
import type { Draft } from "../read/draft.js";
import { keyOf, labelKeys } from "../read/keys.js";
import { isMirrored } from "../read/merge.js";
import { readNumbers, type Cell } from "../read/numbers.js";
import type { TableSource } from "../read/options.js";
import { unguard } from "../write/csv.js";
import { findColumn } from "./find-column.js";
import { findEnds, findPair } from "./names.js";
import { readSideTable } from "./side-table.js";
import { skipTitle, type Headed, type Table } from "./table.js";

type Ends = readonly [source: number, target: number];

/** The usual names of the column that tells parallel edges apart. */
const circuitKeys = ["circuit", "circuitid", "ckt", "cktid", "linecircuit"];

/** Ends without the usual names are sought in this many columns and rows. */
const searchedColumns = 30;
const searchedRows = 200;

/** Finds the edges of a draft by the names of their ends. */
class EdgeIndex {
  /** Whether the file lists each edge once in each direction, so that one row serves both. */
  readonly isMirrored: boolean;
  private readonly byEnds = new Map<string, number[]>();
  private readonly byLabel: ReadonlyMap<string, number>;

  constructor(private readonly draft: Draft) {
    const { sources, targets, options } = draft;
    const labels = draft.nodeValues.field(labelKeys) ?? [];
    this.byLabel = new Map(labels.map((label, node) => [cleanName(String(label ?? "")), node]));
    const edges = undirectedEdges(draft);
    const mayBeMirrored =
      options.directed === undefined
        ? draft.undirectedIfMirrored || !draft.directed.includes(true)
        : !options.directed;
    this.isMirrored = mayBeMirrored && isMirrored(edges, draft.ids.length);
    sources.forEach((source, edge) => {
      const isDirected = !this.isMirrored && (options.directed ?? draft.directed[edge]);
      const keys = [`${source} ${targets[edge]}`];
      if (!isDirected && source !== targets[edge]) keys.push(`${targets[edge]} ${source}`);
      for (const key of keys) append(this.byEnds, key, edge);
    });
  }

  /** For each row, the edges between its ends. The table names all nodes by id, or all by label. */
  edgesOf(rows: readonly string[][], ends: Ends): (readonly number[] | undefined)[] {
    const find = (nodeOf: (name: string) => number | undefined): (number[] | undefined)[] =>
      rows.map((row) => {
        const nodes = ends.map((end) => nodeOf(cleanName(unguard(row[end] ?? ""))));
        return this.byEnds.get(nodes.join(" "));
      });
    // pandas writes the bus 101 as 101.0 once its column has had a gap.
    const { draft } = this;
    const byId = find((name) => draft.indexOf(name) ?? draft.indexOf(name.replace(/\.0+$/, "")));
    const byLabel = find((name) => this.byLabel.get(name));
    return countFound(byLabel) > countFound(byId) ? byLabel : byId;
  }
}

function append<Key>(lists: Map<Key, number[]>, key: Key, item: number): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function countFound(items: readonly unknown[]): number {
  return items.filter((item) => item !== undefined).length;
}

/** The draft's edges without direction. Their weights are equal where the file's cells are. */
function undirectedEdges({ sources, targets, edgeValues, weightKeys }: Draft): NetworkEdge[] {
  const cells = edgeValues.field(weightKeys) ?? [];
  const codes = new Map<Cell, number>(cells.map((cell, edge) => [cell, edge]));
  return sources.map((source, edge) => {
    const weight = codes.get(cells[edge]) ?? -1;
    return { source, target: targets[edge], directed: false, weight };
  });
}

function namedEnds(row: readonly string[]): Ends | undefined {
  return findEnds(row) ?? findPair(row)?.columns;
}

/** The header is the first row that names two ends, or else the first row. */
function withHeader(whole: Table, index: EdgeIndex, side: Draft): Headed {
  const isHeader = (row: string[]): boolean => {
    const ends = namedEnds(row);
    return ends !== undefined && index.edgesOf([row], ends)[0] === undefined;
  };
  const position = Math.max(0, whole.rows.slice(0, 50).findIndex(isHeader));
  const { rows, lines, ...rest } = skipTitle(whole, position, side);
  return { ...rest, header: rows[0], rows: rows.slice(1), lines: lines.slice(1) };
}

/** The columns with the usual names if they name any edge, and otherwise those that name most. */
function chooseEnds({ header = [], rows }: Headed, index: EdgeIndex): Ends | undefined {
  const named = namedEnds(header);
  if (named && countFound(index.edgesOf(rows, named)) > 0) return named;
  const sample = rows.slice(0, searchedRows);
  const columns = [...header.keys()].slice(0, searchedColumns);
  let best: Ends | undefined;
  let most = sample.length / 2;
  for (const source of columns) {
    for (const target of columns.slice(source + 1)) {
      const found = countFound(index.edgesOf(sample, [source, target]));
      if (found > most) [best, most] = [[source, target], found];
    }
  }
  return best;
}

/** A circuit's id as PSS/E compares them: "1 " is 1, and "a" is "A". */
function circuitId(cell: Cell): string {
  const text = String(cell ?? "").replace(/['"\s]/g, "");
  return /^\d+(?:\.0*)?$/.test(text) ? String(Number(text)) : text.toUpperCase();
}

/** The id of each edge's circuit, where the network's file has any. */
function ownCircuits({ edgeValues }: Draft): Map<number, string> {
  const column = [...edgeValues.attributes.values()].find(({ key }) => circuitKeys.includes(key));
  return new Map(column?.owners.map((edge, cell) => [edge, circuitId(column.cells[cell])]));
}

/**
 * Which of the parallel `edges` each row with these circuit `ids` stands for: by id where both have
 * ids, by number where the rows' ids count the edges from 1, and otherwise in order.
 */
function pairUp(
  ids: readonly string[],
  edges: readonly number[],
  circuits: ReadonlyMap<number, string>,
): (number | undefined)[] {
  const hasIds = ids.every((id) => id !== "");
  if (hasIds && edges.every((edge) => circuits.has(edge))) {
    const free = new Map<string | undefined, number[]>();
    for (const edge of edges.toReversed()) append(free, circuits.get(edge), edge);
    return ids.map((id) => free.get(id)?.pop());
  }
  const numbered = ids.map((id): number | undefined => edges[Number(id) - 1]);
  const areNumbers = !numbered.includes(undefined) && new Set(numbered).size === ids.length;
  return areNumbers ? numbered : ids.map((_, position) => edges[position]);
}

/** The edges that each row of the table stands for: none, one, or an edge and its mirror image. */
function matchRows(
  table: Headed,
  ends: Ends,
  circuit: number,
  index: EdgeIndex,
  draft: Draft,
): (readonly number[])[] {
  const between = index.edgesOf(table.rows, ends);
  // Rows that name the same parallel edges, in either direction, go under the first of these.
  const groups = new Map<number, number[]>();
  between.forEach((edges, row) => edges && append(groups, edges[0], row));
  const circuits = ownCircuits(draft);
  const matches = table.rows.map((): readonly number[] => []);
  for (const rows of groups.values()) {
    const edges = between[rows[0]] ?? [];
    if (index.isMirrored && rows.length === 1) {
      matches[rows[0]] = edges;
      continue;
    }
    const ids = rows.map((row) => circuitId(table.rows[row][circuit]));
    pairUp(ids, edges, circuits).forEach((edge, position) => {
      if (edge !== undefined) matches[rows[position]] = [edge];
    });
  }
  return matches;
}

/** A column's cells. Weights, noise and costs are checked here, so that a fault names this table. */
function readColumn(table: Headed, column: number, isField: boolean, side: Draft): ArrayLike<Cell> {
  const name = table.header?.[column] ?? "";
  const cells = table.rows.map((row) => unguard(row[column] ?? ""));
  if (!isField) return columnNumbers(name, cells, side) ?? cells;
  const noun = keyOf(name);
  const place = (row: number): string => side.place(table.lines[row]);
  const numbers = readNumbers({ cells, noun, place }, side.numberStyle(), side.note);
  const negative = ["cost", "noise"].includes(noun) ? numbers.findIndex((value) => value < 0) : -1;
  if (negative < 0) return numbers;
  const fault = `the ${noun} ${numbers[negative]} is negative. Write 0 or more.`;
  throw side.fault(table.lines[negative], fault, `bad-${noun}`);
}

function copyColumn(
  table: Headed,
  column: number,
  matches: readonly (readonly number[])[],
  side: Draft,
  draft: Draft,
): void {
  const given = unguard(table.header?.[column] ?? "");
  const key = keyOf(given);
  const weightKey = keyOf(draft.weightChoice?.column ?? "weight");
  const isField = [weightKey, "noise", "cost"].includes(key);
  const isOwn = draft.edgeValues.attributes.has(given);
  if (isOwn) side.note(`Its column ${quote(given)} replaces the network's own.`);
  const cells = readColumn(table, column, isField, side);
  matches.forEach((edges, row) => {
    const cell = cells[row];
    if (cell === "" || Number.isNaN(cell)) return;
    for (const edge of edges) {
      if (isField) draft.edgeValues.setField(edge, key, cell);
      draft.edgeValues.setAttribute(edge, given, cell);
    }
  });
}

function noteUnmatched(
  { rows, lines }: Headed,
  [source, target]: Ends,
  matches: readonly (readonly number[])[],
  side: Draft,
  { ids, sources, targets }: Draft,
): void {
  const idle = [...rows.keys()].filter((row) => matches[row].length === 0);
  if (idle.length > 0) {
    const names = idle.map((row) => `${rows[row][source] ?? ""}:${rows[row][target] ?? ""}`);
    side.note(
      `Skipped ${counted(idle.length, "row")} without an edge of the network to match, ` +
        `from line ${lines[idle[0]]}: ${quoteSome(names, 3)}.`,
    );
  }
  const matched = new Set(matches.flat());
  const bare = [...sources.keys()].filter((edge) => !matched.has(edge));
  if (bare.length === 0) return;
  const names = bare.map((edge) => `${ids[sources[edge]]}:${ids[targets[edge]]}`);
  side.note(`It has no row for ${counted(bare.length, "edge")}: ${quoteSome(names, 3)}.`);
}

/** Gives the draft's edges the further columns of a table. It adds no edge. */
export async function applyEdgeTable(source: TableSource, draft: Draft): Promise<void> {
  const [whole, side] = await readSideTable(source, draft.options, " ", "edge");
  const index = new EdgeIndex(draft);
  const table = withHeader(whole, index, side);
  const { header = [] } = table;
  side.spend(table.rows.length * header.length);
  const ends = chooseEnds(table, index);
  if (!ends) {
    const example = [draft.sources[0], draft.targets[0]].map((node) => draft.ids[node] ?? "");
    const remedy = `Put ends such as ${quoteSome(example)} in columns called source and target.`;
    throw side.fault(0, `no row names an edge of ${draft.name}. ${remedy}`, "unknown-edge");
  }
  if (index.edgesOf([[...header]], ends)[0]) {
    const remedy = "Add a first row with their names, such as source,target,cost.";
    throw side.fault(0, `its columns have no names. ${remedy}`);
  }
  if (String(ends) !== String(findEnds(header))) {
    side.note(`Took ${ends.map((end) => quote(header[end])).join(" and ")} as the ends.`);
  }
  const circuit = findColumn(table, circuitKeys, side);
  const matches = matchRows(table, ends, circuit, index, draft);
  const known = [...ends, ...(ownCircuits(draft).size > 0 ? [circuit] : [])];
  const columns = [...header.keys()].filter((column) => header[column] && !known.includes(column));
  for (const column of columns) copyColumn(table, column, matches, side, draft);
  const names = columns.map((column) => unguard(header[column]));
  draft.sideTables.push({ name: side.name, of: "edge", columns: names });
  if (columns.length === 0) side.note("It has no column beside the ends.");
  noteUnmatched(table, ends, matches, side, draft);
  for (const note of side.notes) draft.note(`${side.name}: ${note}`);
}
