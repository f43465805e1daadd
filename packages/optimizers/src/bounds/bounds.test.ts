import { expect, test, vi } from "vitest";
import { networkSystem } from "../../../lyapunov/src/testing/systems.js";
import { Session } from "../host/session.js";
import { protect } from "../index.js";
import { capacity } from "../search/budget.js";
import { greedyPath } from "../search/greedy-path.js";
import {
  completeEdges,
  forAllProblems,
  objectiveAt,
  plugin,
  purchaseRecipes,
  recipes,
  sparseNetwork,
} from "../testing/problems.js";
import { pathCuts } from "./cuts.js";
import { exchangeCut } from "./exchanges.js";
import { CutProgram } from "./linear-program.js";
import { singleCutBounds } from "./lower-bound.js";
import { lowestTangent } from "./tangents.js";
import { addExchanges, splitSelections } from "./tighten.js";
import { TreeSearch } from "./tree-search.js";

const nothing = { channels: [], excess: Infinity };
const scopeOf = (objective, costs) => new Session(objective, [], { costs }).scope;
const mixCuts = (cuts, costs, limit, scale) =>
  CutProgram.use({ costs, limit, scale }, (program) => {
    program.add(cuts);
    return program.solve();
  });

test("every cut holds at every selection, and no mixture exceeds the optimum", () =>
  forAllProblems(30, 3, async ({ objective, costs, selections, budgets, optimum }) => {
    const scope = scopeOf(objective, costs);
    await greedyPath(scope).within(scope, budgets[3]);
    const cuts = pathCuts(scope);
    if (objective.promises.convex)
      cuts.push(...(await lowestTangent(scope, scope.candidates.slice(3), budgets[2])));
    const violations = cuts.flatMap(({ constant, weights }) =>
      selections.filter(({ channels, excess }) => {
        const bound = channels.reduce((value, k) => value - weights[k], constant);
        return bound > excess * (1 + 1e-10) + 1e-15 * objective.floor;
      }),
    );
    expect(violations).toEqual([]);
    for (const budget of budgets) {
      const scale = cuts.at(-1).constant || 1;
      const { bound } = await mixCuts(cuts, costs, capacity(costs, budget), scale);
      expect(bound).toBeLessThanOrEqual(optimum(budget) * (1 + 1e-10));
    }
  }));

test.each([
  ["channels", recipes],
  ["purchases", purchaseRecipes],
])("an exchange cut on %s holds at every selection, and is exact one swap away", (_, source) =>
  forAllProblems(
    15,
    9,
    async ({ objective, costs, selections, budgets, optimum }) => {
      const { scope } = new Session(objective, [], { costs });
      const stable = selections.filter(({ excess }) => excess < Infinity);
      if (stable.length === 0) return;
      const here = stable[Math.floor(0.6 * stable.length)];
      const cut = await exchangeCut(scope, objective.start(here.channels), Infinity);
      const valueAt = ({ constant, weights }, channels) =>
        channels.reduce((value, k) => value - weights[k], constant);
      const slack =
        1e-9 * cut.surcharges.reduce((sum, { constant }) => sum + constant, cut.constant) +
        1e-13 * objective.floor;
      for (const { channels, excess } of stable) {
        const charges = cut.surcharges.map((part) => Math.max(0, valueAt(part, channels)));
        const bound = charges.reduce((sum, charge) => sum + charge, valueAt(cut, channels));
        expect(bound).toBeLessThanOrEqual(excess + slack);
        const kept = channels.filter((k) => here.channels.includes(k)).length;
        const isSwap = channels.length === here.channels.length && kept === channels.length - 1;
        if (isSwap && objective.load() < 0.95) expect(bound).toBeGreaterThanOrEqual(excess - slack);
      }
      const { bound } = await mixCuts([cut], costs, capacity(costs, budgets[2]), cut.constant || 1);
      expect(bound).toBeLessThanOrEqual(optimum(budgets[2]) + slack);
    },
    source,
  ),
);

test("splitting the selections raises the mixture's bound, and never beyond the optimum", async () => {
  let raised = 0;
  await forAllProblems(
    25,
    11,
    async ({ objective, costs, selections, budgets, optimum, slack }) => {
      const scope = scopeOf(objective, costs);
      const limit = capacity(costs, budgets[2]);
      const least = optimum(budgets[2]);
      const { channels } = selections.find(({ excess }) => excess === least) ?? {};
      if (!(least > 0 && least < Infinity)) return;
      await greedyPath(scope).within(scope, budgets[2]);
      await CutProgram.use({ costs, limit, scale: least }, async (program) => {
        program.add(pathCuts(scope));
        // A best selection that claims more than it has keeps the search from stopping at the optimum.
        const best = { channels, excess: 10 * least };
        const tightening = { scope, program, limit, best, effort: 0.01 };
        const whole = await addExchanges(tightening, program.solve(), 2 * least);
        const bound = await splitSelections(tightening, whole, 2 * least);
        expect(bound).toBeLessThanOrEqual(least + slack(least));
        if (bound > whole.bound + 1e-6 * least) raised++;
      });
    },
  );
  expect(raised).toBeGreaterThan(3);
});

