import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";

/** What `format` and `--format` accept. */
export const readFormats = [
  "csv",
  "tsv",
  "edgelist",
  "adjlist",
  "matrix",
  "xlsx",
  "graphml",
  "gexf",
  "gml",
  "pajek",
  "mtx",
  "dot",
  "sif",
  "matpower",
  "json",
] as const;

export type ReadFormat = (typeof readFormats)[number];

/** Fetches a file. `from` names the file that refers to it, against which a relative path counts. */
export type Loader = (path: string, from?: string) => Uint8Array | Promise<Uint8Array>;

/** Each option that settles an ambiguity has a flag of the same name, which messages mention. */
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
  /** A column's or attribute's name, or a column's number from 1. */
  readonly weight?: string | number;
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
  /** A table of ids with label, decay or position columns: a path for `load`, or its bytes. */
  readonly nodes?: string | Uint8Array;
  /** Needed wherever a path is given, since the library opens no file itself. */
  readonly load?: Loader;
  /** For the random generators. Default: 1. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
}

export async function loadFile(
  path: string,
  { load }: ReadOptions,
  from?: string,
): Promise<Uint8Array> {
  if (load) return load(path, from);
  throw new InputError(
    "no-loader",
    `${quote(path)} names a file, which cannot be opened here. Give its contents instead, or pass ` +
      `the option "load".`,
  );
}
