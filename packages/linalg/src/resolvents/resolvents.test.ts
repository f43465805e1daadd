import { inverse, Matrix } from "ml-matrix";
import { describe, expect, onTestFinished, test } from "vitest";
import { intervalShifts } from "../adi/shifts.js";
import { adjacencyOf } from "../sparse/adjacency.js";
import { inversePermutation } from "../sparse/elimination-tree.js";
import { orderGraph } from "../sparse/ordering.js";
import { scattered } from "../sparse/sparse-matrix.js";
import { finish } from "../workspace.js";
import { Banks } from "./bank.js";
import { couplingMatrix, tripleCouplings } from "./couplings.js";
import { FactorPattern } from "../sparse/pattern.js";
import { frequencyRule } from "./quadrature.js";
import { Resolvents } from "./resolvents.js";
import { scheduleOf } from "./schedule.js";

const shifts = [0.1, 0.7, 2, 5, 11].map((imaginary, i) => ({
  real: i / 10,
  imaginary,
  weight: i + 1,
}));

function mesh(side, symmetric) {
  const edges = Array.from({ length: side * side }, (_, i) => [
    [i, i - side],
    [i, i % side > 0 ? i - 1 : -1],
  ])
    .flat()
    .filter(([, other]) => other >= 0);
  return onGraph(side * side, edges, 7, symmetric);
}

/** Cliques of 5, 11 and 75 nodes. The small ones are joined to parts of the large one, so panels of every width arise. */
function cliques(symmetric) {
  const range = (first, end, step = 1) =>
    Array.from({ length: Math.ceil((end - first) / step) }, (_, i) => first + i * step);
  const within = (nodes) => nodes.flatMap((a) => nodes.filter((b) => b < a).map((b) => [a, b]));
  const edges = [
    [...range(0, 5), ...range(16, 91, 4)],
    [...range(5, 16), ...range(17, 91, 3)],
    range(16, 91),
  ];
  return onGraph(91, edges.flatMap(within), 25, symmetric);
}

/** A matrix with uneven weights, on whose pattern every entry is a port. */
function onGraph(size, edges, diagonal, symmetric) {
  const graph = adjacencyOf(size, ...[0, 1].map((end) => edges.map((edge) => edge[end])));
  const pattern = new FactorPattern(graph, orderGraph(graph).position);
  const { position, starts, rows } = pattern;
  const random = scattered(2 * edges.length);
  const lower = new Float64Array(rows.length);
  starts.subarray(0, size).forEach((entry) => (lower[entry] = diagonal));
  const upper = symmetric ? lower : lower.slice();
  edges.forEach(([a, b], e) => {
    lower[pattern.locate(a, b)] = random[2 * e];
    upper[pattern.locate(a, b)] = random[2 * e + 1];
  });
  const places = Array.from(rows, (row, entry) => [
    row,
    starts.findLastIndex((start) => start <= entry),
  ]);
  const shifted = new Float64Array(size).fill(1);
  const matrix = {
    pattern,
    lower,
    upper,
    shifted,
    portOf: Int32Array.from(rows.keys()),
    ports: rows.length,
    entryPerCoordinate: new Float64Array(rows.length).fill(1),
  };
  const dense = (below, above) => {
    const A = Matrix.zeros(size, size);
    places.forEach(([i, j], entry) => A.set(i, j, below[entry]).set(j, i, above[entry]));
    return A;
  };
  return { matrix, places, dense, edges, position };
}

/** Σ weight · Re (G X Gᴴ), with G = P + i Q from the real form of M + s. */
function denseSandwich(M, X) {
  const { rows: n } = M;
  return shifts.reduce(
    (sum, { real, imaginary, weight }) => {
      const A = Matrix.add(M, Matrix.eye(n).mul(real));
      const P = inverse(
        inverse(A)
          .mul(imaginary ** 2)
          .add(A),
      );
      const Q = inverse(A).mmul(P).mul(-imaginary);
      return sum.add(P.mmul(X).mmul(P.transpose()).add(Q.mmul(X).mmul(Q.transpose())).mul(weight));
    },
    Matrix.zeros(n, n),
  );
}

function factored(matrix, storage, threads = 1, bankBytes = undefined) {
  const banks = new Banks(matrix, threads, bankBytes);
  onTestFinished(() => banks.dispose());
  const resolvents = new Resolvents(banks, shifts, storage);
  finish(resolvents.factor());
  return resolvents;
}

