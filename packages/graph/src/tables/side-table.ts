import { isZip } from "../archives/zip.js";
import { checkLimit } from "../limits.js";
import { decodeText } from "../read/decode.js";
import { Draft } from "../read/draft.js";
import { loadFile, type ReadOptions, type TableSource } from "../read/options.js";
import { unpack } from "../read/unpack.js";
import { splitTable } from "./split.js";
import { addRow, type Table } from "./table.js";

const sheetNames = { node: /node|vertices/i, edge: /edge|link|line|branch/i };

/** A header of the records' keys, and a row for each. Values that are lists or objects are left out. */
function tableOfRecords(records: readonly object[], draft: Draft): Table {
  const isPlain = ([, value]: [string, unknown]): boolean =>
    ["string", "number", "boolean"].includes(typeof value);
  const rows = records.map((record) => new Map(Object.entries(record).filter(isPlain)));
  const header = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  checkLimit("cells", header.length * rows.length, draft.name);
  const table: Table = { rows: [], lines: [], comments: [] };
  addRow(table, header, 0);
  rows.forEach((row, index) =>
    addRow(
      table,
      header.map((name) => String(row.get(name) ?? "")),
      index + 1,
    ),
  );
  draft.place = (row) => (row > 0 ? `${draft.name}, record ${row}` : draft.name);
  return table;
}

/**
 * Reads a table that goes with a network, such as a node table. Where no delimiter shows, lines
 * split at `fallback`. The draft serves for its messages and notes.
 */
export async function readSideTable(
  source: TableSource,
  options: ReadOptions,
  fallback: string,
  of: "node" | "edge" = "node",
): Promise<[Table, Draft]> {
  const name = typeof source === "string" ? source : `the ${of} table`;
  const { decimal, encoding, reserved } = options;
  const draft = new Draft("csv", { name, decimal, encoding, reserved });
  let table: Table;
  if (typeof source === "string" || source instanceof Uint8Array) {
    const bytes = await unpack(
      typeof source === "string" ? await loadFile(source, options) : source,
      draft,
    );
    table = isZip(bytes)
      ? (await import("./xlsx.js")).readSheet(bytes, draft, sheetNames[of])
      : splitTable(decodeText(bytes, draft), draft, fallback);
  } else table = tableOfRecords(source, draft);
  draft.delimiter = table.delimiter;
  if (table.rows.length === 0) throw draft.fault(0, "it has no rows. Check the file.");
  return [table, draft];
}
