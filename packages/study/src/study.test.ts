import { protectNetwork } from "@bilin/engine";
// The built package, since a pool's threads cannot load TypeScript.
import { runStudy } from "@bilin/study";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { pluginSource, scratch } from "./testing/folder.js";

const plan = {
  networks: ["ba:9,2"],
  model: { load: [0.3, 0.8] },
  methods: ["greedy", "random"],
  budgets: [1, 3],
};

test("a study gives the answers of protect, with one thread or several", async () => {
  const { at, read } = scratch();
  const progress = [];
  const { runs } = await runStudy(plan, {
    ...{ out: at("one"), threads: 1 },
    progress: ({ stage, done, total }) =>
      /^Hedging/.test(stage) || progress.push(`${done}/${total}`),
  });
  expect(progress).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8].map((done) => `${done}/8`));
  expect(runs).toHaveLength(8);
  for (const { scenario, method, budget, record } of runs) {
    const expected = await protectNetwork("ba:9,2", { ...scenario, method, budget });
    expect(record).toMatchObject({
      before: { h2Squared: expected.before.h2Squared },
      after: { h2Squared: expected.after.h2Squared },
      lowerBound: expected.lowerBound,
      protected: expected.protected.map(({ source, target }) => ({ source, target })),
    });
  }
  await runStudy(plan, { out: at("three"), threads: 3 });
  for (const file of ["results.csv", "chosen.csv", "report.html"]) {
    expect(read(`three/${file}`)).toBe(read(`one/${file}`));
  }
});

test("every family of models, and every route, gives the engine's answer", async () => {
  const { at, read } = scratch({
    "net.csv": `source,target,weight,lost,duct,price
a,b,1,5%,x,1\nb,c,2,1%,x,2\nc,d,1,8%,y,1\nd,a,3,2%,,1\na,c,1,3%,y,1\na,c,0.5,9%,y,1\n`,
    "nodes.csv":
      "id,inertia,damping,day,night,cost\na,1,1,1,0,1\nb,0,2,-1,2,2\nc,2,1,0,-2,1\nd,1,3,0,0,3\n",
  });
  const grid = fileURLToPath(new URL("../../../examples/island.m", import.meta.url));
  const files = { net: { file: at("net.csv"), nodes: at("nodes.csv") }, grid: { file: grid } };
  const models = {
    net: [
      { drift: "swing", injection: "day,night" },
      { period: 0.05, loss: "lost", measure: "spread" },
      { by: "node", efficacy: 0.8 },
      { by: "duct", sharedNoise: true, cost: "price" },
      { route: "schur", measure: "flow" },
    ],
    grid: [{ drift: "swing" }, { disturb: "loads" }, { load: 0.3 }],
  };
  const networks = ["net", "grid"].map((name) => ({ name, ...files[name], model: models[name] }));
  const study = { networks, methods: ["greedy"], budgets: [2] };
  const { runs } = await runStudy(study, { out: at("out"), threads: 1 });
  expect(runs).toHaveLength(8);
  for (const { network, scenario, record } of runs) {
    const { file, ...reading } = files[network];
    const options = { ...reading, ...scenario, method: "greedy", budget: 2, robustness: false };
    const { after, cost, route } = await protectNetwork(file, options);
    expect(record.cause).toBeUndefined();
    expect(record).toMatchObject({ cost, model: { route } });
    expect(record.after.h2Squared / after.h2Squared).toBeCloseTo(1, 10);
    expect(record.after.mHz ?? 0).toBeCloseTo(after.mHz ?? 0, 8);
  }
  expect(read("out/results.csv").split("\n")[0]).toMatch(/,loss,.*,costColumn,route$/);
  expect(read("out/chosen.csv")).toMatch(/^net,greedy,2,,,,1,1,1,[a-d],,/m);
});

test("a thread joins another's job only when it has none of its own", async () => {
  const { at, read, write } = scratch({ log: "" });
  // Each run waits until two threads have begun, so neither can do all the work alone.
  const body = `
    const [fs, { threadId }] = ["fs", "worker_threads"].map(process.getBuiltinModule);
    const log = ${JSON.stringify(at("log"))};
    fs.appendFileSync(log, threadId + " " + candidates.length + "\\n");
    while (new Set(fs.readFileSync(log, "utf8").match(/^\\d+/gm)).size < 2);`;
  write("noting.mjs", pluginSource("noting", body));
  const starts = async (networks) => {
    write("log", "");
    const options = { out: at(`out${networks.length}`), threads: 2, plugins: [at("noting.mjs")] };
    await runStudy({ networks, methods: ["noting"], budgets: [1, 2, 3] }, options);
    const lines = read("log").trim().split("\n");
    expect(lines).toHaveLength(3 * networks.length);
    return lines.slice(0, 2).map((line) => line.split(" ")[1]);
  };
  expect((await starts(["ring:6", "ring:7"])).sort()).toEqual(["6", "7"]);
  expect(await starts(["ring:6"])).toEqual(["6", "6"]);
});

