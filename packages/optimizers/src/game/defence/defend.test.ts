import { createObjective, scaleNoise } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { networkSystem } from "../../../../lyapunov/src/testing/systems.js";
import { ringEdges, sparseNetwork } from "../../testing/problems.js";
import { affordable, areClose, isAtMost, randomGame, seeds } from "../testing/games.js";
import { defend } from "./defend.js";

test.each(seeds(18))("both bounds hold against every defence and attack, seed %i", async (seed) => {
  const { objective, parts, costs, worst } = await randomGame(seed, seed % 5 ? undefined : "schur");
  const [budget, attacker] = [2 + (seed % 2), seed % 4 ? 2 : 3];
  const best = Math.min(...affordable(costs, budget).map((defence) => worst(attacker, defence)));

  const exact = await defend(objective, { budget, attacker, parts, method: "exact" });
  expect(areClose(exact.before.evaluation.value, worst(attacker))).toBe(true);
  expect(areClose(exact.after.evaluation.value, best)).toBe(true);
  expect(areClose(exact.lowerBound, best)).toBe(true);
  expect(exact.optimal).toBe(best < Infinity);

  for (const effort of [0, 1e-4, 1e-3]) {
    const hasty = await defend(objective, { budget, attacker, parts, options: { effort } });
    const reached = worst(attacker, hasty.protected);
    expect(hasty.cost).toBeLessThanOrEqual(budget);
    expect(isAtMost(hasty.lowerBound, best)).toBe(true);
    expect(isAtMost(reached, hasty.after.upperBound)).toBe(true);
    if (hasty.certifiedShare === null) continue;
    const before = worst(attacker);
    expect(isAtMost(reached, before - hasty.certifiedShare * (before - best) * (1 - 1e-6))).toBe(
      true,
    );
  }
});

test("on a symmetric graph no defence helps, and the share is 1", async () => {
  const objective = await createObjective(scaleNoise(networkSystem(12, ringEdges(12)), 0.3));
  const result = await defend(objective, { budget: 2, attacker: 2 });
  expect(result).toMatchObject({ protected: [], certifiedShare: 1, optimal: true });
});

test("a rival is put to the same attacker, and is never better", async () => {
  const objective = await sparseNetwork(20, 15, 0.9);
  const result = await defend(objective, { budget: 4, attacker: 3, rival: [0, 1, 2, 3] });
  expect(result.rival.steps.some(({ target }) => target < 4)).toBe(false);
  expect(result.rival.evaluation.value).toBeGreaterThan(result.after.evaluation.value);
  expect(result.steps.at(-1).value).toBe(result.after.evaluation.value);
});

test("a time limit leaves a defence between valid bounds", async () => {
  const objective = await sparseNetwork(30, 25, 0.9);
  const settings = { budget: 6, attacker: 4, method: "exact" };
  const stopped = await defend(objective, { ...settings, timeLimit: 0 });
  const best = (await defend(objective, settings)).after.evaluation.value;
  expect(stopped).toMatchObject({ interrupted: "time-limit", optimal: false });
  expect(stopped.protected).toHaveLength(6);
  expect(stopped.lowerBound).toBeLessThanOrEqual(best);
  expect(stopped.after.upperBound).toBeGreaterThanOrEqual(best);
});
