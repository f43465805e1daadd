import { createObjective, createSystem } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { networkSystem } from "../../../lyapunov/src/testing/systems.js";
import { protect } from "../index.js";
import {
  completeEdges,
  forAllProblems,
  objectiveAt,
  ring,
  ringEdges,
  sparseNetwork,
} from "../testing/problems.js";
import { bruteForce } from "./brute-force.js";

const chosen = async (objective, settings) => (await protect(objective, settings)).protected;
const ascending = (channels) => channels.toSorted((a, b) => a - b);

test("lazy greedy on a large network takes the steps that exact gains dictate", async () => {
  const objective = await sparseNetwork(260, 120, 0.9);
  const result = await protect(objective, { budget: 12, method: "greedy" });
  const state = objective.start();
  for (const { channel, gain } of result.steps) {
    const gains = state.gains();
    expect(channel).toBe(gains.indexOf(Math.max(...gains)));
    expect(gain / gains[channel]).toBeCloseTo(1, 8);
    state.protect(channel);
  }
  const exact = await protect(objective, { budget: 4, method: "exact" });
  const greedy = await protect(objective, { budget: 4, method: "greedy" });
  expect(exact.optimal).toBe(true);
  expect(greedy.lowerBound).toBeLessThanOrEqual(exact.after.value * (1 + 1e-12));
});

test.each([
  ...["greedy", "linearized", "relaxed", "local-search", "exact", "brute-force", "auto"].map(
    (m) => [m, 10],
  ),
  ["greedy", 310],
])("%s gives a tie on a ring of %i to the first edge", async (method, size) => {
  const objective = await objectiveAt(
    networkSystem(size, ringEdges(size), { drift: "leaky" }),
    0.3,
  );
  expect(await chosen(objective, { budget: 1, method })).toEqual([0]);
});

test("greedy does not let a cheap trifle crowd out one expensive edge", async () => {
  const N = [
    [
      [0.1, 0],
      [0, 0],
    ],
    [
      [0, 0],
      [0, 1],
    ],
  ];
  const objective = await createObjective(
    createSystem({
      N0: [
        [-1, 0],
        [0, -1],
      ],
      N,
    }),
  );
  expect(await chosen(objective, { budget: 1, method: "greedy", costs: [0.001, 1] })).toEqual([1]);
});

test("linearized takes the largest gradients, and greedy-expose gives up the least harm", async () => {
  const objective = await sparseNetwork(8, 4, 0.8);
  const all = [...Array(objective.size).keys()];
  const { gradient } = objective.relaxed(all.map(() => 1));
  const steepest = all.toSorted((a, b) => gradient[b] - gradient[a]).slice(0, 4);
  expect(await chosen(objective, { budget: 4, method: "linearized" })).toEqual(steepest);

  let kept = all;
  while (kept.length > 4) {
    const options = kept.map((dropped) => kept.filter((k) => k !== dropped));
    kept = options.reduce((a, b) => (objective.value(b) < objective.value(a) ? b : a));
  }
  expect(ascending(await chosen(objective, { budget: 4, method: "greedy-expose" }))).toEqual(kept);
});

test("no one-for-one swap improves what local search returns", () =>
  forAllProblems(20, 6, async ({ objective, costs, budgets, selections, slack }) => {
    for (const budget of budgets) {
      const result = await protect(objective, { budget, method: "local-search" });
      if (result.kind !== "selected") continue;
      const neighbours = selections.filter(
        ({ channels }) =>
          channels.length === result.protected.length &&
          channels.filter((k) => !result.protected.includes(k)).length <= 1,
      );
      const best = Math.min(...neighbours.map(({ excess }) => excess));
      expect(result.after.excess, String(costs)).toBeLessThanOrEqual(best + slack(best));
    }
  }));

test("brute force finds the optimum by itself, before any proof", () =>
  forAllProblems(20, 7, async ({ objective, costs, budgets, optimum, slack }) => {
    const prove = async (selection) => ({ protected: selection });
    const method = { ...bruteForce, select: (context) => bruteForce.select({ ...context, prove }) };
    for (const budget of budgets) {
      const result = await protect(objective, { budget, method, costs });
      const best = optimum(budget);
      expect(result.after?.excess ?? Infinity).toBeLessThanOrEqual(best + slack(best));
    }
  }));

