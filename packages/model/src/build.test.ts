import { createSystem } from "@bilin/lyapunov";
import { describe, expect, test } from "vitest";
import { buildModel, buildSystem, couplings, describeInput, type ModelSettings } from "./index.js";
import { dense, messageOf, networkOf, outlineOf, ringOf } from "./testing/networks.js";

const ring = ringOf(5);
const mixed = networkOf("a>b=2 c-b=-3 c>c=5");
const scalar = {
  kind: "system",
  name: "scalar",
  file: { format: "system", edges: 2, weightSum: 2 },
  notes: [],
  system: createSystem({ N0: [[-1]], N: [[[0.1]], [[1]]], B: [[1]] }),
};

test("an objective that is built from a network with costs carries them", async () => {
  const { objective } = await buildModel(networkOf("a-b b-c", { cost: [3, 1] }));
  expect(Array.from(objective.costs)).toEqual([3, 1]);
  expect(Array.from(objective.rescale(0.5).costs)).toEqual([3, 1]);
});

describe("the matrices", () => {
  test("of the leaky drift use the signed in-degree Laplacian, without self-loops", () => {
    const { system, settings } = buildSystem(mixed, { decay: 0.5 });
    expect(settings.drift).toBe("leaky");
    expect(dense(system.drift.sparse)).toEqual([
      [-0.5, 0, 0],
      [2, -5.5, -3],
      [0, -3, -3.5],
    ]);
    expect(system.channels).toHaveLength(2);
  });

  test("of the adjacency drift keep self-loops", () => {
    const { system } = buildSystem(mixed, { drift: "adjacency" });
    expect(dense(system.drift.sparse)).toEqual([
      [-1, 0, 0],
      [2, -1, -3],
      [0, -3, 4],
    ]);
    expect(system.channels.map((channel) => channel.entries)).toEqual([
      [[1, 0, 1]],
      [
        [1, 2, 1],
        [2, 1, 1],
      ],
      [[2, 2, 1]],
    ]);
  });

  test("of diffusive channels follow the weight's sign, in row order", () => {
    const { system } = buildSystem(mixed, {
      coupling: "diffusive",
      noiseProfile: "weight",
      noise: 2,
    });
    expect(system.channels.map((channel) => channel.entries)).toEqual([
      [
        [1, 0, 4],
        [1, 1, -4],
      ],
      [
        [1, 1, 6],
        [1, 2, 6],
        [2, 1, 6],
        [2, 2, 6],
      ],
    ]);
  });

  test("take each node's decay, unless the setting gives one for all", () => {
    const network = networkOf("1 2", {}, { decay: [3] });
    expect(dense(buildSystem(network).system.drift.sparse)).toEqual([
      [-3, 0],
      [0, -1],
    ]);
    expect(dense(buildSystem(network, { decay: 2 }).system.drift.sparse)).toEqual([
      [-2, 0],
      [0, -2],
    ]);
  });

  test("B and C pick the disturbed and the observed nodes", () => {
    const { system } = buildSystem(mixed, { disturb: ["c", "a", "c"], observe: ["b"] });
    expect(dense(system.input)).toEqual([
      [1, 0],
      [0, 0],
      [0, 1],
    ]);
    expect(dense(system.output)).toEqual([[0, 1, 0]]);
  });

  test("have the form that createSystem gives, where an arc and an edge share a pair too", () => {
    const network = networkOf("c-a=2 b-a=0 b>c=3 c-b=-1 a>a a>c=-2");
    expect(dense(buildSystem(network).system.drift.sparse)).toEqual([
      [-3, 0, 2],
      [2, -3, 0],
      [-1, 0, -2],
    ]);
    for (const drift of ["consensus", "leaky", "adjacency"] as const) {
      for (const coupling of couplings) {
        const { system } = buildSystem(network, { drift, coupling, noise: 0.3, disturb: ["a"] });
        const { channels: N, input: B, output: C } = system;
        const { sparse: N0, rankOne } = system.drift;
        expect(system).toEqual(createSystem({ N0, rankOne, N, B, C }));
      }
    }
  });
});

test.each([
  ["a-b b-c", "consensus", "adjacency"],
  ["a-b c-d", "leaky", "adjacency"],
  ["a-b b-c=0", "leaky", "adjacency"],
  ["a-b=-1", "leaky", "adjacency"],
  ["a>b b>a", "leaky", "adjacency"],
])("%j defaults to the %s drift and %s coupling", (outline, drift, coupling) => {
  const { settings, defaults } = buildSystem(networkOf(outline), { observe: undefined, noise: 1 });
  expect(settings).toMatchObject({ drift, coupling });
  expect(defaults).toEqual(expect.arrayContaining(["drift", "coupling", "observe"]));
  expect(defaults).not.toContain("noise");
});

