// Compiling the command takes longer than solving a small network. So the build stores V8's compiled
// code beside the files that most runs need. Any other runtime compiles as usual.
import { existsSync, readFileSync, statSync } from "node:fs";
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
 * The line with which stored code begins, which names the runtime that made it. V8's own check is not
 * enough: Node 20.19 accepts the code of 20.20, and crashes. The program's size tells two builds of
 * one version apart.
 */
function runtimeLine(): Buffer {
  const { versions, platform, arch, execPath } = process;
  const size = statSync(execPath, { throwIfNoEntry: false })?.size;
  return Buffer.from(`${JSON.stringify([platform, arch, size, versions])}\n`);
}

/**
 * Lets `require` use the compiled code of each file that has some. For each such file that has been
 * loaded, by the path of its code, gives a function that returns what to store there now.
 */
export function useCompiledCode(): ReadonlyMap<string, () => Buffer> {
  const runtime = runtimeLine();
  const scripts = new Map<string, () => Buffer>();
  const { extensions } = createRequire(import.meta.url);
  const loadAsUsual = extensions[".js"];
  extensions[".js"] = (module, file): void => {
    const compiled = `${file}.v8`;
    if (!existsSync(compiled)) return void loadAsUsual(module, file);
    const source = `(function (exports, require, module, __filename) {${readFileSync(file, "utf8")}\n})`;
    // The compiled code keeps this name for stack traces, wherever the files are moved later.
    const filename = `bilin:/${basename(file)}`;
    const stored = readFileSync(compiled);
    const isOwn = stored.subarray(0, runtime.length).equals(runtime);
    const cachedData = isOwn ? stored.subarray(runtime.length) : undefined;
    const script = new Script(source, { filename, cachedData });
    scripts.set(compiled, () => Buffer.concat([runtime, script.createCachedData()]));
    const body = script.runInThisContext() as ModuleBody;
    body(module.exports, (name) => module.require(name), module, file);
  };
  return scripts;
}
