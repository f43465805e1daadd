import { describe, expect, test } from "vitest";
import { buildObjective } from "../../objective/create.js";
import { createSystem, scaleNoise } from "../../system/system.js";
import { expectClose, hardSystems, path, square } from "../../testing/hard-systems.js";
import { exposuresOf, kronecker } from "../../testing/kronecker.js";
import {
  atLoad,
  modelKinds,
  networkSystem,
  randomDenseSystem,
  randomNetwork,
} from "../../testing/systems.js";

const routes = (system) => ["ports", "schur"].map((method) => buildObjective(system, { method }));
const oracle = (system, chosen) => kronecker(system, exposuresOf(system, chosen));

describe.each([
  ...modelKinds.map((kind, seed) => [Object.values(kind).join(" "), randomNetwork(seed + 1, kind)]),
  ...[1, 2, 3].map((seed) => [`dense system ${seed}`, randomDenseSystem(seed)]),
  ...Object.entries(hardSystems),
])("%s", (_, unit) => {
  test("the port, Schur and Kronecker routes agree to 1e-9", () => {
    const system = atLoad(unit, 0.8);
    const [all, some] = [oracle(system, []), oracle(system, [0])];
    for (const objective of routes(system)) {
      for (const [chosen, expected] of [
        [[], all],
        [[0], some],
      ]) {
        // prettier-ignore
        const actual = objective.evaluate(chosen);
        expectClose(actual.value, expected.value);
        expectClose(actual.excess, expected.excess, 1e-9, all.excess);
        expectClose(actual.load, expected.load, 1e-9, 1);
        expect(actual.residual).toBeLessThan(1e-13);
      }
      objective.variances().forEach((v, i) => expectClose(v, all.P.get(i, i), 1e-9, all.P.max()));
      const change = all.excess - some.excess;
      expectClose(objective.start().gains()[0], change, 1e-9, all.excess);
      expectClose(objective.start([0]).harms()[0], change, 1e-9, all.excess);
    }
  });

  test("the verdict is right at loads 0.999 and 1.001", () => {
    const below = atLoad(unit, 0.999);
    for (const objective of routes(below)) {
      expectClose(objective.value(), kronecker(below).value, 1e-7);
      const above = objective.rescale(Math.sqrt(1.001 / 0.999));
      expect([above.value(), above.start().stable]).toEqual([Infinity, false]);
      expectClose(above.evaluate().load, 1.001);
    }
  });
});

describe("the Schur route", () => {
  const schur = (system, options = {}) => buildObjective(system, { method: "schur", ...options });

  test("has gradients that match central differences for dense channels", () => {
    const system = atLoad(randomDenseSystem(4, 8), 0.7);
    const objective = schur(scaleNoise(system, 2)).rescale(0.5);
    expect(objective.method).toBe("schur");
    const [up, down] = [1e-5, -1e-5].map((step) => kronecker(system, [1, 1 + step, 1]));
    const state = objective.start();
    expectClose(objective.relaxed([1, 1, 1]).gradient[1], (up.excess - down.excess) / 2e-5, 1e-7);
    expectClose(state.gradient()[1], (up.excess - down.excess) / 2e-5, 1e-7);
    expectClose(state.loadGradient()[1], (up.load - down.load) / 2e-5, 1e-7);
    expect(state.gainCeilings()[1]).toBeGreaterThan(state.gains()[1]);
  });

  test("walks out of instability and back, and leaves a fork behind", () => {
    const system = createSystem({ N0: [[-1]], N: [[[1]], [[1.2]]] });
    const state = schur(system).start();
    expect(() => state.gains()).toThrow(/unstable/);
    state.protect(1);
    const fork = state.fork();
    expect([...state.harms()]).toEqual([0, Infinity]);
    state.expose(1);
    expect([state.value, fork.isProtected(1)]).toEqual([Infinity, true]);
    expectClose(fork.value, 1);
  });

  test("keeps the digits of a gain that is a tiny part of ρ", () => {
    expectClose(
      schur(createSystem({ N0: [[-1]], N: [[[1e-9]]] }))
        .start()
        .gains()[0],
      0.25e-18,
    );
  });

  test("follows a variance that grows by 58 decades along a chain of channels", () => {
    // Each state has 50 times the variance of the one before.
    const n = 35;
    const N = path(n, n - 1).map(({ from, to }) =>
      square(n, (i, j) => 10 * (i === to && j === from)),
    );
    const B = Array.from({ length: n }, (_, i) => [Number(i === 0)]);
    const objective = schur(createSystem({ N0: square(n, (i, j) => -(i === j)), N, B }));
    expect(objective.load()).toBe(0);
    objective.variances().forEach((variance, i) => expectClose(variance, 50 ** i / 2));
    expectClose(objective.start().gradient()[0], (50 ** n - 50) / 49 / 2);
  });

  test("finds the load of a chain of equal loops, whose operator is defective", () => {
    const edges = path(30, 29, () => ({ directed: true, noise: 1.9 }));
    const system = networkSystem(30, edges, { drift: "leaky", coupling: "diffusive" });
    const [ports, dense] = routes(system).map((objective) => objective.evaluate());
    expectClose(dense.load, 1.9 ** 2 / 4, 1e-14);
    expectClose(dense.value, ports.value);
  });

  test("shares the Schur form of the same drift only", () => {
    const [first, second] = [1, 2].map((seed) => atLoad(randomDenseSystem(seed), 0.5));
    const reuse = schur(first);
    const mixed = { ...atLoad({ ...second, drift: first.drift }, 0.5) };
    for (const system of [mixed, second]) {
      expectClose(schur(system, { reuse }).value(), kronecker(system).value);
    }
  });

  test("refuses a system that would not fit, with an estimate", () => {
    expect(() => schur(networkSystem(4000, path(4000, 4000)))).toThrow(/about 7\.6 GiB/);
  });
});
