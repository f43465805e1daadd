import { terminalText } from "@bilin/model/text";
import { plainNumber } from "../read/numbers.js";

/** A missing or infinite value leaves its cell empty. */
export type Value = string | number | boolean | null | undefined;

/** Text that a spreadsheet would run as a formula, behind any apostrophes that guard it. */
const formula = /^'*\s*[=+\-@]/;

/** Text with its control characters spelled out as `\u001b`. Tabs and line breaks stay. */
export function cellText(text: string): string {
  return text.replace(/[^\t\n -~]+/g, terminalText);
}

function csvCell(value: Value): string {
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : "";
  if (typeof value !== "string") return String(value ?? "");
  const isFormula = formula.test(value) && Number.isNaN(plainNumber(value));
  const text = cellText(isFormula ? `'${value}` : value);
  return /[",;|\t\r\n]|^[\s#%/]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The control character that `spelled` stands for, or `spelled` itself. */
function controlCharacter(spelled: string): string {
  const character = String.fromCharCode(parseInt(spelled.slice(2), 16));
  return cellText(character) === spelled ? character : spelled;
}

/** Undoes what `writeCsv` does to make text safe, and the ="007" that keeps zeros. */
export function unguard(cell: string): string {
  const text = cell.includes("\\u") ? cell.replace(/\\u[\da-f]{4}/g, controlCharacter) : cell;
  if (text[0] === "=" && /^="[^"]+"$/.test(text)) return text.slice(2, -1);
  return text.startsWith("'") && formula.test(text) ? text.slice(1) : text;
}

/** A CSV table. Text that a spreadsheet would take for a formula gets an apostrophe in front. */
export function writeCsv(header: readonly string[], rows: Iterable<readonly Value[]>): string {
  return [header, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}
