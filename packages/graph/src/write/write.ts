import { InputError } from "@bilin/lyapunov";
import type { Network } from "@bilin/model";
import { quote } from "@bilin/model/text";
import type { AbstractGraph } from "graphology-types";
import { orGraphology } from "../from-graphology.js";
import { recordOf, type Annotated, type Columns, type Field } from "./fields.js";
import { mapNotes, writeEdgeFeatures, writeNodeFeatures } from "./geojson.js";
import { jsonList, writeNodeLink } from "./json.js";
import { resultFields, type ChannelResults, type ExportedModel } from "./results.js";
import { edgeTable, nodeTable, tableAsCsv } from "./tables.js";
import { writeGexf, writeGraphml } from "./xml.js";

/** The formats that any network can be written in as text. Each is also the extension of its files. */
export const writeFormats = ["csv", "graphml", "gexf", "json"] as const;

export type WriteFormat = (typeof writeFormats)[number];

/** `writeFormats`, with GeoJSON, which needs coordinates, and Excel's workbook, which is no text. */
export const exportFormats = [...writeFormats, "geojson", "xlsx"] as const;

export type ExportFormat = (typeof exportFormats)[number];

/** What a file holds: text, or bytes for a binary format. */
export type FileContent = string | Uint8Array<ArrayBuffer>;

const writers: Readonly<Record<WriteFormat, (annotated: Annotated) => string>> = {
  csv: (annotated) => tableAsCsv(edgeTable(annotated)),
  graphml: writeGraphml,
  gexf: writeGexf,
  json: writeNodeLink,
};

function checkFormat(format: string, known: readonly string[]): void {
  if (known.includes(format)) return;
  const remedy = `Use one of ${known.join(", ")}.`;
  throw new InputError("bad-format", `${quote(String(format))} cannot be written. ${remedy}`);
}

/**
 * Throws `InputError` if the edges or nodes of `network` cannot be written in `format`, and otherwise
 * returns notes on what the file will lack. A system file has no `network`.
 */
export function checkExport(
  network: Network | undefined,
  format: string,
  of: "edge" | "node" = "edge",
): string[] {
  if (network) return format === "geojson" ? mapNotes(network, of) : [];
  if (!["graphml", "gexf", "geojson"].includes(format)) return [];
  const fault = `A system file has no network to write as ${quote(format)}.`;
  throw new InputError("bad-format", `${fault} Write a .xlsx, .csv or .json file.`);
}

async function workbookOf(tables: Record<string, readonly Field[]>): Promise<FileContent> {
  return (await import("./xlsx.js")).writeWorkbook(tables);
}

function writeAnnotated(annotated: Annotated, format: WriteFormat): string {
  checkFormat(format, writeFormats);
  return writers[format](annotated);
}

async function exportAnnotated(annotated: Annotated, format: ExportFormat): Promise<FileContent> {
  const { network, nodeResults } = annotated;
  checkFormat(format, exportFormats);
  checkExport(network, format);
  if (format === "geojson") return writeEdgeFeatures(annotated);
  if (format !== "xlsx") return writeAnnotated(annotated, format);
  return workbookOf({ edges: edgeTable(annotated), nodes: nodeTable(network.nodes, nodeResults) });
}

function annotate(input: Network | AbstractGraph, columns: Columns): Annotated {
  return { network: orGraphology(input), edgeResults: Object.entries(columns), nodeResults: [] };
}

/**
 * A network as the text of a file, with its attributes and further `columns` for its edges.
 * Every format reads back to the same network, except that a CSV table holds nothing but the edges.
 */
export function writeNetwork(
  input: Network | AbstractGraph,
  format: WriteFormat,
  columns: Columns = {},
): string {
  return writeAnnotated(annotate(input, columns), format);
}

/** Like `writeNetwork`, in any of `exportFormats`. Throws `InputError` for GeoJSON without coordinates. */
export function exportNetwork(
  input: Network | AbstractGraph,
  format: ExportFormat,
  columns: Columns = {},
): Promise<FileContent> {
  return exportAnnotated(annotate(input, columns), format);
}

/** A system file's results, with a row for each of its channels. */
function channelTable(model: ExportedModel, results: ChannelResults): Field[] {
  const numbers = Array.from({ length: model.summary.edges }, (_, index) => index + 1);
  const named = [...model.channels, ...model.alreadyProtected].filter(
    ({ label, index }) => label !== `channel ${index + 1}`,
  );
  const names = new Array<string>(numbers.length);
  for (const { index, label } of named) names[index] = label;
  const table: Field[] = [["channel", numbers], ...resultFields(model, results).edgeResults];
  return named.length > 0 ? [...table, ["name", names]] : table;
}

/**
 * A model's network with each edge's results, or a system file's channels (CSV and JSON only). Every
 * edge that a purchase covers gets that purchase's results.
 */
export function writeResults(
  model: ExportedModel,
  format: WriteFormat,
  results: ChannelResults,
): string {
  const { network } = model;
  if (network) return writeAnnotated({ network, ...resultFields(model, results) }, format);
  checkExport(network, format);
  checkFormat(format, writeFormats);
  const table = channelTable(model, results);
  if (format === "csv") return tableAsCsv(table);
  const channels = jsonList(Array.from(table[0][1], (_, index) => recordOf(table, index)));
  return `{\n  "schema": 1,\n  "channels": ${channels}\n}\n`;
}

/** Like `writeResults`, in any of `exportFormats`. Throws `InputError` for GeoJSON without coordinates. */
export async function exportResults(
  model: ExportedModel,
  format: ExportFormat,
  results: ChannelResults,
): Promise<FileContent> {
  const { network } = model;
  if (network) return exportAnnotated({ network, ...resultFields(model, results) }, format);
  if (format === "xlsx") return workbookOf({ channels: channelTable(model, results) });
  checkExport(network, format);
  return writeResults(model, format as WriteFormat, results);
}

/** Any table, as CSV or as a workbook whose sheet is called `title`. */
export async function exportTable(
  title: string,
  columns: Columns,
  format: string,
): Promise<FileContent> {
  checkFormat(format, ["csv", "xlsx"]);
  const table = Object.entries(columns);
  return format === "csv" ? tableAsCsv(table) : workbookOf({ [title]: table });
}

/** Some nodes with their results, as CSV, as a workbook, or as points in GeoJSON. */
export async function exportNodes(
  network: Pick<Network, "nodes" | "crs">,
  columns: Columns,
  format: string,
): Promise<FileContent> {
  checkFormat(format, ["csv", "xlsx", "geojson"]);
  const table = nodeTable(network.nodes, Object.entries(columns));
  if (format === "geojson") return writeNodeFeatures(network, table);
  return format === "csv" ? tableAsCsv(table) : workbookOf({ nodes: table });
}
