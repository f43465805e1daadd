import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { eachLine, splitLine } from "../read/lines.js";
import { readEdgeTable } from "../tables/edge-table.js";
import { addRow, widthOf, type Table } from "../tables/table.js";

const usualColumns = [
  ...["init_node", "term_node", "capacity", "length", "free_flow_time"],
  ...["b", "power", "speed", "toll", "link_type"],
];

/** The names in a comment such as `~ Init node  Term node ;`, if there is one for each column. */
function namesIn(comment: string, width: number): string[] | undefined {
  const text = comment.slice(1, 2000).replace(";", "");
  return [/\t/, /\s+/]
    .map((separator) => text.split(separator).map((name) => name.trim()))
    .map((names) => names.filter(Boolean))
    .find((names) => names.length === width);
}

/** Reads a road network in the format of the Transportation Networks collection. Links are directed. */
export function readTntp(text: string, draft: Draft): void {
  const metadata = new Map<string, number>();
  const table: Table = { rows: [], lines: [], comments: [], delimiter: "\t" };
  let comment = "";
  let cellCount = 0;
  for (const [content, line] of eachLine(text)) {
    const entry = /^<NUMBER OF (NODES|LINKS)>\s*(\d+)/i.exec(content);
    if (entry) metadata.set(entry[1].toLowerCase(), Number(entry[2]));
    if (content[0] === "~" && table.rows.length === 0) comment = content;
    if (content[0] === "<" || content[0] === "~") continue;
    const cells = splitLine(content.split(";", 1)[0].trim(), /\s+/, draft.name);
    cellCount += cells.length;
    checkLimit("cells", cellCount, draft.name);
    checkLimit("edges", table.rows.length + 1, draft.name);
    addRow(table, cells, line);
  }
  const links = metadata.get("links");
  if (links === undefined) {
    const remedy = "Give the network's _net.tntp file, not that of its nodes, flows or trips.";
    throw draft.fault(0, `this TNTP file has no <NUMBER OF LINKS>. ${remedy}`);
  }
  const counts = `declares ${links} links but lists ${table.rows.length}`;
  if (links > table.rows.length) {
    throw draft.fault(0, `it ${counts}. Copy it again in full, or correct the count.`);
  }
  if (links < table.rows.length) draft.note(`The file ${counts}: read them all.`);
  const width = widthOf(table.rows);
  const header =
    namesIn(comment, width) ?? Array.from({ length: width }, (_, at) => usualColumns[at] ?? "");
  readEdgeTable({ ...table, header }, draft, [0, 1]);
  draft.directed.fill(true);
  const unused = (metadata.get("nodes") ?? 0) - draft.ids.length;
  if (unused > 0) draft.note(`Left out ${unused} of the declared nodes, which no link reaches.`);
}
