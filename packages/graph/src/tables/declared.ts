/** What a table's comments and columns state about its rows, beside their ends and weights. */
import { counted, quote, quoteSome } from "@bilin/model/text";
import { readDirection } from "../read/direction.js";
import type { Draft } from "../read/draft.js";
import { keyOf } from "../read/keys.js";
import { signOf, signOfWord } from "../read/signs.js";
import type { Ends } from "./ends.js";
import { columnName, widthOf, type Headed } from "./table.js";

type Row = readonly string[];

/** A fact that some columns state about each row. */
export interface Declared<T> {
  readonly columns: readonly number[];
  of(row: Row, line: number): T;
}

const yes = /^(?:true|t|yes|y|1|1\.0)$/i;
const no = /^(?:false|f|no|n|0|0\.0)$/i;

/** The different values of a column, or undefined if there are too many for it to state a fact. */
function valuesOf({ rows }: Headed, column: number): string[] | undefined {
  const values = new Set<string>();
  for (const row of rows) {
    if (row[column]) values.add(row[column]);
    if (values.size > 100) return undefined;
  }
  return [...values];
}

/** The first column whose key matches, unless it is an end or a setting names it. */
function columnCalled(key: RegExp, table: Headed, ends: Ends, draft: Draft): number {
  return (table.header ?? []).findIndex(
    (name, column) => key.test(keyOf(name)) && !ends.includes(column) && !draft.isReserved(name),
  );
}

function holdsTruthValues(table: Headed, column: number): boolean {
  const values = column < 0 ? undefined : valuesOf(table, column);
  return Boolean(values?.length && values.every((value) => yes.test(value) || no.test(value)));
}

const directionWord = /^(?:directed|undirected|mutual)$/i;

/** Whether a row is directed: by Gephi's Type, or by a column such as is_directed or oneway. */
export function declaredDirection(
  table: Headed,
  ends: Ends,
  draft: Draft,
): Declared<boolean | undefined> | undefined {
  const called = (key: RegExp): number => columnCalled(key, table, ends, draft);
  const stated = called(/^(?:is)?directed$/);
  const oneWay = called(/^(?:is)?oneway$/);
  const twoWay = called(/^(?:is)?(?:undirected|bidirectional|twoway)$/);
  const column = stated >= 0 ? stated : [oneWay, twoWay].find((it) => holdsTruthValues(table, it));
  if (column !== undefined) {
    const name = columnName(table, column);
    if (draft.options.directed === undefined) {
      draft.note(`Took each edge's direction from the column ${quote(name)}.`);
    }
    const of = (row: Row, line: number): boolean | undefined => {
      const value = readDirection(row[column], line, draft);
      return column === twoWay && value !== undefined ? !value : value;
    };
    return { columns: [column], of };
  }
  const worded = [called(/^type$/), called(/^direction$/)].find(
    (it) => it >= 0 && table.rows.some((row) => directionWord.test(row[it] ?? "")),
  );
  if (worded === undefined) return undefined;
  const of = ({ [worded]: cell = "" }: Row, line: number): boolean | undefined => {
    if (directionWord.test(cell)) return readDirection(cell, line, draft);
    if (cell !== "" && draft.options.directed === undefined) {
      const name = keyOf(columnName(table, worded));
      draft.note(`Some rows have a ${name} other than Directed or Undirected, which was ignored.`);
    }
    return undefined;
  };
  return { columns: [worded], of };
}

const working = /^(?:on|in|up|in[ _-]?service|active|enabled|online|operational)$/i;
const idle =
  /^(?:off|out|down|(?:out[ _-]?of|not[ _-]?in)[ _-]?service|inactive|disabled|offline|decommissioned|retired)$/i;

/** Whether a row is out of service, by a column such as in_service or status. */
export function declaredOutage(
  table: Headed,
  ends: Ends,
  draft: Draft,
): Declared<boolean> | undefined {
  const called = (key: RegExp): number => columnCalled(key, table, ends, draft);
  const outage = called(/^(?:is)?(?:outofservice|disabled|inactive)$/);
  if (holdsTruthValues(table, outage)) {
    return { columns: [outage], of: (row) => yes.test(row[outage] ?? "") };
  }
  const column = [
    called(/^(?:is)?(?:inservice|active|enabled)$/),
    called(/^(?:br|branch|line|link|service)?status$/),
  ].find((it) => it >= 0);
  const values = column === undefined ? undefined : valuesOf(table, column);
  if (column === undefined || !values) return undefined;
  // In a column with other codes, 0 may mean anything.
  const isKnown = (value: string): boolean =>
    [yes, no, working, idle].some((word) => word.test(value));
  const isBinary = values.every(isKnown) && values.some((it) => yes.test(it) || working.test(it));
  const isOut = (value: string): boolean => idle.test(value) || (isBinary && no.test(value));
  if (isBinary || values.some(isOut)) {
    return { columns: [column], of: (row) => isOut(row[column] ?? "") };
  }
  if (values.length > 1 || values.some((value) => no.test(value))) {
    draft.note(
      `Kept every row, though ${quote(columnName(table, column))} holds ${quoteSome(values, 4)}. ` +
        `To leave rows out, give them 0 in a column in_service, and the others 1.`,
    );
  }
  return undefined;
}

