import type { SystemFile } from "@bilin/model";
import type { Draft } from "../read/draft.js";

/** Fills the draft with what the file says, or returns the system that the file holds. */
export type Reader<Content> = (
  content: Content,
  draft: Draft,
) => SystemFile | void | Promise<SystemFile | void>;

/** The start of a text file, by which its format is recognised. */
export interface Head {
  /** The first 65,536 characters. */
  readonly text: string;
  /** The same, from the first line that is no comment. */
  readonly body: string;
  /** Whether the file ends there. */
  readonly isWhole: boolean;
}

interface Named {
  /** What the option `format` calls it. It is also an extension of its files. */
  readonly name: string;
  /** Other names and extensions. */
  readonly aliases?: readonly string[];
  /** Whether the options `source` and `target` mean anything for it. */
  readonly hasColumns?: boolean;
}

export interface TextFormat extends Named {
  /** Whether the content proves the format, whatever the file is called. */
  readonly signature?: (head: Head) => boolean;
  /** For an extension that other files use too: whether the content agrees with it. */
  readonly confirms?: (head: Head) => boolean;
  /** Whether the content suggests the format. It counts only where the extension names no other. */
  readonly resembles?: (head: Head) => boolean;
  /** Imports the reader, so that only the parser which a file needs is loaded. */
  readonly load: () => Promise<Reader<string>>;
}

export interface BinaryFormat extends Named {
  /** Whether the bytes are of this format. */
  readonly magic: (bytes: Uint8Array) => boolean;
  readonly load: () => Promise<Reader<Uint8Array>>;
}

export type Format = TextFormat | BinaryFormat;
