import { createObjective, createSystem } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { exposuresOf, kronecker } from "../../lyapunov/src/testing/kronecker.js";
import { networkSystem } from "../../lyapunov/src/testing/systems.js";
import { createRegistry, protect, rank, reach, sweep } from "./index.js";
import {
  completeEdges,
  forAllProblems,
  objectiveAt,
  plugin,
  ring,
  sparseNetwork,
} from "./testing/problems.js";

const methods = createRegistry().optimizers.map(({ name }) => name);

test("no bound exceeds the optimum, and no method is falsely called optimal or impossible", () =>
  forAllProblems(
    25,
    1,
    async ({ objective, costs, endpoints, budgets, optimum, leastCost, slack }) => {
      for (const budget of budgets) {
        const best = optimum(budget);
        for (const method of methods) {
          const result = await protect(objective, { budget, method, costs, endpoints });
          expect(result.kind, method).toBe(best < Infinity ? "selected" : "unstable");
          if (result.kind === "unstable") {
            expect(result).toMatchObject({ impossible: true, needed: { least: true } });
            expect(result.needed.budget).toBeCloseTo(leastCost(Infinity), 10);
            expect(objective.evaluate(result.needed.protected).stable).toBe(true);
            continue;
          }
          expect(result.cost).toBeLessThanOrEqual(budget);
          expect(result.lowerBound - objective.floor).toBeLessThanOrEqual(best + slack(best));
          if (["exact", "brute-force", "auto"].includes(method)) expect(result.optimal).toBe(true);
          if (result.optimal) expect(result.after.excess).toBeLessThanOrEqual(best + slack(best));
        }
      }
    },
  ));

test("each step reports the value that the Kronecker equation gives", () =>
  forAllProblems(10, 2, async ({ objective, costs, budgets }) => {
    for (const method of ["greedy", "random", "exact"]) {
      const result = await protect(objective, { budget: budgets[3], method, costs });
      if (result.kind !== "selected") continue;
      const solved = (count) =>
        kronecker(
          objective.system,
          exposuresOf(objective.system, result.protected.slice(0, count)),
        );
      let before = solved(0);
      for (const [i, step] of result.steps.entries()) {
        const after = solved(i + 1);
        if (after.stable) expect(step.value / after.value).toBeCloseTo(1, 7);
        if (before.stable) {
          expect((after.excess + step.gain) / before.excess).toBeCloseTo(1, 7);
        } else {
          expect(step.gain).toBe(after.stable ? Infinity : 0);
          expect(step.load).toBeCloseTo(after.load, 7);
        }
        before = after;
      }
      expect(result.after.value / before.value).toBeCloseTo(1, 7);
    }
  }));

test("the certified share follows from before, after and the bound", async () => {
  const objective = await sparseNetwork(40, 50, 0.9);
  const { before, after, lowerBound, certifiedShare, optimal } = await protect(objective, {
    budget: 12,
    method: "linearized",
  });
  expect(optimal).toBe(false);
  expect(certifiedShare).toBeCloseTo((before.value - after.value) / (before.value - lowerBound), 9);
});

test("an unstable ring of 10 needs 3 edges", async () => {
  const objective = await ring(10);
  expect(await protect(objective, { budget: 2 })).toMatchObject({
    kind: "unstable",
    impossible: true,
    needed: { budget: 3, least: true },
  });
  const result = await protect(objective, { budget: 3 });
  expect(result).toMatchObject({ optimal: true, certifiedShare: null, before: { stable: false } });
  expect(result.after.value).toBeCloseTo(6.413151930627629, 9);
});

test("an unstable drift is an outcome of every call", async () => {
  const objective = await createObjective(createSystem({ N0: [[1]], N: [[[1]]] }));
  const results = [
    await protect(objective, { budget: 1 }),
    await reach(objective, { target: "stable" }),
    await sweep(objective),
    rank(objective),
  ];
  for (const result of results) expect(result).toEqual({ kind: "unstable-drift" });
});

test.each(methods)(
  "%s takes nothing at budget 0 and everything above the total",
  async (method) => {
    const objective = await ring(5, 0.5);
    const endpoints = [0, 1, 2, 3, 4].map((node) => [node, (node + 1) % 5]);
    const none = await protect(objective, { budget: 0, method, endpoints });
    expect(none).toMatchObject({ protected: [], optimal: true, certifiedShare: 1 });
    const all = await protect(objective, { budget: 9, method, endpoints });
    expect(all.protected).toHaveLength(5);
    expect(all.optimal).toBe(true);
    expect(all.after.value).toBeCloseTo(0.3, 12);
  },
);

