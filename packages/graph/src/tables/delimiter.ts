import { InputError } from "@bilin/lyapunov";
import { splitWords } from "../read/lines.js";
import { looksNumeric } from "../read/numbers.js";
import { quote } from "@bilin/model/text";
import { findEnds } from "./names.js";

/** A rough split, good enough to judge a delimiter by. */
function splitRoughly(line: string, delimiter: string): string[] {
  if (delimiter === " ") return splitWords(line, "The table");
  const masked = line.replace(/"([^"]*)"/g, (_, text: string) => text.replaceAll(delimiter, " "));
  return masked.split(delimiter);
}

/** The most common width of two or more, and how many rows have it. */
function commonWidth(rows: readonly string[][]): { width: number; count: number } {
  const counts = new Map([[0, 0]]);
  for (const { length } of rows) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width, count] = [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best));
  return { width, count };
}

export function statedDelimiter(delimiter: string): string {
  const named = delimiter.replace(/^(?:tab|\\t)$/, "\t").replace(/^space$/, " ");
  if (/^[^"\n\r\ufeff]$/.test(named)) return named;
  const remedy = "Give one character, or tab, or space.";
  throw new InputError("bad-option", `\`delimiter\` is ${quote(delimiter)}. ${remedy}`);
}

/** The delimiter of a table's first lines, with " " for any white space. */
export function guessDelimiter(sample: readonly string[]): string {
  const lines = sample.map((line) => line.slice(0, 2 ** 14));
  const [words, hashes, ...marks] = [" ", "#", "\t", ";", "|", ","].map((delimiter) => {
    const rows = lines.map((line) => splitRoughly(line, delimiter));
    const split = rows.filter((row) => row.length > 1).length;
    // A line that was cut off shows that it splits, but not into how many cells.
    const cut = sample.some((line) => line.length > 2 ** 14);
    return { delimiter, rows, split, ...commonWidth(rows), ...(cut && { count: split }) };
  });
  // GridKit separates by #, which elsewhere starts a comment or stands inside a name.
  const isUniform = ({ count }: typeof words): boolean => count === lines.length;
  const hasComments = lines.some((line) => /\s#/.test(line)) && hashes.width < 6;
  const isUnrivalled = ![words, ...marks].some(isUniform) || hashes.width > 5;
  if (isUniform(hashes) && hashes.width > 2 && !hasComments && isUnrivalled) return "#";
  const header = ({ rows }: typeof words): number => rows.slice(0, 50).findIndex(findEnds);
  const named = marks.find((mark) => header(mark) >= 0);
  const best = named ?? marks.reduce((a, b) => (b.count > a.count ? b : a));
  const even = words.count === lines.length;
  if (best.delimiter === "\t" && even) {
    // Tabs and spaces together, in one line or from line to line.
    const numbers = words.rows.every((row) => row.every(looksNumeric));
    const spacedIds = best.rows.every(([first]) => first.includes(" "));
    const mixed = words.width === best.width && best.count < lines.length;
    if (mixed || (numbers && spacedIds)) return " ";
  }
  if (named) return named.delimiter;
  if (2 * best.split < lines.length) return " ";
  // Commas that are all inside numbers, from the third word on, are decimal marks.
  const decimals = words.rows.every(
    (row) => row.length > 2 && row.every((word) => !word.includes(",") || looksNumeric(word)),
  );
  return best.delimiter === "," && (decimals || header(words) === 0) && words.split === lines.length
    ? " "
    : best.delimiter;
}

/**
 * The mark that quotes cells. It is ' only where that gives each of the first lines as many cells
 * as the first, and " does not: PyPSA writes its geometries so.
 */
export function guessQuote(sample: readonly string[], delimiter: string): '"' | "'" {
  const areUniform = (lines: readonly string[]): boolean =>
    new Set(lines.map((line) => splitRoughly(line, delimiter).length)).size === 1;
  const lines = sample.filter((line) => line.length < 2 ** 20);
  if (!lines.some((line) => line.includes(`${delimiter}'`)) || areUniform(lines)) return '"';
  const swapped = lines.map((line) => line.replaceAll('"', "").replaceAll("'", '"'));
  return areUniform(swapped) ? "'" : '"';
}
