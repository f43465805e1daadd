import { counted, quote } from "@bilin/model/text";
import type { Draft } from "../../read/draft.js";
import { isPassive, signOf, signOfWord, unsigned } from "../../read/signs.js";
import { yes, type Declared, type FreeColumns, type Row } from "./columns.js";
import type { Way } from "./direction.js";

/** One edge that a row states. Without a sign, the row does not know it. */
export interface Effect {
  readonly way: Way;
  readonly sign?: number;
}

type Relation = Declared<readonly Effect[]>;

const signName =
  /^(?:sign|effect|mor|mode(?:ofregulation)?|regulation|interaction|relation|action)$/;
const otherName =
  /strand|orient|charge|note|comment|descr|name|label|source|method|trend|change|status/;

/** The head at each end of an arrow such as "<-|" gives the effect on the node at that end. */
const arrow = /^([<|]?)-+([>|]?)$/;
const headSigns: Readonly<Record<string, number>> = { "<": 1, ">": 1, "|": -1 };

function effectsOfArrow(cell = ""): Effect[] {
  const [, left = "", right = ""] = arrow.exec(cell) ?? [];
  const [backward, forward] = [headSigns[left], headSigns[right]];
  if (backward === forward) return [{ way: "both", sign: forward }];
  const effects: Effect[] = [
    { way: "forward", sign: forward },
    { way: "backward", sign: backward },
  ];
  return effects.filter(({ sign }) => sign !== undefined);
}

/** Reactome's column of arrows, in which a bare dash is a link without direction. */
function byArrows(free: FreeColumns, draft: Draft): Relation | undefined {
  const column = free.all.find((it) => {
    const values = arrow.test(free.table.rows[0][it] ?? "") ? free.values(it) : [];
    const hasHeads = values.some((value) => /[<>|]/.test(value));
    return hasHeads && values.every((value) => arrow.test(value));
  });
  if (column === undefined) return undefined;
  draft.note(`Took each edge's direction and sign from the arrows in ${quote(free.name(column))}.`);
  return { columns: [column], of: (row) => effectsOfArrow(row[column]) };
}

/** OmniPath's flags. Its consensus counts first, and a row with both flags or neither has no sign. */
function byFlags(free: FreeColumns, draft: Draft): Relation | undefined {
  const pairs = ["consensus", "(?:is)?"].flatMap((prefix) => {
    const inhibits = free.truthColumn(new RegExp(`^${prefix}(?:inhibition|repression)$`));
    const stimulates = free.truthColumn(new RegExp(`^${prefix}(?:stimulation|activation)$`)) ?? -1;
    return inhibits === undefined ? [] : [{ inhibits, stimulates }];
  });
  if (pairs.length === 0) return undefined;
  draft.note(`Edges with only ${quote(free.name(pairs[0].inhibits))} set are negative.`);
  const signIn = (row: Row): number | undefined => {
    const isSet = (column: number): number => Number(yes.test(row[column] ?? ""));
    return pairs
      .map(({ inhibits, stimulates }) => isSet(stimulates) - isSet(inhibits))
      .find(Boolean);
  };
  const columns = pairs.flatMap(({ inhibits, stimulates }) => [inhibits, stimulates]);
  return { columns, of: (row) => [{ way: "forward", sign: signIn(row) }] };
}

/** Whether a column may hold signs as numbers or as "up" and "down", which could mean anything elsewhere. */
function isNamedForSigns(free: FreeColumns, column: number): boolean {
  const { table, ends } = free;
  if (!table.header) return ends[0] < column && column < ends[1];
  const areGenes = ends.some((end) => /gene|regulator|^tf|protein|kinase/.test(free.key(end)));
  return signName.test(free.key(column)) || (areGenes && free.key(column) === "direction");
}

function signOfCell(cell = ""): number | undefined {
  if (unsigned.test(cell)) return undefined;
  if (/^(?:up|down)$/i.test(cell)) return /^up$/i.test(cell) ? 1 : -1;
  return signOf(cell);
}

/** Whether a column holds signs, and not a dash for a missing value or a text that mentions one. */
function holdsSigns(free: FreeColumns, column: number): boolean {
  const { rows } = free.table;
  const isNamed = isNamedForSigns(free, column);
  if (otherName.test(free.key(column))) return false;
  if (/^[+-]?\d/.test(rows[0][column] ?? "") && !isNamed) return false;
  const values = free.values(column).filter((value) => !unsigned.test(value));
  if (values.length === 0 || values.length > 100) return false;
  if (values.every((value) => /^(?:[+-]?1(?:\.0)?|up|down)$/i.test(value))) return isNamed;
  const signs = new Set(values.filter((value) => value.length <= 45 && signOfWord(value)));
  const hasSignName = signName.test(free.key(column));
  if ([...signs].every((sign) => /^[-–−]$/.test(sign))) return signs.size > 0 && hasSignName;
  const signed = rows.filter((row) => signs.has(row[column]) || unsigned.test(row[column]));
  const inhibits = [...signs].some((sign) => signOfWord(sign) === -1);
  return signed.length >= (inhibits && hasSignName ? 0.2 : 0.5) * rows.length;
}

function byWords(free: FreeColumns, draft: Draft): Relation | undefined {
  const { header, rows } = free.table;
  // A correlation is positive or negative too, and has no direction.
  if (header?.some((name) => /correl|pearson|spearman/i.test(name))) return undefined;
  const column = free.all.slice(0, 100).find((it) => holdsSigns(free, it));
  if (column === undefined) return undefined;
  const effectOf = (cell: string): Effect[] => [
    { way: isPassive(cell) ? "backward" : "forward", sign: signOfCell(cell) },
  ];
  const effects = new Map(["", ...free.values(column)].map((cell) => [cell, effectOf(cell)]));
  const of = (row: Row): Effect[] => effects.get(row[column] ?? "") ?? [];
  const others = rows.filter((row) => of(row)[0].sign === undefined);
  const rest = `${counted(others.length, "row")} without a sign, such as ${quote(others[0]?.[column] ?? "")}`;
  draft.note(
    `The signs in ${quote(free.name(column))} make the edges directed, and negative where ` +
      `they inhibit.${others.length > 0 ? ` Took ${rest}, as positive.` : ""}`,
  );
  const passive = free.values(column).find(isPassive);
  if (passive)
    draft.note(`A relation such as ${quote(passive)} runs from the second node to the first.`);
  return { columns: [column], of };
}

/** The signed edges that each row states, in a table of regulations. */
export function declaredRelation(free: FreeColumns, draft: Draft): Relation | undefined {
  return byFlags(free, draft) ?? byArrows(free, draft) ?? byWords(free, draft);
}
