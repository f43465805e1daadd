// Compares the command's flags and JSON keys with their records in api/. `npm run api` rewrites them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createProgram } from "../../packages/cli/src/program.js";
import { bilin } from "../../packages/cli/src/testing/in-process.js";
import { bilin as inOwnProcess, folder } from "../../packages/cli/src/testing/run.js";

test("the commands and flags are what their record says", async () => {
  const commands = createProgram().commands.map((command) => {
    const flags = command.options.map(
      ({ flags, argChoices, mandatory }) =>
        `  ${flags}${argChoices ? ` ${argChoices.join("|")}` : ""}${mandatory ? " (required)" : ""}`,
    );
    return [`bilin ${command.name()} ${command.usage()}`, ...flags.sort()].join("\n");
  });
  await expect(`${commands.join("\n\n")}\n`).toMatchFileSnapshot("../../api/cli-flags.txt");
});

/** The path and type of every value, such as `protected[].source: string`. */
function keysOf(value, path = "") {
  if (value === null || typeof value !== "object")
    return [`${path}: ${value === null ? "null" : typeof value}`];
  const parts = Array.isArray(value)
    ? value.flatMap((item) => keysOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([key, item]) => keysOf(item, path ? `${path}.${key}` : key));
  return parts.length > 0 ? parts : [`${path}: empty`];
}

const files = {
  "system.json": '{ "N0": [[-1]], "N": [[[0.5]]], "B": [[1]] }',
  "named.net": '*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2\n1 2\n',
  "grid.m": readFileSync(new URL("../../examples/island.m", import.meta.url)),
  "ducts.csv": "source,target,duct\na,b,north\nb,c,north\nc,a,\n",
  "plan.json": '{ "networks": ["ring:4"], "methods": ["greedy"], "budgets": [1] }',
  "signals.csv": "time,v 1\n0,1\n1,0\n",
};

/** Between them, these runs show every key. */
const runs = {
  protect: [
    "named.net --budget 1 --method relaxed",
    "system.json --reach stable",
    "system.json --budget 1",
    "ring:10 --noise 1 --budget 2",
    "grid.m --drift swing --budget 1",
    "grid.m --by node --efficacy 0.5 --budget 1 --no-robustness",
    "ducts.csv --by duct --period 0.1 --loss 5% --budget 1",
    "ring:4 --load 4 --efficacy 0.5 --budget 1",
  ],
  analyze: ["named.net", "ring:10 --noise 1", "grid.m --drift swing"],
  rank: ["named.net", "ring:10 --noise 1"],
  sweep: ["ring:4 --methods greedy,random"],
  simulate: [
    "ring:4 --load 0.1 --paths 64 --covariance",
    "ring:4 --load 0.1 --paths 64 --budget 1",
    "ring:4 --attack signals.csv",
    "ring:4 --moments",
  ],
  info: ["named.net"],
  generate: ["ring:3"],
  methods: [""],
  study: ["plan.json --out results"],
};

test("the JSON keys are what their record says", async () => {
  const cwd = folder(files);
  const sections = [];
  for (const [command, lines] of Object.entries(runs)) {
    const keys = new Set();
    for (const line of lines) {
      // A study starts its workers from the built command.
      const run = command === "study" ? inOwnProcess : bilin;
      const { stdout, stderr } = await run(`${command} --json ${line}`.trim(), { cwd });
      expect(stdout, stderr).not.toBe("");
      for (const key of keysOf(JSON.parse(stdout))) keys.add(`  ${key}`);
    }
    sections.push([`bilin ${command}`, ...[...keys].sort()].join("\n"));
  }
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("../../api/cli-json.txt");
});