test("a second study makes only what is new, changed or torn", async () => {
  const { at, read, write } = scratch({ "net.csv": "a,b\nb,c\nc,d\nd,a\na,c\n" });
  const both = { ...plan, networks: ["ba:9,2", at("net.csv")] };
  const notices = [];
  const options = { out: at("out"), threads: 1, notice: (text) => notices.push(text) };
  expect((await runStudy(both, options)).resumed).toBe(0);
  const [stored, results] = [read("out/runs.jsonl"), read("out/results.csv")];
  expect((await runStudy(both, options)).resumed).toBe(16);
  expect(read("out/runs.jsonl")).toBe(stored);
  expect(read("out/results.csv")).toBe(results);

  write("out/runs.jsonl", stored.slice(0, -40));
  expect((await runStudy(both, options)).resumed).toBe(15);
  expect(notices.at(-1)).toMatch(/dropped a line that was torn/);
  expect(read("out/runs.jsonl")).toBe(stored);
  expect(read("out/results.csv")).toBe(results);

  write("net.csv", "a,b\nb,c\nc,d\nd,a\n");
  const changed = await runStudy(both, options);
  expect(changed.resumed).toBe(8);
  expect(notices.at(-1)).toMatch(/kept 8 runs of other inputs/);
  expect(read("out/runs.jsonl")).toContain(stored);
  expect(changed.runs.at(-1).record.edges).toBe(4);
});

test("a run that throws or ends its thread fails alone, and is tried again next time", async () => {
  const { at, read, write } = scratch();
  const body = `
    if (process.getBuiltinModule("fs").existsSync(${JSON.stringify(at("mended"))})) budget = 0;
    if (budget === 2) throw new Error("no two");
    if (budget === 3) process.exit(7)`;
  write("fussy.mjs", pluginSource("fussy", body));
  const fussy = { networks: ["ring:6"], methods: ["fussy"], budgets: [1, 2, 3, 4] };
  const options = { out: at("out"), threads: 1, plugins: [at("fussy.mjs")] };
  const { runs } = await runStudy(fussy, options);
  expect(runs.map(({ record }) => record.cause ?? record.status)).toEqual([
    "selected",
    expect.stringContaining("no two"),
    expect.stringMatching(/thread failed.*7/),
    "selected",
  ]);
  write("mended", "");
  expect(await runStudy(fussy, options)).toMatchObject({ resumed: 2, methods: [{ failed: 0 }] });
  expect(read("out/runs.jsonl").trimEnd().split("\n")).toHaveLength(1 + 4);
});

test("instability is an outcome, and settings that do not fit are a failure", async () => {
  const model = [{ load: 3 }, { drift: "adjacency", decay: 0.1 }, { disturb: "nobody" }];
  const study = { networks: ["ring:6"], model, budgets: [1] };
  const { runs } = await runStudy(study, { out: scratch().at("out"), threads: 1 });
  expect(runs.map(({ record }) => record)).toMatchObject([
    { status: "unstable", before: { h2Squared: null } },
    { status: "unstable-drift" },
    { status: "failed", cause: expect.stringContaining("nobody") },
  ]);
});

test("a misspelt column fails its runs with the names of the file's columns", async () => {
  const { at } = scratch({ "net.csv": "source,target,weight,duct\na,b,1,x\nb,c,2,y\n" });
  const study = { networks: [at("net.csv")], model: { by: "dcut" }, budgets: [1] };
  const { runs } = await runStudy(study, { out: at("out"), threads: 1 });
  expect(runs[0].record.cause).toMatch(/no edge column "dcut".*"duct"/);
});

test("an abort stops a run that never pauses, and keeps the runs before it", async () => {
  const { at, read } = scratch({ "spin.mjs": pluginSource("spin", "while (budget === 2);") });
  const controller = new AbortController();
  const study = runStudy(
    { networks: ["ring:6"], methods: ["spin"], budgets: [1, 2] },
    {
      ...{ out: at("out"), threads: 1, plugins: [at("spin.mjs")], signal: controller.signal },
      progress: ({ done }) => done === 1 && controller.abort(new Error("enough")),
    },
  );
  await expect(study).rejects.toThrow("enough");
  expect(read("out/runs.jsonl").match(/"status":"\w+"/g)).toEqual(['"status":"selected"']);
});

test.each([
  [
    '{"format":"bilin-study","version":3}\n{}\n',
    /in format 3, and this bilin reads formats 1 and 2/,
  ],
  ["my own notes\n", /does not hold a study's runs/],
])("a store that it cannot read is left as it is (%#)", async (text, message) => {
  const { at, read } = scratch({ "out/runs.jsonl": text });
  await expect(runStudy(plan, { out: at("out") })).rejects.toThrow(message);
  expect(read("out/runs.jsonl")).toBe(text);
});

test("a study does not overwrite its own input, or write anything for a faulty plan", async () => {
  const { at } = scratch({ "results.csv": "a,b\n" });
  const study = runStudy({ ...plan, networks: [at("results.csv")] }, { out: at(".") });
  await expect(study).rejects.toThrow(/would overwrite/);
  expect(fs.readdirSync(at("."))).toEqual(["results.csv"]);
});
