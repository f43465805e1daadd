import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";

/** Fetches a file. `from` names the file that refers to it, against which a relative path counts. */
export type Loader = (path: string, from?: string) => Uint8Array | Promise<Uint8Array>;

/** A table: its path for `load`, its bytes, or its rows as records. */
export type TableSource = string | Uint8Array | readonly object[];

/** How to read a file. A message that reports an ambiguity names the option that settles it. */
export interface ReadOptions {
  /** The file's name, for messages and as a hint of the format. */
  readonly name?: string;
  /** One of `readFormats`. Default: from the content and the name. */
  readonly format?: string;
  /** Overrides the file's direction for every edge. */
  readonly directed?: boolean;
  /** A column's name, or its number from 1. */
  readonly source?: string | number;
  readonly target?: string | number;
  /** A column's or attribute's name, or a column's number from 1. `1/x` inverts the column x. */
  readonly weight?: string | number;
  /**
   * The columns that the model's settings name. They are kept in `attributes`, and are neither
   * taken for an end or the weight nor reported as unused. A column called weight stays the weight.
   */
  readonly reserved?: readonly string[];
  /** The weights will not be used, so a weight that is no number is no error. */
  readonly unweighted?: boolean;
  /** Whether a table's first row names its columns. Default: from the content. */
  readonly header?: boolean;
  /** What separates a table's cells: one character, `tab` or `space`. Default: from the content. */
  readonly delimiter?: string;
  /** The decimal mark: `point` or `comma`. Default: from the numbers. */
  readonly decimal?: string;
  /** A label that `TextDecoder` knows, such as `windows-1250`. Default: from the bytes. */
  readonly encoding?: string;
  /** A workbook's sheet, by name or by number from 1. Default: the one with the edges. */
  readonly sheet?: string | number;
  /** The file in an archive, or the variable in a .mat or .npz file. Default: the only network. */
  readonly member?: string | number;
  /** A table of ids with labels, positions or other columns. */
  readonly nodes?: TableSource;
  /** A table of further edge columns, joined by the two ends. */
  readonly edges?: TableSource;
  /** A PSS/E dynamics file with the inertia of a grid's machines: a path for `load`, or its bytes. */
  readonly dyr?: string | Uint8Array;
  /** Needed wherever a path is given, since the library opens no file itself. */
  readonly load?: Loader;
  /** For the random generators. Default: 1. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
}

/** How to read a list of nodes or edges, or a table of numbers. */
export type ListOptions = Pick<ReadOptions, "load" | "encoding" | "decimal">;

export async function loadFile(
  path: string,
  { load }: ReadOptions,
  from?: string,
): Promise<Uint8Array> {
  if (load) return load(path, from);
  throw new InputError(
    "no-loader",
    `${quote(path)} names a file, which cannot be opened here. Give its contents instead, or pass ` +
      "a function that loads files.",
  );
}
