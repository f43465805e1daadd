import { keyOf } from "../read/attributes.js";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { looksNumeric } from "../read/numbers.js";
import { counted, quote } from "@bilin/model/text";
import { unguard } from "../write/csv.js";
import { directionWord, edgeColumns, type EdgeColumns } from "./columns.js";
import type { Headed } from "./header.js";

/** What a row is if it is no edge: a header again, the units below one, or the totals. */
function whyNoEdge(table: Headed, index: number, columns: EdgeColumns): string | undefined {
  const { header, rows } = table;
  const row = rows[index];
  const { source, target } = columns;
  if (header && row[source] === header[source] && row[target] === header[target]) {
    return "a repeated header";
  }
  if (index > 0 && index < rows.length - 1) return undefined;
  const ends = [row[source] ?? "", row[target] ?? ""];
  if (index === 0 && header && ends.every((end) => /^:?-{3,}:?$/.test(end))) return "a rule";
  const apart = table.lines[index] > table.lines[index - 1] + 1;
  if (index === rows.length - 1 && apart && row.length === 1 && /: |^\W/.test(row[0])) {
    return `the footnote ${quote(row[0])}`;
  }
  if (index === 0 && header && rows.length > 1 && !row.some(looksNumeric)) {
    const isUnit = (cell: string): boolean => /^(?:[-–]?|\(.*\)|\[.*\]|units?|text)$/i.test(cell);
    if (ends.every(isUnit)) return "a row of units";
  }
  if (index === rows.length - 1 && index > 0 && ends.some((end) => /^[-–]?$/.test(end))) {
    const total = /^(?:(?:grand )?totals?|sum(?:me|a)?|gesamt|totale|totaal)\b/i;
    if (row.some((cell) => total.test(cell))) return "a row of totals";
  }
  if (index === 0 && !header && row.length === 2 && rows[1]?.length === 3) {
    const counts = Number(row[1]) === rows.length - 1 && Number(row[0]) > 0;
    if (counts && rows.length > 4) return "the numbers of nodes and edges";
  }
  return undefined;
}

/** Reads `{'weight': 2, 'cost': np.float64(0.5)}`. */
function readDictionary(dictionary: string, edge: number, draft: Draft): void {
  const entries = /'([^']*)': *(?:[\w.]+\(([^()]*)\)|'([^']*)'|([^,}]*))/g;
  for (const [, name, wrapped, text, bare] of dictionary.matchAll(entries)) {
    draft.edgeValues.set(edge, name, wrapped ?? text ?? bare);
  }
}

/** A column `directed` may say yes or no. Others, such as Type, need the word itself. */
function rowDirection(cell: string, name: string, line: number, draft: Draft): boolean | undefined {
  if (name === "directed" || directionWord.test(cell)) return readDirection(cell, line, draft);
  if (cell !== "" && draft.options.directed === undefined) {
    draft.note(`Some rows have a ${name} other than Directed or Undirected, which was ignored.`);
  }
  return undefined;
}

/** Adds one edge for each row. */
export function readEdgeTable(table: Headed, draft: Draft): void {
  const { header, rows, lines, dictionaries } = table;
  if (rows.length === 0) throw draft.fault(0, "it has a header but no edges. Add rows below it.");
  const byDictionary = Boolean(dictionaries?.size);
  const columns = edgeColumns(table, draft);
  if (!byDictionary) draft.weightKeys = ["weight"];
  const values = (["weight", "noise", "cost"] as const).filter((key) => columns[key] >= 0);
  const declared = table.comments.some((line) =>
    /^\s*(?:directed (?:graph|network)|asym\b)/i.test(line),
  );
  const directionName = keyOf(header?.[columns.direction] ?? "");
  draft.undirectedIfMirrored = declared;
  // Unnamed columns are harmless, unless they are the halves of a cell that was split.
  const lastUsed = Math.max(columns.source, columns.target, ...values.map((key) => columns[key]));
  const checksWidth = header && (table.delimiter !== undefined || lastUsed >= header.length);

  rows.forEach((row, index) => {
    const line = lines[index];
    const skipped = whyNoEdge(table, index, columns);
    if (skipped) return draft.note(`Skipped ${skipped}${index > 1 ? "" : ` in line ${line}`}.`);
    if (checksWidth && row.length > Math.max(header.length, lastUsed + 1)) {
      throw draft.fault(
        line,
        `this row has ${counted(row.length, "cell")} but the header has ${header.length}. Put ` +
          `names and numbers that hold the delimiter in double quotes, or name every column.`,
      );
    }
    const source = row[columns.source];
    const target = row[columns.target];
    if (!source || !target) {
      const fault = `the row ${quote(row.join(table.delimiter))} has no ${source ? "target" : "source"}.`;
      throw draft.fault(line, `${fault} Fill it in, or remove the row.`, "missing-end");
    }
    const own = rowDirection(row[columns.direction] ?? "", directionName, line, draft);
    if (own !== undefined) draft.undirectedIfMirrored = false;
    const from = draft.node(unguard(source), line);
    const edge = draft.edge(from, draft.node(unguard(target), line), own ?? declared, line);
    for (const key of values) draft.edgeValues.set(edge, key, row[columns[key]]);
    if (byDictionary) readDictionary(dictionaries?.get(line) ?? "", edge, draft);
  });
}