test("`top` comes before `largestComponent`, and `unweighted` after merging", async () => {
  const network = networkOf("x-y x-z x-w a-b b-c c-a a-b a-a");
  const shaped = (settings: ModelSettings) => outlineOf(describeInput(network, settings).network!);
  expect(shaped({ largestComponent: true })).toBe("x-y x-z x-w");
  expect(shaped({ top: 3 })).toBe("a-b=2");
  expect(shaped({ top: 4, largestComponent: true, unweighted: true })).toBe("a-b b-c c-a");
  expect(describeInput(network).summary).toEqual({
    nodes: 7,
    edges: 6,
    directed: false,
    components: 2,
  });
  expect(await messageOf(() => buildSystem(network, { top: 3, disturb: ["z"] }))).toMatch(
    /removed it/,
  );
});

test("channels are the vulnerable, unprotected edges in file order", () => {
  const network = networkOf("a:1-b b-c c-d d-a:1", { cost: [2, 3, 4, 5] });
  const model = buildSystem(network, {
    vulnerable: ["d:a:1", ["b", "a:1"], "c:d"],
    protect: ["d:c"],
  });
  expect(model.channels.map(({ label }) => label)).toEqual(["a:1 – b", "d – a:1"]);
  expect(model).toMatchObject({
    costs: [2, 5],
    hasCosts: true,
    alreadyProtected: [{ index: 2, source: "c", target: "d" }],
    endpoints: [
      [0, 1, false],
      [3, 0, false],
    ],
    otherEdges: [
      [1, 2, false],
      [2, 3, false],
    ],
  });
});

describe("the noise scale", () => {
  // On the ring of 5 the load is 0.7 at scale 1, and λ2 = 2 − 2 cos(2π/n).
  test("is assumed to give load 0.5", async () => {
    const model = await buildModel(ring);
    expect(model.settings.noiseFrom).toBe("assumed");
    expect(model.settings.noise).toBeCloseTo(Math.sqrt(0.5 / 0.7), 9);
    expect(model.objective.load()).toBeCloseTo(0.5, 9);
    expect(model.criticalNoise()).toBeCloseTo(Math.sqrt(1 / 0.7), 9);
  });

  test("for `load` is found before `protect`", async () => {
    const model = await buildModel(ring, { load: 0.7 / 4, disturb: [1], protect: ["1:2", "1:5"] });
    expect(model.settings.noise).toBeCloseTo(0.5, 9);
    expect(model.objective.value()).toBeCloseTo(0.30294998476228835, 10);
    expect(model.load()).toBeLessThan(0.17);
  });

  test("of the paper is min(1, λ2) over the number of vulnerable edges", () => {
    const larger = ringOf(10);
    const gap = 2 - 2 * Math.cos(Math.PI / 5);
    expect(buildSystem(ring, { noise: "paper" }).settings.noise).toBeCloseTo(1 / 5, 12);
    expect(buildSystem(larger, { noise: "paper" }).settings.noise).toBeCloseTo(gap / 10, 12);
    const two = buildSystem(larger, { noise: "paper", vulnerable: ["1:2", "2:3"] });
    expect(two.settings.noise).toBeCloseTo(gap / 2, 12);
  });

  test("is 1 for a noise column, unless another profile takes its place", async () => {
    const network = networkOf("a-b", { noise: [0.25] });
    const model = await buildModel(network);
    expect(model.settings).toMatchObject({ noise: 1, noiseFrom: "file", noiseProfile: "column" });
    expect(dense(model.system.channels[0])[0][1]).toBe(0.25);
    expect((await buildModel(network, { noiseProfile: "uniform" })).load()).toBeCloseTo(0.5, 12);
  });

  test("is 1 where the load is always 0 or always infinite", async () => {
    const chain = networkOf("a>b b>c");
    const model = await buildModel(chain);
    expect([model.settings.noise, model.load(), model.criticalNoise()]).toEqual([1, 0, Infinity]);
    expect(await messageOf(() => buildModel(chain, { load: 0.5 }))).toMatch(/`noise`/);
    const unstable = await buildModel(ring, { drift: "adjacency", load: 0.5 });
    expect([unstable.settings.noise, unstable.load()]).toEqual([1, Infinity]);
    expect(unstable.notes.join(" ")).toMatch(/drift itself is unstable/);
  });
});

test("without noise, ρ is the total effective resistance over 2n, plus a half", async () => {
  const model = await buildModel(networkOf("1-2 2-3 3-4"), { noise: 0 });
  expect(model.objective.value()).toBeCloseTo(10 / 8 + 0.5, 11);
});

test("a network without edges has a model", async () => {
  expect((await buildModel(networkOf("1 2 3"))).objective.value()).toBeCloseTo(1.5, 12);
});

test("a system file's channels go by number, and ρ is 1 / (2 − k²)", async () => {
  const model = await buildModel(scalar, { protect: ["2"] });
  expect(model.objective.value()).toBeCloseTo(1 / (2 - 0.01), 12);
  expect(model.channels).toEqual([{ index: 0, edges: [0], label: "channel 1", cost: 1 }]);
  expect(model.summary).toEqual({ nodes: 1, edges: 2, directed: false, components: 1 });
});

