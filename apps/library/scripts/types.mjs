import { readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import ts from "typescript";

const resolution = { module: ts.ModuleKind.NodeNext };
const specifiers = /(?<=\bfrom |\bimport\(|^import )(["'])(.+?)\1/gm;

function declarationOf(specifier, importer) {
  const mode = ts.ModuleKind.ESNext;
  const found = ts.resolveModuleName(specifier, importer, resolution, ts.sys, null, null, mode);
  if (!found.resolvedModule) throw new Error(`${importer}: there are no types for ${specifier}.`);
  return realpathSync(found.resolvedModule.resolvedFileName);
}

/**
 * The declarations of a package and of all that they refer to, as files for one flat folder, so
 * that they need no other package. The entry is index.d.ts.
 */
export function gatherTypes(packageName) {
  const names = new Map([[declarationOf(packageName, path.resolve("src/index.ts")), "index"]]);
  const files = new Map();
  // A map's iterator also reaches what is added on the way.
  for (const [file, name] of names) {
    const code = readFileSync(file, "utf8");
    const imported = new Set(ts.preProcessFile(code).importedFiles.map(({ fileName }) => fileName));
    const text = code.replace(specifiers, (found, _quote, specifier) => {
      if (!imported.has(specifier)) return found;
      const target = declarationOf(specifier, file);
      if (!names.has(target)) names.set(target, `${path.basename(target, ".d.ts")}-${names.size}`);
      return `"./${names.get(target)}.js"`;
    });
    files.set(`${name}.d.ts`, text);
  }
  return files;
}
