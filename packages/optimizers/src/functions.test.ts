import { expect, test } from "vitest";
import { createRegistry, protect, rank, rankAsync, reach, sweep } from "./index.js";
import { quadratic } from "./testing/functions.js";
import { plugin } from "./testing/problems.js";

const methods = createRegistry()
  .optimizers.map(({ name }) => name)
  .filter((name) => name !== "relaxed");

/** Channel 0 gains most alone, 7, but 1 and 2 together gain 12, which is more than any pair with it. */
const overlapping = quadratic(
  [1, 3, 3, 0.5, 0.25, 0.125],
  [
    [0, 1, 3],
    [0, 2, 3],
  ],
);

/** Channels 2 and 3 gain 0.5 alone and 6.5 together, so single gains hide the best pair. */
const complementary = quadratic([3, 2, 6, 6], [[2, 3, -5.5]]);

function bestPair(objective) {
  const channels = [...Array(objective.size).keys()];
  return Math.min(...channels.flatMap((j) => channels.map((k) => objective.value([j, k]))));
}

test.each(methods)(
  "%s solves and certifies a supermodular function with no system",
  async (method) => {
    const result = await protect(overlapping, { budget: 2, method });
    const best = bestPair(overlapping);
    expect(result.protected).toHaveLength(2);
    expect(result.after.value).toBe(overlapping.value(result.protected));
    expect(result.lowerBound).toBeCloseTo(best, 9);
    expect(result.lowerBound).toBeLessThanOrEqual(best);
    const { before, after } = result;
    expect(result.certifiedShare).toBeCloseTo(
      (before.value - after.value) / (before.value - best),
      9,
    );
    expect(result.optimal).toBe(after.value === best);
    if (["auto", "exact", "local-search", "brute-force"].includes(method))
      expect(result.protected).toEqual([1, 2]);
  },
);

test("the relaxation needs partial protection, and works where a function has it", async () => {
  const settings = { budget: 2, method: "relaxed" };
  await expect(protect(overlapping, settings)).rejects.toThrow(/needs partial protection/);
  const own = [1, 3, 2];
  const relaxed = (exposures) => {
    const excess = own.reduce((sum, term, k) => sum + term * exposures[k], 0);
    return { stable: true, value: 1 + excess, excess, gradient: Float64Array.from(own) };
  };
  const result = await protect({ ...quadratic(own, []), relaxed }, settings);
  expect(result).toMatchObject({ protected: [1, 2], optimal: true });
});

test("rank, reach and sweep take it too", async () => {
  expect(rank(overlapping).channels[0]).toEqual({ channel: 0, gain: 7, harm: 1, gradient: 7 });
  expect(await rankAsync(overlapping)).toEqual(rank(overlapping));
  const target = Math.sqrt(bestPair(overlapping));
  expect(await reach(overlapping, { target })).toMatchObject({ budget: 2, least: true });
  const { lowerBounds } = await sweep(overlapping, { budgets: [0, 2] });
  expect(lowerBounds[1]).toBeCloseTo(bestPair(overlapping), 9);
});

test.each(methods)(
  "%s gets no certificate without the promise of supermodularity",
  async (method) => {
    const result = await protect(complementary, { budget: 2, method });
    expect(result.after.value).toBe(complementary.value(result.protected));
    expect(result).toMatchObject({ lowerBound: -Infinity, certifiedShare: null, optimal: false });
    if (method === "brute-force") expect(result.after.value).toBe(bestPair(complementary));
    // Cuts would have called this selection optimal.
    if (method === "greedy") expect(result.after.value).toBeGreaterThan(bestPair(complementary));
  },
);

test("nor do reach and sweep prove anything without it", async () => {
  expect(await reach(complementary, { target: 3 })).toMatchObject({ least: false });
  const { lowerBounds, curves } = await sweep(complementary, { budgets: [1, 2] });
  expect(lowerBounds).toEqual([-Infinity, -Infinity]);
  expect(curves[0].points.map(({ optimal }) => optimal)).toEqual([false, false]);
});

test("a plugin runs on any function, unless it uses a member that the function lacks", async () => {
  const best = plugin(({ objective, reuse }) => {
    const gains = reuse((problem) => problem.objective.start().gains());
    const details = { symmetries: objective.symmetries().length, floor: objective.floor };
    return { protected: [gains.indexOf(Math.max(...gains))], details };
  });
  expect(await protect(overlapping, { budget: 1, method: best })).toMatchObject({
    protected: [0],
    details: { symmetries: 0, floor: 1 },
    optimal: true,
  });
  const nosy = plugin(({ objective }) => ({ protected: [objective.system.size] }));
  await expect(protect(overlapping, { budget: 1, method: nosy })).rejects.toThrow(
    /"mine" uses `objective.system`, which the objective of this question does not have/,
  );
});