test("costs of 0.1 and 0.2 fit a budget of 0.3", async () => {
  const result = await protect(await ring(3, 0.5), { budget: 0.3, costs: [0.1, 0.2, 5] });
  expect(result.protected.toSorted()).toEqual([0, 1]);
});

test.each([
  [{ budget: -1 }, /budget is -1/],
  [{ budget: NaN }, /budget is NaN/],
  [{ budget: "2" }, /budget is the text "2"/],
  [{ costs: [1, 2] }, /2 costs for 5 channels/],
  [{ costs: [1, 1, -3, 1, 1] }, /cost of channel 2 is -3/],
  [{ costs: [1e308, 1e308, 1, 1, 1] }, /costs add up to over/],
  [{ seed: 0.5 }, /seed is 0.5/],
  [{ timeLimit: -1 }, /time limit is -1/],
  [{ method: "gredy" }, /no method "gredy".*greedy/],
  [{ method: "degree" }, /"degree" needs a network/],
  [{ options: { efort: 2 } }, /"efort" is not an option of "auto". Use effort/],
])("%j is refused", async (settings, message) => {
  await expect(protect(await ring(5, 0.5), { budget: 1, ...settings })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

/** Far beyond any proof: 120 edges that are nearly alike, and no symmetry. */
function hopeless() {
  const edges = completeEdges(16).map((edge, k) => ({ ...edge, weight: 1 + k / 1e4 }));
  return objectiveAt(networkSystem(16, edges), 0.9);
}

test("exact returns its best selection and a bound at the time limit", async () => {
  const result = await protect(await hopeless(), { budget: 20, method: "exact", timeLimit: 0.2 });
  expect(result).toMatchObject({ interrupted: "time-limit", optimal: false, cost: 20 });
  expect(result.lowerBound).toBeGreaterThan(result.floor);
  expect(result.lowerBound).toBeLessThan(result.after.value);
});

test("an abort from a timer ends exact and auto with an answer", async () => {
  const objective = await hopeless();
  function abortDuringProof(method, options) {
    const controller = new AbortController();
    const abort = () => setTimeout(() => controller.abort(new Error("stop")));
    const progress = ({ stage }) => stage === "proof" && abort();
    return protect(objective, { budget: 20, method, options, progress, signal: controller.signal });
  }
  expect(await abortDuringProof("exact")).toMatchObject({ interrupted: "aborted", cost: 20 });
  const result = await abortDuringProof("auto", { effort: 1e6 });
  expect(result).toMatchObject({ interrupted: "aborted", cost: 20, optimal: false });
  expect(result.lowerBound).toBeGreaterThan(result.floor);
});

test("an abort during exact's greedy pass gives the edges chosen so far, and a true bound", async () => {
  const objective = await ring(10, 0.7);
  const controller = new AbortController();
  const progress = ({ stage, done }) => stage === "greedy" && done === 2 && controller.abort();
  const settings = { budget: 5, method: "exact" };
  const result = await protect(objective, { ...settings, progress, signal: controller.signal });
  expect(result).toMatchObject({ interrupted: "aborted", cost: 2, optimal: false });
  expect(result.lowerBound).toBeLessThanOrEqual((await protect(objective, settings)).after.value);
});

test("an abort before exact has any stable selection throws", async () => {
  const controller = new AbortController();
  const progress = () => controller.abort(new Error("stop"));
  const settings = { budget: 5, method: "exact", progress, signal: controller.signal };
  await expect(protect(await ring(10), settings)).rejects.toThrow("stop");
});

test("an abort during the report does not lose an anytime method's answer", async () => {
  const controller = new AbortController();
  const progress = ({ stage }) => stage === "steps" && controller.abort();
  const method = plugin(() => ({ protected: [5, 4] }), { anytime: true });
  const settings = { budget: 2, method, progress, signal: controller.signal };
  expect(await protect(await ring(10, 0.7), settings)).toMatchObject({ protected: [5, 4] });
  expect(controller.signal.aborted).toBe(true);
});

test.each([1e-200, 1e13, 1e17, 1e200])("the unit of cost does not matter: %d", async (unit) => {
  const objective = await ring(10);
  const costs = new Array(10).fill(unit);
  const refusal = await protect(objective, { budget: 2 * unit, costs });
  expect(refusal).toMatchObject({ impossible: true, needed: { least: true } });
  expect(refusal.needed.protected).toHaveLength(3);
  const reached = await reach(objective, { target: "stable", costs });
  expect(reached.least).toBe(true);
  expect(reached.protected).toHaveLength(3);
});

test("a large whole budget is not overspent by a single unit", async () => {
  const result = await protect(await ring(3, 0.5), { budget: 2e13 - 1, costs: [1e13, 1e13, 1e13] });
  expect(result.cost).toBe(1e13);
});
