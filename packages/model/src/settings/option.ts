import { InputError } from "@bilin/lyapunov";
import { nearestName, quote } from "../text.js";
import type { Values } from "./values.js";

/** One row of a table of options. Flags, form fields and schemas are all made from such rows. */
export interface Option<Value = unknown> {
  readonly values: Values<Value>;
  /** Names it in a form. */
  readonly label: string;
  /** One line of help, with the default. */
  readonly summary: string;
  /** Stands for its value in a line of help. A switch has none. */
  readonly placeholder?: string;
}

export type OptionTable = Readonly<Record<string, Option>>;

/** The options that a table describes. Each may be left out. */
export type OptionsOf<Table extends OptionTable> = {
  readonly [Name in keyof Table]?: Table[Name]["values"] extends Values<infer Value>
    ? Value
    : never;
};

function shown(value: unknown): string {
  if (Array.isArray(value))
    return value.length === 0 ? "an empty list" : "a list that does not fit";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  return quote(String(value));
}

/** Throws `InputError` unless each of the table's options that is given has a value it can take. */
export function checkValues(table: OptionTable, options: object): void {
  for (const [name, { values }] of Object.entries(table)) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || values.accepts(value)) continue;
    throw new InputError("bad-setting", `\`${name}\` is ${shown(value)}. Give ${values.wanted}.`);
  }
}

/** Throws `InputError` at an option that the table does not have, and suggests the nearest. */
export function checkNames(table: OptionTable, options: object): void {
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(table, name));
  if (unknown === undefined) return;
  const names = Object.keys(table);
  const near = nearestName(unknown, names);
  const remedy = near ? `Did you mean ${quote(near)}?` : `The options are ${names.join(", ")}.`;
  throw new InputError("unknown-option", `There is no option ${quote(unknown)}. ${remedy}`);
}

/** Those of `options` that the table has a row for and that are given, in the table's order. */
export function pickOptions<Table extends OptionTable>(
  table: Table,
  options: OptionsOf<NoInfer<Table>>,
): OptionsOf<Table> {
  const given = Object.keys(table).filter((name) => options[name] !== undefined);
  return Object.fromEntries(given.map((name) => [name, options[name]])) as OptionsOf<Table>;
}
