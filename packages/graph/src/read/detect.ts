import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";
import type { BinaryFormat, Format, Head, TextFormat } from "../formats/format.js";
import { formats, readFormats } from "../formats/formats.js";
import { refusedFormats, type RefusedFormat } from "../formats/refused.js";
import type { Draft } from "./draft.js";

const rows: readonly Format[] = formats;
const binaryFormats = rows.filter((format) => "magic" in format);
const textFormats = rows.filter((format): format is TextFormat => !("magic" in format));

function isCalled({ name, aliases = [] }: Format, word: string): boolean {
  return name === word || aliases.includes(word);
}

/** The last extension of a file's name, in lower case, not counting that of gzip. */
function extensionOf(name = ""): string {
  return /\.([\w-]+)$/.exec(name.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
}

/** Whether a file's extension is that of a format made for networks, and not for any data. */
export function namesFormat(path: string): boolean {
  const extension = extensionOf(path);
  return rows.some((format) => isCalled(format, extension) && !format.hasColumns);
}

/** The format that the option `format` names. */
export function statedFormat(name: string | undefined): Format | undefined {
  if (name === undefined) return undefined;
  const format = rows.find((row) => isCalled(row, name.toLowerCase()));
  if (format) return format;
  const remedy = `Use one of ${readFormats.join(", ")}.`;
  throw new InputError("bad-format", `\`format\` is ${quote(name)}. ${remedy}`);
}

function refuseIf(test: (format: RefusedFormat) => unknown, code: string, draft: Draft): void {
  const format = refusedFormats.find(test);
  if (format)
    throw draft.fault(0, `it is ${format.title}, which is not read. ${format.remedy}`, code);
}

/** Throws if the file's extension is that of a format that is not read. */
export function checkExtension(draft: Draft): void {
  const extension = extensionOf(draft.options.name);
  refuseIf((format) => format.extensions?.includes(extension), "bad-format", draft);
}

/** Throws if an archive's paths, or the start of one of its files, show a format that is not read. */
export function checkMembers(paths: readonly string[], start: string, draft: Draft): void {
  const shows = ({ member, signature }: RefusedFormat): unknown =>
    paths.some((path) => member?.test(path)) || signature?.test(start);
  refuseIf(shows, "bad-format", draft);
}

/** The binary format that the bytes are in, if any. Throws for one that is not read. */
export function detectBinaryFormat(bytes: Uint8Array, draft: Draft): BinaryFormat | undefined {
  const extension = extensionOf(draft.options.name);
  refuseIf((format) => format.magic?.(bytes, extension), "binary", draft);
  return binaryFormats.findLast((format) => format.magic(bytes));
}

/** The text from its first line that is neither blank nor a comment. */
function withoutComments(text: string): string {
  const skipped = /\s+|(?:[#%]|\/\/).*|\/\*[^]*?\*\//y;
  let start = 0;
  while (skipped.test(text)) start = skipped.lastIndex;
  return text.slice(start);
}

/**
 * The format that the content proves, else the one that the name suggests, else a table.
 * Throws for a format that is recognised and not read.
 */
export function detectTextFormat(whole: string, draft: Draft): TextFormat {
  const text = whole.slice(0, 2 ** 16);
  const head: Head = { text, body: withoutComments(text), isWhole: text.length === whole.length };
  refuseIf((format) => format.signature?.test(text), "bad-format", draft);
  const proven = textFormats.findLast((format) => format.signature?.(head));
  if (proven) return proven;
  checkExtension(draft);
  const extension = extensionOf(draft.options.name);
  const named = textFormats.find(
    (format) => isCalled(format, extension) && (format.confirms?.(head) ?? true),
  );
  return named ?? textFormats.findLast((format) => format.resembles?.(head)) ?? formats[0];
}
