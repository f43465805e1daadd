import fc from "fast-check";
import { expect } from "vitest";
import { createSystem } from "../system/system.js";
import { modelKinds, networkSystem, randomDenseSystem, randomNetwork } from "./systems.js";

export function square(size, entry) {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => entry(i, j)),
  );
}

/** The edges 0–1, 1–2 and so on, closed to a ring if there are `size` of them. */
export function path(size, count, edge = () => ({})) {
  return Array.from({ length: count }, (_, k) => ({ from: k, to: (k + 1) % size, ...edge(k) }));
}

const arc = () => ({ directed: true });
const entry = (size, i, j, value = 1) => ({ rows: size, columns: size, entries: [[i, j, value]] });

/** Small systems that break careless methods. Each has a positive load. */
export const hardSystems = {
  "a Jordan block closed by a channel": createSystem({
    N0: square(5, (i, j) => (i === j ? -1 : Number(i === j + 1))),
    N: [entry(5, 0, 4), entry(5, 2, 1)],
  }),
  "a Jordan block in a skew basis": createSystem({
    N0: [[-3, 1, 0], [-3, 0, 1], [-1, 0, 0]], // prettier-ignore
    N: [entry(3, 0, 2), entry(3, 1, 1)],
  }),
  "a drift with large transient growth": createSystem({
    N0: square(4, (i, j) => (i === j ? -1 - i / 4 : j > i ? 8 : 0)),
    N: [entry(4, 3, 0), entry(4, 1, 2)],
  }),
  "weights across four decades": networkSystem(
    5,
    path(5, 5, (k) => ({ weight: 10 ** (((3 * k) % 5) - 2) })),
  ),
  "a stiff directed ring": networkSystem(
    5,
    path(5, 5, (k) => ({ ...arc(), weight: 10 ** (k - 1) })),
    { drift: "leaky", coupling: "diffusive", disturb: [0] },
  ),
  "a lightly damped oscillator": createSystem({
    N0: [[0, 1], [-25, -0.02]], // prettier-ignore
    N: [entry(2, 1, 0), entry(2, 1, 1)],
    B: [[0], [1]],
  }),
  "states in very different units": createSystem({
    N0: square(3, (i, j) => (i === j ? -3 : Math.cos(i + 2 * j)) * 1e3 ** (i - j)),
    N: [entry(3, 0, 1, 1e-3), entry(3, 2, 1, 1e3)],
    B: [[1], [1e3], [1e6]],
    C: [[1, 1e-3, 1e-6]],
  }),
  "two components, one undisturbed": networkSystem(
    5,
    [{ from: 0, to: 1 }, { from: 2, to: 3, noise: 2 }, { from: 3, to: 4 }], // prettier-ignore
    { drift: "leaky", disturb: [0] },
  ),
  "equal channels and an empty one": createSystem({
    N0: [[-1, 0.5], [0, -2]], // prettier-ignore
    N: [entry(2, 1, 0), entry(2, 1, 0), entry(2, 0, 0, 0)],
  }),
  "a cycle made only of channels": createSystem({
    N0: square(5, (i, j) => (i === j ? -1 : 0)),
    N: [0, 1, 2, 3, 4].map((i) => entry(5, (i + 1) % 5, i)),
  }),
};

const seeds = fc.integer({ min: 1, max: 2 ** 30 });

/** Networks of every kind, dense systems and the hard ones, at unit noise. */
export const anySystem = fc.oneof(
  fc.tuple(seeds, fc.constantFrom(...modelKinds)).map(([seed, kind]) => randomNetwork(seed, kind)),
  seeds.map((seed) => randomDenseSystem(seed)),
  fc.constantFrom(...Object.values(hardSystems)),
);

export function forAll(numRuns, ...parts) {
  fc.assert(fc.property(...parts), { seed: 3, numRuns });
}

/** Equal to `tolerance`, relative to `scale`. */
export function expectClose(actual, expected, tolerance = 1e-9, scale = Math.abs(expected)) {
  if (expected === Infinity) expect(actual).toBe(Infinity);
  else expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance * scale);
}
