// Someone with a network installs the command.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { emptyFolder, install, installed, run, snapshot, tarballs, write } from "./tools.mjs";

/** Loaded before the command, it records the threads that start and the WebAssembly that is read. */
const spy = `
const fs = require("node:fs");
const seen = { threads: 0, wasm: [] };
const { readFileSync } = fs;
fs.readFileSync = (file, ...rest) => {
  if (String(file).endsWith(".wasm")) seen.wasm.push(String(file));
  return readFileSync(file, ...rest);
};
process.on("worker", () => seen.threads++);
process.on("exit", () => fs.writeFileSync("seen.json", JSON.stringify(seen)));
`;

describe.each([
  ["git", async () => `git+${pathToFileURL(await snapshot()).href}`],
  ["a tarball", () => tarballs("cli")[0]],
])("installed from %s, bilin", (_, source) => {
  const folder = emptyFolder();
  const read = (name) => fs.readFileSync(path.join(folder, name), "utf8");
  const bilin = async (line) =>
    JSON.parse(
      await run(
        folder,
        "npx",
        "--no",
        "--node-options=--require ./spy.cjs",
        "bilin",
        ...line.split(" "),
        "--json",
      ),
    );

  beforeAll(async () => {
    await install(folder, await source());
    write(folder, { "spy.cjs": spy });
  });

  test("brings no build tool and no queue client", () => {
    const unwanted = ["typescript", "esbuild", "rolldown", "turbo", "bullmq", "ioredis"];
    expect(installed(folder).filter((name) => unwanted.includes(name))).toEqual([]);
  });

  test("reads a file, and solves it on the SIMD kernels", async () => {
    write(folder, { "ring.csv": "source,target\n1,2\n2,3\n3,4\n4,5\n5,1\n" });
    const { h2Squared } = await bilin("analyze ring.csv --noise 1 --disturb 1");
    expect(h2Squared).toBeCloseTo(23 / 24, 10);
  });

  test("uses threads, which do not change the answer", async () => {
    const job = "protect ba:1200,2 --budget 3 --method greedy --threads";
    const alone = await bilin(`${job} 1`);
    expect(JSON.parse(read("seen.json")).threads).toBe(0);
    expect((await bilin(`${job} 2`)).after).toEqual(alone.after);
    expect(JSON.parse(read("seen.json")).threads).toBeGreaterThan(0);
  });

  test("loads the LP solver", async () => {
    await bilin("protect ba:60,3 --load 0.9 --budget 12 --method greedy");
    expect(JSON.parse(read("seen.json")).wasm).toEqual([expect.stringContaining("highs.wasm")]);
  });

  test("draws a report, simulates, and runs a study on its workers", async () => {
    await bilin("protect ring:6 --budget 2 --out report.html");
    expect(read("report.html")).toContain("<svg");
    const { estimate, predicted } = await bilin("simulate ring:5 --load 0.1");
    expect(estimate / predicted).toBeCloseTo(1, 1);
    write(folder, { "plan.json": { networks: ["ring:6"], methods: ["greedy"], budgets: [1, 2] } });
    await bilin("study plan.json --out results --threads 2");
    expect(fs.readdirSync(path.join(folder, "results"))).toContainEqual(
      expect.stringMatching(/\.html$/),
    );
  });
});
