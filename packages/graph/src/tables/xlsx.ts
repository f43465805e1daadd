import { unzip } from "../archives/inflate.js";
import { walkXml, type Element, type XmlVisitor } from "../formats/xml.js";
import { checkLimit } from "../limits.js";
import { decodeText } from "../read/decode.js";
import type { Draft } from "../read/draft.js";
import { plainNumber } from "../read/numbers.js";
import { quote, quoteSome, terminalText } from "@bilin/model/text";
import type { Component } from "./components.js";
import { hasPairedNames } from "./header.js";
import { findEnds } from "./names.js";
import { addRow, type Table } from "./table.js";

/** Walks one part of the workbook, if it is there. */
type Walk = (path: string, visitor: XmlVisitor) => void;

interface Sheet {
  readonly name: string;
  readonly path: string;
  readonly hidden: boolean;
}

function listSheets(walk: Walk): Sheet[] {
  const paths = new Map<string | undefined, string>();
  walk("xl/_rels/workbook.xml.rels", {
    open: ({ attributes: { Id, Target = "" } }) =>
      paths.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`),
  });
  const sheets: Sheet[] = [];
  walk("xl/workbook.xml", {
    open: ({ name, attributes }) => {
      if (name !== "sheet") return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const hidden = /hidden/i.test(attributes.state ?? "");
      sheets.push({ name: attributes.name ?? "", path: paths.get(id) ?? "", hidden });
    },
  });
  return sheets;
}

/** The text of a <t> element, which is empty for a pronunciation guide. */
function runText({ text, parent }: Element): string {
  if (parent?.name === "rPh") return "";
  return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

function sharedStrings(walk: Walk, draft: Draft): string[] {
  const strings: string[] = [];
  walk("xl/sharedstrings.xml", {
    open: ({ name }) => {
      if (name === "si") strings.push("");
      checkLimit("cells", strings.length, draft.name);
    },
    close: (element) => {
      if (element.name === "t") strings[strings.length - 1] += runText(element);
    },
  });
  return strings;
}

/** The built-in formats of dates and times: the Western ones, then the East Asian and the Thai. */
const dateFormatRanges = [
  [14, 22],
  [45, 47],
  [27, 36],
  [50, 58],
  [71, 81],
];

/** For each style, whether it shows a number as a date or a time. */
function dateStyles(walk: Walk): boolean[] {
  const custom = new Map<string, boolean>();
  const isBuiltIn = (id: number): boolean =>
    dateFormatRanges.some(([first, last]) => id >= first && id <= last);
  const styles: boolean[] = [];
  walk("xl/styles.xml", {
    open: ({ name, parent, attributes: { numFmtId = "", formatCode = "" } }) => {
      const code = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
      if (name === "numFmt") custom.set(numFmtId, /[dyh]|mmm|m:s/i.test(code));
      if (name === "xf" && parent?.name === "cellXfs") {
        styles.push(custom.get(numFmtId) ?? isBuiltIn(Number(numFmtId)));
      }
    },
  });
  return styles;
}

/** The column of a reference such as "C7", from 0. */
function columnOf(reference = ""): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0];
  return letters
    ? [...letters].reduce((sum, c) => 26 * sum + c.charCodeAt(0) - 64, 0) - 1
    : undefined;
}

/** The day from which the workbook counts its dates, in milliseconds since 1970. */
function epochOf(walk: Walk): number {
  let is1904 = false;
  walk("xl/workbook.xml", {
    open: ({ name, attributes }) => {
      if (name === "workbookPr") is1904 = /^(?:1|true)$/.test(attributes.date1904 ?? "");
    },
  });
  return is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
}

/**
 * A number, or with an `epoch` a date, with its time of day unless that is midnight. A date is text,
 * so that a weight which the spreadsheet took for a date is refused.
 */
function numberText(value: string, epoch?: number): string {
  const days = plainNumber(value);
  if (Number.isNaN(days)) return value;
  if (epoch === undefined || Math.abs(days) > 2.9e6) return String(days);
  const moment = new Date(epoch + Math.round(days * 864e5)).toISOString();
  const [date, time] = moment.replace(/(?:\.000)?Z$/, "").split("T");
  if (days >= 0 && days < 1) return time;
  return time === "00:00:00" ? date : `${date} ${time}`;
}

/** Gives every row of a merged cell its value, as the sheet shows it. */
function fillMerged({ rows, lines }: Table, range: string): void {
  const [, letters, first, last] = /^([A-Z]+)(\d+):\1(\d+)$/.exec(range) ?? [];
  const column = columnOf(letters);
  let [start, end] = [0, lines.length];
  while (start < end) {
    const middle = (start + end) >> 1;
    if (lines[middle] < Number(first)) start = middle + 1;
    else end = middle;
  }
  if (column === undefined || lines[start] !== Number(first)) return;
  for (let row = start + 1; lines[row] <= Number(last) && rows[row][column] === ""; row++) {
    rows[row][column] = rows[start][column] ?? "";
  }
}

function sheetReader(walk: Walk, draft: Draft): (sheet: Sheet) => Table {
  const [strings, dates, epoch] = [sharedStrings(walk, draft), dateStyles(walk), epochOf(walk)];
  let cellCount = 0;
  return ({ path }) => {
    const table: Table = { rows: [], lines: [], comments: [] };
    let [cells, line, column]: [string[], number, number] = [[], 0, -1];
    let value: string | undefined;
    let formula = "";
    const cellText = ({ t: type, s: style }: Element["attributes"]): string => {
      // A formula that was never calculated has no value, and must not pass for an empty cell.
      if (!value) return type === "str" ? "" : formula;
      if (type === "s") return strings[Number(value)] ?? "";
      if (type === "b") return value === "1" ? "TRUE" : "FALSE";
      if ((type ?? "n") !== "n") return value;
      return numberText(value, dates[Number(style)] ? epoch : undefined);
    };
    walk(path, {
      open: ({ name, attributes }) => {
        if (name === "row") [cells, line, column] = [[], Number(attributes.r) || line + 1, -1];
        if (name === "c")
          [value, formula, column] = [undefined, "", columnOf(attributes.r) ?? column + 1];
        if (name === "mergeCell") fillMerged(table, attributes.ref ?? "");
      },
      close: (element) => {
        const { name } = element;
        if (name === "v") value = element.text;
        else if (name === "t") value = (value ?? "") + runText(element);
        else if (name === "f") formula = `=${element.text}`;
        else if (name === "row") addRow(table, cells, line);
        else if (name === "c" && (value || formula)) {
          cellCount += Math.max(1, column + 1 - cells.length);
          checkLimit("cells", cellCount, draft.name);
          checkLimit("edges", table.rows.length - 100, draft.name);
          cells[column] = cellText(element.attributes);
        }
      },
    });
    return table;
  };
}

function chosenSheet(sheets: readonly Sheet[], choice: string, draft: Draft): Sheet {
  const sheet =
    sheets.find(({ name }) => name.toLowerCase() === choice.toLowerCase()) ??
    sheets[Number(choice) - 1];
  if (sheet) return sheet;
  const names = quoteSome(
    sheets.map(({ name }) => name),
    12,
  );
  throw draft.fault(0, `it has no sheet ${quote(choice)}. Give \`sheet\` one of ${names}.`);
}

/** How surely a sheet holds the edges: 3 by the usual names of the ends, and 1 by each other sign. */
function edgeSigns(name: string, { rows }: Table): number {
  const isNamed = /edge|link|line|branch|pipe|arc|tie|connection/i.test(name);
  if (rows.length > 1 && rows.slice(0, 50).some(findEnds)) return 3;
  return Number(isNamed && rows.length > 1) + Number(hasPairedNames({ rows }));
}

/** A workbook's visible sheets, or the one that the option `sheet` names. Each is read on first use. */
export function openWorkbook(bytes: Uint8Array, draft: Draft): Component[] {
  const files = unzip(bytes, /^xl\/(?:_rels\/|worksheets\/)?[^/]+\.(?:xml|rels)$/i, draft);
  const parts = new Map([...files].map(([path, file]) => [path.toLowerCase(), file]));
  const walk: Walk = (path, visitor) => {
    const part = parts.get(path.toLowerCase());
    if (part) walkXml(decodeText(part, draft), draft, visitor);
  };
  const sheets = listSheets(walk);
  if (sheets.length === 0) {
    const remedy = "Unpack it, or save the sheet as .xlsx or CSV.";
    throw draft.fault(0, `it is a zip archive but no .xlsx workbook. ${remedy}`, "binary");
  }
  const { sheet: choice } = draft.options;
  const visible = [...new Map(sheets.filter((s) => !s.hidden).map((s) => [s.path, s])).values()];
  const candidates = choice === undefined ? visible : [chosenSheet(sheets, String(choice), draft)];
  const read = sheetReader(walk, draft);
  return candidates.map((sheet) => {
    let table: Table | undefined;
    return {
      name: sheet.name,
      get table(): Table {
        table ??= read(sheet);
        return table;
      },
    };
  });
}

/**
 * The sheet with most signs of edges (or whose name matches `preferred`), and of those the largest,
 * unless the signs are sure.
 */
export function chooseSheet(
  candidates: readonly Component[],
  draft: Draft,
  preferred?: RegExp,
): Table {
  let best = { name: "", table: { rows: [], lines: [], comments: [] } as Table, signs: 0 };
  for (const sheet of candidates) {
    const { table } = sheet;
    const signs = preferred ? 3 * Number(preferred.test(sheet.name)) : edgeSigns(sheet.name, table);
    const isLarger = signs === best.signs && table.rows.length > best.table.rows.length;
    if (signs > best.signs || isLarger) best = { name: sheet.name, table, signs };
    if (signs === 3) break;
  }
  if (candidates.length > 1)
    draft.note(`Read the sheet ${quote(best.name)}; \`sheet\` picks another.`);
  draft.place = (row) =>
    row > 0 ? `${draft.name}, ${terminalText(best.name)} row ${row}` : draft.name;
  return best.table;
}

export function readSheet(bytes: Uint8Array, draft: Draft, preferred: RegExp): Table {
  return chooseSheet(openWorkbook(bytes, draft), draft, preferred);
}
