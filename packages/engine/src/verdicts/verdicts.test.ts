import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeNetwork, protectNetwork, rankNetwork, sweepNetwork } from "../index.js";
import { sensors } from "../testing/files.js";
import { roundDown, roundUp } from "./index.js";

test("a bound is rounded outward, by less than one unit in its last place", () => {
  const sizes = fc.double({ min: 1e-30, max: 1e30, noNaN: true });
  const property = fc.property(sizes, fc.integer({ min: 1, max: 12 }), (value, digits) => {
    const [low, high] = [roundDown(value, digits), roundUp(value, digits)];
    expect(low).toBeLessThanOrEqual(value * (1 + 2e-14));
    expect(high).toBeGreaterThanOrEqual(value * (1 - 2e-14));
    expect((high - low) / value).toBeLessThanOrEqual(1.01 * 10 ** (1 - digits));
    for (const end of [low, high]) expect(Number(end.toPrecision(digits))).toBe(end);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect([roundUp(1.65138, 4), roundDown(12.127, 4), roundDown(9.9999, 4)]).toEqual([
    1.652, 12.12, 9.999,
  ]);
});

test.each([{}, { efficacy: 0.5 }, { candidates: "hall:lab,gate:hall" }, { by: "node" }])(
  "every share is of the damage above the noise-free value: %o",
  async (given) => {
    const options = { ...given, cost: "none" };
    const analysis = await analyzeNetwork(sensors, options);
    const { h2Squared: before, noiseFree } = analysis;
    expect(analysis.noiseShare).toBeCloseTo(1 - noiseFree / before, 10);
    const shareAt = (value) => expect.closeTo((before - value) / (before - noiseFree), 8);
    const {
      after,
      verdict,
      floor = noiseFree,
    } = await protectNetwork(sensors, { ...options, budget: 1 });
    const removed = { of: "excess", most: shareAt(floor) };
    expect(verdict.removed).toEqual({ ...removed, share: shareAt(after.h2Squared) });
    const swept = await sweepNetwork(sensors, { ...options, budgets: [0, 1] });
    expect(swept.verdict.removed).toMatchObject({
      ...removed,
      shares: [0, shareAt(after.h2Squared)],
    });
  },
);

test("a sweep's proof is that of the best method at its weakest budget", async () => {
  const { verdict, curves, budgets } = await sweepNetwork("ba:14,2", {
    methods: ["random", "linearized"],
    draws: 2,
  });
  const best = budgets.map((_, index) =>
    Math.max(...curves.map(({ points }) => points[index].certifiedShare)),
  );
  expect(verdict.proof).toEqual({ kind: "share", share: Math.min(...best) });
  expect(verdict.proof.share).toBeGreaterThan(0.5);
});

test("a choice that stays the best holds, though a change makes the start unstable", async () => {
  const { verdict, robustness } = await protectNetwork("path:4", { noise: 1.05, budget: 2 });
  expect(robustness).toContainEqual(
    expect.objectContaining({ change: "coupling: diffusive", share: null, ratio: 1, kept: 2 }),
  );
  expect(verdict.choice).toBe("holds");
});

test("a node lists the edges that it covers", async () => {
  const answer = await protectNetwork("hub,a\nhub,b\nb,c\nhub,d\n", { by: "node", budget: 1 });
  const edges = ["a", "b", "d"].map((target) => ({ source: "hub", target }));
  expect(answer.protected).toMatchObject([{ node: "hub", edges }]);
});

test.each([
  ["ba:30,2", { route: "sparse" }],
  ["ba:30,2", { route: "sparse", drift: "swing", inertia: 1, damping: 0.1 }],
  ["ba:30,2", { route: "sparse", by: "node", efficacy: 0.7 }],
  ["a,b,1e6\nb,c,1\nc,d,1e-5\nd,e,1\n", {}],
  ["ring:12", { route: "schur" }],
])("no question claims less error than analyze: %s %o", async (network, options) => {
  const { relativeError } = await analyzeNetwork(network, options);
  const others = [
    await protectNetwork(network, { ...options, budget: 2, robustness: false }),
    await rankNetwork(network, options),
    await sweepNetwork(network, { ...options, budgets: [1], methods: ["greedy"] }),
  ];
  for (const answer of others) expect(answer.relativeError).toBeGreaterThanOrEqual(relativeError);
});