/** Relations that are no sign by themselves, but stand among signs. */
const unsigned = /^(?:\?|\+-|-\+|\+\/-|±|0|unknown|dual|both|ambiguous)$/i;
const signName = /^(?:sign|effect|mor|mode(?:ofregulation)?|regulation|interaction|relation)$/;

/** Whether a column holds signs, and not a dash for a missing value or a text that mentions one. */
function holdsSigns(table: Headed, column: number, ends: Ends): boolean {
  const key = keyOf(table.header?.[column] ?? "");
  if (/strand|orient|charge|note|comment|descr|name|label|source|method/.test(key)) return false;
  const isBetweenEnds = !table.header && ends[0] < column && column < ends[1];
  const mayBeNumbers = signName.test(key) || isBetweenEnds;
  const first = table.rows[0][column] ?? "";
  if (/^[+-]?\d/.test(first) && !mayBeNumbers) return false;
  const values = valuesOf(table, column)?.filter((value) => !unsigned.test(value)) ?? [];
  if (values.length === 0) return false;
  if (values.every((value) => /^[+-]?1(?:\.0)?$/.test(value))) return mayBeNumbers;
  const signs = new Set(values.filter((value) => value.length <= 45 && signOfWord(value)));
  if ([...signs].every((sign) => /^[-–−]$/.test(sign))) {
    return signs.size > 0 && signName.test(key);
  }
  const signed = table.rows.filter((row) => signs.has(row[column]) || unsigned.test(row[column]));
  const inhibits = [...signs].some((sign) => signOfWord(sign) === -1);
  return signed.length >= (inhibits && signName.test(key) ? 0.2 : 0.5) * table.rows.length;
}

/** Each row's sign, by a column of relations or by OmniPath's is_stimulation and is_inhibition. */
export function declaredSign(
  table: Headed,
  ends: Ends,
  draft: Draft,
): Declared<number> | undefined {
  const inhibits = columnCalled(/^(?:is)?(?:inhibition|repression)$/, table, ends, draft);
  const stimulates = columnCalled(/^(?:is)?(?:stimulation|activation)$/, table, ends, draft);
  if (holdsTruthValues(table, inhibits)) {
    draft.note(`Edges with only ${quote(columnName(table, inhibits))} set are negative.`);
    const isNegative = (row: Row): boolean =>
      yes.test(row[inhibits] ?? "") && !yes.test(row[stimulates] ?? "");
    return { columns: [inhibits, stimulates], of: (row) => (isNegative(row) ? -1 : 1) };
  }
  // A correlation is positive or negative too, and has no direction.
  if (table.header?.some((name) => /correl|pearson|spearman/i.test(name))) return undefined;
  const width = Math.min(100, widthOf(table.rows.slice(0, 100)));
  const column = [...Array(width).keys()].find(
    (it) =>
      !ends.includes(it) && !draft.isReserved(columnName(table, it)) && holdsSigns(table, it, ends),
  );
  if (column === undefined) return undefined;
  const isUnsigned = (cell: string): boolean => !/^[+-]?1/.test(cell) && !signOfWord(cell);
  const others = table.rows.map((row) => row[column] ?? "").filter(isUnsigned);
  const rest = `${counted(others.length, "row")} without a sign, such as ${quote(others[0] ?? "")}`;
  draft.note(
    `The signs in ${quote(columnName(table, column))} make the edges directed, and negative where ` +
      `they inhibit.${others.length > 0 ? ` Took ${rest}, as positive.` : ""}`,
  );
  return { columns: [column], of: (row) => signOf(row[column] ?? "") || 1 };
}

/** What the comments above a table, as SNAP, KONECT and CAIDA write them, say about all its rows. */
export interface Conventions {
  readonly isDirected: boolean;
  /** Whether the ends are known to be the first two columns, as in all of KONECT. */
  readonly hasEndsFirst: boolean;
  /** Whether sources and targets are two kinds of node, each numbered from 1. */
  readonly isBipartite: boolean;
  /** Whether the third column holds codes for the kind of relation, and no weights. */
  readonly hasRelationCodes: boolean;
}

export function conventionsOf(table: Headed, draft: Draft): Conventions {
  const { comments, rows, delimiter, header } = table;
  const says = (pattern: RegExp): boolean => comments.some((line) => pattern.test(line));
  const isCoded = (row: Row): boolean => /^\d+\|\d+\|(?:-1|0)$/.test(row.slice(0, 3).join("|"));
  const conventions = {
    isDirected: says(/^\s*(?:directed (?:graph|network)|asym\b)/i),
    hasEndsFirst: !header && says(/^\s*(?:bip|a?sym)\b/i),
    isBipartite: says(/^\s*bip\b/i),
    hasRelationCodes:
      !header &&
      (says(/<(?:provider|peer)-as>/i) ||
        /as-rel/i.test(draft.name) ||
        (delimiter === "|" && rows.slice(0, 1000).every(isCoded))),
  };
  if (conventions.isBipartite) {
    draft.note("The network is bipartite: its sides' nodes are called L1, L2, … and R1, R2, …");
  }
  if (conventions.hasRelationCodes && !draft.weightChoice) {
    draft.note("Column 3 holds CAIDA's codes for the relation of two networks, and no weights.");
  }
  return conventions;
}
