import { EigenvalueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { createSystem, hurwitzTest, swingSystem } from "../../index.js";
import { buildObjective } from "../../objective/create.js";
import { randomGrid, sharingNoise, withSpread } from "../../testing/families.js";
import { expectClose, hardSystems, path, square } from "../../testing/hard-systems.js";
import { dense, denseDrift, kronecker } from "../../testing/kronecker.js";
import { atLoad, networkSystem, seeded } from "../../testing/systems.js";
import { frequencyRule, shiftsFor } from "./rule.js";

const matrix = (rows, columns, entries) => ({ rows, columns, entries });
const grid = randomGrid(1, { size: 80, chords: 25, machineEvery: 3, damping: 0.05, stiffest: 300 });

test("a rule integrates a narrow peak, with about one frequency for it", () => {
  const shifts = shiftsFor([{ decay: 1e-3, frequency: 5, radius: 0 }]);
  const steps = frequencyRule(shifts);
  let step = steps.next();
  while (!step.done) step = steps.next();
  // For x″ + 2σ x′ + k x = white noise, the variance of x is 1 / (4 σ k).
  const k = 25 + 1e-6;
  const energy = ({ imaginary: w, weight }) => weight / ((k - w * w) ** 2 + (2e-3 * w) ** 2);
  expect(step.value).toHaveLength(1);
  expectClose(energy(step.value[0]), 1 / (4e-3 * k), 1e-11);
});

test.each([0.3, 1e-6])(
  "swing with damping %d meets its closed form within the stated error",
  (d) => {
    // With unit weights and the flows as output, the load is σ² / d and ρ = (n − 1) / (2 (d − σ²)).
    const n = 120;
    const random = seeded(3);
    const pairs = Array.from({ length: n + 20 }, (_, k) =>
      k < n - 1
        ? [k + 1, Math.max(0, k - Math.floor(4 * random()))]
        : [k - n + 1, 2 * (k - n) + 50],
    );
    const laplacian = ([i, j], w) => [[i, i, w], [j, j, w], [i, j, -w], [j, i, -w]]; // prettier-ignore
    const system = swingSystem({
      stiffness: matrix(
        n,
        n,
        pairs.flatMap((pair) => laplacian(pair, 1)),
      ),
      inertia: new Array(n).fill(1),
      damping: new Array(n).fill(d),
      N: pairs.map((pair) => matrix(n, n, laplacian(pair, Math.sqrt(d / 2)))),
      C: matrix(pairs.length, n, pairs.flatMap(([i, j], k) => [[k, i, 1], [k, j, -1]])), // prettier-ignore
    });
    const { value, load, relativeError } = buildObjective(system, { method: "modal" }).evaluate();
    expectClose(load, 0.5, 1e-12 / d + 1e-10);
    expectClose(value, (n - 1) / d, relativeError);
    expect(relativeError).toBeLessThan(1e-11 / d + 1e-9);
  },
);

test("a grid with loads agrees with the Schur route, also after B and C have changed", () => {
  const first = buildObjective(withSpread(grid));
  const scale = Math.sqrt(0.4 / first.load());
  const input = matrix(grid.size, 1, [[1, 0, 1], [40, 0, -1], [85, 0, 2]]); // prettier-ignore
  const second = buildObjective({ ...grid, input }, { reuse: first });
  expect([first.method, second.method, second.work() < 2 * first.work()]).toEqual([
    "modal",
    "modal",
    true,
  ]);
  for (const objective of [first, second]) {
    const [modal, schur] = [objective, buildObjective(objective.system, { method: "schur" })].map(
      (unit) => unit.rescale(scale),
    );
    expectClose(modal.value([7]), schur.value([7]));
    const expected = schur.variances([7]);
    modal.variances([7]).forEach((variance, i) => expectClose(variance, expected[i], 1e-8));
  }
});

test("a swing network written out as plain matrices takes this route too, with the same answer", () => {
  const plain = createSystem({ N0: denseDrift(grid), N: grid.channels, B: dense(grid.input) });
  const [given, written] = [grid, plain].map((system) => buildObjective(system));
  expect(written.method).toBe("modal");
  const scale = Math.sqrt(0.5 / given.load());
  expectClose(written.rescale(scale).value([3]), given.rescale(scale).value([3]));
});

test("lines that share a noise agree with the entry ports on a larger grid", () => {
  const groups = Array.from({ length: 8 }, (_, g) => [g, g + 1, 30 + g]);
  const system = sharingNoise(randomGrid(2, { size: 80, chords: 5, machineEvery: 8 }), groups);
  const [modal, ports] = ["modal", "ports"].map((method) => buildObjective(system, { method }));
  const scale = Math.sqrt(0.6 / ports.load());
  expectClose(modal.rescale(scale).evaluate([1]).excess, ports.rescale(scale).evaluate([1]).excess);
});

test.each([
  ["light damping", { damping: 0.02 }],
  ["heavy damping", { damping: 5 }],
  ["mixed damping", { damping: 1, stiffest: 100, machineEvery: 1 }],
  ["no machine but one", { machineEvery: 99 }],
])("the abscissa of a swing network with %s is that of all its eigenvalues", (_, options) => {
  const system = randomGrid(4, { size: 61, chords: 10, ...options });
  const expected = Math.max(...new EigenvalueDecomposition(denseDrift(system)).realEigenvalues);
  expect(hurwitzTest(system)).toEqual({ hurwitz: true, abscissa: expect.closeTo(expected, 8) });
});

test("identical machines on a star, whose poles coincide, keep their digits", () => {
  const n = 40;
  const stiffness = square(n, (i, j) => (i === j ? (i ? 1 : n - 1) : -Number(i === 0 || j === 0)));
  const inertia = new Array(n).fill(2);
  const system = swingSystem({ stiffness, inertia, damping: inertia.map(() => 0.01) });
  // Each speed has the variance 1 / (2 M D).
  buildObjective(system, { method: "modal" })
    .variances()
    .slice(n)
    .forEach((v) => expectClose(v, 25, 1e-10));
});

test("a swing field that no longer describes the drift is not trusted", () => {
  const system = randomGrid(5, { size: 62 });
  const entries = system.drift.sparse.entries.map(([i, j, value]) => [
    i,
    j,
    i === j && i >= 62 ? -value : value,
  ]);
  const changed = {
    ...system,
    drift: { ...system.drift, sparse: { ...system.drift.sparse, entries } },
  };
  expect([
    hurwitzTest(changed).hurwitz,
    buildObjective(changed, { method: "modal" }).floor,
  ]).toEqual([false, Infinity]);
});

test.each([
  "a Jordan block in a skew basis",
  "a lightly damped oscillator",
  "a stiff directed ring",
])("%s needs no eigenvectors", (name) => {
  const system = atLoad(hardSystems[name], 0.8);
  expectClose(buildObjective(system, { method: "modal" }).value(), kronecker(system).value);
});

test("a one-way network is refused, with the reason", () => {
  const chain = networkSystem(
    3,
    path(3, 2, () => ({ directed: true })),
    { drift: "leaky" },
  );
  expect(() => buildObjective(chain, { method: "modal" })).toThrow(/do not drive them back/);
});

test("the pass for the variances can be aborted, and leaves the objective sound", async () => {
  const system = atLoad(randomGrid(6), 0.5);
  const objective = buildObjective(system, { method: "modal" });
  const controller = new AbortController();
  const options = {
    signal: controller.signal,
    progress: () => controller.abort(new Error("Stop.")),
  };
  await expect(objective.prepare([], { ...options, variances: true })).rejects.toThrow("Stop.");
  await objective.prepare([], { variances: true });
  expectClose(objective.variances()[4], kronecker(system).P.get(4, 4));
});
