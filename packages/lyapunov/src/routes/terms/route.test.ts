import { describe, expect, onTestFinished, test } from "vitest";
import { buildObjective } from "../../objective/create.js";
import { scaleNoise } from "../../system/system.js";
import { familySystems, withSpread } from "../../testing/families.js";
import { expectClose } from "../../testing/hard-systems.js";
import { exposuresOf, kronecker } from "../../testing/kronecker.js";
import { modelKinds, networkSystem, randomNetwork } from "../../testing/systems.js";
import { termsRow } from "./row.js";

function objectiveOf(system, options) {
  const objective = buildObjective(system, { method: "terms", ...options });
  onTestFinished(() => objective.dispose());
  return objective;
}

function expectAllClose(actual, expected, tolerance) {
  const scale = Math.max(...expected);
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, k) => expectClose(actual[k], value, tolerance, scale));
}

const networks = modelKinds
  .filter((_, i) => i % 3 === 0)
  .map((kind, i) => [Object.values(kind).join(" "), randomNetwork(i + 1, kind, { size: 4 })]);
const accepted = [...networks, ...Object.entries(familySystems)].filter(
  ([, system]) => termsRow.refusal(system) === undefined,
);

test.each(accepted)(
  "%s agrees with the Kronecker solve, within the stated error",
  (_, unscaled) => {
    const system = scaleNoise(unscaled, Math.sqrt(0.7 / kronecker(unscaled).load));
    const objective = objectiveOf(system);
    for (const set of [[], [0]]) {
      const expected = kronecker(system, exposuresOf(system, set));
      const found = objective.evaluate(set);
      expectClose(found.load, expected.load, 1e-8, 1);
      expectClose(found.value, expected.value, Math.min(1e-8, found.relativeError + 1e-13));
      expectAllClose(objective.variances(set), expected.P.diag(), 1e-8);
    }
  },
);

describe.each([0, 1, 11, 27].map((i) => modelKinds[i]))(
  "$direction, $drift, $coupling, with many edges on 37 nodes",
  (kind) => {
    const { input } = networkSystem(37, []);
    const network = withSpread({ ...randomNetwork(7, kind, { size: 37, chords: 90 }), input });
    const all = [...network.channels.keys()];

    test("the floor, ceilings, lone harms and windows are those of the ports route", () => {
      const unscaled = objectiveOf(network, { method: "ports" });
      const system = scaleNoise(network, Math.sqrt(0.8 / unscaled.load()));
      const [terms, ports] = ["terms", "ports"].map((method) => objectiveOf(system, { method }));
      expectClose(terms.floor, ports.floor);
      expectAllClose(terms.start(all).harms(), ports.start(all).harms(), 1e-8);
      expectAllClose(terms.start([3]).gradient(), ports.start([3]).gradient(), 1e-7);
      const gains = ports.start().gains();
      const ceilings = terms.start().gainCeilings();
      gains.forEach((gain, k) => expect(ceilings[k]).toBeGreaterThan(gain * (1 - 1e-6)));
      const window = terms.window(all, all);
      expectAllClose(window.start().gains(), gains, 1e-8);
      window.dispose();
    });
  },
);

test("an output that lies far from the input is left to the other routes", () => {
  const distant = networkSystem(3, [{ from: 0, to: 1 }], { disturb: [0], observe: [1] });
  expect(() => objectiveOf(distant)).toThrow("observes no state that it disturbs");
});
