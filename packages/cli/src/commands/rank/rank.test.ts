import { expect, test } from "vitest";
import { json, text } from "../../testing/in-process.js";
import { folder, read } from "../../testing/run.js";

test("gain, harm and gradient have their closed forms", async () => {
  // ρ = 1 / (4 − Σ k²) over the exposed channels.
  const cwd = folder({ "s.json": '{ "N0": [[-2]], "N": [[[0.5]], [[1]]], "B": [[1]] }' });
  const { edges } = await json("rank s.json --out r.csv", { cwd });
  expect(edges[0]).toMatchObject({
    channel: 2,
    gain: expect.closeTo(1 / 2.75 - 1 / 3.75, 12),
    harm: expect.closeTo(1 / 3 - 1 / 4, 12),
    gradient: expect.closeTo(1 / 2.75 ** 2, 12),
  });
  expect(read(cwd, "r.csv").split("\n")[2]).toContain(`2,${edges[0].gain},${edges[0].harm}`);
});

test("an unstable system is ranked by the load, and the text says what it leaves out", async () => {
  expect(await text("rank ring:10 --noise 1 --rows 2")).toMatch(
    /Part of the load.*and 8 more.*unstable/,
  );
});
