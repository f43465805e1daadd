import type { Draft } from "../read/draft.js";
import { damaged, hasMagic } from "./bytes.js";

/** A tar archive is a run of blocks of this size: a header, then the file that it describes. */
const block = 512;

export function isTar(bytes: Uint8Array): boolean {
  return hasMagic(bytes, "ustar\0", 257) || hasMagic(bytes, "ustar  \0", 257);
}

function textOf(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(bytes.subarray(0, Math.min(end < 0 ? bytes.length : end, 4096)));
}

/** A header's checksum is the sum of its bytes, with spaces in the place of the checksum itself. */
function isSound(header: Uint8Array): boolean {
  const sum = header.reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 32 : byte), 0);
  return header.length === block && sum === parseInt(textOf(header.subarray(148, 156)), 8);
}

/** The plain files of a tar archive, by their paths. Links and devices are passed over. */
export function tarFiles(bytes: Uint8Array, draft: Draft): Map<string, Uint8Array> {
  const files = new Map<string, Uint8Array>();
  /** A path too long for a header comes in an entry of its own, before its file. */
  let longPath: string | undefined;
  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const header = bytes.subarray(at, at + block);
    const size = parseInt(textOf(header.subarray(124, 136)), 8);
    const content = bytes.subarray(at + block, at + block + size);
    if (!isSound(header) || content.length !== size) throw damaged(draft);
    const type = String.fromCharCode(header[156]);
    if (type === "L") longPath = textOf(content);
    else if (type === "x") longPath = /^\d+ path=(.*)$/m.exec(textOf(content))?.[1];
    else {
      const folder = header[262] === 0 ? textOf(header.subarray(345, 500)) : "";
      const path = [folder, textOf(header.subarray(0, 100))].filter(Boolean).join("/");
      if (type === "0" || type === "\0")
        files.set((longPath ?? path).replace(/^\.\//, ""), content);
      longPath = undefined;
    }
    at += block + Math.ceil(size / block) * block;
  }
  return files;
}
