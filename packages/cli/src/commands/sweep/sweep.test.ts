import { expect, test } from "vitest";
import { json, text } from "../../testing/in-process.js";
import { folder, read } from "../../testing/run.js";

const unstableRing = "sweep ring:10 --noise 1 --disturb 1";

test("the JSON and the CSV hold the optimum at each budget, and mark the unstable ones", async () => {
  const cwd = folder();
  const answer = await json(
    `${unstableRing} --budgets 2..4 --methods exact --out s.csv --out s.json`,
    { cwd },
  );
  const values = answer.curves[0].points.map((point) => point.h2Squared);
  expect(values).toEqual([
    null,
    expect.closeTo(6.41315193063, 8),
    expect.closeTo(1.22457696772, 8),
  ]);
  expect(JSON.parse(read(cwd, "s.json"))).toEqual(answer);
  expect(read(cwd, "s.csv")).toContain(`\n2,exact,false,,`);
  expect(read(cwd, "s.csv")).toContain(`\n3,exact,true,${values[1]},`);
});

test.each([
  ["--budget 2", [0, 1, 2]],
  ["--budget 99", [0, 1, 2, 3, 4]],
  ["--budgets all", [0, 1, 2, 3, 4]],
  ["--budgets 3,0..4:2", [0, 2, 3, 4]],
])("%s", async (flag, budgets) => {
  expect((await json(`sweep ring:4 --method greedy ${flag}`)).budgets).toEqual(budgets);
});

test("the table sets the methods beside the random mean and the bound", async () => {
  expect(await text("sweep ring:5 --disturb 1")).toMatch(
    /Budget Removes auto linearized random Bound 0 .*±/,
  );
});
