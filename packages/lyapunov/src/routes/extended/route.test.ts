import { expect, test } from "vitest";
import { h2Norm, reachabilityGramian, solveLyapunov } from "../../index.js";
import { withObjective } from "../../objective/create.js";
import { createSystem, scaleNoise } from "../../system/system.js";
import { badlyScaled } from "../../testing/badly-scaled.js";
import { exactly } from "../../testing/exact.js";
import { expectClose, path, square } from "../../testing/hard-systems.js";
import { networkSystem } from "../../testing/systems.js";

const single = (size, i, value = 1) => ({ rows: size, columns: size, entries: [[i, i, value]] });
const stiff = [[-1e13 - 1, 1e13], [1e13, -1e13 - 1]]; // prettier-ignore
const heavy = (weights, options) =>
  networkSystem(
    weights.length + 1,
    path(Infinity, weights.length, (k) => ({ weight: weights[k], noise: weights[k] })),
    { coupling: "diffusive", disturb: [0], ...options },
  );

const known = {
  "a stiff drift": createSystem({ N0: stiff, N: [single(2, 0), single(2, 1, 0.5)], B: [[1], [0]] }),
  "a weak link": scaleNoise(
    networkSystem(
      4,
      path(4, 3, (k) => ({ weight: k === 1 ? 2 ** -46 : 1 })),
    ),
    2 ** -24,
  ),
  "a heavy diffusive edge": scaleNoise(heavy([1, 1e9], { drift: "leaky" }), 2 ** -16),
  "a heavy diffusive edge under consensus": scaleNoise(heavy([1, 1, 1e6]), 2 ** -11),
  "a tiny norm": createSystem({
    N0: square(3, (i, j) => (i === j ? -1 : Number(i === j + 1) * 1e-8)),
    N: [single(3, 0)],
    B: [[1], [0], [0]],
    C: [[0, 0, 1]],
  }),
  "the difference of two close models": createSystem({
    N0: [[-1, 0], [0, -1.00000001]], // prettier-ignore
    B: [[1], [1]],
    C: [[1, -1]],
  }),
};

test.each(Object.keys(known))("%s keeps its digits, in ρ and in every gain", (name) => {
  const truth = exactly(known[name]);
  withObjective(known[name], {}, (objective) => {
    const { value, relativeError } = objective.evaluate();
    expectClose(value, truth.at().value, relativeError);
    expect(relativeError).toBeLessThan(1e-12);
    const gains = objective.start().gains();
    truth.gains().forEach((gain, k) => expectClose(gains[k], gain, 1e-9));
  });
});

test("the load of a weak link, and a load of 1e-34, are right to nine digits", () => {
  const faintLoop = createSystem({
    N0: square(4, (i, j) => (i === j ? -1 - i : Number(i === j + 1) * 1e-5)),
    N: [{ rows: 4, columns: 4, entries: [[0, 3, 1]] }],
  });
  for (const system of [known["a weak link"], faintLoop]) {
    const load = withObjective(system, {}, (objective) => objective.load());
    const isStableAt = (target) =>
      exactly(system).at(system.channels.map(() => target / load)).stable;
    expect([isStableAt(1 - 1e-9), isStableAt(1 + 1e-9)]).toEqual([true, false]);
  }
});

test("an output at the far end of a long path keeps its digits", () => {
  // Along a directed chain with unit decay, the last variance is (2n − 2 choose n − 1) w^(2n − 2) / 2^(2n − 1).
  const [size, weight] = [80, 0.1];
  const edges = path(size, size - 1, () => ({ weight, directed: true, noise: 0 }));
  const system = networkSystem(size, edges, {
    drift: "adjacency",
    disturb: [0],
    observe: [size - 1],
  });
  let expected = 0.5;
  for (let k = 1; k < size; k++) expected *= (weight ** 2 * (2 * k - 1)) / (2 * k);
  expectClose(h2Norm(system, { method: "ports" }).h2Squared, expected, 1e-11);
});

test("a system too large to search in extended precision still gets exact values", () => {
  // Under consensus the floor is (1 + Kirchhoff index / n) / 2.
  const [size, weak] = [30, 2 ** -14];
  const edges = path(size, size - 1, (k) => ({ weight: k === 14 ? weak : 1, noise: 2 ** -14 }));
  const kirchhoff = edges.reduce(
    (sum, { weight }, k) => sum + ((k + 1) * (size - k - 1)) / weight,
    0,
  );
  withObjective(networkSystem(size, edges), {}, (objective) => {
    // −1/30 is rounded, which moves the mean's share of the floor by less than this.
    expectClose(objective.floor, (1 + kirchhoff / size) / 2, 1e-14);
    const { value, excess, excessError } = objective.evaluate([3]);
    const state = objective.start().fork();
    state.protect(3);
    expect(objective.method).toBe("ports");
    expectClose(state.excess, excess, 1, excessError);
    expectClose(state.value, value, 1, excessError);
  });
});

test("a stiff network of many states is searched on refined ports, with exact gains", () => {
  const edges = path(16, 15, (k) => ({ weight: k === 6 ? 2 ** -36 : 1 + k / 8, noise: 2 ** -19 }));
  withObjective(networkSystem(16, edges), {}, (objective) => {
    const { excess, excessError } = objective.evaluate();
    const gains = objective.start().gains();
    expect(objective.method).toBe("ports");
    expect(excessError).toBeLessThan(1e-12 * excess);
    for (const k of [0, 6])
      expectClose(gains[k], excess - objective.evaluate([k]).excess, 1, excessError);
  });
});

test("whole solutions are refined too", () => {
  const X = solveLyapunov(stiff, [[1, 0], [0, 0]]).X; // prettier-ignore
  expectClose(X.get(0, 1), (1 - 1 / (2e13 + 1)) / 8, 1e-14);
  for (const seed of [3, 10, 21]) {
    const { system } = badlyScaled("skewed", seed);
    const quiet = createSystem({ N0: system.drift.sparse, B: system.input });
    expectClose(reachabilityGramian(quiet).X.trace(), exactly(quiet).floor, 1e-11);
  }
});

test("solveLyapunov does not call a lopsided chain unstable", () => {
  const A = square(20, (i, j) => [1e-6, -0.003, 1][i - j + 1] ?? 0);
  const Q = square(20, (i, j) => Number(i + j === 0));
  expectClose(solveLyapunov(A, Q).X.get(0, 0), 177.54187350330258, 1e-11);
});
