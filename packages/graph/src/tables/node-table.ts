import { keyOf, labelKeys, nodeKeys, xKeys, yKeys } from "../read/keys.js";
import type { Draft } from "../read/draft.js";
import { columnNumbers } from "../read/attributes.js";
import type { TableSource } from "../read/options.js";
import { readNumbers, type Cell } from "../read/numbers.js";
import { cleanName, counted, quote, quoteSome } from "@bilin/model/text";
import { unguard } from "../write/csv.js";
import { findColumn } from "./find-column.js";
import { readSideTable } from "./side-table.js";
import { skipTitle, widthOf, type Headed, type Table } from "./table.js";

const idKeys = ["id", "node", "nodeid", "key", "bus", "busid", "busi", "vertex"];

/** Whether the model looks for a column of this name. */
function isValueName(name: string | undefined, draft: Draft): boolean {
  return /^(?:inertia|damping|cost)$/.test(keyOf(name ?? "")) || draft.isReserved(name ?? "");
}

function withHeader(table: Table, side: Draft, draft: Draft): Headed {
  const known = [...idKeys, ...nodeKeys];
  const isKnown = (cell: string): boolean =>
    known.includes(keyOf(cell)) || isValueName(cell, draft);
  const score = (row: string[]): number => row.filter(isKnown).length;
  const scores = table.rows.slice(0, 50).map(score);
  const best = Math.max(...scores);
  if (best === 0)
    return { ...table, header: widthOf(table.rows) > 1 ? ["id", "label"] : ["label"] };
  const { rows, lines, ...rest } = skipTitle(table, scores.indexOf(best), side);
  return { ...rest, header: rows[0], rows: rows.slice(1), lines: lines.slice(1) };
}

/** Each row's node in `draft`, by id or else by label. Undefined where the network lacks it. */
function matchRows(table: Headed, column: number, draft: Draft): (number | undefined)[] {
  const labels = draft.nodeValues.field(labelKeys) ?? [];
  const byLabel = new Map(labels.map((label, node) => [cleanName(String(label)), node]));
  const names = table.rows.map((row) => unguard(row[column] ?? ""));
  const [ids, named] = [
    names.map((name) => draft.indexOf(name)),
    names.map((name) => byLabel.get(cleanName(name))),
  ];
  const found = (nodes: unknown[]): number => nodes.filter((node) => node !== undefined).length;
  return found(named) > found(ids) ? named : ids;
}

/** The named columns that are not `skipped`, with numbers read by this table's own decimal mark. */
function otherColumns(
  { header = [], rows }: Headed,
  skipped: readonly number[],
  side: Draft,
): { name: string; cells: ArrayLike<Cell> }[] {
  return header.flatMap((name, column) => {
    if (name === "" || skipped.includes(column)) return [];
    const cells = rows.map((row) => unguard(row[column] ?? ""));
    return [{ name: unguard(name), cells: columnNumbers(name, cells, side) ?? cells }];
  });
}

/** Gives the draft's nodes the labels, positions and other columns of a node table. It adds no node. */
export async function applyNodeTable(
  source: TableSource,
  draft: Draft,
  options = draft.options,
): Promise<void> {
  const [whole, side] = await readSideTable(source, options, "\t");
  const spaced = widthOf(whole.rows) === 1 && /^(?:id|node) +\w/i.test(whole.rows[0][0]);
  const table = withHeader(
    spaced ? (await readSideTable(source, options, " "))[0] : whole,
    side,
    draft,
  );
  const { rows, lines, header = [] } = table;
  side.spend(rows.length * header.length);
  const idColumn = Math.max(0, findColumn(table, idKeys, side));
  const [label, decay, x, y] = [labelKeys, ["decay"], xKeys, yKeys].map((keys) =>
    findColumn(table, keys, side),
  );
  let nodes = matchRows(table, idColumn, draft);
  let labelled = label >= 0 && label !== idColumn;
  const byPosition = nodes.every((node) => node === undefined);
  if (byPosition) {
    // A matrix's nodes are its rows, so a table without ids can go by position.
    const numbered = draft.ids.every((id, node) => id === String(node + 1));
    const hasNoIds = [label, decay].includes(idColumn) || isValueName(header[idColumn], draft);
    if (!numbered || rows.length !== draft.ids.length || !hasNoIds) {
      const remedy = `Put ids such as ${quoteSome(draft.ids, 3)} in a column called id.`;
      throw side.fault(0, `no row names a node of ${draft.name}. ${remedy}`, "unknown-node");
    }
    [nodes, labelled] = [[...rows.keys()], label >= 0];
  }
  const cells = rows.map((row) => row[decay]);
  const place = (row: number): string => side.place(lines[row]);
  const decays = readNumbers({ cells, noun: "decay", place }, side.numberStyle(), side.note);
  const others = otherColumns(table, [byPosition ? -1 : idColumn, label], side);
  draft.sideTables.push({ name: side.name, of: "node", columns: others.map(({ name }) => name) });
  const seen = new Set<number>();
  nodes.forEach((node, index) => {
    if (node === undefined) return;
    const row = rows[index];
    if (seen.has(node)) {
      throw side.fault(
        lines[index],
        `the node ${quote(row[idColumn])} is listed twice. Keep one row.`,
      );
    }
    seen.add(node);
    if (labelled) draft.nodeValues.setField(node, labelKeys[0], unguard(row[label] ?? ""));
    if (!Number.isNaN(decays[index])) draft.nodeValues.setField(node, "decay", decays[index]);
    draft.nodeValues.setField(node, xKeys[0], row[x]);
    draft.nodeValues.setField(node, yKeys[0], row[y]);
    for (const { name, cells } of others) draft.nodeValues.setAttribute(node, name, cells[index]);
  });
  if (!labelled && others.length === 0) side.note("It has no column beside the ids.");
  if (seen.size < rows.length) {
    side.note(
      `Skipped ${counted(rows.length - seen.size, "row")} for nodes that the network lacks.`,
    );
  }
  if (seen.size < draft.ids.length) {
    side.note(`It has no row for ${counted(draft.ids.length - seen.size, "node")}.`);
  }
  for (const note of side.notes) draft.note(`${side.name}: ${note}`);
}
