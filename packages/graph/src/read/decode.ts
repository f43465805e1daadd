import { quote } from "@bilin/model/text";
import { hasMagic } from "../archives/bytes.js";
import { checkSeparators } from "../limits.js";
import type { Draft } from "./draft.js";

function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Without `stream`, Node 20 reads windows-1252 as Latin-1, and so loses € and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return decodeAs(bytes, encoding);
  } catch {
    return undefined;
  }
}

/** UTF-16 by its byte-order mark, or else by the zero halves of its ASCII characters. */
function wideEncoding(bytes: Uint8Array): string | undefined {
  if (hasMagic(bytes, "\xff\xfe")) return "utf-16le";
  if (hasMagic(bytes, "\xfe\xff")) return "utf-16be";
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= head.length / 8 || Math.min(...zeros) > head.length / 16) {
    return undefined;
  }
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

/** The length of the UTF-8 sequence at `at`, or 0 where there is no valid one. */
function sequenceLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = 2 + Number(lead >= 0xe0) + Number(lead >= 0xf0);
  for (let i = 1; i < length; i++) if (bytes[at + i] >> 6 !== 2) return 0;
  return length;
}

/** Code pages of other scripts, each with what a run of its letters looks like when it is right. */
const scripts = [
  ["shift_jis", /^[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]+$/],
  ["windows-1251", /^(?:[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+|[№«»–—])$/],
  ["euc-kr", /^[\uac00-\ud7a3]+$/],
  ["gbk", /^[\u00e0-\u01dc\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]+$/],
] as const;

/** Western text has its accented letters one by one. Whole words of them show another script. */
function decodeScript(bytes: Uint8Array): [encoding: string, text: string] | undefined {
  const head = bytes.subarray(0, 2 ** 16);
  if (!head.some((byte, at) => (byte & head[at + 1] & head[at + 2] & head[at + 3]) > 127)) {
    // Shift JIS also uses ASCII bytes for second halves, but has leads that the West hardly uses.
    if (head.filter((byte) => byte > 128 && byte < 132).length < 2) return undefined;
  }
  for (const [encoding, letters] of scripts) {
    const text = tryDecode(bytes, encoding);
    const runs = text?.slice(0, 2 ** 16).match(/\P{ASCII}+/gu) ?? [];
    const right = runs.filter((run) => letters.test(run)).length;
    if (text && right > 0.9 * runs.length) return [encoding, text];
  }
  return undefined;
}

/** A code page, or UTF-8 where some bytes are strays from Windows-1252, as after edits on two systems. */
function decodeLegacy(bytes: Uint8Array, draft: Draft): string {
  const encoder = new TextEncoder();
  const high = Uint8Array.from({ length: 128 }, (_, i) => 128 + i);
  const spelled = [...decodeAs(high, "windows-1252")].map((letter) => encoder.encode(letter));
  let [valid, strays] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] < 128) continue;
    const length = sequenceLength(bytes, at);
    if (length === 0) strays++;
    else {
      valid++;
      at += length - 1;
    }
  }
  const advice = "If names look wrong, name the `encoding`, such as windows-1250 or shift_jis.";
  const script = valid < 3 * strays ? decodeScript(bytes) : undefined;
  if (script || valid < strays) {
    draft.note(`The file is not UTF-8: read it as ${script?.[0] ?? "windows-1252"}. ${advice}`);
    return script?.[1] ?? decodeAs(bytes, "windows-1252");
  }
  const mended = new Uint8Array(bytes.length + 2 * strays);
  let end = 0;
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at] < 128 ? 1 : sequenceLength(bytes, at);
    if (length === 1) mended[end] = bytes[at];
    else mended.set(length === 0 ? spelled[bytes[at] - 128] : bytes.subarray(at, at + length), end);
    end += length || spelled[bytes[at] - 128].length;
    at += length || 1;
  }
  draft.note(`Some bytes of the file are not UTF-8: read those as Windows-1252. ${advice}`);
  return new TextDecoder().decode(mended.subarray(0, end));
}

function decodeBytes(bytes: Uint8Array, draft: Draft): string {
  const { encoding } = draft.options;
  if (encoding !== undefined) {
    const text = tryDecode(bytes, encoding);
    if (text !== undefined) return text;
    const fault = `it cannot be read as ${quote(encoding)}.`;
    throw draft.fault(0, `${fault} Name its \`encoding\`, such as windows-1250.`, "bad-encoding");
  }
  const wide = wideEncoding(bytes);
  const text = tryDecode(bytes, wide ?? "utf-8");
  if (text !== undefined) return text;
  if (wide) throw draft.fault(0, "it is damaged UTF-16. Save it again as UTF-8.", "bad-encoding");
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(head)?.[1];
  const body = hasMagic(bytes, "\xef\xbb\xbf") ? bytes.subarray(3) : bytes;
  return (declared && tryDecode(bytes, declared)) || decodeLegacy(body, draft);
}

/** The text of a file, with "\n" for every line ending. Lines keep their numbers. */
export function decodeText(bytes: Uint8Array, draft: Draft): string {
  let text = decodeBytes(bytes, draft);
  const head = text.slice(0, 4096);
  if (head.replace(/[\P{Cc}\s]/gu, "").length > Math.max(4, head.length / 20)) {
    const remedy = "Unpack it if it is an archive, or save the edges as CSV in UTF-8.";
    throw draft.fault(0, `it is not text, nor a binary format that is read. ${remedy}`, "binary");
  }
  for (const character of "\n\r\0\u001a") checkSeparators(text, character, draft.name);
  if (text.includes("\r")) text = text.replace(/\r\r?\n|\r/g, "\n");
  // Padding from fixed-width exports, and the end-of-file mark of DOS.
  text = text.replaceAll("\0", "").replaceAll("\u001a", "");
  const fence = /^\s*```[\w-]* *(?=\n)/.exec(head.replaceAll("\r", ""));
  if (!fence) return text;
  return text.replace(/```[\w-]*/, "").replace(/\n```\s*$/, "\n");
}
