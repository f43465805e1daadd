import { expect, test } from "vitest";
import { bilin, json, refusal, text } from "../../testing/in-process.js";
import { folder, read } from "../../testing/run.js";

// ρ = 1 / (4 − Σ k²) over the attacked channels.
const scalar = {
  "s.json": '{ "N0": [[-2]], "N": [[[0.5]], [[1.5]], [[1]], [[1.4]]], "B": [[1]] }',
};

test("an attack on a system file has its closed form, in the text and in every file", async () => {
  const cwd = folder(scalar);
  const answer = await json("attack s.json --budget 1 --out a.csv --out a.html --out a.svg", {
    cwd,
  });
  expect(answer.attacked).toMatchObject([{ channel: 2, h2Squared: expect.closeTo(1 / 1.75, 12) }]);
  expect(read(cwd, "a.csv").split("\n")[2]).toMatch(/^2,true/);
  expect(read(cwd, "a.html")).toContain("The strongest attack on 1 channel");
  expect(await text("attack s.json --reach unstable", { cwd })).toMatch(
    /An attack on 2 channels makes the system unstable.*every attack on 1 channel leaves it stable/,
  );
});

test("a defence that leaves an unstable attack exits with 3, and names a budget", async () => {
  const cwd = folder(scalar);
  const { status, stderr } = await bilin("protect s.json --budget 0 --attacker 2", { cwd });
  expect(status).toBe(3);
  expect(stderr).toMatch(/proven.*cannot keep the system stable.*Try --budget 1/s);
  const answer = await json("protect s.json --budget 1 --attacker 2", { cwd });
  expect(answer.after.h2Squared).toBeCloseTo(1 / (4 - 1 - 1.96), 10);
});

test("a hedge fits one screen, and its page names every scenario as text", async () => {
  const cwd = folder({ "s.csv": "name,disturb\n<b>one</b>,1\nsix,6\n" });
  const { stdout } = await bilin(
    "hedge ring:40 --budget 30 --scenarios s.csv --method greedy --out h.html",
    { cwd },
  );
  expect(stdout.trimEnd().split("\n").length).toBeLessThanOrEqual(30);
  expect(read(cwd, "h.html")).toContain("&lt;b&gt;one");
  expect(read(cwd, "h.html")).not.toContain("<b>one");
});

test("a plugin's strategy plays all three questions, and protect refuses it", async () => {
  const play = "play: ({ candidates }) => ({ selection: candidates.slice(0, 1) })";
  const cwd = folder({
    "p.mjs": `export default { name: "one", summary: "A test.", apiVersion: 1, ${play} };`,
  });
  const flags = "ring:6 --budget 2 --plugin p.mjs --method one";
  for (const command of ["attack", "hedge", "protect --attacker 2"]) {
    const answer = await json(`${command} ${flags}`, { cwd });
    expect(answer.protected ?? answer.attacked).toMatchObject([{ source: "1", target: "2" }]);
  }
  expect(await refusal(`protect ${flags}`, { cwd })).toMatch(/serves only an attack/);
});
