import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { executable, folder } from "./testing/run.js";

const compiledIn = (directory) => readdirSync(directory).filter((name) => name.endsWith(".v8"));

test("a moved copy of the command runs, with its compiled code or with code that V8 refuses", () => {
  const copy = folder({});
  cpSync(dirname(executable), copy, { recursive: true });
  writeFileSync(join(copy, "package.json"), '{ "type": "module" }');
  const args = [join(copy, "bilin.js"), "protect", "ring:6", "--budget", "1", "--json"];
  const answer = () => JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout);
  const first = answer();
  expect(first.optimal).toBe(true);

  expect(compiledIn(copy)).not.toEqual([]);
  for (const name of compiledIn(copy)) writeFileSync(join(copy, name), "from another version");
  expect(answer()).toEqual(first);
});

test.each([
  ["the runtime that made it", "", true],
  [
    "another version of Node",
    'Object.defineProperty(process.versions, "node", { value: "20.0.0" });',
    false,
  ],
  ["another build of Node", 'process.execPath = "/bin/sh";', false],
])("stored code under %s", (_runtime, disguise, isUsed) => {
  const program = `import vm from "node:vm";
    import { syncBuiltinESMExports } from "node:module";
    let offered = 0;
    vm.Script = class extends vm.Script {
      constructor(source, options) {
        super(source, options);
        if (options.cachedData && !this.cachedDataRejected) offered++;
      }
    };
    syncBuiltinESMExports();
    ${disguise}
    process.argv = ["node", "bilin", "generate", "path:2"];
    await import(${JSON.stringify(pathToFileURL(executable))});
    console.log(offered > 0);`;
  const args = ["--input-type=module", "--eval", `process.execArgv = []; ${program}`];
  const { stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(stdout).toContain(`1,2,1\n${isUsed}\n`);
});

test("each import of the command runs it, and ends when it has", () => {
  const program = `for (const size of [5, 6]) {
    process.argv = ["node", "bilin", "generate", "path:" + size];
    await import(${JSON.stringify(pathToFileURL(executable))} + "?" + size);
    console.log("ended");
  }`;
  const args = ["--input-type=module", "--eval", `process.execArgv = []; ${program}`];
  const { stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  expect(stdout).toMatch(/4,5,1\nended\n.*5,6,1\nended\n$/s);
});
