import { ConvergenceError } from "@bilin/linalg";
import { expect, test } from "vitest";
import { withObjective } from "../../objective/create.js";
import { scaleNoise } from "../../system/system.js";
import { badKinds, badlyScaled } from "../../testing/badly-scaled.js";
import { exactly } from "../../testing/exact.js";
import { randomGrid, withSpread } from "../../testing/families.js";
import { expectClose } from "../../testing/hard-systems.js";
import { modalRow } from "./row.js";

const SEEDS = 3;

/** False if the route gives up, as it may where the system is too badly scaled for it. */
function coversTrueError(unit, load) {
  const onRoute = (system, body) => withObjective(system, { method: "modal" }, body);
  try {
    const system = scaleNoise(
      unit,
      Math.sqrt(load / (onRoute(unit, (objective) => objective.load()) || 1)),
    );
    const found = onRoute(system, (objective) => objective.evaluate());
    const { value, excess } = exactly(system).at();
    expectClose(found.value, value, found.relativeError);
    expectClose(found.excess, excess, 1, found.excessError);
    return true;
  } catch (error) {
    if (error instanceof ConvergenceError) return false;
    throw error;
  }
}

test.each([
  [1e-2, 1e3],
  [1e-5, 10],
  [10, 1e7],
  [1e-3, 1e6],
])(
  "the stated errors cover the true ones on grids with damping %d and lines up to %d",
  (damping, stiffest) => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      const grid = randomGrid(seed, {
        damping,
        stiffest,
        injections: seed % 2 ? [[1, -2, 0, 1]] : [],
      });
      expect(coversTrueError(seed % 3 ? grid : withSpread(grid), 0.9)).toBe(true);
    }
  },
);

test("the stated errors cover the true ones on badly scaled systems of every other kind", () => {
  const cases = Object.keys(badKinds)
    .flatMap((kind) => Array.from({ length: SEEDS }, (_, seed) => badlyScaled(kind, seed + 1)))
    .filter(({ system }) => modalRow.refusal(system) === undefined);
  const solved = cases.filter(({ system, load }) => coversTrueError(system, load));
  expect(solved.length).toBeGreaterThan(cases.length / 2);
});
