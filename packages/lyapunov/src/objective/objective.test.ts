import fc from "fast-check";
import { expect, test } from "vitest";
import { createObjective, createSystem, scaleNoise, withoutChannels } from "../index.js";
import { exposuresOf, kronecker } from "../testing/kronecker.js";
import { atLoad, modelKinds, networkSystem, randomNetwork, seeded } from "../testing/systems.js";

const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const systemsAt = (...loads) =>
  fc
    .tuple(seeds, fc.constantFrom(...modelKinds), fc.constantFrom(...loads))
    .map(([seed, kind, load]) => atLoad(randomNetwork(seed, kind), load));
const subsets = fc.subarray([0, 1, 2, 3, 4, 5, 6]);
const holds = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 7, numRuns });
const oracle = (system, chosen) => kronecker(system, exposuresOf(system, chosen));
const ring = (size, edge = {}) =>
  Array.from({ length: size }, (_, from) => ({ from, to: (from + 1) % size, ...edge }));

function expectNear(actual, expected, tolerance = 1e-10, scale = Math.abs(expected)) {
  if (expected === Infinity) expect(actual).toBe(Infinity);
  else expect(Math.abs(actual - expected)).toBeLessThanOrEqual(tolerance * scale + 1e-15);
}

test("values, loads and variances agree with the Kronecker solve", () =>
  holds(80, systemsAt(0.3, 0.9, 1.6), subsets, async (system, chosen) => {
    const objective = await createObjective(system);
    const [actual, expected] = [objective.evaluate(chosen), oracle(system, chosen)];
    expect([objective.method, actual.stable]).toEqual(["ports", expected.stable]);
    for (const key of ["value", "excess", "load"]) expectNear(actual[key], expected[key]);
    if (!expected.stable) return void expect(objective.variances(chosen)).toBeUndefined();
    expect(actual.residual).toBeLessThan(1e-13);
    const fewer = await createObjective(withoutChannels(system, chosen));
    fewer
      .variances()
      .forEach((v, i) => expectNear(v, expected.P.get(i, i), 1e-10, expected.P.max()));
  }));

test("gains and harms are the differences of Kronecker solves, and ceilings lie between", () =>
  holds(40, systemsAt(1e-3, 0.8, 1.3), subsets, async (system, chosen) => {
    const state = (await createObjective(system)).start(chosen);
    const { stable, excess } = oracle(system, chosen);
    expect(state.stable).toBe(stable);
    if (!stable) return void expect(() => state.gains()).toThrow(/unstable/);
    const lazily = state.gainsOf([0, 1, 2, 3, 4, 5, 6]);
    const [gains, harms, ceilings] = [state.gains(), state.harms(), state.gainCeilings()];
    const gradient = state.gradient();
    system.channels.forEach((_, k) => {
      const toggled = chosen.includes(k) ? chosen.filter((j) => j !== k) : [...chosen, k];
      const other = oracle(system, toggled).excess;
      expectNear(gains[k] + harms[k], Math.abs(other - excess), 1e-9, Math.max(other, excess));
      expect(lazily[k]).toBe(gains[k]);
      expect(ceilings[k]).toBeGreaterThanOrEqual(gains[k] * (1 - 1e-10));
      expect(ceilings[k]).toBeLessThanOrEqual(gradient[k] * (1 + 1e-10));
    });
  }));

test("the gradients of ρ and of the load match central differences", () =>
  holds(30, systemsAt(0.7), fc.nat(6), async (system, k) => {
    const objective = await createObjective(system);
    const exposures = exposuresOf(system, []);
    const [up, down] = [1e-5, -1e-5].map((step) => kronecker(system, exposures.with(k, 1 + step)));
    const { gradient, excess } = objective.relaxed(exposures);
    expectNear(gradient[k], (up.excess - down.excess) / 2e-5, 1e-7, excess);
    expectNear(objective.start().gradient()[k], gradient[k]);
    expectNear(objective.start().loadGradient()[k], (up.load - down.load) / 2e-5, 1e-7, 1);
  }));

