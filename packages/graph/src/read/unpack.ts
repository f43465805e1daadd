import { hasMagic } from "../archives/bytes.js";
import { checkLimit } from "../limits.js";
import type { Draft } from "./draft.js";

/** The file's bytes within the size limit, and out of gzip if they are in it. */
export async function unpack(bytes: Uint8Array, draft: Draft): Promise<Uint8Array> {
  checkLimit("bytes", bytes.length, draft.name);
  const isPacked = hasMagic(bytes, "\x1f\x8b");
  const content = isPacked ? (await import("../archives/inflate.js")).gunzip(bytes, draft) : bytes;
  // The limit holds for each layer of packing by itself.
  draft.inflatedBytes = 0;
  draft.size = content.length;
  return content;
}
