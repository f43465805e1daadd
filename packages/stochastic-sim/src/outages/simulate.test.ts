import { createSystem } from "@bilin/lyapunov";
import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { simulateFailures } from "./simulate.js";

/** A triangle of nodes with a weak leak, pushed at one corner. Any two failures cut a node off. */
const edges = [
  [0, 1, 1],
  [1, 2, 2],
  [2, 0, 0.5],
];
const point = [1, -0.5, 0.25];

function driftWithout(down: readonly number[], leak: number) {
  const A = Matrix.diag([-1, -leak, -leak]);
  for (const [i, j, weight] of edges.filter((_, k) => !down.includes(k))) {
    for (const [from, to] of [
      [i, j],
      [j, i],
    ]) {
      A.set(from, from, A.get(from, from) - weight).set(from, to, weight);
    }
  }
  return A;
}

function forceOf(down: readonly number[], leak: number) {
  return Matrix.sub(driftWithout(down, leak), driftWithout([], leak)).mmul(
    Matrix.columnVector(point),
  );
}

function processOf(upTime: number, repair: number, leak: number) {
  const systemOf = (down) =>
    createSystem({ N0: driftWithout(down, leak).to2DArray(), operatingPoints: [point] });
  const pairs = [
    [0, 1],
    [1, 2],
    [0, 2],
  ].map((failures) => ({ failures, excess: 1 }));
  const failures = edges.map(() => ({ rate: 1 / (upTime + repair), repair }));
  const whileDown = (down) => ({
    system: systemOf(down),
    forces: [Float64Array.from(forceOf(down, leak).to1DArray())],
  });
  return { system: systemOf([]), failures, whileDown, guesses: pairs };
}

/** The mean square from the chain over all eight states, with a constant as the fourth coordinate. */
function exact(upTime: number, repair: number, leak: number) {
  const operator = new Matrix(128, 128);
  const source = new Matrix(128, 1);
  for (let state = 0; state < 8; state++) {
    const down = [0, 1, 2].filter((k) => state & (1 << k));
    const share = (repair ** down.length * upTime ** (3 - down.length)) / (upTime + repair) ** 3;
    const drift = driftWithout(down, leak);
    const force = forceOf(down, leak);
    const A = new Matrix(4, 4).setSubMatrix(drift, 0, 0).setSubMatrix(force, 0, 3);
    operator.setSubMatrix(A.kroneckerSum(A), 16 * state, 16 * state);
    for (let entry = 16 * state; entry < 16 * state + 15; entry++) {
      for (const k of [0, 1, 2]) {
        const [leaving, coming] = down.includes(k) ? [repair, upTime] : [upTime, repair];
        operator.set(entry, entry, operator.get(entry, entry) - 1 / leaving);
        operator.set(entry, entry ^ (16 << k), 1 / coming);
      }
    }
    operator.set(16 * state + 15, 16 * state + 15, -1);
    for (const diagonal of [0, 5, 10, 15]) source.set(16 * state + diagonal, 0, -share);
  }
  const moments = solve(operator, source).to1DArray();
  return moments.filter((_, i) => [0, 5, 10].includes(i % 16)).reduce((a, b) => a + b);
}

/** What the first edge adds if it is down this share of the time, for far longer than the network needs to settle. */
function exactExcessOfFirst(share: number) {
  const variance = (A) => -solve(A, Matrix.eye(3)).trace() / 2;
  const [healthy, broken] = [driftWithout([], 0.5), driftWithout([0], 0.5)];
  const shift = solve(broken, forceOf([0], 0.5)).norm() ** 2;
  return share * (variance(broken) - variance(healthy) + shift);
}

test.each([
  ["brief and rare", 1e5, 0.1, 0.5, "episodes"],
  ["long, where pairs do most of the damage", 1e6, 1e3, 1e-4, "episodes"],
  ["frequent enough to meet a recovery", 200, 1, 0.5, "episodes"],
  ["so frequent that the system never settles", 4, 1, 0.5, "paths"],
])("failures that are %s give the exact chain's excess", async (_, upTime, repair, leak, kind) => {
  const excess = exact(upTime, repair, leak) - exact(1e30, repair, leak);
  const found = await simulateFailures(processOf(upTime, repair, leak), { precision: 0.07 });
  expect(found).toMatchObject({ stoppedBy: "precision", histories: { kind } });
  expect(Math.abs(found.estimate - excess)).toBeLessThan(3.5 * found.standardError);
});

test("a harmful failure that follows a harmless one is no outlier", async () => {
  // Only the first of 30 failures changes anything, and the others are down for a quarter of the time.
  const whole = processOf(1e6, 1e3, 0.5);
  const failures = Array.from({ length: 30 }, (_, k) => ({ rate: k ? 1e-5 : 1e-8, repair: 1e3 }));
  const process = {
    ...whole,
    failures,
    whileDown: (down) => whole.whileDown(down.filter((k) => k === 0)),
    guesses: [{ failures: [0], excess: 1 }],
  };
  const found = await simulateFailures(process, { precision: 0.07 });
  expect(found.stoppedBy).toBe("precision");
  expect(Math.abs(found.estimate - exactExcessOfFirst(1e-5))).toBeLessThan(
    3.5 * found.standardError,
  );
});

test("a run that is too short has no interval, and one that is too large is refused", async () => {
  const process = processOf(1e5, 0.1, 0.5);
  expect(await simulateFailures(process, { paths: 10 })).toMatchObject({ standardError: Infinity });
  const large = { ...process, system: { ...process.system, size: 5000 } };
  await expect(simulateFailures(large)).rejects.toThrow(/5000 states.*`vulnerable`/);
});
