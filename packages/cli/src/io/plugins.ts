import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "@bilin/lyapunov";
import { resolve as resolveImport } from "import-meta-resolve";
import { fs } from "./fs.js";
import { whereThrown } from "./stack.js";
import { reserveStandardOutput } from "./standard-output.js";

/** The file of a plugin: a path, or a package as an import in the user's folder would find it. */
export function findPlugin(name: string): string {
  const stats = fs.statSync(name, { throwIfNoEntry: false });
  if (stats?.isFile()) return resolve(name);
  try {
    const file = fileURLToPath(resolveImport(name, pathToFileURL(join(resolve(), "/")).href));
    if (fs.statSync(file).isFile()) return file;
  } catch {
    // Every way of not finding it has the same remedy.
  }
  throw new InputError(
    "bad-plugin",
    `--plugin ${name}: it is no file, and no package that is installed in this folder. ` +
      `Give the path of a module, such as ./plugin.mjs, or install the package here.`,
  );
}

/** A line that says where a module's syntax is at fault, which a failed import does not tell. */
async function whereMalformed(file: string): Promise<string> {
  const { spawnSync } = await import("node:child_process");
  const { stderr } = spawnSync(process.execPath, ["--check", file], { encoding: "utf8" });
  const place = /^.+:\d+$/m.exec(stderr)?.[0];
  return place ? `\nThis happened at ${place}.` : "\nRun it with node to see where.";
}

/** What a plugin's module exports by default: one optimizer, or a list of them. Not yet checked. */
export async function importPlugin(name: string, file: string): Promise<unknown[]> {
  reserveStandardOutput();
  let exported: unknown;
  try {
    exported = ((await import(pathToFileURL(file).href)) as { default?: unknown }).default;
  } catch (error) {
    const [cause] = String(error).split("\n");
    const where = whereThrown(error) || (await whereMalformed(file));
    const message = `--plugin ${name} failed to load: ${cause}${where}`;
    throw new InputError("bad-plugin", message, { cause: error });
  }
  if (exported !== undefined) return [exported].flat();
  throw new InputError(
    "bad-plugin",
    `--plugin ${name} has no default export. ` +
      `Write: export default { name, summary, apiVersion: 1, select }.`,
  );
}
