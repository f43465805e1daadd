import { hasMagic, viewOf } from "./bytes.js";

/** A file in a zip archive, still packed. */
export interface ZipEntry {
  readonly path: string;
  readonly packed: Uint8Array;
  /** 0 for stored, 8 for deflate. */
  readonly method: number;
  readonly isEncrypted: boolean;
  /** The length and the checksum of the content. */
  readonly size: number;
  readonly crc: number;
}

/** Stands for a number that the Zip64 extension gives instead. */
const extended = 0xffffffff;

export function isZip(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "PK\x03\x04");
}

/** Where the directory starts, according to the record at the archive's end. */
function directoryStart(bytes: Uint8Array): number | undefined {
  const view = viewOf(bytes);
  for (let at = bytes.length - 22; at >= Math.max(0, bytes.length - 2 ** 17); at--) {
    if (view.getUint32(at, true) !== 0x06054b50) continue;
    const start = view.getUint32(at + 16, true);
    if (start !== extended) return start;
    return view.getUint32(view.getUint32(at - 12, true) + 48, true);
  }
  return undefined;
}

/** Replaces each number that is `extended` by the next one of the Zip64 field among `extras`. */
function withZip64(numbers: readonly number[], extras: Uint8Array): number[] {
  if (!numbers.includes(extended)) return [...numbers];
  const view = viewOf(extras);
  let at = 0;
  while (view.getUint16(at, true) !== 1) at += 4 + view.getUint16(at + 2, true);
  return numbers.map((number, index) => {
    if (number !== extended) return number;
    const earlier = numbers.slice(0, index).filter((other) => other === extended).length;
    return Number(view.getBigUint64(at + 4 + 8 * earlier, true));
  });
}

function readDirectory(bytes: Uint8Array, start: number): ZipEntry[] | undefined {
  const view = viewOf(bytes);
  const short = (at: number): number => view.getUint16(at, true);
  const long = (at: number): number => view.getUint32(at, true);
  const decoder = new TextDecoder();
  const entries: ZipEntry[] = [];
  let at = start;
  while (long(at) === 0x02014b50) {
    const pathEnd = at + 46 + short(at + 28);
    const extrasEnd = pathEnd + short(at + 30);
    const [size, packedSize, header] = withZip64(
      [long(at + 24), long(at + 20), long(at + 42)],
      bytes.subarray(pathEnd, extrasEnd),
    );
    const data = header + 30 + short(header + 26) + short(header + 28);
    entries.push({
      path: decoder.decode(bytes.subarray(at + 46, pathEnd)).replaceAll("\\", "/"),
      packed: bytes.subarray(data, data + packedSize),
      method: short(at + 10),
      isEncrypted: (short(at + 8) & 1) === 1,
      size,
      crc: long(at + 16),
    });
    at = extrasEnd + short(at + 32);
  }
  const endsProperly = long(at) === 0x06054b50 || long(at) === 0x06064b50;
  return endsProperly ? entries : undefined;
}

/** What a zip archive holds. Undefined for other bytes, and where its directory is damaged. */
export function zipEntries(bytes: Uint8Array): ZipEntry[] | undefined {
  if (!isZip(bytes)) return undefined;
  try {
    const start = directoryStart(bytes);
    return start === undefined ? undefined : readDirectory(bytes, start);
  } catch (error) {
    // An offset points outside the file.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Whether the bytes are a zip archive with a file whose path matches. */
export function zipHolds(bytes: Uint8Array, path: RegExp): boolean {
  return zipEntries(bytes)?.some((entry) => path.test(entry.path)) ?? false;
}
