import { readFormats, type ReadOptions } from "@bilin/graph";
import {
  anyText,
  numbersWhere,
  onOrOff,
  valuesWhere,
  type Option,
  type OptionsOf,
  type Values,
} from "@bilin/model";

const nameOrNumber: Values<string | number> = {
  ...valuesWhere<string | number>(
    "a name, or a number from 1",
    (value) => typeof value === "string" || (Number.isInteger(value) && Number(value) >= 1),
  ),
  kind: "text",
};

const pathOrBytes = valuesWhere<string | Uint8Array>(
  "a file's path or its contents",
  (value) => typeof value === "string" || value instanceof Uint8Array,
);

const tableOrRecords = valuesWhere<string | Uint8Array | readonly object[]>(
  "a file's path or its contents, or a list of records",
  (value) =>
    typeof value === "string" ||
    value instanceof Uint8Array ||
    (Array.isArray(value) && value.every((item) => typeof item === "object" && item !== null)),
);

/** The reader's options that the engine sets itself. */
type Supplied = "name" | "load" | "signal" | "reserved" | "unweighted";

/** How to read the input. A reader's option without a row here is a type error. */
export const readingTable = {
  /** Default: from the content and the name. */
  format: {
    values: { ...anyText, kind: "choice", words: readFormats },
    label: "Format",
    summary: `One of ${readFormats.join(", ")}. Default: from the file`,
    placeholder: "NAME",
  },
  /** Overrides the file's direction for every edge. */
  directed: { values: onOrOff, label: "Directed", summary: "Read every edge as one-way" },
  /** The same as `directed: false`. */
  undirected: { values: onOrOff, label: "Undirected", summary: "Read every edge as two-way" },
  source: {
    values: nameOrNumber,
    label: "Source column",
    summary: "The column where edges start: a name, or a number from 1",
    placeholder: "COLUMN",
  },
  target: {
    values: nameOrNumber,
    label: "Target column",
    summary: "The column where edges end",
    placeholder: "COLUMN",
  },
  weight: {
    values: nameOrNumber,
    label: "Weight column",
    summary: "The column or attribute that holds the weights; 1/COLUMN inverts a length",
    placeholder: "COLUMN",
  },
  /** Whether a table's first row names its columns. Default: from the content. */
  header: {
    values: onOrOff,
    label: "Header row",
    summary: "A table's first row names its columns",
  },
  delimiter: {
    values: anyText,
    label: "Delimiter",
    summary: "What separates cells: one character, tab or space",
    placeholder: "CHAR",
  },
  decimal: {
    values: { ...anyText, kind: "choice", words: ["point", "comma"] },
    label: "Decimal mark",
    summary: "The decimal mark: point or comma",
    placeholder: "MARK",
  },
  encoding: {
    values: anyText,
    label: "Encoding",
    summary: "The text's encoding, such as windows-1250",
    placeholder: "LABEL",
  },
  sheet: {
    values: nameOrNumber,
    label: "Sheet",
    summary: "A workbook's sheet: a name, or a number from 1",
    placeholder: "SHEET",
  },
  member: {
    values: nameOrNumber,
    label: "Member",
    summary: "The file in an archive, or the variable in a .mat or .npz file",
    placeholder: "NAME",
  },
  /** A table of node ids with further columns: its path, its contents, or its rows as records. */
  nodes: {
    values: tableOrRecords,
    label: "Node table",
    summary: "A table of node ids with labels, positions or other columns",
    placeholder: "FILE",
  },
  /** A table of edges, by their two ends, with further columns: its path, its contents, or its rows as records. */
  edges: {
    values: tableOrRecords,
    label: "Edge table",
    summary: "A table of edges, by their two ends, with failure rates, costs or other columns",
    placeholder: "FILE",
  },
  /** A PSS/E file with the machines' constants: its path, or its contents. */
  dyr: {
    values: pathOrBytes,
    label: "Machine data",
    summary: "A PSS/E .dyr file with the inertia and damping of a grid's machines",
    placeholder: "FILE",
  },
  /** For the random generators and methods. Default: 1. */
  seed: {
    values: numbersWhere("a whole number", Number.isSafeInteger),
    label: "Random seed",
    summary: "Seeds everything that is random. Default: 1",
    placeholder: "N",
  },
} as const satisfies Record<Exclude<keyof ReadOptions, Supplied> | "undirected", Option>;

export type ReadingOptions = OptionsOf<typeof readingTable>;
