import { isZip } from "../archives/zip.js";
import { decodeText } from "../read/decode.js";
import { Draft } from "../read/draft.js";
import { loadFile, type ReadOptions } from "../read/options.js";
import { unpack } from "../read/unpack.js";
import { splitTable } from "./split.js";
import type { Table } from "./table.js";

const sheetNames = { node: /node|vertices/i, edge: /edge|link|line|branch/i };

/**
 * Reads a table that goes with a network, such as a node table. Where no delimiter shows, lines
 * split at `fallback`. The draft serves for its messages and notes.
 */
export async function readSideTable(
  source: string | Uint8Array,
  options: ReadOptions,
  fallback: string,
  of: "node" | "edge" = "node",
): Promise<[Table, Draft]> {
  const name = typeof source === "string" ? source : `the ${of} table`;
  const { decimal, encoding, reserved } = options;
  const draft = new Draft("csv", { name, decimal, encoding, reserved });
  const packed = typeof source === "string" ? await loadFile(source, options) : source;
  const bytes = await unpack(packed, draft);
  const table = isZip(bytes)
    ? (await import("./xlsx.js")).readSheet(bytes, draft, sheetNames[of])
    : splitTable(decodeText(bytes, draft), draft, fallback);
  draft.delimiter = table.delimiter;
  if (table.rows.length === 0) throw draft.fault(0, "it has no rows. Check the file.");
  return [table, draft];
}
