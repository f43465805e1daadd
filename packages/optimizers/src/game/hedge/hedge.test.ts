import { createObjective, createSystem } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { modelKinds, randomNetwork, seeded } from "../../../../lyapunov/src/testing/systems.js";
import { quadratic } from "../../testing/functions.js";
import { objectiveAt } from "../../testing/problems.js";
import { affordable, areClose, isAtMost, randomSystem, range, seeds } from "../testing/games.js";
import { hedge } from "./hedge.js";

/** Three scenarios that number 8 purchases each in its own way, and lack some. One has no system. */
async function randomScenarios(seed) {
  const random = seeded(seed);
  const costs = range(8).map(() => (seed % 2 ? 1 : 0.5 + random()));
  const selections = affordable(costs, 3);
  const scenarios = [];
  for (const at of range(3)) {
    const system = at < 2 ? randomSystem(3 * seed + at) : undefined;
    const pairs = range(6).map((k) => [k, k + 1, random()]);
    const objective = system
      ? await createObjective(system, { threads: 1 })
      : quadratic(range(7).map(random), pairs);
    const places = range(8)
      .map((k) => (k + 2 * at) % 8)
      .map((k) => (k < objective.size ? k : -1));
    const values = selections.map((selection) =>
      objective.value(selection.map((purchase) => places[purchase]).filter((place) => place >= 0)),
    );
    const [before, best] = [values[0], Math.min(...values)];
    const share = (value) => {
      if (before === Infinity) return best / value;
      return before - best > 1e-12 * before ? (before - value) / (before - best) : 1;
    };
    scenarios.push({ objective, places, values, best, shares: values.map(share) });
  }
  const indexOf = (chosen) => selections.findIndex((s) => String(s) === String(chosen.toSorted()));
  return { costs, selections, scenarios, indexOf };
}

test.each(seeds(14))(
  "shares, means and their bounds agree with enumeration, seed %i",
  async (seed) => {
    const { costs, selections, scenarios, indexOf } = await randomScenarios(seed);
    const settings = { budget: 3, costs };
    const hopeless = scenarios.findIndex(({ best }) => best === Infinity);
    if (hopeless >= 0) {
      return expect(await hedge(scenarios, settings)).toMatchObject({
        kind: "unhedged",
        scenario: hopeless,
      });
    }
    const least = selections.map((_, at) => Math.min(...scenarios.map(({ shares }) => shares[at])));
    const exact = await hedge(scenarios, { ...settings, method: "exact" });
    expect(exact.worstShare).toBeCloseTo(Math.max(...least), 6);
    expect(exact.optimal).toBe(true);
    for (const effort of [0, 1e-3]) {
      const hasty = await hedge(scenarios, { ...settings, options: { effort } });
      const chosen = indexOf(hasty.protected);
      hasty.scenarios.forEach(({ share }, at) => {
        expect(share).toBeLessThanOrEqual(scenarios[at].shares[chosen] + 1e-7);
      });
      expect(hasty.worstShareBound).toBeGreaterThanOrEqual(Math.max(...least) - 1e-7);
    }

    const likely = scenarios.map((scenario, at) => ({ ...scenario, probability: at + 1 }));
    const means = selections.map((_, at) =>
      likely.reduce((sum, s) => sum + (s.probability * s.values[at]) / 6, 0),
    );
    const result = await hedge(likely, { ...settings, method: "exact" });
    if (Math.min(...means) === Infinity) return expect(result.kind).toBe("unhedged");
    expect(areClose(result.mean.after.value, Math.min(...means))).toBe(true);
    expect(isAtMost(result.mean.lowerBound, Math.min(...means))).toBe(true);
    expect(result.optimal).toBe(true);
  },
);

test.each(["auto", "exact"])("%s prefers a share of 0 to an unstable scenario", async (method) => {
  // Two separate states, each with one channel. Only the first gains in one scenario, and only the second steadies the other.
  const scenario = async (first, second) => {
    const N = [
      [
        [first, 0],
        [0, 0],
      ],
      [
        [0, 0],
        [0, second],
      ],
    ];
    const system = createSystem({
      N0: [
        [-1, 0],
        [0, -1],
      ],
      N,
      B: [
        [1, 0],
        [0, 1],
      ],
    });
    return { objective: await createObjective(system) };
  };
  const scenarios = [await scenario(1, 0), await scenario(0, 2)];
  expect(await hedge(scenarios, { budget: 1, costs: [1, 1], method })).toMatchObject({
    protected: [1],
    worstShare: 0,
    optimal: true,
  });
});

test("on windows of a large network, the bounds enclose what the dense route proves", async () => {
  const build = (route) =>
    Promise.all(
      [4, 5].map(async (seed) => ({
        objective: await objectiveAt(
          randomNetwork(seed, modelKinds[2], { size: 300, chords: 30 }),
          0.5,
          route,
        ),
      })),
    );
  const settings = { budget: 4, costs: new Array(330).fill(1) };
  const [sparse, dense] = [await build("sparse"), await build("ports")];
  const [windowed, exact] = [
    await hedge(sparse, settings),
    await hedge(dense, { ...settings, method: "exact" }),
  ];
  expect(windowed.worstShare).toBeLessThanOrEqual(exact.worstShare + 1e-7);
  expect(windowed.worstShare).toBeGreaterThan(0.97 * exact.worstShare);
  expect(windowed.worstShareBound).toBeGreaterThanOrEqual(exact.worstShare - 1e-7);
  const even = (list) => list.map((scenario) => ({ ...scenario, probability: 1 }));
  const [mean, best] = [await hedge(even(sparse), settings), await hedge(even(dense), settings)];
  expect(mean.mean.after.value).toBeCloseTo(best.mean.after.value, 6);
});

test("an abort leaves a selection between valid bounds", async () => {
  const scenarios = await Promise.all(
    [1, 2, 3].map(async (seed) => ({
      objective: await objectiveAt(
        randomNetwork(seed, modelKinds[0], { size: 20, chords: 10 }),
        0.9,
      ),
    })),
  );
  const settings = { budget: 5, costs: new Array(30).fill(1), method: "exact" };
  const controller = new AbortController();
  const stopped = await hedge(scenarios, {
    ...settings,
    signal: controller.signal,
    progress: () => controller.abort(),
  });
  const { worstShare } = await hedge(scenarios, settings);
  expect(stopped.interrupted).toBe("aborted");
  expect(stopped.protected).toHaveLength(5);
  expect(stopped.worstShare).toBeLessThanOrEqual(worstShare + 1e-9);
  expect(stopped.worstShareBound).toBeGreaterThanOrEqual(worstShare);
});
