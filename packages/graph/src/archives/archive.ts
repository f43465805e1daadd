import { quote, quoteSome } from "@bilin/model/text";
import { checkMembers, namesFormat } from "../read/detect.js";
import type { Draft } from "../read/draft.js";
import { damaged } from "./bytes.js";
import { unzipEntry } from "./inflate.js";
import { isTar, tarFiles } from "./tar.js";
import { zipEntries } from "./zip.js";

/** Each file's path, with a function that unpacks it. */
type Files = ReadonlyMap<string, () => Uint8Array>;

/** What operating systems and publishers put beside the data. */
const companion =
  /(?:^|\/)(?:__MACOSX\/|\.[^/]*$|(?:read_?me|licen[cs]e|copying|citation|meta\.|thumbs\.db)[^/]*$)|\/$|\.(?:md|html?|pdf|png|jpe?g|svg|bib|docx?)$/i;

function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** KONECT calls its edges out.NAME. */
function soundsLikeEdges(path: string): boolean {
  return /^out\.|edge|links|lines|branch|_net\./i.test(baseName(path));
}

/** PyPSA puts results such as lines-p0.csv beside lines.csv. */
function isCalledEdges(path: string): boolean {
  return /^(?:edge|link|line|branch)e?s?\.(?:csv|tsv)$/i.test(baseName(path));
}

/** SuiteSparse puts NAME_coord.mtx and the like beside NAME.mtx. */
function isMainFile(path: string, _index: number, paths: readonly string[]): boolean {
  const stem = path.replace(/\.\w+$/, "_");
  return paths.length <= 20 && paths.every((other) => other === path || other.startsWith(stem));
}

/** The one file that is the network: each test narrows the choice, if some file passes it. */
function choosePath(contents: Files, draft: Draft): string {
  const paths = [...contents.keys()];
  const member = draft.options.member?.toString();
  const files = paths.filter((path) => !companion.test(path));
  if (member !== undefined) {
    const named = paths.filter((path) => path === member || baseName(path) === member);
    if (named.length === 1 || named.includes(member)) return named.length === 1 ? named[0] : member;
    const remedy = `Give \`member\` one of ${quoteSome(files, 12)}.`;
    throw draft.fault(0, `the archive has no single file ${quote(member)}. ${remedy}`);
  }
  if (!files.some(namesFormat)) checkMembers(files, "", draft);
  let candidates = files;
  for (const test of [namesFormat, soundsLikeEdges, isMainFile, isCalledEdges]) {
    const passed = candidates.filter(test);
    if (passed.length > 0) candidates = passed;
  }
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) {
    throw draft.fault(0, "the archive holds no file of data. Check that it is the right one.");
  }
  const start = contents.get(candidates[0])!().subarray(0, 2 ** 16);
  checkMembers([], new TextDecoder().decode(start), draft);
  const fault = `the archive holds several files that could be the network: ${quoteSome(candidates, 12)}.`;
  throw draft.fault(0, `${fault} Choose one with \`member\`.`, "ambiguous-format");
}

function listFiles(bytes: Uint8Array, draft: Draft): Files {
  if (isTar(bytes)) {
    return new Map([...tarFiles(bytes, draft)].map(([path, content]) => [path, () => content]));
  }
  const entries = zipEntries(bytes);
  if (!entries) throw damaged(draft);
  return new Map(entries.map((entry) => [entry.path, () => unzipEntry(entry, draft)]));
}

export interface Member {
  readonly path: string;
  readonly bytes: Uint8Array;
  /** Says which other files were passed over, if any were. */
  readonly note?: string;
}

/**
 * The network in a zip or tar archive. Undefined where several of its tables make the network, and
 * have been read into the draft. Nothing is written to disk.
 */
export async function openArchive(bytes: Uint8Array, draft: Draft): Promise<Member | undefined> {
  const files = listFiles(bytes, draft);
  const data = new Map([...files].filter(([path]) => !companion.test(path)));
  const { member, source, target } = draft.options;
  if ((member ?? source ?? target) === undefined && data.size > 1) {
    if (await (await import("./components.js")).readComponentFiles(data, draft)) return undefined;
  }
  const path = choosePath(files, draft);
  const others = [...data.keys()].filter((other) => other !== path);
  const note = `Read ${quote(path)} from the archive, and not ${quoteSome(others, 3)}; \`member\` picks another.`;
  const isGuess = others.length > 0 && member === undefined;
  return { path, bytes: files.get(path)?.() ?? new Uint8Array(), ...(isGuess && { note }) };
}
