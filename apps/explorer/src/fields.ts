// The form's fields. They follow from the tables of the model and the engine.
import { defenceTable, readingTable, searchTable, solverTable } from "@bilin/engine/options";
import {
  settingRows,
  type Option,
  type OptionTable,
  type Setting,
  type SettingName,
} from "@bilin/model";
import { rewriteOptions } from "@bilin/model/text";

/** Those of the engine's other options that a browser can use. */
const searchOptions = {
  timeLimit: searchTable.timeLimit,
  route: solverTable.route,
  ...defenceTable,
};

export type Group = Setting["group"] | "search" | "reading";
export type FieldName =
  SettingName | Exclude<keyof typeof readingTable, "undirected"> | keyof typeof searchOptions;

export interface Field extends Option {
  readonly name: FieldName;
  readonly group: Group;
}

export const groupTitles: Readonly<Record<Group, string>> = {
  dynamics: "Dynamics",
  noise: "Noise and failures",
  damage: "What counts as damage",
  purchases: "What can be bought",
  part: "Part of the network",
  search: "Search",
  reading: "Reading",
};

function fieldsOf(table: OptionTable, group: Group): Field[] {
  return Object.entries(table).map(([name, row]) => ({ ...row, name: name as FieldName, group }));
}

export const fields: readonly Field[] = [
  ...settingRows.map(([name, row]) => ({ ...row, name })),
  ...fieldsOf(searchOptions, "search"),
  // The menu of `directed` has both answers.
  ...fieldsOf(readingTable, "reading").filter(({ name }) => String(name) !== "undirected"),
];

/** Whether the field's value is the name of a file. */
export function takesFile({ placeholder }: Field): boolean {
  return placeholder === "FILE";
}

/** A message with the options that it names spelled as the form labels them, and those fields. */
export function inFormWords(message: string): { text: string; named: Field[] } {
  const named: Field[] = [];
  const text = rewriteOptions(message, (name, value) => {
    const field = fields.find((each) => each.name === name);
    if (field) named.push(field);
    const shown = { true: "yes", false: "no" }[value ?? ""] ?? value;
    return `“${field?.label ?? name}${shown === undefined ? "" : `: ${shown}`}”`;
  });
  return { text, named };
}
