import { describe, expect, test } from "vitest";
import { analyzeNetwork, protectNetwork, rankNetwork, sweepNetwork } from "./index.js";
import { ducts, sensors } from "./testing/files.js";

const quick = { robustness: false };
const swing = { drift: "swing", inertia: 2, damping: 0.5 };

/** 150 MW flow from bus 1 to bus 3: two thirds directly, and one third through bus 2. */
const triangle = `mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 230 1 1.1 0.9; 3 1 150 0 0 0 1 1 0 110 1 1.1 0.9];
mpc.gen = [1 150 0 0 0 1 200 1 200 0];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360; 2 3 0 0.1 0 0 0 0 0 0 1 -360 360; 3 1 0 0.1 0 0 0 0 0 0 1 -360 360];
`;

describe("closed forms, on any graph with unit weights", () => {
  const flow = { unweighted: true, coupling: "diffusive", measure: "flow", noise: 0.5 };

  test("consensus has the load σ² and ρ = (n − 1) / (2 (1 − σ²))", async () => {
    const { load, h2Squared } = await analyzeNetwork(sensors, flow);
    expect([load, h2Squared]).toEqual([expect.closeTo(0.25, 9), expect.closeTo(7 / 1.5, 9)]);
  });

  test("swing has ρ = (n − 1) / (2 (d − σ²))", async () => {
    const { h2Squared } = await analyzeNetwork(sensors, { ...flow, ...swing, inertia: 1 });
    expect(h2Squared).toBeCloseTo(7 / (2 * (0.5 - 0.25)), 8);
  });
});

describe("a grid", () => {
  test("speaks of MW, kV and mHz, and states its rules", async () => {
    const answer = await protectNetwork(triangle, { drift: "swing", budget: 3, ...quick });
    const flows = Object.fromEntries(
      answer.protected.map((p) => [`${p.source}:${p.target}`, p.flow]),
    );
    expect(flows).toEqual({
      "1:2": expect.closeTo(50, 8),
      "2:3": expect.closeTo(50, 8),
      "3:1": expect.closeTo(-100, 8),
    });
    expect(answer.protected[0]).toMatchObject({ sourceBus: { kv: 110 }, targetBus: { kv: 230 } });
    expect(answer.after.mHz).toBeCloseTo((1000 * answer.after.h2) / (2 * Math.PI), 10);
    expect(answer.model).toMatchObject({
      measure: "frequency",
      noiseProfile: "weight",
      injection: "grid",
    });
    expect(answer.rules).toHaveLength(4);
  });

  test("gives up its own data to what is given", async () => {
    const answer = await rankNetwork(triangle, { drift: "swing", injection: "none", inertia: 0.1 });
    expect(answer.edges[0]).not.toHaveProperty("flow");
    expect(answer.rules.map((rule) => rule.split(":")[0])).toEqual(["Damping", "Disturbance"]);
  });

  test("is also tried with other inertia and damping, unless those were given", async () => {
    const changes = async (options) =>
      (await protectNetwork(triangle, { drift: "swing", budget: 1, ...options })).robustness.map(
        ({ change }) => change,
      );
    expect(await changes({})).toEqual(
      expect.arrayContaining(["inertia: halved", "damping: doubled"]),
    );
    expect((await changes({ damping: 0.1 })).join()).not.toContain("damping");
  });

  test("knows its generators and its loads", async () => {
    const valueAt = async (disturb) =>
      (await analyzeNetwork(triangle, { drift: "swing", disturb })).h2Squared;
    expect([await valueAt("generators"), await valueAt("loads")]).toEqual([
      await valueAt("1"),
      await valueAt("3"),
    ]);
  });

  test("lists the machines' frequencies", async () => {
    const { variances, mHz } = await analyzeNetwork(triangle, { drift: "swing" });
    expect(variances).toMatchObject([{ node: "1", mHz: expect.closeTo(mHz, 8) }]);
  });
});

test("data that point to another model get one line each", async () => {
  const hints = async (input, options) =>
    (await analyzeNetwork(input, options)).notes.filter((note) =>
      /`(drift: swing|loss: drop)`/.test(note),
    );
  expect(await hints(triangle)).toHaveLength(1);
  expect(await hints(triangle, { drift: "swing" })).toEqual([]);
  expect(await hints(ducts, { weight: "weight" })).toHaveLength(1);
  expect(await hints(ducts, { period: 0.1, loss: "drop" })).toEqual([]);
});

test("parallel links lose their packets independently", async () => {
  const lossy = { period: 0.1, loss: "drop" };
  const twice = await analyzeNetwork("source,target,weight,drop\na,b,1,0.5\na,b,2,0.2\n", lossy);
  // σ² = 1² · 0.5 / 0.5 + 2² · 0.2 / 0.8 = 2.
  const once = await analyzeNetwork([["a", "b", 3]], {
    period: 0.1,
    coupling: "diffusive",
    noise: Math.SQRT2,
  });
  expect(twice.h2Squared).toBeCloseTo(once.h2Squared, 10);
});

describe("purchases", () => {
  test("a group costs the sum of its edges, and an edge without one stands alone", async () => {
    const { edges } = await sweepNetwork(ducts, { by: "duct", methods: ["greedy"] });
    expect(edges).toEqual([
      { group: "north" },
      { group: "south" },
      { group: "a – c", source: "a", target: "c" },
    ]);
    const ranked = await rankNetwork(ducts, { by: "Duct", cost: "price" });
    expect(Object.fromEntries(ranked.edges.map(({ group, cost }) => [group, cost]))).toEqual({
      north: 5,
      south: 4,
      "a – c": 3,
    });
  });

  test.each([
    [{ by: "node" }, "node"],
    [{ by: "duct" }, "group"],
    [{ by: "duct", sharedNoise: true }, "group"],
    [{ by: "node", efficacy: "60%" }, "node"],
  ])("what was bought under %o can be named as protected already", async (settings, key) => {
    const answer = await protectNetwork(ducts, { ...settings, budget: 1, ...quick });
    const check = await analyzeNetwork(ducts, { ...settings, protect: [answer.protected[0][key]] });
    expect(check.h2Squared).toBeCloseTo(answer.after.h2Squared, 10);
  });

  test("with everything hardened in part, the rest of the noise stays", async () => {
    const answer = await protectNetwork(ducts, { noise: 0.8, efficacy: 0.75, budget: 9, ...quick });
    const rest = await analyzeNetwork(ducts, { noise: 0.4 });
    expect(answer.floor).toBeCloseTo(rest.h2Squared, 10);
    expect(answer.after.h2Squared).toBeCloseTo(rest.h2Squared, 10);
    expect(answer.noiseFree).toBeCloseTo(rest.noiseFree, 10);
  });

  test("where that rest is unstable, the answer says so", async () => {
    const answer = await protectNetwork(ducts, { load: 4, efficacy: 0.5, budget: 9 });
    expect(answer).toMatchObject({
      stable: false,
      cause: "remainder",
      remainingLoad: expect.closeTo(2, 8),
    });
  });
});
