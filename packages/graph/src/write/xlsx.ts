/** A workbook in Office Open XML (ECMA-376). Text is stored as text, so no cell is a formula. */
import { InputError } from "@bilin/lyapunov";
import { escapeXml } from "@bilin/model/text";
import { strToU8, zipSync } from "fflate";
import { cellText, type Value } from "./csv.js";
import { isPresent, type Field } from "./fields.js";

/** Excel's limits: the rows and columns of a sheet, and the characters of a cell. */
const most = { rows: 1_048_576, columns: 16_384, characters: 32_767 };

const schemas = "http://schemas.openxmlformats.org";
const namespace = `xmlns="${schemas}/spreadsheetml/2006/main"`;
const relations = `${schemas}/officeDocument/2006/relationships`;

/** A for 0, Z for 25, AA for 26. */
function columnLetters(column: number): string {
  const last = String.fromCharCode(65 + (column % 26));
  return column < 26 ? last : columnLetters(Math.floor(column / 26) - 1) + last;
}

function cell(place: string, value: Value, style: string): string {
  if (!isPresent(value)) return "";
  if (typeof value === "number") return `<c r="${place}"><v>${value}</v></c>`;
  if (typeof value === "boolean") return `<c r="${place}" t="b"><v>${Number(value)}</v></c>`;
  const whole = cellText(value);
  const kept = whole.length > most.characters ? `${whole.slice(0, most.characters - 1)}…` : whole;
  // A spreadsheet reads _x0041_ as the letter A, unless its first character is escaped likewise.
  const text = escapeXml(kept).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
  return `<c r="${place}"${style} t="inlineStr"><is><t xml:space="preserve">${text}</t></is></c>`;
}

/** A column is as wide as its first cells, with room for the filter's button. */
function columnWidth([name, values]: Field): number {
  const sample = Array.from({ length: 200 }, (_, row) => values[row]);
  const lengths = sample.map((value) => (typeof value === "string" ? value.length : 10));
  return Math.min(40, Math.max(name.length + 2, ...lengths)) + 2;
}

/** A sheet whose header is bold, stays in view, and filters the rows. */
function worksheet(table: readonly Field[]): string {
  const length = table[0][1].length;
  if (length >= most.rows || table.length > most.columns) {
    const size = `${length} rows and ${table.length} columns`;
    throw new InputError("limit", `A table of ${size} does not fit a sheet. Write a .csv file.`);
  }
  const letters = table.map((_, column) => columnLetters(column));
  const row = (number: number, values: readonly Value[], style = ""): string => {
    const cells = values.map((value, column) => cell(letters[column] + number, value, style));
    return `<row r="${number}">${cells.join("")}</row>`;
  };
  const widths = table.map(
    (field, k) =>
      `<col min="${k + 1}" max="${k + 1}" width="${columnWidth(field)}" customWidth="1"/>`,
  );
  const header = table.map(([name]) => name);
  const valuesAt = (index: number): Value[] => table.map(([, values]) => values[index]);
  const rows = Array.from({ length }, (_, index) => row(index + 2, valuesAt(index)));
  return (
    `<worksheet ${namespace}><sheetViews><sheetView workbookViewId="0">` +
    `<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>` +
    `</sheetView></sheetViews><cols>${widths.join("")}</cols>` +
    `<sheetData>${row(1, header, ' s="1"')}${rows.join("")}</sheetData>` +
    `<autoFilter ref="A1:${letters.at(-1)}${length + 1}"/></worksheet>`
  );
}

const font = `<sz val="11"/><name val="Calibri"/>`;
const styles =
  `<styleSheet ${namespace}><fonts count="2"><font>${font}</font><font><b/>${font}</font></fonts>` +
  `<fills count="2"><fill><patternFill patternType="none"/></fill>` +
  `<fill><patternFill patternType="gray125"/></fill></fills><borders count="1"><border/></borders>` +
  `<cellStyleXfs count="1"><xf/></cellStyleXfs>` +
  `<cellXfs count="2"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1"/></cellXfs>` +
  `<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

/** One file inside the workbook. */
interface Part {
  readonly path: string;
  readonly type: string;
  readonly xml: string;
}

function relationships(parts: readonly Pick<Part, "path" | "type">[]): string {
  const items = parts.map(
    ({ path, type }, k) =>
      `<Relationship Id="rId${k + 1}" Type="${relations}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${schemas}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function contentTypes(parts: readonly Part[]): string {
  const prefix = "application/vnd.openxmlformats";
  const items = parts.map(
    ({ path, type }) =>
      `<Override PartName="/xl/${path}" ContentType="${prefix}-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  return (
    `<Types xmlns="${schemas}/package/2006/content-types">` +
    `<Default Extension="rels" ContentType="${prefix}-package.relationships+xml"/>` +
    `<Default Extension="xml" ContentType="application/xml"/>${items.join("")}</Types>`
  );
}

/** A workbook with one sheet for each table. Throws `InputError` if one is too large for a sheet. */
export function writeWorkbook(
  tables: Readonly<Record<string, readonly Field[]>>,
): Uint8Array<ArrayBuffer> {
  const sheets = Object.keys(tables).map(
    (name, k) => `<sheet name="${name}" sheetId="${k + 1}" r:id="rId${k + 1}"/>`,
  );
  const xml =
    `<workbook ${namespace} xmlns:r="${relations}"><bookViews><workbookView/></bookViews>` +
    `<sheets>${sheets.join("")}</sheets></workbook>`;
  const inner = Object.values(tables).map((table, k): Part => ({
    path: `worksheets/sheet${k + 1}.xml`,
    type: "worksheet",
    xml: worksheet(table),
  }));
  inner.push({ path: "styles.xml", type: "styles", xml: styles });
  const parts = [{ path: "workbook.xml", type: "sheet.main", xml }, ...inner];
  const files = [
    ["[Content_Types].xml", contentTypes(parts)],
    ["_rels/.rels", relationships([{ path: "xl/workbook.xml", type: "officeDocument" }])],
    ["xl/_rels/workbook.xml.rels", relationships(inner)],
    ...parts.map((part) => [`xl/${part.path}`, part.xml]),
  ];
  const declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n`;
  const encoded = files.map(([path, text]) => [path, strToU8(declaration + text)] as const);
  // A fixed date makes the same answer give the same bytes.
  return zipSync(Object.fromEntries(encoded), { level: 3, mtime: new Date(2000, 0, 1) });
}
