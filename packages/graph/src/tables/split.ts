import Papa from "papaparse";
import { checkLimit, checkSeparators, countOf } from "../limits.js";
import { spreadsheetError, type Draft } from "../read/draft.js";
import { eachLine, lineCounter, splitWords } from "../read/lines.js";
import { counted, quote } from "@bilin/model/text";
import { guessDelimiter, guessQuote, statedDelimiter } from "./delimiter.js";
import { findEnds, findPair } from "./names.js";
import { addRow, type Table } from "./table.js";

const commentMark = /^(?:#+|%+|\/\/)/;
/** A hashtag or a channel, as in `#science`. Only the rest of the file can tell it from a comment. */
const tag = /^[#%][\p{L}\p{N}_]/u;

/** Calls `visit` with each row's cells, its first characters as they are written, and its line. */
type Visit = (cells: string[], start: string, line: number) => void;

function splitDelimited(source: string, delimiter: string, draft: Draft, visit: Visit): void {
  // Papa Parse takes a quote for text if a space comes before it.
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const quoted = new RegExp(`(^|${mark}) *("[^"]*(?:""[^"]*){0,1000}")`, "gm");
  const text = source.includes(' "') ? source.replace(quoted, "$1$2") : source;
  const lineAt = lineCounter(text);
  let cursor = 0;
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    quoteChar: guessQuote(sampleLines(text), delimiter),
    step: ({ data, errors, meta }) => {
      const line = lineAt(cursor);
      const start = text.slice(cursor, Math.min(meta.cursor, cursor + 12)).trimStart();
      if (errors.length > 0) {
        const remedy = `Close it, and write a quote inside quotes as "".`;
        throw draft.fault(line, `a quoted cell does not end where it should. ${remedy}`);
      }
      visit(data, start, line);
      cursor = meta.cursor;
    },
  });
}

/** Takes networkx's `{'weight': 2}` off the ends of the lines. */
function cutDictionaries(text: string, dictionaries: Map<number, string>, draft: Draft): string {
  checkLimit("edges", countOf(text, "{"), draft.name);
  const lineAt = lineCounter(text);
  return text.replace(/\{.*/g, (dictionary: string, position: number) => {
    dictionaries.set(lineAt(position), dictionary);
    return "";
  });
}

function sampleLines(text: string): string[] {
  const sample: string[] = [];
  for (const [line] of eachLine(text)) {
    if (tag.test(line) || !commentMark.test(line)) sample.push(line);
    if (sample.length === 200) break;
  }
  const untagged = sample.filter((line) => !tag.test(line));
  return untagged.length > 0 ? untagged : sample;
}

/** Splits text into rows of cells, setting comments and empty rows aside. */
export function splitTable(source: string, draft: Draft, fallback = " "): Table {
  const hint = /^\ufeff*"?sep=(.)"?[,;\t ]*(?=\n)/i.exec(source);
  let text = source.slice(hint?.[0].length).replace(/^\ufeff+/, "");
  const dictionaries = new Map<number, string>();
  if (/[ \t,;]\{(?:'.*)?\}$/.test(sampleLines(text)[0]?.slice(0, 2000) ?? "")) {
    text = cutDictionaries(text, dictionaries, draft);
  }
  // networkx writes the nodes of a grid as (0, 1), without quotes.
  if (/^\([^()]*,[^()]*\)(?:[ \t,;]|$)/.test(sampleLines(text)[0]?.slice(0, 2000) ?? "")) {
    checkSeparators(text, "(", draft.name);
    text = text.replace(/(?<=^|[ \t,;])\([^()"\n]*\)(?=$|[ \t,;])/gm, '"$&"');
  }
  const stated = draft.options.delimiter ?? hint?.[1];
  let delimiter = stated ? statedDelimiter(stated) : guessDelimiter(sampleLines(text));
  if (delimiter === " " && !stated) delimiter = fallback;
  const table: Table = { rows: [], lines: [], comments: [], delimiter, dictionaries };
  const marks = delimiter === " " ? [] : [delimiter, "\n"];
  checkLimit(
    "cells",
    marks.reduce((sum, mark) => sum + countOf(text, mark), 0),
    draft.name,
  );

  const tagged = new Set<number>();
  let tagsAreNames = false;
  let cellCount = 0;
  const visit: Visit = (cells, start, line) => {
    const marked = commentMark.test(start);
    if (marked && tag.test(start)) {
      if (!spreadsheetError.test(start)) tagged.add(line);
    } else if (marked) {
      const comment = cells.join(delimiter).trim().replace(commentMark, "");
      if (table.rows.length === 0 && table.comments.length < 1000) table.comments.push(comment);
      return;
    }
    addRow(table, cells, line);
    tagsAreNames ||= cells.length > 1 && tag.test(cells[1]);
    checkLimit("edges", table.rows.length - 100, draft.name);
    cellCount += cells.length;
    checkLimit("cells", cellCount, draft.name);
  };
  if (delimiter !== " ") splitDelimited(text, delimiter, draft, visit);
  else {
    for (const [content, line] of eachLine(text)) {
      visit(splitWords(content, draft.name), content, line);
    }
  }
  return tagsAreNames || tagged.size === 0 ? table : withoutTagged(table, tagged, draft);
}

/** Treats the rows that start like a hashtag as comments after all. */
function withoutTagged(table: Table, tagged: ReadonlySet<number>, draft: Draft): Table {
  const isData = (_: unknown, row: number): boolean => !tagged.has(table.lines[row]);
  const first = table.rows.findIndex(isData);
  const above = table.rows.slice(0, Math.max(first, 0));
  const comments = [...table.comments, ...above.map((row) => row.join(table.delimiter).slice(1))];
  const isHeader = (row: readonly string[], index: number): boolean =>
    findEnds(row) !== undefined || (index === first - 1 && findPair(row) !== undefined);
  const doubtful = table.rows.filter(
    (row, index) =>
      !isData(row, index) && row.length === table.rows[first]?.length && !isHeader(row, index),
  );
  if (doubtful.length > 0) {
    draft.note(
      `Skipped ${counted(doubtful.length, "row")} such as ${quote(doubtful[0][0])} as comments. ` +
        `If that is a name, put it in double quotes.`,
    );
  }
  return { ...table, rows: table.rows.filter(isData), lines: table.lines.filter(isData), comments };
}
