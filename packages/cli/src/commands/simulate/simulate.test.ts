import { describe, expect, test } from "vitest";
import { bilin, json, refusal, text } from "../../testing/in-process.js";
import { folder, read } from "../../testing/run.js";

/** The paper's scalar example, for which H2² = 1 / (2 − k²). */
const scalar = (k: number) => JSON.stringify({ N0: [[-1]], N: [[[k]]], B: [[1]] });

const rowsOf = (csv: string) =>
  csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));

function expectAgreement(
  result: { predicted: number; estimate: number; standardError: number },
  truth: number,
) {
  expect(result.predicted).toBeCloseTo(truth, 9);
  expect(Math.abs(result.estimate - truth)).toBeLessThan(4 * result.standardError);
}

test("the estimate stands beside the prediction, to the precision asked for", async () => {
  const result = await json("simulate ring:5 --noise 0.5 --disturb 1 --seed 7 --precision 2%");
  expectAgreement(result, 0.3604465709728868);
  expect(result.interval[1] / result.estimate - 1).toBeGreaterThan(0.01);
  expect(result.interval[1] / result.estimate - 1).toBeLessThanOrEqual(0.02);
  expect(result).toMatchObject({
    stable: true,
    warnings: [],
    run: { seed: 7, scheme: "implicit" },
  });
});

test("an unstable system is an answer, with no NaN in it", async () => {
  const cwd = folder({ "s.json": scalar(10), "up.json": '{ "N0": [[1]] }' });
  const result = await json("simulate s.json", { cwd });
  expect(result).toMatchObject({ stable: false, predicted: null, standardError: null });
  const shown = await text("simulate up.json --duration 1000", { cwd });
  expect(shown).toMatch(/unstable overflow none overflow.*On 32 of 32 paths/);
  expect(shown).not.toContain("NaN");
});

test("heavy tails are named in the text", async () => {
  const shown = await text("simulate s.json --paths 4000", {
    cwd: folder({ "s.json": scalar(1) }),
  });
  expect(shown).toMatch(/Warning: Rare bursts/);
});

test("--stratonovich changes the scheme and the prediction together", async () => {
  const cwd = folder({ "s.json": scalar(0.5) });
  const result = await json("simulate s.json --stratonovich --precision 0.03", { cwd });
  expectAgreement(result, 2 / 3);
  expect(result.run.scheme).toBe("heun");
  expect((await json("simulate ring:6 --stratonovich --paths 8")).stable).toBe(true);
});

test("--protect compares the systems that analyze solves with and without it", async () => {
  const model = "ring:6 --load 0.2 --disturb 1";
  const result = await json(`simulate ${model} --protect 2:1,6:1`);
  const before = await json(`analyze ${model}`);
  const after = await json(`analyze ${model} --protect 2:1,6:1`);
  expectAgreement(result.before, before.h2Squared);
  expectAgreement(result.after, after.h2Squared);
  expectAgreement(result.reduction, before.h2Squared - after.h2Squared);
  expect(result).toMatchObject(result.after);
  expect(result.protected).toEqual([
    { source: "1", target: "2" },
    { source: "6", target: "1" },
  ]);
});

test("--budget tries what protect chooses, from where --protect leaves off", async () => {
  const flags = "ba:12,2 --load 0.2 --protect 1:3 --budget 3 --method greedy";
  const result = await json(`simulate ${flags} --precision 0.03`);
  const plan = await json(`protect ${flags}`);
  expectAgreement(result.before, plan.before.h2Squared);
  expectAgreement(result.after, plan.after.h2Squared);
  expect((await bilin("simulate ring:10 --noise 1 --budget 1")).status).toBe(3);
});

