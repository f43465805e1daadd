// Compiling the command takes longer than solving a small network. So the build stores V8's compiled
// code beside the files that most runs need. Another version of V8 ignores it, and compiles as usual.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename } from "node:path";
import { Script } from "node:vm";

type ModuleBody = (
  exports: unknown,
  require: (name: string) => unknown,
  module: NodeJS.Module,
  file: string,
) => void;

/**
 * Lets `require` use the compiled code of each file that has some. Gives the scripts that it has
 * loaded so far, by the path of that code.
 */
export function useCompiledCode(): ReadonlyMap<string, Script> {
  const scripts = new Map<string, Script>();
  const { extensions } = createRequire(import.meta.url);
  const loadAsUsual = extensions[".js"];
  extensions[".js"] = (module, file): void => {
    const compiled = `${file}.v8`;
    if (!existsSync(compiled)) return void loadAsUsual(module, file);
    const source = `(function (exports, require, module, __filename) {${readFileSync(file, "utf8")}\n})`;
    // The compiled code keeps this name for stack traces, wherever the files are moved later.
    const filename = `bilin:/${basename(file)}`;
    const script = new Script(source, { filename, cachedData: readFileSync(compiled) });
    scripts.set(compiled, script);
    const body = script.runInThisContext() as ModuleBody;
    body(module.exports, (name) => module.require(name), module, file);
  };
  return scripts;
}
