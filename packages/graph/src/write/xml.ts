import { escapeXml } from "@bilin/model/text";
import type { Value } from "./csv.js";
import { edgeFields, isPresent, nodeFields, type Annotated, type Field } from "./fields.js";

function typeOf(values: ArrayLike<Value>): string {
  const types = new Set(
    Array.from(values)
      .filter(isPresent)
      .map((value) => typeof value),
  );
  if (types.size > 1 || types.has("string")) return "string";
  return types.has("boolean") ? "boolean" : "double";
}

function eachValue(
  fields: readonly Field[],
  index: number,
  write: (field: number, text: string) => string,
): string {
  return fields
    .map(([, values], field) =>
      isPresent(values[index]) ? write(field, escapeXml(String(values[index]))) : "",
    )
    .join("");
}

const declaration = `<?xml version="1.0" encoding="UTF-8"?>`;

export function writeGraphml(annotated: Annotated): string {
  const { nodes, edges } = annotated.network;
  const ofNodes = nodeFields(annotated);
  const ofEdges = edgeFields(annotated.network, annotated.edgeResults);
  const directed = edges.some((edge) => edge.directed);
  const ids = nodes.map(({ id }) => escapeXml(id));
  const keys = (owner: string, fields: readonly Field[]): string[] =>
    fields.map(
      ([name, values], field) =>
        `  <key id="${owner}${field}" for="${owner}" attr.name="${escapeXml(name)}" ` +
        `attr.type="${typeOf(values)}"/>`,
    );
  const data = (owner: string, fields: readonly Field[], index: number): string =>
    eachValue(fields, index, (field, text) => `<data key="${owner}${field}">${text}</data>`);
  return [
    declaration,
    `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`,
    ...keys("node", ofNodes),
    ...keys("edge", ofEdges),
    `  <graph edgedefault="${directed ? "directed" : "undirected"}">`,
    ...ids.map((id, node) => `    <node id="${id}">${data("node", ofNodes, node)}</node>`),
    ...edges.map((edge, k) => {
      const own = edge.directed === directed ? "" : ` directed="false"`;
      const ends = `source="${ids[edge.source]}" target="${ids[edge.target]}"`;
      return `    <edge ${ends}${own}>${data("edge", ofEdges, k)}</edge>`;
    }),
    "  </graph>",
    "</graphml>\n",
  ].join("\n");
}

export function writeGexf(annotated: Annotated): string {
  const { nodes, edges } = annotated.network;
  const allNodeFields = nodeFields(annotated);
  const allEdgeFields = edgeFields(annotated.network, annotated.edgeResults);
  const areIds = (values: ArrayLike<Value>): boolean =>
    new Set(Array.from(values).filter(isPresent)).size === edges.length;
  // GEXF has places of its own for these.
  const edgeIds = allEdgeFields.find(([name, values]) => name === "id" && areIds(values))?.[1];
  const ofNodes = allNodeFields.filter(([name]) => !["label", "x", "y"].includes(name));
  const ofEdges = allEdgeFields.filter(([name, values]) => name !== "weight" && values !== edgeIds);
  const labels = allNodeFields.find(([name]) => name === "label")?.[1];
  const directed = edges.some((edge) => edge.directed);
  const ids = nodes.map(({ id }) => escapeXml(id));
  const attributes = (owner: string, fields: readonly Field[]): string[] =>
    fields.length === 0
      ? []
      : [
          `    <attributes class="${owner}">`,
          ...fields.map(
            ([name, values], field) =>
              `      <attribute id="${field}" title="${escapeXml(name)}" type="${typeOf(values)}"/>`,
          ),
          "    </attributes>",
        ];
  const values = (fields: readonly Field[], index: number): string => {
    const list = eachValue(fields, index, (id, text) => `<attvalue for="${id}" value="${text}"/>`);
    return list && `<attvalues>${list}</attvalues>`;
  };
  return [
    declaration,
    `<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">`,
    `  <graph defaultedgetype="${directed ? "directed" : "undirected"}">`,
    ...attributes("node", ofNodes),
    ...attributes("edge", ofEdges),
    "    <nodes>",
    ...nodes.map(({ name, x, y }, node) => {
      const position = x === undefined ? "" : `<viz:position x="${x}" y="${y}" z="0"/>`;
      const body = values(ofNodes, node) + position;
      return `      <node id="${ids[node]}" label="${escapeXml(String(labels?.[node] ?? name))}">${body}</node>`;
    }),
    "    </nodes>",
    "    <edges>",
    ...edges.map((edge, k) => {
      const own = edge.directed === directed ? "" : ` type="undirected"`;
      const ends = `source="${ids[edge.source]}" target="${ids[edge.target]}"`;
      const body = values(ofEdges, k);
      return `      <edge id="${escapeXml(String(edgeIds?.[k] ?? k))}" ${ends} weight="${edge.weight}"${own}>${body}</edge>`;
    }),
    "    </edges>",
    "  </graph>",
    "</gexf>\n",
  ].join("\n");
}
