import { finish } from "@bilin/linalg";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Feedback } from "../../loop/feedback.js";
import { proveAbove } from "../../loop/load-bound.js";
import { buildObjective, createObjective } from "../../objective/create.js";
import { scaleNoise } from "../../system/system.js";
import { familySystems } from "../../testing/families.js";
import { exposuresOf, kronecker } from "../../testing/kronecker.js";
import {
  modelKinds,
  networkSystem,
  randomDenseSystem,
  randomNetwork,
} from "../../testing/systems.js";
import { SparseResponse } from "./response.js";

function sparse(system, options) {
  const objective = buildObjective(system, { method: "sparse", ...options });
  onTestFinished(() => objective.dispose());
  return objective;
}

function dense(system) {
  return sparse(system, { method: "ports" });
}

function path(size, count, extra = {}) {
  return Array.from({ length: count }, (_, i) => ({ from: i, to: (i + 1) % size, ...extra }));
}

function atLoad(objective, load) {
  const scaled = objective.rescale(Math.sqrt(load / objective.load()));
  onTestFinished(() => scaled.dispose());
  return scaled;
}

function expectAllNear(actual, expected, tolerance) {
  const scale = Math.max(...expected.filter(Number.isFinite));
  expect(actual).toHaveLength(expected.length);
  expected.forEach((value, k) => expectNear(actual[k], value, tolerance, scale));
}

function expectNear(actual, expected, tolerance = 1e-8, scale = Math.abs(expected)) {
  if (!Number.isFinite(expected)) expect(actual).toBe(expected);
  else expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance * scale + 1e-300);
}

const systems = {
  ...Object.fromEntries(
    modelKinds.map((kind, i) => [
      Object.values(kind).join(" "),
      randomNetwork(i + 1, kind, { size: 4 }),
    ]),
  ),
  ...familySystems,
  "dense matrices": randomDenseSystem(3),
  "a dense input and output": randomDenseSystem(5, 7, 1),
};

describe.each(Object.entries(systems))("%s", (_, unscaled) => {
  test("agrees with the Kronecker solve", () => {
    const system = scaleNoise(unscaled, Math.sqrt(0.7 / kronecker(unscaled).load));
    const objective = sparse(system);
    const [before, after] = [[], [0]].map((set) => kronecker(system, exposuresOf(system, set)));
    for (const [set, expected] of [
      [[], before],
      [[0], after],
    ]) {
      const found = objective.evaluate(set);
      expectNear(found.load, expected.load, 1e-8, 1);
      expectNear(found.value, expected.value);
      expectNear(found.value, expected.value, found.relativeError + 1e-13);
      expect(found.relativeError).toBeLessThan(1e-6);
      expect(found.residual).toBeLessThan(1e-8);
    }
    const diagonal = before.P.diag();
    objective
      .variances()
      .forEach((variance, i) => expectNear(variance, diagonal[i], 1e-8, Math.max(...diagonal)));

    const gain = before.excess - after.excess;
    const state = objective.start();
    expectNear(state.gainsOf([0])[0], gain, 1e-8, before.excess);
    expect(state.gainCeilings()[0]).toBeGreaterThanOrEqual(gain - 1e-8 * before.excess);
    state.protect(0);
    expectNear(state.harms()[0], gain, 1e-8, before.excess);
  });
});

const someKinds = [0, 1, 5, 10, 11, 13, 27].map((i) => modelKinds[i]);

