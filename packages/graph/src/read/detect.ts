import { InputError } from "@bilin/lyapunov";
import { quote } from "@bilin/model/text";
import type { BinaryFormat, Format, Head, TextFormat } from "../formats/format.js";
import { formats, readFormats } from "../formats/formats.js";
import type { Draft } from "./draft.js";

const rows: readonly Format[] = formats;
const binaryFormats = rows.filter((format) => "magic" in format);
const textFormats = rows.filter((format): format is TextFormat => !("magic" in format));

function isCalled({ name, aliases = [] }: Format, word: string): boolean {
  return name === word || aliases.includes(word);
}

/** The last extension of a file's name, in lower case, not counting that of gzip. */
export function extensionOf(name = ""): string {
  return /\.([\w-]+)$/.exec(name.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
}

/** The format that the option `format` names. */
export function statedFormat(name: string | undefined): Format | undefined {
  if (name === undefined) return undefined;
  const format = rows.find((row) => isCalled(row, name.toLowerCase()));
  if (format) return format;
  const remedy = `Use one of ${readFormats.join(", ")}.`;
  throw new InputError("bad-format", `\`format\` is ${quote(name)}. ${remedy}`);
}

/** The binary format that the bytes are in. Undefined for text. */
export function detectBinaryFormat(bytes: Uint8Array): BinaryFormat | undefined {
  return binaryFormats.findLast((format) => format.magic(bytes));
}

function headOf(whole: string): Head {
  const text = whole.slice(0, 2 ** 16);
  return { text, body: text.replace(/^(?:\s|(?:[#%]|\/\/).*|\/\*[^]*?\*\/)*/, "") };
}

/** The format that the content proves, else the one that the name suggests, else a table. */
export function detectTextFormat(text: string, draft: Draft): TextFormat {
  const head = headOf(text);
  const extension = extensionOf(draft.options.name);
  if (extension === "lgl") {
    throw draft.fault(0, "LGL files are not read. Export it as GraphML or an edge list.");
  }
  const named = textFormats.find(
    (format) => isCalled(format, extension) && (format.confirms?.(head) ?? true),
  );
  return (
    textFormats.findLast((format) => format.signature?.(head)) ??
    named ??
    textFormats.findLast((format) => format.resembles?.(head)) ??
    formats[0]
  );
}
