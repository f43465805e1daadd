import { buildModel } from "@bilin/model";
import { expect, test, vi } from "vitest";
import { expandPlan } from "./plan/expand.js";
import { openPlan } from "./plan/files.js";
import { loadMethods } from "./plugins.js";
import { Solver } from "./solver.js";
import { scratch } from "./testing/folder.js";

vi.mock("@bilin/model", async (original) => {
  const real = await original();
  return { ...real, buildModel: vi.fn(real.buildModel) };
});

const methods = await loadMethods();

async function plannedRuns(plan) {
  return (await expandPlan(await openPlan(plan, []), methods)).runs;
}

/** A channel across all states, which the Schur form has to solve. */
function wideSystem() {
  const matrix = (entry) =>
    Array.from({ length: 7 }, (_, i) => Array.from({ length: 7 }, (_, j) => entry(i, j)));
  const N = [1, 2, 3].map((k) => matrix((i, j) => Math.sin(k * i + j * j) / 8));
  return { N0: matrix((i, j) => (i === j ? -3 : Math.cos(i + 2 * j) / 4)), N };
}

test("a run's record is the same to the bit whichever runs came before it", async () => {
  const { at } = scratch({ "wide.json": wideSystem() });
  const subset = "1:2,2:3,3:4,5:6";
  const runs = await plannedRuns({
    networks: [
      { generator: "ring:9", model: { vulnerable: [null, subset], protect: [null, "1:2"] } },
      { generator: "ring:7", directed: true, model: { decay: 2 } },
      { generator: "ba:80,2", model: { disturb: ["1", "7,8"], load: 0.6 } },
      at("wide.json"),
    ],
    model: [{ load: 0.6, disturb: [null, "2"] }, { noise: 0.3 }],
    methods: [{ method: "auto", options: { effort: 0.002 } }],
    budgets: [2],
  });
  const shared = new Solver(methods);
  for (const each of runs) {
    const alone = await new Solver(methods).solve(each, each.run);
    expect(alone.status).toBe("selected");
    expect(await shared.solve(each, each.run)).toEqual(alone);
  }
});

test("runs with one drift are all solved on one set-up", async () => {
  const runs = await plannedRuns({
    networks: ["ring:6"],
    model: { drift: ["consensus", "leaky"], load: [0.2, 0.4], disturb: ["1", "2"] },
    methods: ["greedy"],
    budgets: [1, 2],
  });
  const solver = new Solver(methods);
  vi.mocked(buildModel).mockClear();
  for (const each of runs) await solver.solve(each, each.run);
  const { calls } = vi.mocked(buildModel).mock;
  expect(calls.length).toBeGreaterThanOrEqual(16);
  expect(calls.filter(([, , { reuse }]) => !reuse)).toHaveLength(2);
});