test("a written path is the ensemble's own, and names stay text", async () => {
  const cwd = folder({ "g.csv": "source,target\n<b>,=c\n=c,d\n" });
  const command = "simulate g.csv --load 0.2 --paths 16 --observe <b>,=c";
  const { peak } = await json(command, { cwd });
  await text(`${command} --replay ${peak.path} --out p.csv --out p.svg --out p.html`, { cwd });
  const [header, ...rows] = rowsOf(read(cwd, "p.csv"));
  expect(header).toEqual(["time", "path", "norm", "y <b>", "y =c"]);
  expect(Math.max(...rows.map((row) => Number(row[2])))).toBeCloseTo(peak.largest, 10);
  expect(read(cwd, "p.svg")).toContain(`path ${peak.path}`);
  expect(read(cwd, "p.html")).toContain("Simulation beside prediction");
});

test("--moments follows (1 − exp(−(2 − k²) t)) / (2 − k²), before and after", async () => {
  const cwd = folder({ "s.json": scalar(1) });
  const result = await json(
    "simulate s.json --moments --protect 1 --duration 2 --points 2 --out m.csv",
    { cwd },
  );
  expect(result.before.meanSquare[2]).toBeCloseTo(1 - Math.exp(-2), 6);
  expect(result.after.meanSquare[2]).toBeCloseTo((1 - Math.exp(-4)) / 2, 6);
  const rows = rowsOf(read(cwd, "m.csv"));
  expect(rows[0]).toEqual(["system", "time", "meanSquare", "variance 1"]);
  expect(rows[6]).toEqual(["after", "2", ...Array(2).fill(String(result.after.meanSquare[2]))]);
});

describe("every family", () => {
  const files = {
    "g.csv": "source,target,weight,duct,loss\na,b,2,x,5%\nb,c,1,x,10%\nc,d,3,y,2%\nd,a,1,,20%\n",
    "n.csv": "id,inertia,damping,day,night\na,1,0.8,2,0\nb,0,0.5,-1,1\nc,2,1,0,-3\nd,0,0.05,-1,2\n",
  };

  test.each([
    "--drift swing --load 0.3",
    "--drift swing --injection day,night --measure flow --load 0.3",
    "--drift leaky --injection day --disturbance 0 --measure spread",
    "--period 0.1 --loss loss --injection day",
    "--by duct --shared-noise",
    "--by node --efficacy 0.7",
  ])("%s agrees with protect, by sampling and by its moments", async (flags) => {
    const cwd = folder(files);
    const question = `g.csv --nodes n.csv ${flags} --budget 1`;
    const plan = await json(`protect ${question} --no-robustness`, { cwd });
    const sampled = await json(`simulate ${question} --precision 3%`, { cwd });
    const moments = await json(`simulate ${question} --moments --duration 300 --points 1`, { cwd });
    expect(plan.protected).toMatchObject(sampled.protected);
    for (const side of ["before", "after"]) {
      expectAgreement(sampled[side], plan[side].h2Squared);
      expect(sampled[side].standardError).toBeLessThan(0.02 * plan[side].h2Squared);
      expect(moments[side].meanSquare[1] / plan[side].h2Squared).toBeCloseTo(1, 4);
    }
  });

  test.each(["--by node --protect a", "--by duct --protect a:b --efficacy 0.5"])(
    "%s tries what analyze counts as protected",
    async (flags) => {
      const cwd = folder(files);
      const { h2Squared } = await json(`analyze g.csv ${flags}`, { cwd });
      expectAgreement(await json(`simulate g.csv ${flags} --precision 3%`, { cwd }), h2Squared);
    },
  );

  test("an attack names nodes, groups and flows, and needs no disturbance beside an injection", async () => {
    const cwd = folder({
      ...files,
      "u.csv": "time,eta x\n0,1\n2,1\n",
      "v.csv": "time,v a,eta d:c\n0,1,1\n2,1,1\n",
    });
    const model = "simulate g.csv --nodes n.csv --drift swing --injection day --measure flow";
    const shared = `${model} --by duct --shared-noise --protect x --attack u.csv --out y.csv`;
    const { before, after } = await json(shared, { cwd });
    expect(before.peak).toBeGreaterThan(0.01);
    expect(before.peak).toBeLessThan(before.bound);
    expect(after.peak).toBe(0);
    expect(read(cwd, "y.csv")).toMatch(/,y a:b,y b:c,y c:d,y a:d\n/);
    const byNode = await json(`${model} --by node --attack v.csv`, { cwd });
    expect(byNode.norm).toEqual((await json(`${model} --attack v.csv`, { cwd })).norm);
    expect(await refusal(`${model} --efficacy 0.5 --attack v.csv`, { cwd })).toMatch(
      /says nothing of a given signal/,
    );
  });

  test("a run that is too small has no interval, and names the flag that would give one", async () => {
    expect(await text("simulate ring:5 --paths 16")).toMatch(
      / none .*takes 128 paths: raise --paths/,
    );
  });
});

