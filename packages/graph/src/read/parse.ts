import type { Input, SystemFile } from "@bilin/model";
import type { Format } from "../formats/format.js";
import { decodeText } from "./decode.js";
import { detectBinaryFormat, detectTextFormat, statedFormat } from "./detect.js";
import { Draft } from "./draft.js";
import { finish } from "./finish.js";
import type { ReadOptions } from "./options.js";
import { unpack } from "./unpack.js";

function useFormat({ name, hasColumns }: Format, draft: Draft): void {
  draft.format = name;
  if (hasColumns || (draft.options.source ?? draft.options.target) === undefined) return;
  throw draft.fault(0, `the ${name} format has no columns. Leave \`source\` and \`target\` out.`);
}

/** Fills the draft, or returns a system where the file holds one. */
async function readContent(
  bytes: Uint8Array,
  draft: Draft,
  stated?: Format,
): Promise<SystemFile | void> {
  draft.size = bytes.length;
  const binary = detectBinaryFormat(bytes);
  if (binary) {
    useFormat(binary, draft);
    return (await binary.load())(bytes, draft);
  }
  if (stated && "magic" in stated) {
    throw draft.fault(0, `it is not in the ${stated.name} format. Leave \`format\` out.`);
  }
  const text = decodeText(bytes, draft);
  const format = stated ?? detectTextFormat(text, draft);
  useFormat(format, draft);
  return (await format.load())(text, draft);
}

export async function parseFile(packed: Uint8Array, options: ReadOptions): Promise<Input> {
  const stated = statedFormat(options.format);
  const draft = new Draft("csv", options);
  const system = await readContent(await unpack(packed, draft), draft, stated);
  if (system) return system;
  options.signal?.throwIfAborted();
  if (options.nodes !== undefined) {
    await (await import("../tables/node-table.js")).applyNodeTable(options.nodes, draft);
  }
  const network = finish(draft);
  if (options.dyr === undefined || network.grid) return network;
  throw draft.fault(0, "it is no grid file, so it has no machines. Leave `dyr` out.");
}
