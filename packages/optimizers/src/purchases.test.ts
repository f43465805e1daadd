import { withCosts, withPurchases } from "@bilin/lyapunov";
import { expect, test } from "vitest";
import { protect, reach, sweep } from "./index.js";
import { forAllProblems, purchaseRecipes, ring } from "./testing/problems.js";

test("with purchases, exact finds the optimum and no bound passes it", () =>
  forAllProblems(
    25,
    1,
    async ({ objective, costs, budgets, optimum, slack }) => {
      for (const budget of budgets) {
        const best = optimum(budget);
        for (const method of ["exact", "linearized"]) {
          const result = await protect(objective, { budget, costs, method });
          if (result.kind === "unstable-drift") expect(best).toBe(Infinity);
          if (result.kind === "unstable" && result.impossible) expect(best).toBe(Infinity);
          if (result.kind !== "selected") continue;
          const margin = slack(best) + 1e-12 * objective.floor;
          expect(result.lowerBound - objective.floor).toBeLessThanOrEqual(best + margin);
          if (method === "exact") expect(result.after.excess).toBeLessThanOrEqual(best + margin);
          if (method === "exact" && result.before.load < 0.99) expect(result.optimal).toBe(true);
        }
      }
    },
    purchaseRecipes,
  ));

test("says so when the noise that cannot be bought off is unstable by itself", async () => {
  const plain = await ring(10);
  const result = await protect(withPurchases(plain, [[0]]), { budget: 1 });
  expect(result).toEqual({ kind: "unstable-drift", remainingLoad: plain.load([0]) });
  expect(result.remainingLoad).toBeGreaterThan(1);
});

test("protect, reach and sweep use the costs that an objective carries", async () => {
  const plain = await ring(6, 0.3);
  const costs = [3, 1, 1, 1, 1, 3];
  const objective = withCosts(plain, { costs });
  expect(await protect(objective, { budget: 4 })).toEqual(
    await protect(plain, { budget: 4, costs }),
  );
  const target = Math.sqrt(plain.value([0, 5]));
  expect((await reach(objective, { target })).cost).toBe(6);
  expect((await sweep(objective, { methods: ["greedy"] })).budgets.at(-1)).toBe(10);
  const counted = await protect(objective, { budget: 4, costs: costs.map(() => 1) });
  expect(counted.protected).toHaveLength(4);
});