describe("--attack", () => {
  test("a pulse gives its closed form, under Redmann's bound", async () => {
    const cwd = folder({
      "s.json": scalar(0.5),
      "u.csv": "time,v,eta1\n0,1,1\n1,1,1\n1,0,0\n3,0,0\n",
    });
    const result = await json("simulate s.json --attack u.csv --terms 3 --out y.csv --out y.svg", {
      cwd,
    });
    const peak = 2 * (1 - Math.exp(-0.5));
    expect(result.peak).toBeCloseTo(peak, 6);
    expect(result.norm.at(-1)).toBeCloseTo(peak * Math.exp(-2), 6);
    expect(result.bound).toBeCloseTo(Math.sqrt((2 * Math.E) / 1.75), 6);
    expect(result.volterra[2].error).toBeLessThan(result.volterra[0].error / 30);
    expect(read(cwd, "y.csv")).toMatch(/^time,norm,bound,volterra 1,volterra 2,volterra 3,y 1\n/);
    expect(read(cwd, "y.svg")).toContain("Redmann");
  });

  test("columns find their nodes and edges by name, and protection stops the attack", async () => {
    const cwd = folder({
      "g.csv": "source,target\na,b\nb,c\n",
      "both.csv": "time;v c;eta c:b\n0;0;0,5\n4;2;0,5\n",
      "quiet.csv": "time,v c\n0,0\n4,2\n",
    });
    const model = "simulate g.csv --noise 0.5 --observe b";
    const result = await json(`${model} --attack both.csv --protect b:c`, { cwd });
    const quiet = await json(`${model} --attack quiet.csv --disturb c`, { cwd });
    expect(result.after.peak).toBeCloseTo(quiet.peak, 6);
    expect(result.before.peak).toBeGreaterThan(1.1 * quiet.peak);
    expect(result.before.signalNorms.attack).toBeCloseTo(1, 6);
    expect(result.before.signalNorms.disturbance).toBeCloseTo(Math.sqrt(16 / 3), 6);
  });

  test.each([
    ["v 1,eta\n1,1\n1,1\n", /no time column/],
    ["time,v 9\n0,1\n1,1\n", /"v 9" names no disturbed node. Use one of "1", "2"/],
    ["time,v,eta 1:3\n0,1,1\n1,1,1\n", /names no vulnerable edge/],
    ["time,v,eta 1:2,eta 2:1\n0,1,1,1\n1,1,1,1\n", /"eta 2:1" repeats "eta 1:2"/],
    ["time,eta\n0,1\n1,1\n", /no disturbance/],
    ["time,v\n0,1\n2,1\n1,1\n", /u.csv:4: the time 1 goes backward/],
    ["time,v\n0,1\n1,\n", /u.csv:3: "v" is empty/],
    ["time,v\n0,1\n1,high\n", /u.csv:3: .*"high"/],
  ])("the table %j is refused with its place", async (table, message) => {
    const cwd = folder({ "u.csv": table });
    expect(await refusal("simulate ring:5 --attack u.csv", { cwd })).toMatch(message);
  });
});

test.each([
  ["--precision 5", /such as 0.01, or a percentage/],
  ["--moments --scheme euler", /cannot be used with/],
  ["--samples 2", /Add --out/],
  ["--moments --time-limit 1", /this run has neither/],
  ["--terms 2", /Add --attack/],
])("%s is refused", async (flags, message) => {
  expect(await refusal(`simulate ring:5 ${flags}`)).toMatch(message);
});