describe.each(someKinds)("$direction, $drift, $coupling, on 30 nodes", (kind) => {
  const network = randomNetwork(7, kind, { size: 30, chords: 12 });
  const all = [...network.channels.keys()];

  test("gradients, harms and powers are those of the ports route", () => {
    const objective = atLoad(sparse(network), 0.9);
    const results = (solver) => {
      const state = solver.start([3, 8]);
      const exposures = all.map((k) => (k % 4) / 3);
      // prettier-ignore
      return [
        state.gradient(), state.loadGradient(), state.harms(), [state.jointEffect([1, 2])],
        solver.start(all).harms(), solver.channelPowers([5]), solver.relaxed(exposures).gradient,
      ];
    };
    const expected = results(dense(objective.system));
    results(objective).forEach((found, i) => expectAllNear(found, expected[i], 1e-6));
  });

  test("a window and the ceilings outside it bound every reduction", () => {
    const objective = atLoad(sparse(network), 0.8);
    const exact = dense(objective.system);
    const members = [9, 2, 31, 3, 4, 35];
    const window = objective.window(members, [20]);
    const ceilings = objective.start([20]).gainCeilings();
    const before = exact.value([20]);
    expectNear(window.value(), before);
    for (let set = 1; set < 64; set += 3) {
      const inside = [...members.keys()].filter((i) => (set >> i) & 1);
      const outside = [10, 1].slice(0, set % 3 === 1 ? set % 2 : 2);
      const reduction = before - exact.value([20, ...inside.map((i) => members[i]), ...outside]);
      const bound = outside.reduce((sum, k) => sum + ceilings[k], before - window.value(inside));
      expect(bound).toBeGreaterThanOrEqual(reduction - 1e-9 * before);
    }
    window.dispose();
    const whole = objective.window(all, all);
    expectNear(whole.value([4, 7]), exact.value([4, 7]));
    whole.dispose();
  });

  test("an unstable start has a load and its gradient, and protection makes it stable", () => {
    const objective = atLoad(sparse(network), 1.05);
    expect(objective.evaluate()).toMatchObject({ stable: false, value: Infinity });
    expect(() => objective.window([0])).toThrow(/stable set/);
    const state = objective.start();
    expect(() => state.gainCeilings()).toThrow(/unstable/);
    const chosen = [];
    while (!state.stable) {
      const gradient = state.loadGradient();
      chosen.push(gradient.indexOf(Math.max(...gradient)));
      state.protect(chosen.at(-1));
    }
    expectNear(state.value, dense(objective.system).value(chosen), 1e-6);
    expect(state.harms()[chosen.at(-1)]).toBe(Infinity);
  });

  test("a bound on the load is near it, and never below it even if the estimate is", () => {
    const objective = sparse(network);
    const { response, noise } = objective.route.parts;
    const bound = (share) => {
      const root = { value: share * objective.load(), right: () => response.ports.identity };
      return finish(
        proveAbove(
          root,
          Float64Array.from(all, () => 1),
          new Feedback(response, noise, false),
        ),
      );
    };
    expect(bound(0.9999) / objective.load()).toBeLessThan(1.021);
    for (const share of [0.9999, 0.95]) expect(bound(share)).toBeGreaterThan(objective.load());
  });
});

test("the flow measure has its closed form on a mesh, where the start is the eigenvector", () => {
  const [side, size] = [20, 400];
  const edges = [
    ...path(size, size - 1),
    ...path(size, size - side).map(({ from }) => ({ from, to: from + side })),
  ];
  const entries = edges.flatMap(({ from, to }, k) => [
    [k, from, 1],
    [k, to, -1],
  ]);
  const network = scaleNoise(networkSystem(size, edges, { coupling: "diffusive" }), 0.5);
  const found = sparse({
    ...network,
    output: { rows: edges.length, columns: size, entries },
  }).evaluate();
  expectNear(found.load, 0.25, 1e-9);
  expectNear(found.value, (size - 1) / 1.5, 1e-9);
});

describe("where products are slow, the load with every edge exposed", () => {
  function withSlowProducts(edges, size) {
    const cost = vi.spyOn(SparseResponse.prototype, "workOf").mockReturnValue(1e10);
    onTestFinished(() => cost.mockRestore());
    const objective = sparse(networkSystem(size, edges, { drift: "leaky" }));
    const { response } = objective.route.parts;
    return { objective, products: vi.spyOn(response, "apply") };
  }

  test("serves after protecting a far edge, but not a near one", () => {
    const edges = path(80, 79, { noise: 0.3 }).with(5, { from: 5, to: 6, noise: 1 });
    const { objective, products } = withSlowProducts(edges, 80);
    const exact = dense(objective.system);
    expectNear(objective.load(), exact.load(), 2e-7);
    products.mockClear();
    expectNear(objective.load([70]), exact.load([70]), 2e-7);
    expect(products.mock.calls.length).toBeLessThanOrEqual(1);
    expectNear(objective.load([4]), exact.load([4]), 2e-7);
  });

  test("is an interval if it resists, and that serves for a small change", () => {
    const size = 4000;
    const noiseOf = (k) => 0.5 + 0.001 * Math.sin(k * k) - (k < 100 ? 0.1 : 0);
    const edges = path(size, size).map((edge, k) => ({ ...edge, noise: noiseOf(k) }));
    const { objective, products } = withSlowProducts(edges, size);
    const before = objective.evaluate().loadInterval;
    products.mockClear();
    const after = objective.route.loadInterval(new Float64Array(size).fill(1).fill(0, 0, 1));
    expect(products.mock.calls.length).toBeLessThanOrEqual(1);
    expect(after[1]).toBe(before[1]);
    expect(after[0]).toBeLessThanOrEqual(before[0]);
    // The load lies between those of rings with the least and the greatest noise of the long stretch.
    const [least, greatest] = [0.499, 0.501].map((noise) =>
      dense(networkSystem(60, path(60, 60, { noise }), { drift: "leaky" })).load(),
    );
    expect(after[0]).toBeGreaterThan(least);
    expect(after[0]).toBeLessThan(greatest);
  });
});

