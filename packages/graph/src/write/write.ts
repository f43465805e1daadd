import { InputError } from "@bilin/lyapunov";
import type { AbstractGraph } from "graphology-types";
import { orGraphology } from "../from-graphology.js";
import type { NamedSystem } from "@bilin/model";
import type { Network } from "@bilin/model";
import { quote } from "@bilin/model/text";
import { keyOf, labelKeys } from "../read/keys.js";
import { signOfWord } from "../read/signs.js";
import { writeCsv, type Value } from "./csv.js";
import { attributeFields, propertyFields, type Field } from "./fields.js";
import { writeGexf, writeGraphml } from "./xml.js";

/** Each is also the extension of its files. */
export const writeFormats = ["csv", "graphml", "gexf", "json"] as const;

export type WriteFormat = (typeof writeFormats)[number];

/** Named lists with one value per edge. */
export type Columns = Readonly<Record<string, ArrayLike<Value>>>;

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

/** Whether a CSV table must state the directions: a column of signs would make it directed. */
function needsDirections({ edges }: Network): boolean {
  const isSign = (value: unknown): boolean => signOfWord(String(value).slice(0, 100)) !== undefined;
  return edges.some(
    ({ directed, attributes = {} }) => directed || Object.values(attributes).some(isSign),
  );
}

function edgeFieldsOf(network: Network, format: WriteFormat, columns: Columns): Field[] {
  const { edges } = network;
  const fields = [
    ...propertyFields(edges, ["weight", "noise", "cost"]),
    ...Object.entries(columns),
  ];
  const meaningful = ["source", "target", "weight", "directed", "undirected"];
  if (edges.every(({ cost }) => cost === undefined)) meaningful.push("cost");
  if (format === "csv" && needsDirections(network)) meaningful.push("type");
  return [...fields, ...attributeFields(edges, fields, meaningful)];
}

function nodeFieldsOf({ nodes }: Network): Field[] {
  const fields = propertyFields(nodes, ["decay", "x", "y"]);
  const others = attributeFields(nodes, fields, ["id", "key"]);
  const hasLabels = others.some(([name]) => labelKeys.includes(keyOf(name)));
  if (!hasLabels && nodes.every(({ name, id }) => name === id)) return [...fields, ...others];
  // Labels that repeat are an attribute, and are written back as they came.
  const repeating = others.find(([name]) => keyOf(name) === "label");
  const labels = repeating?.[1] ?? nodes.map(({ name }) => name);
  return [["label", labels], ...fields, ...others.filter((field) => field !== repeating)];
}

function writeEdgeTable(network: Network, edgeFields: readonly Field[]): string {
  const { nodes, edges } = network;
  const fields: Field[] = [
    ["source", edges.map(({ source }) => nodes[source].name)],
    ["target", edges.map(({ target }) => nodes[target].name)],
  ];
  if (needsDirections(network)) {
    fields.push(["type", edges.map(({ directed }) => (directed ? "Directed" : "Undirected"))]);
  }
  return table([...fields, ...edgeFields], edges.length);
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
  const network = orGraphology(input);
  const edgeFields = edgeFieldsOf(network, format, columns);
  const nodeFields = nodeFieldsOf(network);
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
    throw new InputError("bad-format", `${fault} Write a .csv or .json file.`);
  }
  const channels = jsonList(flags.map((_, index) => record(fields, index)));
  return `{\n  "schema": 1,\n  "channels": ${channels}\n}\n`;
}
