import type { Input, SystemFile } from "@bilin/model";
import { decodeText } from "./decode.js";
import { detectFormat, statedFormat } from "./detect.js";
import { Draft } from "./draft.js";
import { finish } from "./finish.js";
import type { ReadFormat, ReadOptions } from "./options.js";
import { isZip, unpack } from "./unpack.js";

/** Fills the draft, or returns a system where the file holds one. */
async function parseText(
  text: string,
  draft: Draft,
  stated?: ReadFormat,
): Promise<SystemFile | void> {
  const format = stated ?? detectFormat(text, draft.options.name);
  draft.format = format ?? "csv";
  const hasColumns = ["csv", "tsv", "edgelist", "json"].includes(draft.format);
  if (!hasColumns && (draft.options.source ?? draft.options.target) !== undefined) {
    throw draft.fault(
      0,
      `the ${draft.format} format has no columns. Leave --source and --target out.`,
    );
  }
  switch (format) {
    case "graphml":
      return (await import("../formats/graphml.js")).readGraphml(text, draft);
    case "gexf":
      return (await import("../formats/gexf.js")).readGexf(text, draft);
    case "gml":
      return (await import("../formats/gml.js")).readGml(text, draft);
    case "pajek":
      return (await import("../formats/pajek.js")).readPajek(text, draft);
    case "mtx":
      return (await import("../formats/matrix-market.js")).readMatrixMarket(text, draft);
    case "dot":
      return (await import("../formats/dot.js")).readDot(text, draft);
    case "adjlist":
      return (await import("../formats/adjacency-list.js")).readAdjacencyList(text, draft);
    case "sif":
      return (await import("../formats/sif.js")).readSif(text, draft);
    case "matpower":
      return (await import("../formats/matpower.js")).readMatpower(text, draft);
    case "json":
      return (await import("../formats/json.js")).readJson(text, draft);
    case "xlsx":
      throw draft.fault(0, "it is text, not an .xlsx workbook. Leave --format out.");
    default:
      return (await import("../tables/read-table.js")).readTextTable(text, draft, format);
  }
}

export async function parseFile(packed: Uint8Array, options: ReadOptions): Promise<Input> {
  const stated = statedFormat(options.format);
  const draft = new Draft("xlsx", options);
  const bytes = await unpack(packed, draft);
  if (isZip(bytes)) {
    await (await import("../tables/read-table.js")).readWorkbook(bytes, draft, stated);
  } else {
    const system = await parseText(decodeText(bytes, draft), draft, stated);
    if (system) return system;
  }
  options.signal?.throwIfAborted();
  if (options.nodes !== undefined) {
    await (await import("../tables/node-table.js")).applyNodeTable(options.nodes, draft);
  }
  return finish(draft);
}
