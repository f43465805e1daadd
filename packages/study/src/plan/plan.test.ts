import { expect, test } from "vitest";
import { cutIntoJobs } from "../batches.js";
import { checkJob } from "../job.js";
import { loadMethods } from "../plugins.js";
import { pluginSource, scratch } from "../testing/folder.js";
import { expandPlan } from "./expand.js";
import { openPlan } from "./files.js";

async function expand(plan, plugins = []) {
  return (await expandPlan(await openPlan(plan, []), await loadMethods(plugins))).runs;
}

async function keys(plan, plugins = []) {
  return (await expand(plan, plugins)).map(({ run }) => run.key);
}

const base = { networks: ["ring:5"], budgets: [1] };

test("a plan makes the product of its lists, and a repeated value makes no second run", async () => {
  const runs = await expand({
    networks: ["ring:5", { generator: "ba:8,2", seeds: [1, 2] }],
    model: { load: [0.2, 0.4], disturb: [null, "1, 2", ["3"]] },
    methods: ["greedy", { method: "random", seeds: [1, 2] }],
    budgets: [1, 2, 2],
  });
  expect(new Set(runs.map(({ run }) => run.key)).size).toBe(3 * 6 * 3 * 2);
  expect(runs).toHaveLength(3 * 6 * 3 * 2);
  expect([...new Set(runs.map(({ network }) => network))]).toEqual([
    "ring:5",
    "ba:8,2 seed 1",
    "ba:8,2 seed 2",
  ]);
  const disturbed = new Set(runs.map(({ run }) => JSON.stringify(run.settings.disturb)));
  expect([...disturbed]).toEqual([undefined, '["1","2"]', '["3"]']);
});

test("a network's own settings replace the plan's, and its noise replaces the plan's load", async () => {
  const runs = await expand({
    networks: [{ generator: "ring:5", model: { noise: 0.1, disturb: 2 } }],
    model: { load: [0.2, 0.4], disturb: "1", drift: "leaky" },
    budgets: 1,
  });
  expect(runs.map(({ run }) => run.settings)).toEqual([
    { drift: "leaky", disturb: ["2"], noise: 0.1 },
  ]);
});

test.each([
  [{ budget: 1 }, /"budget" is not a known key\. Use .*budgets/],
  [{ budgets: [] }, /budgets: expected a list with at least one entry/],
  [{ budgets: undefined }, /budgets: expected a list/],
  [{ budgets: [1, -1] }, /budgets\[1\]: /],
  [{ version: 2 }, /version: this bilin reads plans of version 1/],
  [{ model: { drift: ["leaky", "fast"] } }, /drift\[1\]: .*consensus/],
  [{ model: { noise: 1, load: 0.5 } }, /noise and load both set the noise/],
  [{ networks: [{ generator: "ring:5", seed: 2 }] }, /networks\[0\]: "seed" is not a known key/],
  [{ networks: [{ name: "a" }] }, /networks\[0\]: give either file or generator/],
  [{ networks: [7] }, /networks\[0\]: expected a file, a generator or an object/],
  [{ networks: ["ring:5", "ring:2"] }, /networks\[1\]: "ring:2" has the wrong parameters/],
  [{ networks: ["ring:5", "ring:5"] }, /networks\[1\]: "ring:5" is listed twice/],
  [{ networks: ["absent.csv"] }, /networks\[0\]: .*absent\.csv: there is no such file/],
  [{ methods: ["greedy", "gredy"] }, /methods\[1\]: There is no method "gredy"/],
  [{ methods: [{ method: "auto", options: { efort: 1 } }] }, /methods\[0\]: "efort" is not an/],
  [{ methods: [{ method: "auto", options: { effort: -1 } }] }, /methods\[0\]: .*at least 0/],
  [{ budgets: Array.from({ length: 100_001 }, (_, i) => i) }, /100,001 runs, and the limit/],
])("a faulty plan is refused with the place and the cause (%#)", async (change, message) => {
  const refusal = expand({ ...base, ...change });
  await expect(refusal).rejects.toMatchObject({ name: "InputError" });
  await expect(refusal).rejects.toThrow(message);
});

test("a plan is read as Windows saves it, and broken JSON is refused with its line", async () => {
  const text = `\ufeff${JSON.stringify(base)}`;
  const { at } = scratch({
    "bom.json": text,
    "wide.json": Buffer.from(text, "utf16le"),
    "broken.json": '{\n"networks": ["ring:5"]\n"budgets": [1]}',
  });
  expect(await keys(at("bom.json"))).toEqual(await keys(base));
  expect(await keys(at("wide.json"))).toEqual(await keys(base));
  await expect(expand(at("broken.json"))).rejects.toThrow(/broken\.json:3: this is not JSON/);
});

