import { expect, test, vi } from "vitest";
import { modelKinds, randomNetwork } from "../../lyapunov/src/testing/systems.js";
import { certificate } from "./bounds/certificate.js";
import { protect, reach } from "./index.js";
import { objectiveAt, ring } from "./testing/problems.js";

/** Runs `call` on a clock that stands still, except that it jumps a minute at greedy's `step`. */
async function timingOutAt(step, call) {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const progress = ({ stage, done }) => {
    if (stage === "greedy" && done === step) now += 60_000;
  };
  return call({ timeLimit: 1, progress }).finally(() => clock.mockRestore());
}

test.each(["greedy", "auto", "local-search", "exact"])(
  "%s fills the budget in haste when the time runs out, and its bound holds",
  async (method) => {
    const objective = await ring(12, 0.7);
    const result = await timingOutAt(1, (limit) =>
      protect(objective, { budget: 6, method, ...limit }),
    );
    expect(result).toMatchObject({ interrupted: "time-limit", cost: 6 });
    expect(result.after.value).toBe(objective.value(result.protected));
    const best = await protect(objective, { budget: 6, method: "exact" });
    expect(result.lowerBound).toBeLessThanOrEqual(best.after.value * (1 + 1e-12));
  },
);

test("steps that there is no time to solve are marked as estimates", async () => {
  const objective = await ring(12, 0.7);
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const progress = ({ stage, done }) => {
    if (stage === "steps" && done === 2) now += 60_000;
  };
  const result = await protect(objective, { budget: 5, method: "random", timeLimit: 1, progress });
  clock.mockRestore();
  expect(result.interrupted).toBe("time-limit");
  expect(result.steps.map(({ gain }) => Number.isNaN(gain))).toEqual([
    false,
    false,
    true,
    true,
    true,
  ]);
  expect(result.steps[4].estimatedValue).toBeCloseTo(result.after.value, 12);
});

test("a search for stability that times out still names a stable selection", async () => {
  const objective = await ring(30, 1.5);
  const refusal = await timingOutAt(1, (limit) => protect(objective, { budget: 2, ...limit }));
  expect(refusal.kind).toBe("unstable");
  expect(objective.evaluate(refusal.needed.protected).stable).toBe(true);
  const reached = await timingOutAt(1, (limit) => reach(objective, { target: "stable", ...limit }));
  expect(reached).toMatchObject({
    after: { stable: true },
    interrupted: "time-limit",
    least: false,
  });
});

test.each(["greedy", "auto"])("an abort gives the channels that %s has chosen", async (method) => {
  const controller = new AbortController();
  const progress = ({ stage, done }) => stage === "greedy" && done === 2 && controller.abort();
  const settings = { budget: 5, method, progress, signal: controller.signal };
  expect(await protect(await ring(10, 0.7), settings)).toMatchObject({
    interrupted: "aborted",
    cost: 2,
  });
});

test.each([
  ["ports", { size: 300, chords: 5 }, {}],
  ["sparse", { size: 70, chords: 5 }, { exactSteps: false, window: 20 }],
])(
  "far from stability, the %s route finds a stable selection and its steps",
  async (route, shape, settings) => {
    const system = randomNetwork(1, modelKinds[2], shape);
    const objective = await objectiveAt(system, route === "ports" ? 5 : 3.5, route);
    const result = await reach(objective, { target: "stable", method: "greedy", ...settings });
    expect(result.after.stable).toBe(true);
    expect(result.cost).toBeGreaterThan(32);
    expect(result.cost).toBeLessThan(objective.size);
    const values = result.steps.map((step) => step.estimatedValue ?? step.value);
    expect(values[0]).toBe(Infinity);
    expect(values.at(-1) / result.after.value).toBeCloseTo(1, 6);
  },
);

test("a bound is widened by the error of the solves, which can also withhold a proof", () => {
  const solved = (excess, excessError) => ({
    excess,
    excessError,
    relativeError: excessError / 100,
  });
  const certify = (error) =>
    certificate(
      { floor: 98, promises: { supermodular: true } },
      solved(3, error),
      solved(2, error),
      2,
      false,
    );
  expect(certify(1e-12)).toMatchObject({ certifiedShare: 1, optimal: true });
  expect(100 - certify(1e-12).lowerBound).toBeCloseTo(3e-12, 12);
  expect(certify(0.05)).toMatchObject({ optimal: false });
  expect(certify(0.05).lowerBound).toBeCloseTo(99.9 - 1e-7, 12);
  expect(certify(0.05).certifiedShare).toBeCloseTo(1 / 1.1, 12);
});
