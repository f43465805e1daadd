import { expect, test } from "vitest";
import { json, text } from "../../testing/in-process.js";
import { folder, read } from "../../testing/run.js";

test("the scalar example has its closed form: load k²/2a and P = 1/(2a − k²)", async () => {
  const cwd = folder({ "s.json": '{ "N0": [[-2]], "N": [[[1]]], "B": [[1]] }' });
  expect(await json("analyze s.json", { cwd })).toMatchObject({
    stable: true,
    load: expect.closeTo(1 / 4, 12),
    criticalNoise: expect.closeTo(2, 10),
    abscissa: expect.closeTo(-2, 10),
    assumption1: { holds: true, alpha: expect.closeTo(2, 10), beta: 1 },
    variances: [{ node: "1", variance: expect.closeTo(1 / 3, 12) }],
  });
});

test("P is the same in every format, and its diagonal holds the variances", async () => {
  const cwd = folder();
  const outputs = "--gramian P.json --gramian P.csv --gramian P.mtx --out v.csv";
  const answer = await json(`analyze path:3 --disturb 1 ${outputs}`, { cwd });
  const { P } = JSON.parse(read(cwd, "P.json"));
  const lines = (name: string) => read(cwd, name).trim().split("\n").slice(1);
  expect(lines("P.csv")).toEqual(P.map((row, i) => [i + 1, ...row].join()));
  expect(lines("P.mtx").slice(1).map(Number)).toEqual(P.flatMap((row, i) => row.slice(i)));
  const variances = lines("v.csv").map((line) => Number(line.split(",")[1]));
  expect(variances).toEqual(P.map((row, i) => expect.closeTo(row[i], 10)));
  expect(answer.variances[0].node).toBe("1");
});

test("instability from noise names the edge that carries it, and what would help", async () => {
  const cwd = folder({ "g.csv": "source,target,noise\na,b,0.01\nb,c,3\n" });
  expect(await text("analyze g.csv", { cwd })).toMatch(
    /^Unstable.*of the load 1 b – c 99\.9%.*scale below 0\.4966.*--reach stable/,
  );
});

test("instability from the drift is an answer too", async () => {
  // The ring's adjacency matrix has the eigenvalue 2, and the decay is 1.
  const answer = await json("analyze ring:5 --drift adjacency");
  expect(answer).toMatchObject({
    stable: false,
    cause: "drift",
    h2: null,
    abscissa: expect.closeTo(1, 8),
  });
});

test("an assumed noise is never called stable as a finding", async () => {
  expect(await text("analyze ring:5")).not.toContain("Stable.");
});

test("a repeated list adds up", async () => {
  const answer = await json("analyze ring:5 --noise 0.5 --disturb 1 --protect 1:2 --protect 1:5");
  expect(answer.h2Squared).toBeCloseTo(0.30294998476228835, 10);
});