test("a long walk with forks, through unstable sets too, does not drift", () =>
  holds(20, systemsAt(0.6, 0.9999, 1.4), seeds, async (system, seed) => {
    const random = seeded(seed);
    const states = [(await createObjective(system)).start()];
    for (let step = 0; step < 700; step++) {
      const [state, k] = [
        states[Math.floor(random() ** 4 * states.length)],
        Math.floor(7 * random()),
      ];
      if (state.isProtected(k)) state.expose(k);
      else state.protect(k);
      if (state.stable && random() < 0.2) state.gains();
      if (random() < 0.007) states.push(state.fork());
    }
    for (const state of states) {
      const chosen = [0, 1, 2, 3, 4, 5, 6].filter((k) => state.isProtected(k));
      const { excess } = oracle(system, chosen);
      expectNear(state.excess, excess, 1e-9);
      if (!state.stable || chosen.includes(0)) continue;
      expectNear(state.gains()[0], excess - oracle(system, [...chosen, 0]).excess, 1e-9, excess);
    }
  }));

test("protection never raises ρ, and each gain only falls as more is protected", () =>
  holds(40, systemsAt(0.9), subsets, async (system, chosen) => {
    const state = (await createObjective(system)).start();
    const slack = 1e-12 * state.value;
    for (const k of chosen) {
      const [value, gains] = [state.value, state.gains()];
      state.protect(k);
      expect(state.value).toBeLessThanOrEqual(value + slack);
      state.gains().forEach((gain, j) => expect(gain).toBeLessThanOrEqual(gains[j] + slack));
    }
  }));

test("a gain keeps its digits where it is a tiny part of ρ", async () => {
  // For dx = −x dt + σ x dW + dV, ρ = 1 / (2 − σ²).
  const objective = await createObjective(createSystem({ N0: [[-1]], N: [[[1e-9]]] }));
  expect(objective.start().gains()[0] / 0.25e-18).toBeCloseTo(1, 12);
});

test.each([
  { direction: "undirected", drift: "consensus", coupling: "adjacency" },
  { direction: "directed", drift: "leaky", coupling: "diffusive", signed: true },
  { direction: "mixed", drift: "consensus", coupling: "adjacency" },
])(
  "a large $direction network gives the same by iteration, update and Schur form",
  async (kind) => {
    const unit = await createObjective(randomNetwork(5, kind, { size: 130, chords: 130 }));
    const objective = unit.rescale(Math.sqrt(0.8 / unit.load()));
    const schur = await createObjective(objective.system, { method: "schur" });
    const state = objective.start();
    const [gain] = state.gainsOf([3]);
    state.protect(3);
    expectNear(gain, schur.value() - schur.value([3]), 1e-10, state.value);
    const chosen = Array.from({ length: 120 }, (_, i) => 3 + 2 * i);
    for (const k of chosen) state.protect(k);
    const [actual, expected] = [objective.evaluate(chosen), schur.evaluate(chosen)];
    for (const key of ["value", "excess", "load"]) expectNear(actual[key], expected[key]);
    expectNear(state.excess, expected.excess);
    const fresh = objective.start(chosen).harms();
    state.harms().forEach((harm, k) => expectNear(harm, fresh[k], 1e-10, state.excess));
    expect(objective.rescale(1.2).evaluate().stable).toBe(false);
  },
);

test("results are the same to the bit on one thread and on two", async () => {
  const system = scaleNoise(randomNetwork(2, modelKinds[0], { size: 400, chords: 400 }), 0.1);
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => createObjective(system, { threads })),
  );
  expect(two.evaluate([1])).toEqual(one.evaluate([1]));
  expect(two.start().gains()).toEqual(one.start().gains());
});

test("an acyclic network has a load of exactly 0", async () => {
  const chain = ring(150, { directed: true, noise: 1.2 }).slice(0, -1);
  const objective = await createObjective(networkSystem(150, chain, { drift: "leaky" }));
  expect(objective.evaluate()).toMatchObject({ stable: true, load: 0 });
});

test("an unstable drift makes every set unstable", async () => {
  const edges = ring(80, { directed: true });
  const objective = await createObjective(
    networkSystem(80, edges, { drift: "adjacency", decay: 0.99 }),
  );
  expect(objective.floor).toBe(Infinity);
  expect(objective.evaluate([0])).toMatchObject({ stable: false, value: Infinity });
});

test("a reused set-up gives the values of a new one", () =>
  holds(20, systemsAt(0.7), subsets, async (system, chosen) => {
    const reuse = await createObjective(system);
    const input = { rows: 5, columns: 1, entries: [[2, 0, 3]] };
    const changed = { ...withoutChannels(system, chosen), input };
    expectNear((await createObjective(changed, { reuse })).value(), kronecker(changed).value);
    const other = atLoad(randomNetwork(1, modelKinds[3]), 0.5);
    expectNear((await createObjective(other, { reuse })).value(), kronecker(other).value);
  }));

