/** The three wrappings of deflate. fflate checks no sums, so they are checked here. */
import { InputError } from "@bilin/lyapunov";
import { Gunzip, Inflate, Unzlib } from "fflate";
import { checkLimit } from "../limits.js";
import type { Draft } from "../read/draft.js";
import { damaged, joinBytes, viewOf } from "./bytes.js";
import { zipEntries, type ZipEntry } from "./zip.js";

/** Deflate expands about a thousandfold at most, so one step of this size cannot go far astray. */
const step = 2 ** 15;

const crcTable = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = crcTable[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes[i]) % 65521;
    high = (high + low) % 65521;
  }
  return high * 65536 + low;
}

/** Unpacks step by step, and counts the bytes as they come, since a stated size may be wrong. */
function inflate(
  Stream: typeof Gunzip | typeof Inflate | typeof Unzlib,
  bytes: Uint8Array,
  draft: Draft,
): Uint8Array {
  const chunks: Uint8Array[] = [];
  let size = 0;
  const stream = new Stream((chunk: Uint8Array) => {
    size += chunk.length;
    checkLimit("bytes", draft.inflatedBytes + size, `${draft.name}, unzipped`);
    chunks.push(chunk);
  });
  try {
    for (let at = 0; at < bytes.length; at += step) {
      stream.push(bytes.subarray(at, at + step), at + step >= bytes.length);
    }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(draft);
  }
  draft.inflatedBytes += size;
  return joinBytes(chunks);
}

/** Unpacks a gzip file, which tapes and block devices may have padded with zeros. */
export function gunzip(bytes: Uint8Array, draft: Draft): Uint8Array {
  // The file ends with its last member's checksum and size, whose top three bytes may be zero too.
  const lastNonZero = bytes.findLastIndex((byte) => byte !== 0);
  const ends = [1, 2, 3, 4]
    .map((extra) => lastNonZero + extra)
    .filter((end) => end <= bytes.length);
  if (ends[0] < 18) throw damaged(draft);
  const whole = inflate(Gunzip, bytes.subarray(0, ends.at(-1)), draft);
  const view = viewOf(bytes);
  const isTrailer = (end: number): boolean => {
    const size = view.getUint32(end - 4, true);
    if (size > whole.length) return false;
    return crc32(whole.subarray(whole.length - size)) === view.getUint32(end - 8, true);
  };
  if (!ends.some(isTrailer) && !endsInEmptyMember(bytes)) throw damaged(draft);
  return whole;
}

/** bgzip ends its files with a member that holds nothing, whose checksum and size are zero. */
function endsInEmptyMember(bytes: Uint8Array): boolean {
  return bytes.at(-10) === 3 && bytes.subarray(-9).every((byte) => byte === 0);
}

export function unzlib(bytes: Uint8Array, draft: Draft): Uint8Array {
  if (bytes.length < 8) throw damaged(draft);
  const whole = inflate(Unzlib, bytes, draft);
  if (adler32(whole) !== viewOf(bytes).getUint32(bytes.length - 4)) throw damaged(draft);
  return whole;
}

/** The content of one file of a zip archive. */
export function unzipEntry(entry: ZipEntry, draft: Draft): Uint8Array {
  checkLimit("bytes", draft.inflatedBytes + entry.size, `${draft.name}, unzipped`);
  if (entry.isEncrypted || (entry.method !== 0 && entry.method !== 8)) {
    const cause = entry.isEncrypted ? "has a password" : "uses a compression other than deflate";
    throw draft.fault(0, `the zip archive ${cause}. Unpack it first.`, "binary");
  }
  const content = entry.method === 0 ? entry.packed : inflate(Inflate, entry.packed, draft);
  if (entry.method === 0) draft.inflatedBytes += content.length;
  if (content.length !== entry.size || crc32(content) !== entry.crc) throw damaged(draft);
  return content;
}

/** The files of a zip archive whose paths match, by their paths. */
export function unzip(bytes: Uint8Array, wanted: RegExp, draft: Draft): Map<string, Uint8Array> {
  const entries = zipEntries(bytes);
  if (!entries) throw damaged(draft);
  const chosen = entries.filter(({ path }) => wanted.test(path));
  return new Map(chosen.map((entry) => [entry.path, unzipEntry(entry, draft)]));
}
