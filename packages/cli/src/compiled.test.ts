import { spawnSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { executable, folder } from "./testing/run.js";

const compiledIn = (directory) => readdirSync(directory).filter((name) => name.endsWith(".v8"));

test("a moved copy of the command runs, with its compiled code or with code that V8 refuses", () => {
  const copy = folder({});
  cpSync(dirname(executable), copy, { recursive: true });
  const args = [join(copy, "bilin.js"), "protect", "ring:6", "--budget", "1", "--json"];
  const answer = () => JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout);
  const first = answer();
  expect(first.optimal).toBe(true);

  expect(compiledIn(copy)).not.toEqual([]);
  for (const name of compiledIn(copy)) writeFileSync(join(copy, name), "from another version");
  expect(answer()).toEqual(first);
});
