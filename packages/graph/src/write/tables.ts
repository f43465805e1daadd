/** Flat tables, in which each row says all that a reader needs to recognise its edge or node. */
import type { Network, NetworkNode } from "@bilin/model";
import { keyOf, labelKeys } from "../read/keys.js";
import { signOfWord } from "../read/signs.js";
import { mayGiveDirections } from "../tables/declared/direction.js";
import { writeCsv, type Value } from "./csv.js";
import {
  attributeNames,
  edgeFields,
  hasValues,
  withAttributes,
  type Annotated,
  type Field,
} from "./fields.js";

/** What people call a node that goes by its id. Unlike a node's own `label`, it may repeat. */
function spokenName({ name, label, bus, attributes = {} }: NetworkNode): Value {
  const repeated = Object.entries(attributes).find(([key]) => labelKeys.includes(keyOf(key)));
  const spoken = label ?? bus?.name ?? repeated?.[1];
  return spoken === name ? undefined : spoken;
}

/** What identifies and places each node, beside its name. */
function nodeFacts(nodes: readonly NetworkNode[]): Field[] {
  const hasOwnIds = nodes.some(({ id, name }) => id !== name);
  const facts: Field[] = [
    ["label", nodes.map(spokenName)],
    ["id", hasOwnIds ? nodes.map(({ id }) => id) : []],
    ["kV", nodes.map(({ bus }) => bus?.kv)],
    ["x", nodes.map(({ x }) => x)],
    ["y", nodes.map(({ y }) => y)],
  ];
  return facts.filter(hasValues);
}

/** Each node column twice, for the two ends of each edge: `kV` gives sourceKV and targetKV. */
function byEnds({ edges }: Network, fields: readonly Field[]): Field[] {
  const atEnd = (end: "source" | "target", [name, values]: Field): Field => [
    end + name[0].toUpperCase() + name.slice(1),
    edges.map((edge) => values[edge[end]]),
  ];
  return fields.flatMap((field) => [atEnd("source", field), atEnd("target", field)]);
}

/** Whether a table must state the directions: a column of signs or of one-way streets would set them. */
function needsDirections({ edges }: Network): boolean {
  const isSign = (value: unknown): boolean => signOfWord(String(value).slice(0, 100)) !== undefined;
  return (
    edges.some(
      ({ directed, attributes = {} }) => directed || Object.values(attributes).some(isSign),
    ) || attributeNames(edges).some(mayGiveDirections)
  );
}

export function edgeTable({ network, edgeResults, nodeResults }: Annotated): Field[] {
  const { nodes, edges } = network;
  const leading: Field[] = [
    ["source", edges.map(({ source }) => nodes[source].name)],
    ["target", edges.map(({ target }) => nodes[target].name)],
  ];
  if (needsDirections(network)) {
    leading.push(["type", edges.map(({ directed }) => (directed ? "Directed" : "Undirected"))]);
  }
  const ends = byEnds(network, [...nodeFacts(nodes), ...nodeResults]);
  return edgeFields(network, [...edgeResults, ...ends], leading);
}

export function nodeTable(nodes: readonly NetworkNode[], results: readonly Field[]): Field[] {
  const names: Field = ["node", nodes.map(({ name }) => name)];
  const decays: Field[] = [["decay", nodes.map(({ decay }) => decay)]];
  const ours = [names, ...results, ...nodeFacts(nodes), ...decays.filter(hasValues)];
  return withAttributes(ours, nodes, []);
}

/** The first column gives the number of rows. */
export function tableAsCsv(fields: readonly Field[]): string {
  const rows = Array.from(fields[0][1], (_, row) => fields.map(([, values]) => values[row]));
  const header = fields.map(([name]) => name);
  return writeCsv(header, rows);
}
