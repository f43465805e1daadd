import type { Entry } from "@bilin/linalg";
import { expect, test } from "vitest";
import { swingSystem } from "../system/swing.js";
import { slowestModes } from "./modes.js";

/** A chain of unit masses and springs. Its k-th mode has the stiffness 4 sin²(k π / 2n). */
function chain(size: number, damping: number) {
  const entries = Array.from({ length: size - 1 }, (_, i): Entry[] => [
    [i, i, 1],
    [i + 1, i + 1, 1],
    [i, i + 1, -1],
    [i + 1, i, -1],
  ]).flat();
  return swingSystem({
    stiffness: { rows: size, columns: size, entries },
    inertia: new Array<number>(size).fill(1),
    damping: new Array<number>(size).fill(damping),
  });
}

test.each([
  [4, 0.1],
  [40, 0.4],
  [400, 0.001],
  [400, 0.1],
])("a chain of %i with damping %f has the modes of the closed form", (size, damping) => {
  const expected = Array.from({ length: size }, (_, k) => 2 * Math.sin((k * Math.PI) / (2 * size)))
    .filter((natural) => natural > damping / 2)
    .slice(0, 5)
    .map((natural) => ({
      frequency: expect.closeTo(
        Math.sqrt(natural ** 2 - damping ** 2 / 4) / (2 * Math.PI),
        7,
      ) as number,
      damping: expect.closeTo(damping / 2 / natural, 6) as number,
    }));
  expect(slowestModes(chain(size, damping), 5)).toEqual(expected);
});

test("an overdamped chain has none", () => {
  expect(slowestModes(chain(10, 5), 5)).toEqual([]);
  expect(slowestModes(chain(200, 5), 5)).toEqual([]);
});
