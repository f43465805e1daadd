import fc from "fast-check";
import { expect, test } from "vitest";
import { modelKinds, randomNetwork } from "../../../lyapunov/src/testing/systems.js";
import { createRegistry, protect, rank, rankAsync, reach, sweep } from "../index.js";
import {
  forAllProblems,
  objectiveAt,
  plugin,
  purchaseRecipes,
  recipes,
} from "../testing/problems.js";
import { undominated } from "./members.js";
import { WindowSum } from "./sum.js";

const onSparseRoute = fc
  .oneof(recipes, recipes, purchaseRecipes)
  .filter(({ shape, load }) => shape !== "dense" && load !== 0.9999)
  .map((recipe) => ({ ...recipe, route: "sparse" }));

/** Windows of two channels, and steps as on a network too large to solve for each. */
const onNarrowWindows = { window: 2, exactSteps: false };

test("on windows, no bound passes the optimum and only the optimum is called optimal", () =>
  forAllProblems(
    6,
    1,
    async ({ objective, costs, budgets, optimum }) => {
      for (const budget of budgets.slice(0, 3)) {
        const best = optimum(budget);
        const slack = 1e-8 * (objective.floor + best);
        for (const method of ["greedy", "auto", "exact", "random"]) {
          const result = await protect(objective, { budget, costs, method, ...onNarrowWindows });
          if (result.kind !== "selected") {
            expect(best).toBe(Infinity);
            continue;
          }
          expect(result.cost).toBeLessThanOrEqual(budget + 1e-9);
          expect(result.after.value / objective.value(result.protected)).toBeCloseTo(1, 9);
          expect(result.lowerBound - objective.floor).toBeLessThanOrEqual(best + slack);
          if (result.optimal) expect(result.after.excess).toBeLessThanOrEqual(best + slack);
          if (method === "exact" && result.before.stable) expect(result.optimal).toBe(true);
        }
      }
    },
    onSparseRoute,
  ));

/** One network of 60 edges, on the sparse route and on the ports route. */
function twoRoutes(load = 0.6) {
  const system = randomNetwork(2, modelKinds[0], { size: 50, chords: 10 });
  return Promise.all(["sparse", "ports"].map((route) => objectiveAt(system, load, route)));
}

test.each(["greedy", "auto", "greedy-expose", "linearized"])(
  "with exact steps, %s gives what it gives on a dense route",
  async (method) => {
    const [sparse, dense] = await twoRoutes();
    const expected = await protect(dense, { budget: 3, method });
    const result = await protect(sparse, { budget: 3, method, window: 12 });
    expect(result.protected).toEqual(expected.protected);
    result.steps.forEach(({ gain }, i) => expect(gain / expected.steps[i].gain).toBeCloseTo(1, 6));
    if (method === "auto") expect(result.optimal).toBe(true);
  },
);

test("without exact steps, gains are marked as estimates and add up to the exact reduction", async () => {
  const [sparse, dense] = await twoRoutes();
  const {
    steps,
    before,
    after,
    protected: chosen,
  } = await protect(sparse, { budget: 4, window: 12, exactSteps: false });
  expect(after.value / dense.value(chosen)).toBeCloseTo(1, 8);
  expect(steps.map(({ gain }) => gain)).toEqual([NaN, NaN, NaN, NaN]);
  const total = steps.reduce((sum, step) => sum + step.estimatedGain, 0);
  expect(total / (before.value - after.value)).toBeCloseTo(1, 8);
  expect(steps[0].estimatedGain / dense.start().gains()[chosen[0]]).toBeCloseTo(1, 1);
});

test("a plugin sees a window with its own numbers, costs and ends, and its answer is carried back", async () => {
  const [sparse] = await twoRoutes();
  const costs = Array.from({ length: 60 }, (_, k) => 1 + (k % 2));
  const endpoints = costs.map((_, k) => [`from ${k}`, `to ${k}`]);
  const contexts = [];
  const second = plugin((context) => {
    contexts.push(context);
    return { protected: [1] };
  });
  const result = await protect(sparse, { budget: 2, method: second, costs, endpoints, window: 8 });
  const [seen] = contexts;
  expect(seen.candidates.length).toBeLessThan(60);
  expect(seen.costs).toEqual(seen.window.map((k) => costs[k]));
  expect(seen.endpoints).toEqual(seen.window.map((k) => endpoints[k]));
  expect(seen.endpoints.length + seen.otherEdges.length).toBe(60);
  expect(contexts.map(({ window }) => [window[1]])).toContainEqual(result.protected);
});

