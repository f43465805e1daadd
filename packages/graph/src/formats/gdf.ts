import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine } from "../read/lines.js";
import { readEdgeTable } from "../tables/edge-table.js";
import { addRow, type Headed } from "../tables/table.js";

/** Splits at commas. Either kind of quote may hold a cell, and is written twice inside it. */
function splitCells(content: string, draft: Draft): string[] {
  const cell = /\s*(?:"((?:[^"]|""){0,10000})"|'((?:[^']|''){0,10000})')\s*(?=,|$)|[^,]*/y;
  const cells: string[] = [];
  for (let at = 0; at <= content.length; at = cell.lastIndex + 1) {
    cell.lastIndex = at;
    const [whole = "", double, single] = cell.exec(content) ?? [];
    cells.push(double?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? whole.trim());
    checkLimit("attributes", cells.length, draft.name);
  }
  return cells;
}

interface Column {
  readonly name: string;
  readonly fallback: string;
}

/** Reads a definition such as `weight DOUBLE default 1`. */
function readColumn(definition: string): Column {
  const type = /\s(?:varchar|double|float|int|integer|tinyint|bigint|boolean|default)\b/i;
  const [name] = definition.split(type, 1);
  const fallback = /\sdefault\s+(.*)/i.exec(definition)?.[1] ?? "";
  const unquote = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/, "$2");
  return { name: unquote(name), fallback: unquote(fallback) };
}

/** Reads GDF, the format of GUESS: a table of nodes below nodedef>, and one of edges below edgedef>. */
export function readGdf(text: string, draft: Draft): void {
  let columns: Column[] | undefined;
  let edges: Headed | undefined;
  let cellCount = 0;
  for (const [content, line] of eachLine(text)) {
    const section = /^(node|edge)def>/i.exec(content);
    if (section) {
      if (edges) throw draft.fault(line, "a section follows the edges. Put the edges last.");
      columns = splitCells(content.slice(section[0].length), draft).map(readColumn);
      const header = columns.map(({ name }) => name);
      const isEdges = section[1].toLowerCase() === "edge";
      if (isEdges) edges = { header, rows: [], lines: [], comments: [], delimiter: "," };
      continue;
    }
    if (!columns) continue;
    const cells = splitCells(content, draft);
    draft.spend(columns.length);
    columns.forEach(({ fallback }, column) => (cells[column] ||= fallback));
    cellCount += cells.length;
    checkLimit("cells", cellCount, draft.name);
    if (edges) {
      checkLimit("edges", edges.rows.length + 1, draft.name);
      addRow(edges, cells, line);
      continue;
    }
    const node = draft.declare(cells[0], line);
    columns.slice(1).forEach(({ name }, at) => draft.nodeValues.set(node, name, cells[at + 1]));
  }
  if (edges?.rows.length) readEdgeTable(edges, draft, [0, 1]);
}
