import { InputError } from "@bilin/lyapunov";
import type { AbstractGraph } from "graphology-types";
import { orGraphology } from "../from-graphology.js";
import type { NamedSystem } from "@bilin/model";
import type { Network } from "@bilin/model";
import { quote } from "@bilin/model/text";
import { writeCsv, type Value } from "./csv.js";
import { writeGexf, writeGraphml, type Field } from "./xml.js";

/** Each is also the extension of its files. */
export const writeFormats = ["csv", "graphml", "gexf", "json"] as const;

export type WriteFormat = (typeof writeFormats)[number];

/** Named lists with one value per edge. */
export type Columns = Readonly<Record<string, ArrayLike<Value>>>;

function fieldsOf<T>(items: readonly T[], keys: readonly (keyof T & string)[]): Field[] {
  return keys
    .filter((key) => items.some((item) => item[key] !== undefined))
    .map((key) => [key, items.map((item) => item[key] as Value)]);
}

function record(fields: readonly Field[], index: number): Record<string, Value> {
  return Object.fromEntries(fields.map(([name, values]) => [name, values[index]]));
}

function table(fields: readonly Field[], length: number): string {
  const header = fields.map(([name]) => name);
  return writeCsv(
    header,
    Array.from({ length }, (_, index) => fields.map(([, values]) => values[index])),
  );
}

function jsonList(items: readonly object[]): string {
  return `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(",")}\n  ]`;
}

/** Node-link JSON, as networkx and d3 read it. An undirected edge among arcs says so itself. */
function writeJson(
  { nodes, edges }: Network,
  nodeFields: readonly Field[],
  edgeFields: readonly Field[],
): string {
  const directed = edges.some((edge) => edge.directed);
  const nodeList = jsonList(nodes.map(({ id }, node) => ({ id, ...record(nodeFields, node) })));
  const edgeList = jsonList(
    edges.map((edge, k) => ({
      source: nodes[edge.source].id,
      target: nodes[edge.target].id,
      ...(edge.directed !== directed && { directed: false }),
      ...record(edgeFields, k),
    })),
  );
  return (
    `{\n  "schema": 1,\n  "directed": ${directed},\n  "multigraph": false,\n` +
    `  "nodes": ${nodeList},\n  "edges": ${edgeList}\n}\n`
  );
}

function writeEdgeTable({ nodes, edges }: Network, edgeFields: readonly Field[]): string {
  const fields: Field[] = [
    ["source", edges.map(({ source }) => nodes[source].name)],
    ["target", edges.map(({ target }) => nodes[target].name)],
  ];
  if (edges.some((edge) => edge.directed)) {
    fields.push(["type", edges.map(({ directed }) => (directed ? "Directed" : "Undirected"))]);
  }
  return table([...fields, ...edgeFields], edges.length);
}

/**
 * A network as the text of a file, with further `columns` for its edges. Every format reads back to
 * the same network, except that a CSV table holds nothing but the edges.
 */
export function writeNetwork(
  input: Network | AbstractGraph,
  format: WriteFormat,
  columns: Columns = {},
): string {
  const network = orGraphology(input);
  const { nodes, edges } = network;
  const edgeFields = [...fieldsOf(edges, ["weight", "noise", "cost"]), ...Object.entries(columns)];
  const nodeFields = fieldsOf(nodes, ["decay", "x", "y"]);
  if (nodes.some(({ name, id }) => name !== id)) {
    nodeFields.unshift(["label", nodes.map(({ name }) => name)]);
  }
  switch (format) {
    case "csv":
      return writeEdgeTable(network, edgeFields);
    case "graphml":
      return writeGraphml(network, nodeFields, edgeFields);
    case "gexf":
      return writeGexf(network, nodeFields, edgeFields);
    case "json":
      return writeJson(network, nodeFields, edgeFields);
    default: {
      const remedy = `Use one of ${writeFormats.join(", ")}.`;
      throw new InputError("bad-format", `${quote(String(format))} cannot be written. ${remedy}`);
    }
  }
}

/** Results by the index of a model's channel. */
export interface ChannelResults {
  /** The channels that were chosen. Those that were protected already are marked too. */
  readonly protected?: Iterable<number>;
  /** Such as `{ gain }`, with one value per channel. */
  readonly columns?: Columns;
}

/** A model's network with each edge's results, or a system file's channels (CSV and JSON only). */
export function writeResults(
  model: Pick<NamedSystem, "network" | "summary" | "channels" | "alreadyProtected">,
  format: WriteFormat,
  results: ChannelResults,
): string {
  const length = model.summary.edges;
  const fields = Object.entries(results.columns ?? {}).map(([name, values]): Field => {
    const spread = new Array<Value>(length);
    model.channels.forEach(({ index }, channel) => (spread[index] = values[channel]));
    return [name, spread];
  });
  const flags = new Array<boolean>(length).fill(false);
  for (const { index } of model.alreadyProtected) flags[index] = true;
  for (const channel of results.protected ?? []) flags[model.channels[channel].index] = true;
  fields.push(["protected", flags]);
  if (model.network) return writeNetwork(model.network, format, Object.fromEntries(fields));

  fields.unshift(["channel", flags.map((_, index) => index + 1)]);
  if (format === "csv") return table(fields, length);
  if (format !== "json") {
    const fault = `A system file has no network to write as ${quote(format)}.`;
    throw new InputError("bad-format", `${fault} Give --out a .csv or .json file.`);
  }
  const channels = jsonList(flags.map((_, index) => record(fields, index)));
  return `{\n  "schema": 1,\n  "channels": ${channels}\n}\n`;
}
