import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { finish, minimumDegree, scattered, withWorkspace } from "../index.js";
import { ComplexFactors } from "./complex-factors.js";
import { sumEnergies } from "./energies.js";

const size = 11;
const noise = Array.from(scattered(400));
const sparseRows = (rows, offset) => ({
  rows,
  columns: size,
  entries: Array.from({ length: 2 * rows }, (_, e) => [
    e >> 1,
    (e * e + offset) % size,
    noise[offset + e],
  ]),
});
const vector = (length, offset) => noise.slice(offset, offset + length);
const dense = ({ rows, columns, entries, rankOne }) => {
  const M = Matrix.zeros(rows, columns);
  for (const [i, j, value] of entries) M.set(i, j, M.get(i, j) + value);
  return rankOne
    ? M.add(Matrix.columnVector(rankOne.left).mmul(Matrix.rowVector(rankOne.right)))
    : M;
};
const operator = {
  sparse: sparseRows(size, 0),
  rankOne: { left: vector(size, 50), right: vector(size, 70) },
};
const A = dense({ ...operator.sparse, rankOne: operator.rankOne });
const factorsIn = (workspace, joined) =>
  new ComplexFactors(workspace, operator, minimumDegree(operator.sparse), joined);

test.each([false, true])(
  "the energies agree with dense complex inverses (as a form: %s)",
  (asForm) => {
    const rule = Array.from({ length: 70 }, (_, k) => ({
      real: 3,
      imaginary: k - 9,
      weight: k + 1,
    }));
    const sides = {
      ...sparseRows(19, 100),
      rankOne: { left: vector(19, 150), right: vector(size, 170) },
    };
    const [readers, pooled] = [sparseRows(3, 200), sparseRows(2, 220)];
    const energies = (V) =>
      rule.reduce(
        (sum, { real, imaginary, weight }) => {
          // (X + iω)⁻¹ = (X − iω) (X² + ω²)⁻¹.
          const X = Matrix.eye(size).mul(real).sub(A);
          const solved = inverse(X.mmul(X).add(Matrix.eye(size).mul(imaginary ** 2))).mmul(
            dense(sides).transpose(),
          );
          const parts = [X.mmul(solved), Matrix.mul(solved, imaginary)].map((part) =>
            dense(V).mmul(part).pow(2),
          );
          return sum.add(parts[0].add(parts[1]).transpose().mul(weight));
        },
        Matrix.zeros(19, V.rows),
      );
    const close = (values) => values.map((value) => expect.closeTo(value, 8));
    withWorkspace((workspace) => {
      const request = { sides, separate: 10, readers, pooled, pooledFactors: [2, -1], asForm };
      const { matrix, rest, totals } = finish(
        sumEnergies(factorsIn(workspace, pooled), rule, request),
      );
      const expected = energies(readers);
      expect([...matrix.toArray()]).toEqual(close(expected.subMatrix(0, 9, 0, 2).to1DArray()));
      expect([...rest]).toEqual(close(expected.subMatrix(10, 18, 0, 2).sum("column")));
      expect([...totals]).toEqual(
        close(
          energies(pooled)
            .mmul(Matrix.columnVector([2, -1]))
            .to1DArray(),
        ),
      );
    });
  },
);

test("the logarithm of the determinant agrees with a dense one", () => {
  const [found] = withWorkspace((workspace) =>
    factorsIn(workspace).logDeterminants([{ real: 9, imaginary: 0 }]),
  );
  expect(
    (Math.exp(found.real) * Math.cos(found.imaginary)) /
      determinant(Matrix.eye(size).mul(9).sub(A)),
  ).toBeCloseTo(1, 12);
});
