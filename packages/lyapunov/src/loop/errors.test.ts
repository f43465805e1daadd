import { expect, test } from "vitest";
import { withObjective } from "../objective/create.js";
import { swingSystem } from "../system/swing.js";
import { scaleNoise } from "../system/system.js";
import { exactly } from "../testing/exact.js";
import { sampled } from "../testing/families.js";
import { expectClose } from "../testing/hard-systems.js";
import { seeded } from "../testing/systems.js";

/** A star of three buses whose lines and inertias span decades. One line shakes, and one bus is disturbed. */
function stiffGrid(seed) {
  const random = seeded(seed);
  const between = (low, high) => low * (high / low) ** random();
  const square = (entries) => ({ rows: 3, columns: 3, entries });
  const laplacian = (j, w) => [[0, 0, w], [j, j, w], [0, j, -w], [j, 0, -w]]; // prettier-ignore
  const lines = [laplacian(1, between(5, 50)), laplacian(2, between(0.01, 0.1))];
  return swingSystem({
    stiffness: square(lines.flat()),
    inertia: [seed % 3 === 0 ? between(0.2, 5) : 0, between(0.2, 5), 0],
    damping: [between(0.3, 1), between(0.05, 0.2), between(0.1, 1)],
    N: [square(lines[0])],
    B: seed % 4 < 2 ? [[0], [0], [1]] : undefined,
    C: [[1, -1, 0], [1, 0, -1]], // prettier-ignore
  });
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  "the stated error covers the true one on a stiff grid, in a window too (%i)",
  (seed) => {
    const given = seed % 2 === 0 ? stiffGrid(seed) : sampled(stiffGrid(seed), 0.002);
    const unitLoad = withObjective(given, {}, (objective) => objective.load());
    const system = scaleNoise(given, Math.sqrt(0.8 / unitLoad));
    const { value } = exactly(system).at();
    withObjective(system, { method: "sparse" }, (objective) => {
      const window = objective.window([0], [0]);
      for (const found of [objective.evaluate(), window.evaluate()]) {
        expectClose(found.value, value, found.relativeError);
        expect(found.relativeError).toBeLessThan(1e-4);
      }
      window.dispose();
    });
  },
);
