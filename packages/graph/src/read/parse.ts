import type { Input, SystemFile } from "@bilin/model";
import type { Member } from "../archives/archive.js";
import { isTar } from "../archives/tar.js";
import { isZip } from "../archives/zip.js";
import type { Format, Reader } from "../formats/format.js";
import { decodeText } from "./decode.js";
import { checkExtension, detectBinaryFormat, detectTextFormat, statedFormat } from "./detect.js";
import { Draft } from "./draft.js";
import { finish } from "./finish.js";
import type { ReadOptions } from "./options.js";
import { unpack } from "./unpack.js";

/** Fills the draft, or returns a system where the file holds one. */
async function readAs<Content>(
  format: Pick<Format, "name" | "hasColumns"> & { load: () => Promise<Reader<Content>> },
  content: Content,
  draft: Draft,
): Promise<SystemFile | void> {
  const { name, hasColumns } = format;
  draft.format = name;
  if (!hasColumns && (draft.options.source ?? draft.options.target) !== undefined) {
    throw draft.fault(0, `the ${name} format has no columns. Leave \`source\` and \`target\` out.`);
  }
  const read = await format.load();
  return read(content, draft);
}

/** The file's text. If it is no text, its extension may say better what it is. */
function textOf(bytes: Uint8Array, draft: Draft): string {
  try {
    return decodeText(bytes, draft);
  } catch (error) {
    checkExtension(draft);
    throw error;
  }
}

function readText(bytes: Uint8Array, draft: Draft, stated?: Format): Promise<SystemFile | void> {
  if (stated && "magic" in stated) {
    throw draft.fault(0, `it is not in the ${stated.name} format. Leave \`format\` out.`);
  }
  const text = textOf(bytes, draft);
  return readAs(stated ?? detectTextFormat(text, draft), text, draft);
}

function readMember({ path, bytes, note }: Member, options: ReadOptions): Promise<Input> {
  const name = `${options.name ?? "input"}/${path}`;
  const draft = new Draft("csv", { ...options, name, member: undefined });
  if (note) draft.note(note);
  return readFile(bytes, draft, true);
}

/** Reads a file, or with `isMember` one that came out of an archive. */
async function readFile(packed: Uint8Array, draft: Draft, isMember: boolean): Promise<Input> {
  const { options } = draft;
  const stated = statedFormat(options.format);
  const bytes = await unpack(packed, draft);
  const binary = detectBinaryFormat(bytes, draft);
  let system: SystemFile | void = undefined;
  if (binary) system = await readAs(binary, bytes, draft);
  else if (!isZip(bytes) && !isTar(bytes)) system = await readText(bytes, draft, stated);
  else {
    if (isMember) throw draft.fault(0, "it is an archive inside an archive. Unpack the outer one.");
    const member = await (await import("../archives/archive.js")).openArchive(bytes, draft);
    if (member) return readMember(member, options);
  }
  if (system && options.edges !== undefined) {
    throw draft.fault(0, "it is a system file, which has no edges. Leave `edges` out.");
  }
  if (system) return system;
  options.signal?.throwIfAborted();
  if (options.nodes !== undefined) {
    await (await import("../tables/node-table.js")).applyNodeTable(options.nodes, draft);
  }
  if (options.edges !== undefined) {
    await (await import("../tables/edge-join.js")).applyEdgeTable(options.edges, draft);
  }
  const network = finish(draft);
  if (options.dyr === undefined || network.grid) return network;
  throw draft.fault(0, "it is no grid file, so it has no machines. Leave `dyr` out.");
}

export function parseFile(bytes: Uint8Array, options: ReadOptions): Promise<Input> {
  return readFile(bytes, new Draft("csv", options), false);
}
