import { describe, expect, test } from "vitest";
import { scaleNoise } from "../system/system.js";
import { badKinds, badlyScaled } from "../testing/badly-scaled.js";
import { exactly } from "../testing/exact.js";
import { expectClose } from "../testing/hard-systems.js";
import { kronecker } from "../testing/kronecker.js";
import { modelKinds, randomDenseSystem, randomNetwork } from "../testing/systems.js";
import { withObjective } from "./create.js";

function atLoad(system, load) {
  const unitLoad = withObjective(system, {}, (objective) => objective.load());
  return scaleNoise(system, Math.sqrt(load / (unitLoad || 1)));
}

test("the exact reference agrees with the Kronecker solve where that is accurate", () => {
  const system = atLoad(randomDenseSystem(2, 3), 0.6);
  expectClose(exactly(system).at().value, kronecker(system).value, 1e-12);
  expect(exactly(scaleNoise(system, 1.3)).at().stable).toBe(false);
});

describe.each(Object.keys(badKinds))("on badly scaled systems of the kind %s", (kind) => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])("the stated errors cover the true ones (%i)", (seed) => {
    const { system: given, load } = badlyScaled(kind, seed);
    const system = atLoad(given, load);
    const truth = exactly(system);
    const [{ value, excess }, gains] = [truth.at(), truth.gains()];
    for (const method of [undefined, "ports", "schur", ...(seed <= 3 ? ["sparse"] : [])]) {
      withObjective(system, { method }, (objective) => {
        const found = objective.evaluate();
        expectClose(found.value, value, found.relativeError);
        expectClose(found.excess, excess, 1, found.excessError);
        const foundGains = objective.start().gains();
        gains.forEach((gain, k) => expectClose(foundGains[k], gain, 1, found.excessError));
        // Left to itself, the library keeps nine digits, less what a load near 1 costs.
        if (!method) expectClose(found.value, value, 1e-10 / (1 - load));
      });
    }
  });
});

test.each(["ports", "schur"])("on ordinary input the %s route claims 11 digits", (method) => {
  for (const kind of modelKinds.filter((_, k) => k % 5 === 0)) {
    const system = atLoad(randomNetwork(5, kind, { size: 12, chords: 6 }), 0.5);
    const { relativeError } = withObjective(system, { method }, (objective) =>
      objective.evaluate(),
    );
    expect(relativeError).toBeGreaterThan(Number.EPSILON);
    expect(relativeError).toBeLessThan(1e-11);
  }
});
