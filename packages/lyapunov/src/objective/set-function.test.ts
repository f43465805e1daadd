import { expect, test } from "vitest";
import { expectClose, path } from "../testing/hard-systems.js";
import { atLoad, networkSystem } from "../testing/systems.js";
import { asSetFunction } from "./adapt.js";
import { withCosts } from "./costs.js";
import { buildObjective } from "./create.js";
import { withPurchases } from "./purchases.js";

const ring = atLoad(networkSystem(4, path(4, 4)), 0.5);

test("convexity is promised only where it is known", () => {
  const objective = buildObjective(ring);
  expect(objective.promises).toEqual({ supermodular: true, convex: true, convexLoad: true });
  expect(withPurchases(objective, [[0, 1], [2]]).promises.convex).toBe(true);
  expect(withPurchases(objective, [[0, 1], [1]]).promises.convex).toBe(false);
  const partlyDisturbed = networkSystem(4, path(4, 4), { disturb: [0] });
  expect(buildObjective(partlyDisturbed).promises).toMatchObject({
    convex: false,
    convexLoad: true,
  });
});

test("an objective that was written by hand becomes a set function with its own values", () => {
  const inner = buildObjective(ring);
  class Doubled {
    #factor = 2;
    system = inner.system;
    method = inner.method;
    size = inner.size;
    floor = 2 * inner.floor;
    convexLoad = true;
    value(channels) {
      return this.#factor * inner.value(channels);
    }
  }
  const adapted = asSetFunction(new Doubled());
  expect(adapted.value([1])).toBe(2 * inner.value([1]));
  expect(adapted.workOf("allGains")).toBe(inner.workOf("allGains"));
  expect(adapted.bestFor).toBeUndefined();
  expect(asSetFunction(inner)).toBe(inner);
});

test("the best form for many solves is a dense one, with the same purchases, costs and noise", async () => {
  const channels = buildObjective(ring, { method: "sparse" }).rescale(0.9);
  const objective = withCosts(withPurchases(channels, [[0, 1], [2]]), { costs: [3, 4] });
  expect(await objective.bestFor({ value: 1 })).toBe(objective);
  expect(await objective.bestFor({ value: 1e9 }, { mostWork: 1 })).toBe(objective);
  const dense = await objective.bestFor({ value: 1e9 });
  expect(dense.method).toBe("ports");
  expect(dense.costs).toEqual([3, 4]);
  expectClose(dense.value([1]), objective.value([1]), 1e-8);
  dense.dispose();
});
