import { InputError } from "@bilin/lyapunov";
import { decodeText } from "../read/decode.js";
import { Draft } from "../read/draft.js";
import { namesLinks, namesNodes, readComponents } from "../tables/components.js";
import { applyNodeTable } from "../tables/node-table.js";
import { splitTable } from "../tables/split.js";

/** A table's name without its folder and extension, or "" for another file. */
function stemOf(path: string): string {
  return /([^/]+)\.(?:csv|tsv|txt)$/i.exec(path)?.[1] ?? "";
}

/** Reads an archive that has a table for each kind of link in one folder. Returns whether it is one. */
export async function readComponentFiles(
  files: ReadonlyMap<string, () => Uint8Array>,
  draft: Draft,
): Promise<boolean> {
  const paths = [...files.keys()].filter((path) => namesLinks(stemOf(path)));
  const folders = new Set(paths.map((path) => path.slice(0, path.lastIndexOf("/") + 1)));
  if (paths.length < 2 || folders.size > 1) return false;
  const components = paths.map((path) => {
    const side = new Draft("csv", { ...draft.options, name: `${draft.name}/${path}` });
    return { name: stemOf(path), table: splitTable(decodeText(files.get(path)!(), side), side) };
  });
  if (!readComponents(components, draft)) return false;
  const [folder] = folders;
  const nodes = [...files.keys()].find(
    (path) => path.startsWith(folder) && namesNodes(stemOf(path)),
  );
  if (nodes === undefined || draft.options.nodes !== undefined) return true;
  try {
    await applyNodeTable(nodes, draft, { ...draft.options, load: () => files.get(nodes)!() });
  } catch (error) {
    // The edges stand without it.
    if (!(error instanceof InputError)) throw error;
    draft.note(`Did not use the table of nodes. ${error.message}`);
  }
  return true;
}