test.each([
  [ring, { disturb: ["9"] }, /`disturb`: .*"9"/],
  [mixed, { observe: ["A"] }, /Did you mean "a"/],
  [mixed, { protect: ["b:a"] }, /`protect`: .*other way/],
  [ring, { vulnerable: ["1;2"] }, /a:b/],
  [ring, { disturb: [] }, /`disturb` is an empty list/],
  [ring, { noise: -1 }, /`noise`/],
  [ring, { noise: 1, load: 0.5 }, /only one/],
  [ring, { top: 1.5 }, /`top`/],
  [ring, { decay: NaN }, /`decay`/],
  [ring, { drift: "fast" }, /`drift` is "fast"/],
  [mixed, { drift: "swing" }, /undirected network.*`directed: false`/],
  [mixed, { noise: "paper" }, /negative/],
  [networkOf("a-b c-d"), { drift: "consensus" }, /2 components/],
  [networkOf("a-b c-d"), { noise: "paper" }, /`largestComponent`/],
  [scalar, { largestComponent: true }, /`largestComponent` is for networks/],
  [scalar, { protect: [3] }, /2 channels/],
])("settings %# are refused", async (input, settings, message) => {
  expect(await messageOf(() => buildModel(input, settings as ModelSettings))).toMatch(message);
});

test("a noise scale whose square is out of range gives no false verdict", async () => {
  const network = networkOf("a-b b-c");
  expect((await buildModel(network, { noise: 1e-200 })).criticalNoise()).toBeUndefined();
  expect(await messageOf(() => buildModel(network, { noise: 1e200 }))).toMatch(/`noise` .*1e150/);
});

test("weights too far from 1 keep their digits or are refused, and never a false verdict", async () => {
  const chain = (first: number, second: number) => networkOf(`a-b=${first} b-c=${second} c-d`);
  expect((await buildModel(chain(1e6, 1e6))).notes).toEqual([]);
  // On a path, the floor is (1 + Kirchhoff index / n) / 2. A double cannot hold 1 + 1e-13 exactly.
  for (const [first, second] of [
    [1e11, 1],
    [0.1, 1e-13],
  ]) {
    const { noiseFree } = await buildModel(chain(first, second));
    expect(noiseFree / (1 + (3 / first + 4 / second + 3) / 4)).toBeCloseTo(0.5, 13);
  }
  for (const drift of ["consensus", "leaky"] as const) {
    const network = chain(1e17, 1e17);
    expect(await messageOf(() => buildModel(network, { drift }))).toMatch(/is stable, but/);
  }
  const idle = await buildModel(chain(1, 1), { drift: "leaky", decay: 0 });
  expect(idle.load()).toBe(Infinity);
});

test("a name that was split at its comma gets the remedy for that", async () => {
  const network = networkOf("Paris,TX-b");
  expect(await messageOf(() => buildSystem(network, { disturb: ["Paris"] }))).toMatch(/@file/);
});

const swing = { drift: "swing", inertia: 2, damping: 0.5 };
const ducts = networkOf("a-b b-c=2 c-d=1.5 d-a=0.5 a-c", {
  duct: ["north", "north", "south", "south"],
  drop: ["10%", "5%", "20%", "1%", "8%"],
  price: [4, 1, 2, 2, 3],
});

test.each([
  [{ drift: "swing", inertia: 1 }, /each node's damping.*`damping`/],
  [{ ...swing, inertia: 0 }, /no observed node has inertia.*`measure: spread`/],
  [{ ...swing, measure: "state" }, /no fixed zero.*`measure: spread`/],
  [{ ...swing, coupling: "adjacency" }, /diffusive/],
  [{ inertia: 1 }, /Add `drift: swing`/],
  [{ measure: "frequency" }, /Add `drift: swing`/],
  [{ measure: "flow", observe: ["b", "d"] }, /both ends observed/],
  [{ loss: 0.1 }, /Add `period`/],
  [{ loss: 0.1, period: 0.1, noiseProfile: "weight" }, /only one/],
  [{ loss: "100%", period: 0.1 }, /below 1/],
  [{ loss: "price", period: 0.1 }, /"price" has "4" at the edge "a – b".*0\.05 or 5%/],
  [{ disturbance: 0 }, /nothing would ever move/],
  [{ injection: "day" }, /no node column "day".*`nodes`/],
  [{ sharedNoise: true }, /Add `by`/],
  [{ by: "duct", sharedNoise: true, efficacy: "drop" }, /"north".*different efficacies/],
  [{ cost: "duct" }, /"duct" has "north".*a price/],
])("%o makes no sense, and gets its remedy", async (settings, message) => {
  expect(await messageOf(() => buildModel(ducts, settings))).toMatch(message);
});