test("a directed ring, whose eigenvalues lie on a circle, gets complex poles", () => {
  const ring = networkSystem(40, path(40, 40, { directed: true, noise: 0.4 }), {
    coupling: "diffusive",
  });
  const [found, expected] = [sparse, dense].map((route) => route(ring).evaluate([3]));
  expectNear(found.value, expected.value);
  expectNear(found.load, expected.load, 1e-7);
});

test("noise that cannot come back has a load of exactly 0", () => {
  const chain = networkSystem(40, path(40, 39, { directed: true, noise: 1.5 }), { drift: "leaky" });
  expect(sparse(chain).load()).toBe(0);
  expectNear(sparse(chain).value(), dense(chain).value());
});

test("an output far from the input keeps its digits", () => {
  const options = { drift: "leaky", disturb: [0], observe: [14] };
  const chain = networkSystem(15, path(15, 14, { noise: 0.5 }), options);
  const found = sparse(chain).evaluate();
  expect(found.value).toBeLessThan(1e-10);
  expectNear(found.value, dense(chain).value(), 1e-7);
  expect(found.relativeError).toBeLessThan(1e-6);
});

test.each([
  ["symmetric", { drift: "adjacency", decay: 1.9 }, {}],
  ["directed", { drift: "adjacency", decay: 0.95 }, { directed: true }],
  ["singular", { drift: "leaky", decay: 0 }, {}],
])("a %s drift that is not stable is found out", (_, options, edge) => {
  expect(sparse(networkSystem(70, path(70, 70, edge), options)).floor).toBe(Infinity);
});

test("a set-up serves another input and noise, and an abort reaches a solve", async () => {
  const first = sparse(networkSystem(12, path(12, 12, { noise: 0.3 })));
  const other = networkSystem(
    12,
    path(12, 12).map((edge, k) => ({ ...edge, noise: k / 30 })),
    { disturb: [1, 5] },
  );
  const stages = new Set();
  const second = sparse(other, { reuse: first, progress: ({ stage }) => stages.add(stage) });
  expect(stages).not.toContain("Factoring the drift");
  first.dispose();
  const controller = new AbortController();
  const options = { signal: controller.signal, progress: () => controller.abort("enough") };
  await expect(second.prepare([2], options)).rejects.toBe("enough");
  expectNear(second.value([2]), dense(other).value([2]));
});

test("a long chain takes the sparse route, and a graph that fills in is refused with an estimate", async () => {
  const links = path(6000, 5999).map((link, k) => ({ ...link, noise: k === 9 ? 3 : 1 }));
  const chain = await createObjective(networkSystem(6000, links, { drift: "leaky" }), {
    threads: 1,
  });
  expect(chain.method).toBe("sparse");
  chain.dispose();
  const size = 9000;
  const jumps = [1, 7919, 104_729].flatMap((factor) =>
    path(size, size).map(({ from }) => ({ from, to: (from * factor + 1) % size })),
  );
  const tangle = networkSystem(
    size,
    jumps.filter(({ from, to }) => from !== to),
    { drift: "leaky" },
  );
  await expect(createObjective(tangle)).rejects.toThrow(
    /about [\d.]+ (GiB|hours).*fills in to [\d,]+ entries/,
  );
}, 120_000);

test("a search that needs thousands of exact gains is handed to the dense route", () => {
  const objective = atLoad(sparse(randomNetwork(2, modelKinds[0], { size: 12 })), 0.6);
  const { handover } = objective.parts;
  const state = objective.start([1]);
  const solved = state.gains();
  expect(handover.taken).toBeUndefined();
  handover.expect(5e11 / objective.workOf("gain"));
  expect(handover.taken.method).toBe("ports");
  expectAllNear(state.gains(), solved, 1e-7);
  state.protect(4);
  expectNear(state.fork().value, objective.value([1, 4]));
});

test("an output that sees only the small ports of the solution keeps its digits", () => {
  const edges = path(6, 6, { noise: 0.5 });
  const network = networkSystem(6, edges, { drift: "leaky", decay: 30 });
  const diagonal = (values) => ({
    rows: 6,
    columns: 6,
    entries: values.map((value, i) => [i, i, value]),
  });
  const ends = {
    input: diagonal([1e5, 1, 1, 1, 1, 1]),
    output: diagonal([1e-9, 1e-9, 1e-9, 1, 1e-9, 1e-9]),
  };
  const system = scaleNoise({ ...network, ...ends }, 12);
  const found = sparse(system).evaluate();
  expectNear(found.value, kronecker(system).value, Math.min(found.relativeError, 1e-8));
});