test("brute force refuses a hopeless count, but not a large budget with few selections", async () => {
  const objective = await ring(60, 0.1);
  await expect(protect(objective, { budget: 30, method: "brute-force" })).rejects.toThrow(/exact/);
  const result = await protect(objective, { budget: 58, method: "brute-force" });
  expect(result.details.selections).toBe(1 + 60 + (60 * 59) / 2);
});

test("the relaxation can stop above the optimum, and is never used as a bound", async () => {
  const arcs = [
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 0],
    [1, 2],
    [2, 1],
    [3, 0],
    [3, 1],
  ];
  const edges = arcs.map(([from, to]) => ({ from, to, directed: true, noise: 1.5 }));
  const objective = await createObjective(
    networkSystem(4, edges, { drift: "leaky", disturb: [0] }),
  );
  const result = await protect(objective, { budget: 2, method: "relaxed" });
  expect(result.details.relaxedValue).toBeCloseTo(0.6227, 4);
  expect(result.lowerBound).toBeCloseTo(0.6063, 4);
});

test("degree and betweenness count the edges that are no channel", async () => {
  // The path 0–1–2–3, with three more leaves on node 3.
  const endpoints = [
    [0, 1],
    [1, 2],
    [2, 3],
  ];
  const otherEdges = [
    [3, 4],
    [3, 5],
    [3, 6],
  ];
  const edges = endpoints.map(([from, to]) => ({ from, to }));
  const objective = await objectiveAt(networkSystem(4, edges), 0.5);
  for (const method of ["degree", "betweenness"]) {
    expect(await chosen(objective, { budget: 3, method, endpoints })).toEqual([1, 0, 2]);
    expect(await chosen(objective, { budget: 3, method, endpoints, otherEdges })).toEqual([
      2, 1, 0,
    ]);
  }
});

test("a baseline restores stability first, unless told not to", async () => {
  const objective = await ring(10);
  const endpoints = ringEdges(10).map(({ from, to }) => [from, to]);
  const settings = { budget: 3, method: "degree", endpoints };
  expect((await protect(objective, settings)).kind).toBe("selected");
  expect(await protect(objective, { ...settings, options: { restore: "false" } })).toMatchObject({
    kind: "unstable",
    impossible: false,
    needed: { budget: 3 },
  });
});

test("random draws each edge about equally often, one draw to a seed", async () => {
  const objective = await ring(5, 0.5);
  const counts = [0, 0, 0, 0, 0];
  for (let seed = 0; seed < 300; seed++) {
    counts[(await chosen(objective, { budget: 1, method: "random", seed }))[0]]++;
  }
  // 60 each, with a standard deviation of 7.
  for (const count of counts) expect(Math.abs(count - 60)).toBeLessThan(25);
});

test("auto repeats its answer and its bound where it runs out of work", async () => {
  const run = async () =>
    protect(await sparseNetwork(30, 40, 0.9), { budget: 20, options: { effort: 0.1 } });
  const first = await run();
  expect(first.optimal).toBe(false);
  expect(await run()).toEqual(first);
});

test("auto proves the optimum on a complete graph, where cuts alone leave a gap", async () => {
  const system = networkSystem(20, completeEdges(20), { disturb: [0, 1, 2] });
  const objective = await objectiveAt(system, 0.5);
  const greedy = await protect(objective, { budget: 20, method: "greedy" });
  expect(greedy.certifiedShare).toBeLessThan(0.96);
  expect((await protect(objective, { budget: 20 })).optimal).toBe(true);
});

test("the load's gradient proves a budget too small where search alone could not", async () => {
  const objective = await objectiveAt(networkSystem(16, completeEdges(16)), 1.3);
  expect(await protect(objective, { budget: 20, method: "exact" })).toMatchObject({
    kind: "unstable",
    impossible: true,
  });
});
