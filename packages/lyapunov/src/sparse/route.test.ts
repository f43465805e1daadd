import { describe, expect, test } from "vitest";
import { buildObjective, createObjective } from "../objective/create.js";
import { scaleNoise } from "../system.js";
import { familySystems } from "../testing/families.js";
import { exposuresOf, kronecker } from "../testing/kronecker.js";
import { modelKinds, networkSystem, randomDenseSystem, randomNetwork } from "../testing/systems.js";

const sparse = (system, options) => buildObjective(system, { method: "sparse", ...options });

function expectNear(actual, expected, tolerance = 1e-8, scale = Math.abs(expected)) {
  if (!Number.isFinite(expected)) expect(actual).toBe(expected);
  else expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance * scale + 1e-300);
}

const systems = {
  ...Object.fromEntries(
    modelKinds.map((kind, i) => [
      Object.values(kind).join(" "),
      randomNetwork(i + 1, kind, { size: 4 }),
    ]),
  ),
  ...familySystems,
  "dense matrices": randomDenseSystem(3),
  "a dense input and output": randomDenseSystem(5, 7, 1),
};

describe.each(Object.entries(systems))("%s", (_, unscaled) => {
  test("agrees with the Kronecker solve", () => {
    const system = scaleNoise(unscaled, Math.sqrt(0.7 / kronecker(unscaled).load));
    const objective = sparse(system);
    const [before, after] = [[], [0]].map((set) => kronecker(system, exposuresOf(system, set)));
    for (const [set, expected] of [
      [[], before],
      [[0], after],
    ]) {
      const found = objective.evaluate(set);
      expectNear(found.load, expected.load, 1e-8, 1);
      expectNear(found.value, expected.value);
      expectNear(found.value, expected.value, found.relativeError + 1e-13);
      expect(found.relativeError).toBeLessThan(1e-6);
      expect(found.residual).toBeLessThan(1e-8);
    }
    const diagonal = before.P.diag();
    objective
      .variances()
      .forEach((variance, i) => expectNear(variance, diagonal[i], 1e-8, Math.max(...diagonal)));

    const gain = before.excess - after.excess;
    const state = objective.start();
    expectNear(state.gainsOf([0])[0], gain, 1e-8, before.excess);
    expect(state.gainCeilings()[0]).toBeGreaterThanOrEqual(gain - 1e-8 * before.excess);
    state.protect(0);
    expectNear(state.harms()[0], gain, 1e-8, before.excess);
    objective.dispose();
  });
});
