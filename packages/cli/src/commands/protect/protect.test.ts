import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { bilin, json, refusal, text } from "../../testing/in-process.js";
import { bilin as inOwnProcess, folder, read } from "../../testing/run.js";

const root = fileURLToPath(new URL("../../../../..", import.meta.url));

test("the text has the picks first, says that the noise was assumed, and states the defaults", async () => {
  const shown = await text("protect ring:5 --disturb 1 --budget 2");
  // The load at unit noise is 0.7, so it reaches 1 at 1 / √0.7.
  expect(shown).toMatch(
    /assumed.*turns unstable at 1\.195.*does not show that yours is.*Defaults: consensus drift/,
  );
  expect(shown).toMatch(/^Protect 2 of 5 edges: .*1 1 – 2 .* 2 5 – 1 .*proven optimal/);
});

test("from an unstable start the certificate is a ratio", async () => {
  const shown = await text("protect ring:10 --noise 1 --disturb 1 --budget 4 --method greedy");
  expect(shown).toMatch(/makes an unstable system stable.*at most [\d.]+ times the least possible/);
});

test("too small a budget exits with 3, and says what budget does", async () => {
  const { status, stdout, stderr } = await bilin("protect ring:10 --noise 1 --budget 2 --json");
  expect(status).toBe(3);
  expect(stderr).toMatch(/A budget of 3 does, and every smaller one is proven impossible/);
  expect(JSON.parse(stdout)).toMatchObject({ stable: false, needed: { budget: 3, least: true } });
});

test("an unstable drift exits with 3, and a target below the floor with 2", async () => {
  const { status, stderr } = await bilin("protect ring:5 --drift adjacency --budget 2");
  expect([status, stderr]).toEqual([3, expect.stringContaining("Raise --decay")]);
  expect(await refusal("protect ring:5 --disturb 1 --reach 0.5")).toContain("still 0.5477");
});

test("a written plan serves as --protect, and gives the value that was promised", async () => {
  const cwd = folder();
  const model = "ba:12,2 --noise 0.6";
  const plan = await json(`protect ${model} --budget 3 --out plan.csv`, { cwd });
  const check = await json(`analyze ${model} --protect @plan.csv`, { cwd });
  expect(check.h2Squared).toBeCloseTo(plan.after.h2Squared, 10);
  const [{ source, target, gain }] = plan.protected;
  expect(read(cwd, "plan.csv")).toContain(`\n${source},${target},1,${gain},1,true\n`);
});

test("a large network's file has exact gains for the chosen edges, and bounds for all", async () => {
  const cwd = folder();
  const plan = await json("protect ba:1400,2 --budget 1 --method greedy --out plan.json", { cwd });
  const { edges } = JSON.parse(read(cwd, "plan.json"));
  expect(edges.filter((edge) => "gain" in edge)).toMatchObject([
    { gain: plan.protected[0].gain, protected: true },
  ]);
  expect(edges.every(({ gainAtMost }) => gainAtMost > 0)).toBe(true);
});

test("a report holds the command that repeats it, and names stay text", async () => {
  const cwd = folder({ "my g.csv": "source,target\n<script>,b\nb,c\n" });
  const args = ["protect", "my g.csv", "--budget", "1", "--out", "r.html"];
  expect((await inOwnProcess(args, { cwd })).status).toBe(0);
  const page = read(cwd, "r.html");
  expect(page.replaceAll("&#39;", "'")).toContain("bilin protect 'my g.csv' --budget 1");
  expect(page).toContain("&lt;script&gt;");
  expect(page).not.toContain("<script>");
});

test("JSON gives the ids where they differ from the names", async () => {
  const cwd = folder({ "g.net": '*Vertices 2\n1 "Oslo"\n2 "Rome"\n*Edges\n1 2\n' });
  expect((await json("protect g.net --budget 1", { cwd })).protected).toMatchObject([
    { source: "Oslo", target: "Rome", sourceId: "1", targetId: "2" },
  ]);
});

test("a system file's channels count from 1, and it has no network to write", async () => {
  const cwd = folder({ "s.json": '{ "N0": [[-1]], "N": [[[0.1]], [[1]]], "B": [[1]] }' });
  expect((await json("protect s.json --budget 1", { cwd })).protected).toMatchObject([
    { channel: 2 },
  ]);
  expect(await refusal("protect s.json --budget 1 --out s.gexf", { cwd })).toContain(".csv");
});

test("a grid's answer has bus names, kV, MW and mHz, and leads with the weakest assumption", async () => {
  const shown = await text("protect examples/island.m --drift swing --budget 2", { cwd: root });
  expect(shown).toMatch(/kV MW .*mHz after 1 4 – 5 Eastwick – Midmoor .*400 869\.3 /);
  expect(shown).toMatch(/depends on what counts as damage.*Add --measure flow .*`bilin hedge`/);
});

test("notes name flags, in the text and in JSON", async () => {
  const { stdout, stderr } = await bilin("protect ring:5 --decay 2 --budget 1 --json");
  expect(stderr).toContain("Pass --drift leaky");
  expect(JSON.parse(stdout).notes).toEqual([expect.stringContaining("Pass --drift leaky")]);
});

test("a file is a file, however much its name looks like contents", async () => {
  const cwd = folder({ "[[a]]": "source,target\na,b\n" });
  expect((await json("protect [[a]] --budget 1", { cwd })).protected).toHaveLength(1);
});