test("a key covers what files hold, and not where they are", async () => {
  const edges = "source,target,weight\na,b,1\nb,c,2\n";
  const plan = (file) => ({ networks: [file], model: { disturb: "@nodes.txt" }, budgets: [1] });
  const { at, write } = scratch({
    "one/plan.json": plan("net.csv"),
    "one/net.csv": edges,
    "one/nodes.txt": "a\n",
    "two/plan.json": plan("data/other.csv"),
    "two/data/other.csv": edges,
    "two/nodes.txt": "a\n",
  });
  const first = await keys(at("one/plan.json"));
  expect(await keys(at("two/plan.json"))).toEqual(first);
  write("one/net.csv", edges.replace("2", "3"));
  write("two/nodes.txt", "b\n");
  expect(await keys(at("one/plan.json"))).not.toEqual(first);
  expect(await keys(at("two/plan.json"))).not.toEqual(first);
});

test("a key covers a column only where a setting uses it", async () => {
  const table = (share) => `source,target,weight,lost\na,b,1,${share}\nb,c,2,0.1\n`;
  const { at } = scratch({ "one.csv": table(0.1), "two.csv": table(0.2) });
  const model = [{}, { loss: "lost", period: 0.1 }];
  const [one, two] = await Promise.all(
    ["one.csv", "two.csv"].map((file) => keys({ networks: [at(file)], model, budgets: [1] })),
  );
  expect(one[0]).toBe(two[0]);
  expect(one[1]).not.toBe(two[1]);
});

test("a key covers the method's options, seed and time limit", async () => {
  const extras = [{}, { options: { effort: 2 } }, { seeds: 2 }, { timeLimit: 5 }];
  const methods = extras.map((extra) => ({ method: "auto", ...extra }));
  expect(new Set(await keys({ ...base, methods })).size).toBe(4);
});

test("a key covers the code of the plugin that it uses, with the files that this imports", async () => {
  const source = `import "./part.mjs";\n${pluginSource("first")}`;
  const { at } = scratch({
    ...{ "a/first.mjs": source, "a/part.mjs": "// one" },
    ...{ "b/moved.mjs": source, "b/part.mjs": "// one" },
    ...{ "c/first.mjs": source, "c/part.mjs": "// two" },
  });
  const plan = { ...base, methods: ["greedy", "first"] };
  const [greedy, first] = await keys(plan, [at("a/first.mjs")]);
  expect(await keys(plan, [at("b/moved.mjs")])).toEqual([greedy, first]);
  const changed = await keys(plan, [at("c/first.mjs")]);
  expect(changed[0]).toBe(greedy);
  expect(changed[1]).not.toBe(first);
});

test("runs that share a set-up make one job", async () => {
  const runs = await expand({
    networks: ["ring:6"],
    model: {
      drift: ["leaky", "consensus"],
      protect: [null, "1:2"],
      measure: ["state", "flow"],
      load: [0.2, 0.4],
    },
    budgets: [1],
  });
  const drifts = cutIntoJobs(runs).map((job) => job.runs.map(({ settings }) => settings.drift));
  expect(drifts).toEqual([Array(8).fill("leaky"), Array(8).fill("consensus")]);
});

test("a job survives JSON and its check unchanged, and a faulty one is refused", async () => {
  const N = [
    [
      [0, 0.5],
      [0, 0],
    ],
  ];
  const { at } = scratch({
    "system.json": {
      N0: [
        [-1, 0],
        [1, -2],
      ],
      N,
      B: [[1], [0]],
    },
  });
  const jobs = cutIntoJobs(await expand({ ...base, networks: ["ring:5", at("system.json")] }));
  const [ring, system] = JSON.parse(JSON.stringify(jobs));
  expect([checkJob(ring), checkJob(system)]).toEqual(jobs);

  const [edge] = ring.input.edges;
  expect(() => checkJob({ ...ring, version: "99.0.0" })).toThrow(/this worker is bilin/);
  expect(() => checkJob({ ...ring, plugins: ["./a.mjs"] })).toThrow(/plugins/);
  expect(() => checkJob({ ...ring, runs: [{ ...ring.runs[0], budget: "1" }] })).toThrow(/budget/);
  const withSettings = (settings) => ({ ...ring, runs: [{ ...ring.runs[0], settings }] });
  expect(() => checkJob(withSettings({ noize: 1 }))).toThrow(/noize/);
  expect(() => checkJob(withSettings({ load: -1 }))).toThrow(/load/);
  const input = { ...ring.input, edges: [{ ...edge, target: 5 }] };
  expect(() => checkJob({ ...ring, input })).toThrow(/a node that is not listed/);
  system.input.system.channels[0].entries[0][0] = 2;
  expect(() => checkJob(system)).toThrow(/Channel 1/);
});
