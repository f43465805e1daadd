// The kinds of value that a setting can take.

/** An edge as "a:b" or ["a", "b"], or a system file's channel by its number from 1. */
export type EdgeName = string | number | readonly [source: string, target: string];

/** A `column` is the name of a column of the file. `columns`, `nodes` and `edges` are lists. */
export type ValueKind =
  | "switch"
  | "choice"
  | "number"
  | "text"
  | "column"
  | "number-or-column"
  | "columns"
  | "nodes"
  | "edges"
  | "other";

/** The values that one setting can take. */
export interface Values<Value> {
  readonly kind: ValueKind;
  /** The words of a choice, or those that may stand in place of a number or a column. */
  readonly words: readonly string[];
  /** Completes the remedy "Give …". */
  readonly wanted: string;
  readonly accepts: (value: unknown) => value is Value;
  /** The value that a typed text stands for. A text that stands for none comes back as it is. */
  readonly fromText: (text: string) => unknown;
}

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** The number that a text such as "0.05" or "5%" stands for, if any. */
export function numberIn(text: string): number | undefined {
  const trimmed = text.trim();
  if (decimal.test(trimmed)) return Number(trimmed);
  const percent = /^(.*?)\s*%$/.exec(trimmed)?.[1].replace(",", ".");
  return percent !== undefined && decimal.test(percent) ? Number(percent) / 100 : undefined;
}

const asTyped = (text: string): string => text;
const isName = (value: unknown): value is string => typeof value === "string" && value !== "";

/** Values that only a test can describe, such as functions. */
export function valuesWhere<Value>(
  wanted: string,
  test: (value: unknown) => boolean,
): Values<Value> {
  const accepts = (value: unknown): value is Value => test(value);
  return { kind: "other", words: [], wanted, accepts, fromText: asTyped };
}

/** The values of a switch. */
export const onOrOff: Values<boolean> = {
  ...valuesWhere<boolean>("true or false", (value) => typeof value === "boolean"),
  kind: "switch",
};

/** Any text, the empty one included. */
export const anyText: Values<string> = {
  ...valuesWhere<string>("a text", (value) => typeof value === "string"),
  kind: "text",
};

/** Exactly these words. */
export function oneOf<const Word extends string>(words: readonly Word[]): Values<Word> {
  const isWord = (value: unknown): boolean => words.some((word) => word === value);
  return { ...valuesWhere<Word>(`one of ${words.join(", ")}`, isWord), kind: "choice", words };
}

/** The finite numbers that pass `test`, and any of `words`. */
export function numbersWhere<const Word extends string = never>(
  wanted: string,
  test: (value: number) => boolean,
  words: readonly Word[] = [],
): Values<number | NoInfer<Word>> {
  const accepts = (value: unknown): value is number | Word =>
    typeof value === "number"
      ? Number.isFinite(value) && test(value)
      : words.some((word) => word === value);
  const fromText = (text: string): unknown => (decimal.test(text.trim()) ? Number(text) : text);
  return { kind: "number", words, wanted, accepts, fromText };
}

/** The whole numbers from 1. */
export const counts = numbersWhere("a whole number from 1", (n) => Number.isInteger(n) && n >= 1);

/** The name of a column, or any of `words`. */
export function columnOr(wanted: string, words: readonly string[] = []): Values<string> {
  return { ...valuesWhere<string>(wanted, isName), kind: "column", words };
}

/** One number for all nodes or edges, or the name of the column that has one for each. */
export interface NumberOrColumn extends Values<number | string> {
  /** Describes one number, and completes the remedy "Give …". */
  readonly each: string;
  readonly allows: (value: number) => boolean;
}

export function numberOrColumn(each: string, test: (value: number) => boolean): NumberOrColumn {
  const allows = (value: number): boolean => Number.isFinite(value) && test(value);
  const accepts = (value: unknown): value is number | string => {
    const number = isName(value) ? numberIn(value) : value;
    return typeof number === "number" ? allows(number) : isName(value);
  };
  const wanted = `${each}, or the name of a column`;
  const fromText = (text: string): unknown => numberIn(text) ?? text;
  return { kind: "number-or-column", words: [], wanted, each, allows, accepts, fromText };
}

/** Names of columns, as a list or as "a,b"; or "none". */
export const columnList: Values<string | readonly string[]> = {
  ...valuesWhere<string | readonly string[]>(
    "the names of node columns, or none",
    (value) => isName(value) || (Array.isArray(value) && value.length > 0 && value.every(isName)),
  ),
  kind: "columns",
  words: ["none"],
};

export const nodeList: Values<readonly (string | number)[]> = {
  ...valuesWhere<readonly (string | number)[]>(
    "a list of nodes",
    (value) => Array.isArray(value) && value.length > 0,
  ),
  kind: "nodes",
};

export const edgeList: Values<readonly EdgeName[]> = {
  ...valuesWhere<readonly EdgeName[]>("a list of edges", Array.isArray),
  kind: "edges",
};
