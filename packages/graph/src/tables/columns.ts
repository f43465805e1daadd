import { edgeKeys, keyOf, weightKeys } from "../read/attributes.js";
import type { Draft } from "../read/draft.js";
import { looksNumeric } from "../read/numbers.js";
import { counted, quote, quoteSome } from "@bilin/model/text";
import { columnNumber, type Headed } from "./header.js";
import { endOf, findEnds, findPair } from "./names.js";
import { marginOf, widthOf } from "./table.js";

/** Where an edge table keeps what. -1 is nowhere. */
export interface EdgeColumns {
  readonly source: number;
  readonly target: number;
  readonly weight: number;
  readonly noise: number;
  readonly cost: number;
  /** A column `directed`, or Gephi's Type or a `direction` that holds words for one. */
  readonly direction: number;
}

export const directionWord = /^(?:directed|undirected|mutual)$/i;

/** The column with the first of `keys` that the header has, or -1. */
export function findColumn({ header = [] }: Headed, keys: readonly string[], draft: Draft): number {
  const names = header.map(keyOf);
  const key = keys.find((candidate) => names.includes(candidate));
  if (key === undefined) return -1;
  const [first, last] = [names.indexOf(key), names.lastIndexOf(key)];
  if (first === last) return first;
  throw draft.fault(
    0,
    `columns ${first + 1} and ${last + 1} are both called ${quote(key)}. Rename one, or pick ` +
      `columns by number with --source, --target and --weight.`,
    "ambiguous-column",
  );
}

function chosenColumn(table: Headed, flag: "source" | "target" | "weight", draft: Draft): number {
  const choice = draft.options[flag];
  if (choice === undefined) return -1;
  const { header = [] } = table;
  const width = Math.max(header.length, widthOf(table.rows));
  const number = columnNumber(choice);
  if (number !== undefined && number >= 1 && number <= width) return number - 1;
  const exact = header.indexOf(String(choice));
  const column = exact >= 0 ? exact : findColumn(table, [keyOf(String(choice))], draft);
  if (column >= 0) return column;
  const names = header.length > 0 ? `one of ${quoteSome(header, 12)}, or ` : "";
  const fault = `there is no column ${quote(String(choice))} for --${flag}.`;
  throw draft.fault(0, `${fault} Give ${names}a number from 1 to ${width}.`, "unknown-column");
}

function checkNotNodeTable([first = "", second = ""]: readonly string[], draft: Draft): void {
  if (keyOf(first) !== "id" || keyOf(second) !== "label") return;
  const remedy = "Give the table of edges, and pass this one with --nodes.";
  throw draft.fault(0, `its columns id and label show a table of nodes. ${remedy}`);
}

function endColumns(table: Headed, draft: Draft): [source: number, target: number] {
  const { header = [], rows } = table;
  const usual = findEnds(header);
  const ends = (["source", "target"] as const).map((flag, end) => {
    const chosen = chosenColumn(table, flag, draft);
    if (chosen >= 0) return chosen;
    const column = usual?.[end] ?? header.findIndex((name) => endOf(name) === end);
    return column < 0 ? column : findColumn(table, [keyOf(header[column])], draft);
  });
  const guessed = ends.includes(-1);
  if (ends.every((column) => column < 0)) {
    const pair = findPair(header);
    if (pair) [ends[0], ends[1]] = pair.columns;
    else checkNotNodeTable(header, draft);
  }
  const width = Math.max(header.length, widthOf(rows));
  for (let column = marginOf([...rows, header].filter((row) => row.length > 0)); ; column++) {
    const open = ends.indexOf(-1);
    if (open < 0) break;
    if (column >= width) {
      const cause = header.length > 0 ? `the header ${quoteSome(header)} has` : "the rows have";
      const remedy = "Give each edge a source and a target, or name the --delimiter or --format.";
      throw draft.fault(table.lines[0] ?? 0, `${cause} no two columns of nodes. ${remedy}`);
    }
    const name = header[column];
    const isOther = name === "" || edgeKeys.includes(keyOf(name ?? ""));
    if (!ends.includes(column) && !isOther) ends[open] = column;
  }
  if (ends[0] === ends[1]) {
    const fault = `column ${ends[0] + 1} would be both source and target.`;
    throw draft.fault(0, `${fault} Pick two with --source and --target.`, "ambiguous-column");
  }
  if (guessed && header.length > 2) {
    const [source, target] = ends.map((column) => quote(header[column] ?? ""));
    draft.note(`Took ${source} and ${target} as the ends; --source and --target pick others.`);
  }
  return [ends[0], ends[1]];
}