test("symmetries exchange twin nodes, and leave ρ unchanged", async () => {
  const star = [1, 2, 3].map((to) => ({ from: 0, to, noise: 0.3 }));
  const objective = await createObjective(networkSystem(4, star, { disturb: [0, 3] }));
  expect(objective.symmetries()).toEqual([[[0, 1]]]);
  expectNear(objective.value([0]), objective.value([1]));
});

test("a system that would not fit is refused with an estimate", async () => {
  await expect(
    createObjective(networkSystem(20_000, ring(20_000)), { method: "ports" }),
  ).rejects.toThrow(/about 12\.\d GiB.*`top`.*`vulnerable`/);
});

test("an abort ends the set-up with the signal's reason", async () => {
  const controller = new AbortController();
  const options = {
    signal: controller.signal,
    progress: () => controller.abort(new Error("Stop.")),
  };
  await expect(createObjective(networkSystem(500, ring(500)), options)).rejects.toThrow("Stop.");
});

test("ρ keeps its digits where the output is far from the input", async () => {
  // Along a chain with rate a and links 1, P at distance k is C(2k, k) / (2a)^(2k + 1).
  const chain = ring(100, { directed: true, noise: 0 }).slice(0, -1);
  const options = { drift: "adjacency", decay: 2, disturb: [0], observe: [20] };
  const objective = await createObjective(networkSystem(100, chain, options));
  expect(objective.value() / (137_846_528_820 / 4 ** 41)).toBeCloseTo(1, 9);
});

test("a channel that the disturbance cannot reach gains exactly nothing", async () => {
  const chain = ring(14, { directed: true, noise: 3 })
    .slice(0, -1)
    .map((edge, i) => ({ ...edge, weight: 10 ** (((i * 5) % 7) - 3) }));
  const options = { drift: "adjacency", decay: 3, disturb: [13] };
  const state = (await createObjective(networkSystem(14, chain, options))).start();
  state.protect(4);
  expectNear(state.value, 1 / 6);
  expect([...state.gains()]).toEqual(chain.map(() => 0));
});

test("the gain of the only channel is the whole excess, also next to load 1", async () => {
  const unit = await createObjective(networkSystem(2, [{ from: 0, to: 1 }], { drift: "leaky" }));
  const state = unit.rescale(Math.sqrt((1 - 1e-7) / unit.load())).start();
  expectNear(state.gains()[0], state.excess, 1e-8);
});

test("a long directed ring, whose spectrum hugs the axis, stays on the ports route", async () => {
  // The drift is normal, with eigenvalues −1 and exp(2πik / n) − 1.
  const n = 300;
  const objective = await createObjective(networkSystem(n, ring(n, { directed: true })));
  expect(objective.method).toBe("ports");
  expectNear(objective.floor, 1 / 2 + (n ** 2 - 1) / 12);
});

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  "variances that dip and rise by decades are each right (%i)",
  async (seed) => {
    const random = seeded(seed);
    const weights = Array.from(
      { length: 39 },
      () => 10 ** (6 * random() - 3) * Math.sign(random() - 0.3),
    );
    const chain = weights.map((weight, from) => ({
      from,
      to: from + 1,
      weight,
      noise: 0.1,
      directed: true,
    }));
    // Along a chain, each entry of P follows from the entries before it.
    const P = Array.from({ length: 40 }, () => []);
    P.forEach((row, i) => {
      for (let j = 0; j < 40; j++) {
        const inflow = (i && weights[i - 1] * P[i - 1][j]) + (j && weights[j - 1] * row[j - 1]);
        row[j] = (inflow + (i !== j ? 0 : i ? 0.01 * P[i - 1][i - 1] : 1)) / 4;
      }
    });
    const system = networkSystem(40, chain, { drift: "adjacency", decay: 2, disturb: [0] });
    (await createObjective(system))
      .variances()
      .forEach((variance, i) => expect(variance / P[i][i]).toBeCloseTo(1, 9));
  },
);

test("a noise whose variance overflows is refused by its channel", async () => {
  const system = createSystem({ N0: [[-1]], N: [[[1]], [[1e200]]] });
  await expect(createObjective(system)).rejects.toThrow(/channel 2 is above 1e150/);
});