describe.each([true, false])("symmetric: %s", (symmetric) => {
  const { matrix, places, dense, edges, position } = mesh(5, symmetric);
  const M = dense(matrix.lower, matrix.upper);
  const x = scattered(matrix.ports);

  test.each([
    ["double", false, 13],
    ["double", true, 13],
    ["factors", false, 13],
    ["factors", true, 13],
    ["single", false, 5],
  ])(
    "a product with %s storage, adjoint: %s, agrees with dense inverses",
    (storage, adjoint, digits) => {
      const Y = denseSandwich(adjoint ? M.transpose() : M, dense(x, x));
      const y = factored(matrix, storage).sandwich(x, adjoint);
      places.forEach(([i, j], entry) => expect(y[entry]).toBeCloseTo(Y.get(i, j), digits));
    },
  );

  test("factors that are spread over several memories give the same product and couplings", () => {
    const [whole, spread] = [undefined, 1].map((bytes) => factored(matrix, "double", 1, bytes));
    expect(spread.holdings).toHaveLength(3);
    const results = (resolvents) => [
      ...resolvents.sandwich(x),
      ...couplingMatrix(resolvents, edges.slice(0, 5)).couplings,
    ];
    const expected = results(whole);
    results(spread).forEach((value, i) => expect(value).toBeCloseTo(expected[i], 14));
  });

  test.each(["double", "factors"])(
    "couplings from %s storage are entries of the product, for any pairs and within an edge",
    (storage) => {
      const resolvents = factored(matrix, storage);
      const [a, b] = edges[17].toSorted((p, q) => position[p] - position[q]);
      const pairs = [
        [a, a],
        [b, b],
        [b, a],
        [0, 24],
        [3, 3],
      ];
      const { couplings } = couplingMatrix(resolvents, pairs);
      const own = tripleCouplings(
        resolvents,
        Int32Array.from(pairs.slice(0, 3), (pair) => matrix.pattern.locate(...pair)),
      );
      pairs.forEach(([c, e], column) => {
        const X = Matrix.zeros(25, 25).set(position[c], position[e], 1);
        const Y = denseSandwich(M, X.add(X.transpose()));
        pairs.forEach(([p, q], row) => {
          expect(couplings[5 * row + column]).toBeCloseTo(Y.get(position[p], position[q]), 13);
          if (row < 3 && column < 3)
            expect(own[3 * row + column]).toBeCloseTo(couplings[5 * row + column], 13);
        });
      });
    },
  );
});

describe.each([true, false])("with panels, symmetric: %s", (symmetric) => {
  const { matrix, places, dense } = cliques(symmetric);
  const M = dense(matrix.lower, matrix.upper);
  const x = scattered(matrix.ports);

  test("couplings among more nodes than one slice holds are entries of a product", () => {
    const resolvents = factored(matrix, "double");
    const entries = [...places.keys()].filter((entry) => entry % 23 === 0).reverse();
    const nodeAt = inversePermutation(matrix.pattern.position);
    const pairs = entries.map((entry) => places[entry].map((column) => nodeAt[column]));
    const { couplings } = couplingMatrix(resolvents, pairs);
    for (const column of [0, 60, entries.length - 1]) {
      const unit = new Float64Array(matrix.ports);
      unit[entries[column]] = pairs[column][0] === pairs[column][1] ? 2 : 1;
      const y = resolvents.sandwich(unit);
      const errors = entries.map(
        (entry, row) => couplings[row * entries.length + column] - y[entry],
      );
      expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-15);
    }
  });

  test.each([false, true])("products agree with dense inverses, adjoint: %s", (adjoint) => {
    expect(scheduleOf(matrix.pattern).isPanel.filter(Boolean).length).toBeGreaterThan(3);
    const Y = denseSandwich(adjoint ? M.transpose() : M, dense(x, x));
    for (const [storage, tolerance] of [
      ["double", 1e-14],
      ["factors", 1e-14],
      ["single", 1e-6],
    ]) {
      const y = factored(matrix, storage).sandwich(x, adjoint);
      const errors = places.map(([i, j], entry) => Math.abs(y[entry] - Y.get(i, j)));
      expect(Math.max(...errors)).toBeLessThan(tolerance);
    }
  });
});

test.each(["double", "factors"])("with %s storage, the identity needs no product", (storage) => {
  const { matrix, places } = cliques(true);
  const resolvents = factored(matrix, storage);
  const expected = resolvents.sandwich(
    Float64Array.from(places, ([i, j]) => Number(i === j)),
    false,
    3,
  );
  resolvents.sandwichIdentity(3).forEach((y, p) => expect(y).toBeCloseTo(expected[p], 13));
});

test("threads do not change a product", () => {
  const { matrix } = mesh(24, true);
  const x = scattered(matrix.ports);
  const [one, two] = [1, 2].map((threads) => factored(matrix, "double", threads));
  const expected = one.sandwich(x);
  // The second thread joins in once it has started.
  for (let repeat = 0; repeat < 30; repeat++)
    expect(two.sandwich(x).every((y, p) => y === expected[p])).toBe(true);
});

test("a frequency rule integrates 1 / (λ + μ) as well as its shifts promise", () => {
  const rule = frequencyRule(intervalShifts(1e-5, 10, 1e-11));
  for (const [a, b] of [
    [1e-5, 1e-5],
    [1e-5, 10],
    [0.003, 0.04],
    [10, 10],
  ]) {
    const term = ({ omega, weight }) =>
      (weight * (a * b + omega ** 2)) / (a * a + omega ** 2) / (b * b + omega ** 2);
    expect(Math.abs((a + b) * rule.reduce((sum, node) => sum + term(node), 0) - 1)).toBeLessThan(
      2.1e-11,
    );
  }
});

test("a frequency rule is exact at a lightly damped pole", () => {
  const rule = frequencyRule([{ real: 0.001, imaginary: 3 }]);
  const power = (omega) => 1 / (0.001 ** 2 + (omega - 3) ** 2);
  const sum = rule.reduce(
    (total, { omega, weight }) => total + (weight * (power(omega) + power(-omega))) / 2,
    0,
  );
  expect(0.002 * sum).toBeCloseTo(1, 10);
});