/** Throws where the third column of a table without a header holds nodes, or parts of names. */
function checkThirdColumn(table: Headed, column: number, draft: Draft): void {
  const { rows, lines, dictionaries } = table;
  if (dictionaries?.size && table.delimiter === " ") {
    const line = lines[rows.findIndex((row) => row.length > column)];
    const remedy = "Put names that hold spaces in double quotes, or write the file with tabs.";
    throw draft.fault(line, `this row has more than two words before its attributes. ${remedy}`);
  }
  const sample = rows.slice(0, 1000);
  const sources = new Set(sample.map((row) => row[column - 2]));
  const isArrow = (row: string[]): boolean => /^(?:<?[-=]+>?|[–→↔])$/.test(row[column - 1] ?? "");
  const isNode = (row: string[]): boolean => sources.has(row[column]) && !looksNumeric(row[column]);
  const example = sample.every(isArrow) ? sample[0] : sample.find(isNode);
  if (!example) return;
  throw draft.fault(
    lines[sample.indexOf(example)],
    `column ${column + 1} holds a node too, ${quote(example[column] ?? "")}. Pick the ends, as with ` +
      `--source ${column - 1} --target ${column + 1}, or put names that hold the delimiter in ` +
      `double quotes. For lists of neighbours, pass --format adjlist.`,
    "ambiguous-column",
  );
}

/** Without a header, the weight follows the ends if those come first. */
function weightByPosition(table: Headed, source: number, target: number, draft: Draft): number {
  const { rows, lines, delimiter } = table;
  const margin = marginOf(rows);
  const [column, width] = [margin + 2, widthOf(rows)];
  if (Math.max(source, target) >= column || width <= column) return -1;
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (width > column + 1 && ragged >= 0 && draft.options.source === undefined) {
    throw draft.fault(
      lines[ragged],
      `this row has ${counted(rows[ragged].length, "cell")} and the first has ${rows[0].length}. ` +
        `Put names and numbers that hold the delimiter in double quotes, or pick the columns ` +
        `with --source, --target and --weight. For lists of neighbours, pass --format adjlist.`,
    );
  }
  if (draft.options.source === undefined) checkThirdColumn(table, column, draft);
  const isText = delimiter !== " " && !rows.some((row) => looksNumeric(row[column] ?? ""));
  if (isText) draft.note(`Ignored column ${column + 1}, which holds no numbers.`);
  else if (width > column + 1) {
    draft.note(`Took column ${column + 1} as the weight; --weight picks another.`);
  }
  return isText ? -1 : column;
}

export function edgeColumns(table: Headed, draft: Draft): EdgeColumns {
  const [source, target] = endColumns(table, draft);
  const named = (keys: readonly string[]): number => {
    const column = findColumn(table, keys, draft);
    return column === source || column === target ? -1 : column;
  };
  // Where rows end in dictionaries, --weight names a key of those.
  let weight = table.dictionaries?.size ? -1 : chosenColumn(table, "weight", draft);
  if (weight < 0) {
    weight = table.header ? named(weightKeys) : weightByPosition(table, source, target, draft);
  }
  const [noise, cost] = [named(["noise"]), named(["cost"])];
  const used = [source, target, noise, cost];
  const spare = table.header?.find(
    (name, column) =>
      !used.includes(column) &&
      !/^(id)?$/i.test(name) &&
      looksNumeric(table.rows[0]?.[column] ?? ""),
  );
  if (weight < 0 && spare !== undefined && !draft.options.unweighted) {
    draft.note(
      `No column is called weight, so every edge has 1. --weight ${quote(spare)} uses that.`,
    );
  }
  const direction = [named(["directed"]), named(["type"]), named(["direction"])].find(
    (column, rank) =>
      column >= 0 &&
      (rank === 0 || table.rows.some((row) => directionWord.test(row[column] ?? ""))),
  );
  return { source, target, weight, noise, cost, direction: direction ?? -1 };
}
