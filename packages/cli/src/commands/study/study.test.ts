import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { bilin, executable, folder, json, read, refusal, text } from "../../testing/run.js";
import { closedPort, urlOf } from "../worker/testing/redis.js";

const plan = { networks: ["ring:6"], model: { disturb: "1", load: [0.2, 0.6] }, budgets: [2] };
const files = { "plan.json": JSON.stringify(plan) };

test("study names one choice for its scenarios, and resumes", async () => {
  const cwd = folder(files);
  const output = await text("study plan.json --out out --threads 1", { cwd });
  expect(output).toContain("auto 100% 100% 100% 2 of 2");
  expect(output).toContain("ring:6 2 2 100% 1 – 2 and 6 – 1");
  expect(read(cwd, "out/report.html")).toContain("auto chose 1 – 2 and 6 – 1 every time");
  const { after } = await json("protect ring:6 --disturb 1 --load 0.6 --budget 2");
  expect(read(cwd, "out/results.csv").split("\n")[2]).toContain(`,${after.h2Squared},`);
  const again = await json("study plan.json --out out", { cwd });
  expect(again).toMatchObject({ schema: 1, runs: 2, resumed: 2, failed: 0 });
  expect(again.release).toMatch(/^\d+\.\d+\.\d+/);
  expect((await json("study plan.json --out out --recompute", { cwd })).resumed).toBe(0);
});

test("the choice for scenarios that disagree is hedge's, and is kept", async () => {
  const scattered = { networks: "ring:12", model: { disturb: ["1", "2", "7"] }, budgets: 2 };
  const cwd = folder({ "plan.json": JSON.stringify(scattered), "s.csv": "disturb\n1\n2\n7\n" });
  const direct = await json("hedge ring:12 --budget 2 --scenarios s.csv", { cwd });
  const { hedges } = await json("study plan.json --out out --threads 1", { cwd });
  expect(hedges).toMatchObject([{ scenarios: ["disturb 1", "disturb 2", "disturb 7"] }]);
  expect(hedges[0].choice.worstShare).toBeCloseTo(direct.worstShare, 9);
  expect(direct.worstShare).toBeGreaterThan(0.3);
  expect(read(cwd, "out/report.html")).toContain("One choice for all scenarios");
  expect(JSON.parse(read(cwd, "out/hedges.json")).version).toBe(1);
  expect((await json("study plan.json --out out", { cwd })).hedges).toEqual(hedges);
  expect((await json("study plan.json --out out --no-hedge", { cwd })).hedges).toEqual([]);
});

test("a study of outages gives what protect does, parallel links included", async () => {
  const model = { drift: "leaky", failureRate: "2/y", mttr: "3h" };
  const cwd = folder({
    "g.csv": "source,target,weight\na,b,1\na,b,2\nb,c,1\nc,a,4\n",
    "plan.json": JSON.stringify({ networks: "g.csv", model, budgets: 1 }),
  });
  await json("study plan.json --out out --threads 1", { cwd });
  const flags = "--drift leaky --failure-rate 2/y --mttr 3h --budget 1";
  const { after } = await json(`protect g.csv ${flags}`, { cwd });
  expect(read(cwd, "out/results.csv")).toContain(`,${after.h2Squared},`);
});

test("a failed run gives its cause and exit 2, and the others their results", async () => {
  const faulty = { ...plan, model: { disturb: ["1", "77"] } };
  const cwd = folder({ "plan.json": JSON.stringify(faulty) });
  const { status, stdout, stderr } = await bilin("study plan.json --out out --threads 1", { cwd });
  expect(status).toBe(2);
  expect(stderr).toMatch(/1 of 2 runs failed[^]*ring:6, auto, budget 2: .*"77"/);
  expect(stdout).toContain("was assumed");
  expect(read(cwd, "out/results.csv").match(/selected|failed/g)).toEqual(["selected", "failed"]);
});

test("where no edge is always chosen, the report names those that come nearest", async () => {
  const scattered = { ...plan, model: { disturb: ["1", "2", "4"] } };
  const cwd = folder({ "plan.json": JSON.stringify(scattered) });
  await text("study plan.json --out out --threads 1", { cwd });
  expect(read(cwd, "out/report.html")).toContain("It chose 1 – 2 most often, in 2 runs.");
});

test("the advice on a queue's URL is not taken for a password and hidden", async () => {
  expect(await refusal("worker --queue localhost")).toMatch(/redis:\/\/HOST:PORT.*USER:PASSWORD@/);
});

test("a missing plan, and an --out that is a file, are refused", async () => {
  const cwd = folder(files);
  expect(await refusal("study absent.json --out out", { cwd })).toContain("no such file");
  expect(await refusal("study plan.json --out plan.json", { cwd })).toContain("--out a folder");
});

/** A copy of the command with its required dependencies alone, as an ordinary user has it. */
function install() {
  const cwd = folder({ ...files, "package.json": '{"type": "module"}' });
  const dist = path.dirname(executable);
  cpSync(dist, path.join(cwd, "dist"), { recursive: true });
  mkdirSync(path.join(cwd, "node_modules"));
  for (const name of Object.keys(JSON.parse(read(dist, "../package.json")).dependencies)) {
    const installed = realpathSync(path.join(dist, "../node_modules", name));
    symlinkSync(installed, path.join(cwd, "node_modules", name), "junction");
  }
  const options = { cwd, encoding: "utf8", timeout: 150_000 } as const;
  const run = (args) => spawnSync(process.execPath, ["dist/bilin.js", ...args.split(" ")], options);
  return { cwd, run };
}

test("without the queue's packages a study runs, and a queue says how to add them", async () => {
  const { run } = install();
  expect(run("study plan.json --out out --threads 1").status).toBe(0);
  const { status, stderr } = run(`worker --queue ${urlOf(await closedPort())}`);
  expect(status).toBe(2);
  expect(stderr).toContain("npm install bullmq@6 ioredis@6");
});

test("threads that cannot load their file fail the runs, and do not hang the study", () => {
  const { cwd, run } = install();
  rmSync(path.join(cwd, "dist/study-thread.js"));
  const { status, stderr } = run("study plan.json --out out");
  expect(status).toBe(2);
  expect(stderr).toMatch(/2 of 2 runs failed[^]*study-thread\.js/);
});
