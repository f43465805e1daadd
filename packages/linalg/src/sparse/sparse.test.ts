import { expect, test } from "vitest";
import { adjacencyOf } from "./adjacency.js";
import { factorSparse } from "./factor-rows.js";
import { minimumDegree, orderGraph } from "./ordering.js";
import { FactorPattern } from "./pattern.js";
import { canonical, scattered } from "./sparse-matrix.js";

function randomPairs(size, count) {
  const ends = scattered(2 * count + size).map((x) => Math.floor(Math.abs(x) * 1e6) % size);
  return Array.from({ length: count }, (_, e) => [ends[size + 2 * e], ends[size + 2 * e + 1]]);
}

function orderPairs(size, pairs) {
  const [first, second] = [0, 1].map((end) => pairs.map((pair) => pair[end]));
  return orderGraph(adjacencyOf(size, first, second));
}

/** The length of each column of the factor, by eliminating with sets. */
function columnLengths(size, pairs, position) {
  const later = Array.from({ length: size }, () => new Set());
  const join = (a, b) => a !== b && later[Math.min(a, b)].add(Math.max(a, b));
  for (const [a, b] of pairs) join(position[a], position[b]);
  for (const column of later) {
    const first = Math.min(...column);
    for (const other of column) join(first, other);
  }
  return later.map((column) => column.size);
}

test.each([
  [1, 0],
  [30, 20],
  [60, 150],
  [120, 240],
  [40, 900],
])("the order of %i nodes and %i edges is a permutation with the stated cost", (size, count) => {
  const pairs = randomPairs(size, count);
  const { position, fill, updates } = orderPairs(size, pairs);
  expect([...position].sort((a, b) => a - b)).toEqual([...position.keys()]);
  const lengths = columnLengths(size, pairs, position);
  expect(fill).toBe(size + 2 * lengths.reduce((sum, c) => sum + c, 0));
  expect(updates).toBe(lengths.reduce((sum, c) => sum + (c * (c + 1)) / 2, 0));
});

test("a tree does not fill, and a hub goes last", () => {
  const size = 5000;
  const tree = Array.from({ length: size - 1 }, (_, i) => [i + 1, Math.floor(i / 3)]);
  expect(orderPairs(size, tree).fill).toBe(3 * size - 2);
  const fan = tree.map(([node]) => [node, 7]);
  expect(orderPairs(size, [...tree, ...fan]).position[7]).toBe(size - 1);
});

test("a square mesh fills in far less than its band", () => {
  const side = 60;
  const pairs = Array.from({ length: side * side }, (_, i) => [
    [i, i % side > 0 ? i - 1 : i],
    [i, i >= side ? i - side : i],
  ]).flat();
  expect(orderPairs(side * side, pairs).fill).toBeLessThan(0.35 * 2 * side ** 3);
});

test("dissection of a cube states its cost, which is far below that of minimum degree", () => {
  const side = 12;
  const size = side ** 3;
  const pairs = Array.from({ length: size }, (_, i) =>
    [1, side, side ** 2].map((step) => [i, Math.floor(i / step) % side > 0 ? i - step : i]),
  ).flat();
  const graph = adjacencyOf(size, ...[0, 1].map((end) => pairs.map((pair) => pair[end])));
  const { position, updates } = orderGraph(graph);
  expect(new Set(position).size).toBe(size);
  const greedy = minimumDegree({
    rows: size,
    columns: size,
    entries: pairs.map(([a, b]) => [a, b, 1]),
  });
  expect(updates).toBeLessThan(0.7 * new FactorPattern(graph, greedy.position).updates);
  const lengths = columnLengths(size, pairs, position);
  expect(updates).toBe(lengths.reduce((sum, c) => sum + (c * (c + 1)) / 2, 0));
});

test("a factor's pattern holds its matrix, and is closed under elimination", () => {
  const pairs = randomPairs(150, 450);
  const graph = adjacencyOf(150, ...[0, 1].map((end) => pairs.map((pair) => pair[end])));
  const pattern = new FactorPattern(graph, orderGraph(graph).position);
  const { position, parent, starts, rows } = pattern;
  const rowsOf = (column) => [...rows.subarray(starts[column], starts[column + 1])];
  for (const [a, b] of pairs)
    expect(rows[pattern.locate(a, b)]).toBe(Math.max(position[a], position[b]));
  parent.forEach((above, column) => {
    const [own, ...below] = rowsOf(column);
    expect([own, below[0] ?? -1]).toEqual([column, above]);
    if (above >= 0) expect(rowsOf(above).filter((row) => below.includes(row))).toEqual(below);
  });
});

function solveWith(rows, b) {
  const [y, x] = [[...b], []];
  const sum = ({ indices, values }, v) => indices.reduce((s, i, at) => s + values[at] * v[i], 0);
  for (const { row, lower } of rows) y[row] -= sum(lower, y);
  for (const { row, column, pivot, upper } of rows.toReversed()) {
    x[column] = (y[row] - sum(upper, x)) / pivot;
  }
  return x;
}

function errorOfSolve(matrix, options) {
  const x = scattered(matrix.rows);
  const b = new Float64Array(matrix.rows);
  for (const [i, j, value] of matrix.entries) b[i] += value * x[j];
  const found = solveWith(factorSparse(matrix, options), b);
  return found.reduce((worst, value, i) => Math.max(worst, Math.abs(value - x[i])), 0);
}

function randomMatrix(size, extra) {
  const values = scattered(3 * size);
  const entries = randomPairs(size, 3 * size).map(([i, j], e) => [i, j, values[e]]);
  for (let i = 0; i < size; i++) entries.push(extra(i));
  return canonical({ rows: size, columns: size, entries });
}

test("the factors solve a system whose diagonal is mostly zero", () => {
  expect(errorOfSolve(randomMatrix(80, (i) => [i, (i + 1) % 80, 5]))).toBeLessThan(1e-11);
});

test("incomplete factors are smaller, and as rough as asked", () => {
  const matrix = randomMatrix(200, (i) => [i, i, 8]);
  const count = (drop) =>
    factorSparse(matrix, { drop }).reduce((sum, row) => sum + row.upper.values.length, 0);
  expect(count(1e-3)).toBeLessThan(0.7 * count(0));
  expect(errorOfSolve(matrix, { drop: 1e-3, ordering: minimumDegree(matrix) })).toBeLessThan(0.05);
});

test("a singular matrix has no factors", () => {
  const entries = [0, 1, 2, 3].map((at) => [at >> 1, at & 1, 1]);
  expect(factorSparse({ rows: 2, columns: 2, entries })).toBeUndefined();
});
