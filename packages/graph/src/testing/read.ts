import { InputError } from "@bilin/lyapunov";
import { strToU8, zipSync } from "fflate";
import { escapeXml, readInput, readNetwork, type Network, type ReadOptions } from "../index.js";

export const bytesOf = (file: string | Uint8Array) =>
  typeof file === "string" ? new TextEncoder().encode(file) : file;

export const read = (file: string | Uint8Array, options: ReadOptions = {}) =>
  readNetwork(bytesOf(file), { name: "net", ...options });

/** "a-b b>c=2": each edge's names, direction and weight. */
export const outline = ({ nodes, edges }: Network) =>
  edges
    .map(({ source, target, directed, weight }) => {
      const ends = `${nodes[source].name}${directed ? ">" : "-"}${nodes[target].name}`;
      return weight === 1 ? ends : `${ends}=${weight}`;
    })
    .join(" ");

export const edgesOf = async (file: string | Uint8Array, options?: ReadOptions) =>
  outline(await read(file, options));

/** The message of the input error that a call must end in. */
export async function messageOf(call: () => unknown) {
  try {
    await call();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("The call was not refused.");
}

export const refusal = (file: string | Uint8Array, options: ReadOptions = {}) =>
  messageOf(() => readInput(bytesOf(file), { name: "net", ...options }));

export const loaderOf = (files: Record<string, string | Uint8Array>) => (path: string) =>
  bytesOf(files[path]);

/** A cell is inline text, a number, or its XML from the attributes on. */
type Cell = string | number | { xml: string } | undefined;

export function workbook(sheets: Record<string, Cell[][]>, extra = "", settings = "") {
  const cell = (value: Cell, column: number, row: number) => {
    if (value === undefined) return "";
    const start = `<c r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (typeof value === "number") return `${start}><v>${value}</v></c>`;
    if (typeof value === "object") return `${start} ${value.xml}</c>`;
    return `${start} t="inlineStr"><is><t>${escapeXml(value)}</t></is></c>`;
  };
  const names = Object.keys(sheets);
  const files = {
    "xl/workbook.xml": `<workbook>${settings}<sheets>${names.map((name, i) => `<sheet name="${name}" r:id="s${i}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, i) => `<Relationship Id="s${i}" Target="worksheets/${i}.xml"/>`).join("")}</Relationships>`,
    "xl/sharedStrings.xml":
      "<sst><si><r><t>Kö</t></r><r><t>ln</t></r><rPh><t>x</t></rPh></si></sst>",
    "xl/styles.xml": `<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="16"/><xf numFmtId="56"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, i) => [
        `xl/worksheets/${i}.xml`,
        `<worksheet><sheetData>${rows.map((row, r) => `<row r="${r + 1}">${row.map((value, c) => cell(value, c, r)).join("")}</row>`).join("")}</sheetData>${extra}</worksheet>`,
      ]),
    ),
  };
  const parts = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return zipSync(Object.fromEntries(parts), { level: 0, mtime: "2020-01-01" });
}
