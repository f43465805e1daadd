/** The rows below a header that are no edges: more of the header, its repeats, totals and footnotes. */
import { quote } from "@bilin/model/text";
import type { Draft } from "../read/draft.js";
import { meaningOfName } from "../read/meanings.js";
import { looksNumeric } from "../read/numbers.js";
import type { Ends } from "./ends.js";
import type { Headed } from "./table.js";

type Row = readonly string[];

const unit = /^(?:[-–]?|\(.*\)|\[.*\]|units?|text)$/i;
const bareUnit = /^(?:p\.? ?u\.?|[kcm]?m|mi|k?v|[km]?w|mva|k?a|ohms?|Ω|%|m?s|[kmg]b(?:ps|it\/s))$/i;

function occursOnce(cell: string, row: Row): boolean {
  return row.indexOf(cell) === row.lastIndexOf(cell);
}

/** Whether the first row below the header names or measures the columns too. */
function continuesHeader({ header = [], rows }: Headed): boolean {
  const [second, ...below] = rows.slice(0, 200);
  if (below.length === 0 || header.length > 1000 || second.some(looksNumeric)) return false;
  const values = new Set(below.flatMap((row) => row.slice(0, header.length)));
  const recurring = second.filter((cell) => !unit.test(cell) && values.has(cell));
  const aboveNumbers = second.filter(
    (cell, column) => cell !== "" && below.every((row) => looksNumeric(row[column] ?? "")),
  );
  // A word above numbers may be a bad cell of an edge, unless it is a name or a unit.
  const isName = (cell: string): boolean =>
    /^[([].*[)\]]$/.test(cell) || bareUnit.test(cell) || meaningOfName(cell) !== undefined;
  const hasGroups = header.slice(1).some((name) => name === "" || !occursOnce(name, header));
  if (aboveNumbers.filter(isName).length > recurring.length) return true;
  return hasGroups && recurring.length === 0 && new Set(aboveNumbers).size > 1;
}

/**
 * Joins a header of two rows. A column keeps its upper name unless that heads a group of columns, and
 * then takes its lower name, or both where that repeats too.
 */
export function withWholeHeader(table: Headed, draft: Draft): Headed {
  if (!table.header || !continuesHeader(table)) return table;
  const { header: upper, rows, lines } = table;
  const [lower] = rows;
  const header = Array.from({ length: Math.max(upper.length, lower.length) }, (_, column) => {
    const [own = "", below = ""] = [upper[column], lower[column]];
    const spansNext = !upper[column + 1] && Boolean(lower[column + 1]);
    if (unit.test(below) || (own !== "" && occursOnce(own, upper) && !spansNext)) return own;
    if (occursOnce(below, lower) && !bareUnit.test(below)) return below;
    return `${upper.slice(0, column + 1).findLast(Boolean) ?? ""} ${below}`.trim();
  });
  draft.note(`Took line ${lines[0]} as a second row of the header, with names or units.`);
  return { ...table, header, rows: rows.slice(1), lines: lines.slice(1) };
}

function whyFirstIsNoEdge({ header, rows }: Headed, ends: Row): string | undefined {
  const [row] = rows;
  if (!header) {
    const counts = Number(row[1]) === rows.length - 1 && Number(row[0]) > 0;
    const standsOut = row.length === 2 && rows[1]?.length === 3 && rows.length > 4;
    return counts && standsOut ? "the numbers of nodes and edges" : undefined;
  }
  if (ends.every((end) => /^:?-{3,}:?$/.test(end))) return "a rule";
  const isUnits = rows.length > 1 && !row.some(looksNumeric) && ends.every((end) => unit.test(end));
  return isUnits ? "a row of units" : undefined;
}

function whyLastIsNoEdge({ rows, lines }: Headed, ends: Row): string | undefined {
  const row = rows[rows.length - 1];
  const standsApart = lines[rows.length - 1] > lines[rows.length - 2] + 1;
  if (standsApart && row.length === 1 && /: |^\W/.test(row[0]))
    return `the footnote ${quote(row[0])}`;
  const total = /^(?:(?:grand )?totals?|sum(?:me|a)?|gesamt|totale|totaal)\b/i;
  const lacksEnd = ends.some((end) => /^[-–]?$/.test(end));
  return lacksEnd && row.some((cell) => total.test(cell)) ? "a row of totals" : undefined;
}

function whyNoEdge(table: Headed, index: number, [source, target]: Ends): string | undefined {
  const { header, rows } = table;
  const row = rows[index];
  if (header && row[source] === header[source] && row[target] === header[target]) {
    return "a repeated header";
  }
  if (index > 0 && index < rows.length - 1) return undefined;
  const ends = [row[source] ?? "", row[target] ?? ""];
  return index === 0 ? whyFirstIsNoEdge(table, ends) : whyLastIsNoEdge(table, ends);
}

/** The table without the rows that are no edges, so that those do not count as evidence. */
export function withoutOtherRows(table: Headed, ends: Ends, draft: Draft): Headed {
  const skipped = new Set<number>();
  for (let index = 0; index < table.rows.length; index++) {
    const reason = whyNoEdge(table, index, ends);
    if (reason === undefined) continue;
    draft.note(`Skipped ${reason}${index > 1 ? "" : ` in line ${table.lines[index]}`}.`);
    skipped.add(index);
  }
  if (skipped.size === 0) return table;
  const isKept = (_: unknown, index: number): boolean => !skipped.has(index);
  return { ...table, rows: table.rows.filter(isKept), lines: table.lines.filter(isKept) };
}