test("reach and sweep work on windows", async () => {
  const [sparse, dense] = await twoRoutes();
  const best = await protect(dense, { budget: 3 });
  const settings = { window: 12, exactSteps: false };
  const reached = await reach(sparse, {
    target: Math.sqrt(best.after.value * (1 + 1e-6)),
    ...settings,
  });
  expect(reached).toMatchObject({ budget: 3, least: true });
  const { curves, lowerBounds } = await sweep(sparse, {
    budgets: [0, 3, 60],
    methods: ["greedy"],
    ...settings,
  });
  for (const point of curves[0].points)
    expect(point.value / dense.value(point.protected)).toBeCloseTo(1, 8);
  expect(curves[0].points[2].protected).toHaveLength(60);
  expect(lowerBounds[1]).toBeLessThanOrEqual(best.after.value * (1 + 1e-9));
  expect(best.before.value - lowerBounds[1]).toBeLessThan(
    1.2 * (best.before.value - best.after.value),
  );
});

test("rank gives exact gains for the leaders, and marked bounds for the rest", async () => {
  const system = randomNetwork(2, modelKinds[0], { size: 300, chords: 10 });
  const sparse = await objectiveAt(system, 0.5, "sparse");
  const exact = rank(sparse).channels;
  const { channels } = await rankAsync(sparse, { top: 3 });
  const gainOf = new Map(exact.map(({ channel, gain }) => [channel, gain]));
  for (const [i, { channel, gain, gainBound }] of channels.entries()) {
    if (i < 3) expect([channel, gainBound]).toEqual([exact[i].channel, undefined]);
    if (gain === null)
      expect(gainBound).toBeGreaterThanOrEqual(gainOf.get(channel) - 1e-9 * exact[0].gain);
    else expect(gain / gainOf.get(channel)).toBeCloseTo(1, 6);
  }
  expect(channels.at(-1).gain).toBeNull();
  await expect(rankAsync(sparse, { signal: AbortSignal.abort(new Error("stop")) })).rejects.toThrow(
    "stop",
  );
});

test("rank finds all gains without the dense route, and its error covers theirs", async () => {
  const system = randomNetwork(2, modelKinds[0], { size: 400, chords: 20 });
  const sparse = await objectiveAt(system, 0.5, "sparse");
  const { before, channels } = await rankAsync(sparse);
  const exact = (await objectiveAt(system, 0.5, "ports")).start().gains();
  expect(before.excessError).toBeGreaterThan(sparse.evaluate().excessError);
  expect(channels).toHaveLength(420);
  for (const { channel, gain } of channels) {
    expect(Math.abs(gain - exact[channel])).toBeLessThanOrEqual(before.excessError);
  }
});

test("a channel needs no stand-in when better and cheaper ones would exhaust the budget", () => {
  const ceilings = Float64Array.of(9, 8, 7, 6, 5, 4);
  expect(undominated([0, 1, 2, 3, 4, 5], ceilings, [1, 1, 1, 1, 1, 1], 2)).toEqual([0, 1]);
  expect(undominated([0, 1, 2, 3, 4, 5], ceilings, [2, 2, 3, 1, 0, 2], 2)).toEqual([0, 3, 4]);
});

test("disjoint windows and stand-ins add up to a function that no selection's true value is below", async () => {
  const [sparse, dense] = await twoRoutes(0.8);
  const parts = sparse.clusters(
    Array.from({ length: 40 }, (_, k) => [k]),
    12,
  );
  expect(parts.flat().toSorted((a, b) => a - b)).toEqual([...Array(40).keys()]);
  expect(Math.max(...parts.map(({ length }) => length))).toBe(12);
  const channels = [...parts.flat(), ...Array.from({ length: 20 }, (_, i) => 40 + i)];
  const windows = parts.map((part) => sparse.window(part));
  const sum = new WindowSum(windows, sparse.start().gainCeilings().slice(40));
  expect(sum.value() / dense.value()).toBeCloseTo(1, 8);

  const state = sum.start();
  const untouched = state.fork();
  const chosen = [];
  for (let step = 0; step < 25; step++) {
    const local = (7 * step) % 60;
    const [before, gain] = [state.value, state.gains()[local]];
    expect(state.gainsOf([59, local, 0])[1]).toBeCloseTo(gain, 10);
    state.protect(local);
    chosen.push(local);
    expect(before - state.value).toBeCloseTo(gain, 9);
    expect(state.harms()[local]).toBeCloseTo(gain, 9);
    expect(state.value).toBeLessThanOrEqual(dense.value(chosen.map((k) => channels[k])) + 1e-9);
  }
  expect(sum.value(chosen)).toBeCloseTo(state.value, 9);
  expect(untouched.value).toBeCloseTo(sum.value(), 12);
});

test("a large budget is searched on a window in parts, whose bound is close", async () => {
  const system = randomNetwork(3, modelKinds[0], { size: 700, chords: 10 });
  const sparse = await objectiveAt(system, 0.5, "sparse");
  const seen = [];
  const method = plugin((context) => {
    seen.push(context.objective.system.channels.length);
    return createRegistry().get("greedy").select(context);
  });
  const result = await protect(sparse, { budget: 610, method, exactSteps: false });
  expect(seen[0]).toBeGreaterThan(600);
  expect(result.protected).toHaveLength(610);
  expect(result.certifiedShare).toBeGreaterThan(0.97);
});