test("a cost far beyond the budget does not upset the LP, and a failed LP gives no bound", async () => {
  const cuts = [
    { constant: 10, weights: Float64Array.of(4, 1, 9) },
    { constant: 10, weights: Float64Array.of(1, 4, 9) },
  ];
  await CutProgram.use({ costs: [1, 1, 1e18], limit: 1, scale: 10 }, (program) => {
    program.add(cuts);
    expect(program.solve().bound).toBeCloseTo(7.5, 6);
    vi.spyOn(program.model, "run").mockImplementationOnce(() => {
      throw new Error("run failed");
    });
    expect(program.solve(new Map([[0, true]])).bound).toBe(0);
    expect(program.solve().bound).toBeCloseTo(7.5, 6);
  });
});

test("a search that starts with no selection finds the optimum", () =>
  forAllProblems(50, 4, async ({ objective, costs, budgets, optimum, slack }) => {
    for (const budget of budgets) {
      const tree = new TreeSearch(scopeOf(objective, costs), capacity(costs, budget), nothing);
      const bound = await tree.pass(Infinity, () => false);
      const best = optimum(budget);
      expect(tree.best.excess).toBeLessThanOrEqual(best + slack(best));
      expect(bound).toBeLessThanOrEqual(best + slack(best));
      expect(bound).toBeGreaterThanOrEqual(tree.proofLevel);
    }
  }));

test("a pass that aims low or is cut short still gives a valid bound", () =>
  forAllProblems(25, 5, async ({ objective, costs, budgets, optimum, slack }) => {
    for (const budget of budgets) {
      const best = optimum(budget);
      for (const goal of [0.7 * best, 0.98 * best, 1.02 * best, Infinity]) {
        for (const nodes of [1, 3, 8, Infinity]) {
          const tree = new TreeSearch(scopeOf(objective, costs), capacity(costs, budget), nothing);
          const bound = await tree.pass(goal, () => tree.nodes >= nodes);
          expect(bound).toBeLessThanOrEqual(best + slack(best));
          if (nodes === Infinity)
            expect(bound).toBeGreaterThanOrEqual(Math.min(goal, tree.proofLevel));
        }
      }
    }
  }));

test("symmetries shrink the search and leave the optimum as it is", async () => {
  const objective = await objectiveAt(networkSystem(7, completeEdges(7), { disturb: [0, 1] }), 0.9);
  const blind = Object.assign(Object.create(objective), { symmetries: () => [] });
  const method = plugin(async ({ prove }) => {
    const proof = await prove([]);
    return { protected: proof.protected, details: { nodes: proof.nodes } };
  });
  for (const budget of [4, 6]) {
    const [fast, slow] = [
      await protect(objective, { budget, method }),
      await protect(blind, { budget, method }),
    ];
    expect([fast.optimal, slow.optimal]).toEqual([true, true]);
    expect(fast.after.excess / slow.after.excess).toBeCloseTo(1, 9);
    expect(fast.details.nodes).toBeLessThan(slow.details.nodes / 3);
  }
});

test("proofs with rising limits carry on from each other, up to the optimum", async () => {
  const objective = await objectiveAt(
    networkSystem(
      7,
      completeEdges(7).map((edge, k) => ({ ...edge, weight: 1 + k / 100 })),
      { disturb: [0, 1] },
    ),
    0.9,
  );
  const proofs = [];
  const method = plugin(async ({ prove }) => {
    for (const nodes of [10, 100, 1000, Infinity]) proofs.push(await prove([], { nodes }));
    return { protected: [] };
  });
  const { lowerBound } = await protect(objective, { budget: 6, method });
  const optimum = (await protect(objective, { budget: 6, method: "brute-force" })).after.value;
  const bounds = proofs.map((proof) => proof.lowerBound);
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  expect(proofs.map((proof) => proof.optimal)).toEqual([false, false, false, true]);
  expect(bounds[2]).toBeGreaterThan(bounds[0]);
  expect(lowerBound / optimum).toBeCloseTo(1, 8);
});

test("the mixture that the LP chooses beats every single cut", async () => {
  const objective = await sparseNetwork(40, 50, 0.9);
  const scope = scopeOf(objective);
  await greedyPath(scope).within(scope, 12);
  const [single] = singleCutBounds(scope, pathCuts(scope), [12]);
  const { lowerBound, floor, after } = await protect(objective, { budget: 12, method: "greedy" });
  expect(lowerBound - floor).toBeGreaterThan(1.01 * single);
  expect(lowerBound).toBeLessThan(after.value);
});

test("tangent planes close the gap on a dense network, and are used only where ρ is convex", async () => {
  const edges = completeEdges(12).map((edge, k) => ({ ...edge, weight: 1 + k / 1e3 }));
  const convex = async (network, options) =>
    (await objectiveAt(networkSystem(12, network, options), 0.9)).promises.convex;
  expect(await convex(edges, { disturb: [0, 1], observe: [1, 0] })).toBe(true);
  expect(await convex(edges, { disturb: [0, 1] })).toBe(false);
  expect(await convex(edges, { observe: [0, 1] })).toBe(false);
  expect(await convex(edges.with(0, { ...edges[0], directed: true }))).toBe(false);

  const objective = await objectiveAt(networkSystem(12, edges), 0.9);
  const result = await protect(objective, { budget: 12, method: "greedy" });
  expect(result.certifiedShare).toBeGreaterThan(0.98);
});
