// The built package, since a pool's threads cannot load TypeScript.
import { runStudy } from "@bilin/study";
import fs from "node:fs";
import { hostname } from "node:os";
import { fileURLToPath } from "node:url";
import { expect, test, vi } from "vitest";
import { expandPlan } from "../plan/expand.js";
import { openPlan } from "../plan/files.js";
import { loadMethods } from "../plugins.js";
import { RELEASE } from "../release.js";
import { pluginSource, scratch } from "../testing/folder.js";

/** A copy of a study that an earlier release wrote, and a way to run it again. */
function storedStudy(name = "format-1") {
  const folder = scratch();
  const fixture = fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
  fs.cpSync(fixture, folder.at("."), { recursive: true });
  const notices: string[] = [];
  const options = { out: folder.at("results"), threads: 1, notice: (text) => notices.push(text) };
  const resume = (more = {}) => runStudy(folder.at("plan.json"), { ...options, ...more });
  const lines = () => folder.read("results/runs.jsonl").trimEnd().split(/\r?\n/);
  return { ...folder, notices, resume, lines };
}

test("a study of the first release resumes whole, with its store and its cells unchanged", async () => {
  const { read, resume, lines } = storedStudy();
  const tables = () =>
    ["results", "chosen"].flatMap((name) => read(`results/${name}.csv`).trimEnd().split(/\r?\n/));
  const [stored, before] = [lines(), tables()];
  const study = await resume();
  expect([study.runs.length, study.resumed]).toEqual([36, 36]);
  expect(lines()).toEqual(stored);
  expect(tables().map((row, index) => row.slice(0, before[index].length))).toEqual(before);
  expect(read("results/results.csv")).toMatch(/,key,release,[^]*,[\da-f]{32},0\.0\.0,/);
  expect(read("results/report.html")).toContain("36 runs by bilin 0.0.0");
});

test("another release gives every run the same key", async () => {
  const keysOf = async ({ expandPlan: expand }) => {
    const plan = await openPlan({ networks: ["ring:4"], budgets: [1] }, []);
    return (await expand(plan, await loadMethods())).runs.map(({ run }) => run.key);
  };
  const { queueName } = await import("../queue/names.js");
  vi.resetModules();
  vi.doMock("../release.js", async (original) => ({ ...(await original()), RELEASE: "9.1.0" }));
  expect(await keysOf(await import("../plan/expand.js"))).toEqual(await keysOf({ expandPlan }));
  expect((await import("../queue/names.js")).queueName(undefined)).not.toBe(queueName(undefined));
  vi.doUnmock("../release.js");
});

test("a recomputation agrees with the stored runs, keeps them, and raises the format", async () => {
  const { resume, lines, notices } = storedStudy();
  const [, ...stored] = lines();
  const old = await resume();
  const fresh = await resume({ recompute: true });
  expect(fresh.resumed).toBe(0);
  expect(notices.join()).toContain("grid.csv: recomputing 16 runs, since that was asked for");
  expect(lines().slice(0, 37)).toEqual(['{"format":"bilin-study","version":2}', ...stored]);
  expect(lines()).toHaveLength(1 + 72);
  fresh.runs.forEach(({ record }, index) => {
    const { status, after } = old.runs[index].record;
    expect(record).toMatchObject({ status, release: RELEASE, revision: 2 });
    expect(record.after?.h2Squared ?? 0).toBeCloseTo(after?.h2Squared ?? 0, 8);
  });
  expect(await resume()).toEqual({ ...fresh, resumed: 36 });
});

test("only the runs that a correction concerns are made again, with a word, and only once", async () => {
  const { resume, lines, notices } = storedStudy("corrected");
  const [, ...stored] = lines();
  const { runs, resumed } = await resume();
  expect(resumed).toBe(1);
  expect(runs.map(({ network, record }) => [network, record.revision])).toEqual([
    ["plain.m", undefined],
    ["tapped.m", 2],
    ["stiff.csv", 2],
  ]);
  expect(notices.join("\n")).toMatch(
    /tapped\.m: recomputing 1 run, since MATPOWER .* records stay/,
  );
  expect(notices.join("\n")).toMatch(/stiff\.csv: recomputing 1 run, since rates that span/);
  expect(lines().slice(1, 4)).toEqual(stored);
  expect((await resume()).resumed).toBe(3);
});

test("unknown fields and statuses stay in the store, and a changed digit is noticed", async () => {
  const { resume, lines, write, read, notices } = storedStudy("format-2");
  const [header, first, second] = lines();
  const extended = first.replace('"model":{', '"later":[1],"model":{"inner":2,');
  const foreign = '{"status":"postponed","key":"abc","until":3}';
  const changed = second.replace(/"lowerBound":\d/, '"lowerBound":9');
  write("results/runs.jsonl", [header, extended, foreign, changed, ""].join("\n"));
  expect((await resume()).resumed).toBe(1);
  expect(lines().slice(0, 3)).toEqual([header, extended, foreign]);
  expect(lines()).not.toContain(changed);
  expect(read("results/runs.damaged.txt")).toBe(`${changed}\n`);
  expect(notices.join()).toMatch(/dropped a line .* kept 1 run with a status/);
});

test("a study of format 2, with a grid and a column, resumes whole", async () => {
  expect((await storedStudy("format-2").resume()).resumed).toBe(2);
});

const plan = { networks: ["ring:5"], budgets: [1] };

test.each(["results.csv", "chosen.csv", "report.html"])(
  "somebody else's %s is not overwritten",
  async (name) => {
    const { at, read } = scratch({ [name]: "network,price\nmine,3\n" });
    await expect(runStudy(plan, { out: at(".") })).rejects.toThrow(`${name} is not from a study`);
    expect(fs.readdirSync(at("."))).toEqual([name]);
    expect(read(name)).toBe("network,price\nmine,3\n");
  },
);

test("of two studies that start on one folder, one is refused", async () => {
  const { at, write } = scratch();
  const go = JSON.stringify(at("go"));
  const body = `while (!process.getBuiltinModule("fs").existsSync(${go}));`;
  write("held.mjs", pluginSource("held", body));
  const options = { out: at("out"), threads: 1, plugins: [at("held.mjs")] };
  const studies = [1, 2].map(() => runStudy({ ...plan, methods: ["held"] }, options));
  await expect(Promise.race(studies)).rejects.toThrow(`using this folder (process ${process.pid}`);
  write("go", "");
  expect((await Promise.any(studies)).resumed).toBe(0);
  expect(fs.readdirSync(at("out")).filter((name) => name.endsWith(".lock"))).toEqual([]);
});

test("a lock holds from another machine, but not once its owner has gone", async () => {
  const remote = "out/.study-1-ab-elsewhere.lock";
  const ended = `out/.study-${2 ** 30}-ab-${encodeURIComponent(hostname())}.lock`;
  const { at } = scratch({ [remote]: "", [ended]: "" });
  const study = () => runStudy(plan, { out: at("out"), threads: 1 });
  await expect(study()).rejects.toThrow("process 1 on elsewhere");
  fs.utimesSync(at(remote), 0, 0);
  expect((await study()).runs).toHaveLength(1);
});
