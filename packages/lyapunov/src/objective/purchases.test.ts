import { expect, test } from "vitest";
import { kronecker } from "../testing/kronecker.js";
import { atLoad, modelKinds, randomNetwork, seeded } from "../testing/systems.js";
import { withCosts } from "./costs.js";
import { createObjective } from "./create.js";
import { withPurchases } from "./purchases.js";

// They overlap, one is empty, one repeats a channel, and none covers channel 6.
const covers = [[0, 1, 2], [2, 3], [4], [], [5, 5, 0, 3], [1, 4]];

function truth(system, bought) {
  const covered = new Set(bought.flatMap((purchase) => covers[purchase]));
  return kronecker(
    system,
    system.channels.map((_, k) => (covered.has(k) ? 0 : 1)),
  );
}

function expectClose(actual, expected, scale) {
  if (expected === Infinity) expect(actual).toBe(Infinity);
  else expect(Math.abs(actual - expected)).toBeLessThan(1e-8 * scale);
}

test.each([
  ["ports", 0, 0.8],
  ["ports", 13, 1.3],
  ["ports", 27, 0.95],
  ["schur", 5, 1.3],
])(
  "on the %s route, gains and harms of purchases match the Kronecker solve",
  async (method, kind, load) => {
    const system = atLoad(randomNetwork(kind + 1, modelKinds[kind], { size: 4, chords: 3 }), load);
    const objective = withPurchases(await createObjective(system, { method }), covers);
    const all = [...covers.keys()];
    const { value: floor } = truth(system, all);
    expectClose(objective.floor, floor, floor);
    expect(objective.noiseFree).toBeLessThan(objective.floor);

    const state = objective.start();
    for (const toggled of [0, 4, 1, 0, 5, 4]) {
      if (state.isProtected(toggled)) state.expose(toggled);
      else state.protect(toggled);
      const bought = all.filter((p) => state.isProtected(p));
      const { value, stable } = truth(system, bought);
      expect(state.stable).toBe(stable);
      if (!stable) continue;
      expectClose(state.excess, value - floor, value);
      expectClose(objective.evaluate(bought).excess, value - floor, value);
      const [gains, harms, gradient] = [state.gains(), state.harms(), state.gradient()];
      for (const p of all) {
        if (state.isProtected(p)) {
          const without = truth(
            system,
            bought.filter((other) => other !== p),
          ).value;
          expectClose(harms[p], without - value, without);
          expect(gradient[p]).toBeLessThanOrEqual(harms[p] + 1e-12);
        } else {
          expectClose(gains[p], value - truth(system, [...bought, p]).value, value);
          expectClose(state.gainsOf([p])[0], gains[p], value);
          expect(state.gainCeilings()[p]).toBeGreaterThanOrEqual(gains[p] - 1e-12);
        }
      }
    }
  },
);

test("the gradients of ρ and of the load match finite differences", async () => {
  const system = atLoad(randomNetwork(3, modelKinds[0], { size: 4, chords: 3 }), 0.7);
  const objective = withPurchases(await createObjective(system), covers);
  const solve = (shares) =>
    kronecker(
      system,
      system.channels.map((_, k) =>
        covers.reduce(
          (product, cover, p) => (cover.includes(k) ? product * shares[p] : product),
          1,
        ),
      ),
    );
  const slope = (shares, p, key) =>
    (solve(shares.with(p, shares[p] + 1e-7))[key] - solve(shares)[key]) / 1e-7;
  const inside = covers.map(seeded(1));
  const corner = [0, 1, 1, 1, 1, 1];
  for (const p of covers.keys()) {
    expect(objective.relaxed(inside).gradient[p]).toBeCloseTo(slope(inside, p, "value"), 5);
    expect(objective.start([0]).gradient()[p]).toBeCloseTo(slope(corner, p, "value"), 5);
    expect(objective.start([0]).loadGradient()[p]).toBeCloseTo(slope(corner, p, "load"), 5);
  }
});

test("noise that nobody covers can leave the floor infinite, and rescaling can mend that", async () => {
  const system = atLoad(randomNetwork(3, modelKinds[0]), 3);
  const objective = withPurchases(await createObjective(system), [[0]]);
  expect(objective.floor).toBe(Infinity);
  expect(objective.noiseFree).toBeLessThan(Infinity);
  expect(objective.start([0]).excess).toBe(Infinity);
  expect(objective.rescale(0.1).floor).toBeLessThan(Infinity);
  expect(() => withPurchases(objective, [[1]])).toThrow("There is no channel 1");
});

test("costs stay on an objective through rescaling, and leave the original alone", async () => {
  const plain = await createObjective(atLoad(randomNetwork(3, modelKinds[0]), 0.5));
  const costs = [1, 2, 3, 4, 5, 6, 7];
  const rescaled = withCosts(plain, { costs }).rescale(0.5).rescale(0.5);
  expect(rescaled.costs).toEqual(costs);
  expect(rescaled.load()).toBeCloseTo(0.5 / 16, 9);
  expect(plain.costs).toBeUndefined();
  expect(() => withCosts(plain, { costs: [1] })).toThrow("1 costs for 7 channels");
});

test("an objective with purchases and costs passes its set-up on", async () => {
  const system = atLoad(randomNetwork(3, modelKinds[0]), 0.5);
  const plain = await createObjective(system, { method: "ports" });
  const reuse = withCosts(withPurchases(plain, [[0, 1]]), { costs: [2] });
  const next = await createObjective(system, { method: "ports", reuse });
  expect(next.route.reduction.coupling).toBe(plain.route.reduction.coupling);
});
