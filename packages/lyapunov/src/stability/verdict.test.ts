import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { createSystem, h2Norm, hurwitzTest } from "../index.js";
import { denseDrift } from "../testing/kronecker.js";
import { modelKinds, networkSystem, randomNetwork } from "../testing/systems.js";

test("the abscissa agrees with ml-matrix for every kind of drift, on the sparse path too", () => {
  for (const kind of modelKinds.filter(({ coupling }) => coupling === "adjacency")) {
    const system = randomNetwork(3, kind, { size: 70, chords: 40 });
    const expected = Math.max(...new EigenvalueDecomposition(denseDrift(system)).realEigenvalues);
    expect(hurwitzTest(system).abscissa).toBeCloseTo(expected, 9);
  }
});

test("a long ring has the abscissa −λ2, and its bare Laplacian is not Hurwitz", () => {
  const edges = Array.from({ length: 2000 }, (_, from) => ({ from, to: (from + 1) % 2000 }));
  const { abscissa } = hurwitzTest(networkSystem(2000, edges));
  expect(abscissa / (-4 * Math.sin(Math.PI / 2000) ** 2)).toBeCloseTo(1, 8);
  expect(hurwitzTest(networkSystem(2000, edges, { drift: "leaky", decay: 0 })).hurwitz).toBe(false);
});

test("each diagonal block is judged against its own size", () => {
  const N0 = [
    [-1, 1e16],
    [0, -1],
  ];
  expect(hurwitzTest(createSystem({ N0 }))).toEqual({ hurwitz: true, abscissa: -1 });
});

/** A two-way chain. Its eigenvalues are −decay + 2 √(forward · back) cos(k π / (size + 1)). */
function chain(size, forward, back, decay) {
  const entries = Array.from({ length: size }, (_, i) => [i, i, -decay]);
  for (let i = 1; i < size; i++) entries.push([i, i - 1, forward], [i - 1, i, back]);
  return { rows: size, columns: size, entries };
}

test.each([12, 40, 400])("a lopsided chain of %i states has its exact abscissa", (size) => {
  const top = 0.2 * Math.cos(Math.PI / (size + 1));
  for (const [forward, back, decay, expected] of [
    [1, 0.01, 0.25, top - 0.25],
    [1, 0.01, 0.15, top - 0.15],
    [-1, -0.01, 0.25, top - 0.25],
    [1, -0.01, 0.05, -0.05],
  ]) {
    expect(hurwitzTest(createSystem({ N0: chain(size, forward, back, decay) }))).toEqual({
      hurwitz: expected < 0,
      abscissa: expect.closeTo(expected, 10),
    });
  }
});

test("a directed ring whose eigenvector spans a hundred decades has its exact abscissa", () => {
  const entries = Array.from({ length: 600 }, (_, i) => [
    [i, i, i < 300 ? -1 : -3],
    [(i + 1) % 600, i, 1],
  ]).flat();
  const { abscissa } = hurwitzTest(createSystem({ N0: { rows: 600, columns: 600, entries } }));
  expect(abscissa).toBeCloseTo(Math.SQRT2 - 2, 10);
});

test("consensus on a lopsided chain has the abscissa −λ2", () => {
  const edges = Array.from({ length: 39 }, (_, i) => [
    { from: i, to: i + 1, directed: true },
    { from: i + 1, to: i, directed: true, weight: 0.01 },
  ]).flat();
  const expected = 0.2 * Math.cos(Math.PI / 40) - 1.01;
  expect(hurwitzTest(networkSystem(40, edges)).abscissa).toBeCloseTo(expected, 10);
});

test("the verdict says where rounding cannot decide, and only there", () => {
  const verdict = (N0) => hurwitzTest(createSystem({ N0 }));
  const barelyStable = verdict([
    [-1 - Number.EPSILON, 1],
    [1, -1],
  ]);
  expect(barelyStable.hurwitz).toBe(false);
  expect(barelyStable.undecidedWithin).toBeGreaterThan(Math.abs(barelyStable.abscissa));
  expect(verdict([[0]])).toEqual({ hurwitz: false, abscissa: 0 });
  expect(verdict([[-1e-300]])).toEqual({ hurwitz: true, abscissa: -1e-300 });
});

test.each(["ports", "schur"])("the %s route solves a lopsided chain", (method) => {
  const B = { rows: 20, columns: 1, entries: [[0, 0, 1]] };
  const C = { rows: 1, columns: 20, entries: [[0, 0, 1]] };
  const result = h2Norm({ N0: chain(20, 1, 1e-6, 0.003), B, C }, { method });
  expect(result.h2Squared / 177.54187350330258).toBeCloseTo(1, 11);
});
