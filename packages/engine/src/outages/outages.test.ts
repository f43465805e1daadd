import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { analyzeNetwork, protectNetwork, rankNetwork, sweepNetwork } from "../index.js";

const example = (name) => fileURLToPath(new URL(`../../../../examples/${name}`, import.meta.url));
const backbone = example("backbone.csv");
const failing = { mtbf: "mtbf", mttr: "repair", measure: "spread" };
const quick = { ...failing, robustness: false };
const methods =
  "auto greedy greedy-expose linearized relaxed local-search exact random degree betweenness";

describe.each([{}, { by: "node", efficacy: 0.8 }, { by: "duct" }])("with %o", (purchases) => {
  test("every method's certificate holds against brute force", async () => {
    const options = { ...quick, ...purchases, budget: 4 };
    const best = (await protectNetwork(backbone, { ...options, method: "brute-force" })).after
      .h2Squared;
    const usable = methods.split(" ").slice(0, "by" in purchases ? -2 : undefined);
    for (const method of usable) {
      const { after, lowerBound, optimal } = await protectNetwork(backbone, { ...options, method });
      expect(lowerBound, method).toBeLessThanOrEqual(best * (1 + 1e-12));
      if (optimal) expect(after.h2Squared / best, method).toBeCloseTo(1, 7);
      if (method === "auto") expect(optimal).toBe(true);
    }
  });
});

test("the four questions agree, survive JSON, and have no load", async () => {
  const chosen = await protectNetwork(backbone, { ...failing, budget: 2 });
  const protect = chosen.protected.map(({ source, target }) => [source, target]);
  const after = await analyzeNetwork(backbone, { ...failing, protect });
  const ranked = await rankNetwork(backbone, failing);
  const swept = await sweepNetwork(backbone, { ...failing, budgets: [2], methods: ["auto"] });
  expect(after.h2Squared).toBeCloseTo(chosen.after.h2Squared, 9);
  expect(swept.curves[0].points[0].h2Squared).toBeCloseTo(chosen.after.h2Squared, 9);
  // A link on no cycle is in no pair, so its gain is its rate times its damage.
  const spur = ranked.edges.find(({ target }) => target === "Lighthouse");
  expect((spur.failuresPerYear * spur.damage) / (365 * 86_400) / spur.gain).toBeCloseTo(1, 9);
  for (const answer of [chosen, after, ranked, swept]) {
    expect(JSON.parse(JSON.stringify(answer))).toStrictEqual(answer);
    expect(answer.outages.pairs.scored).toBeGreaterThan(0);
  }
  expect([chosen.before.load, after.load, after.criticalNoise]).toEqual([null, null, null]);
  expect(chosen.robustness.map(({ change }) => change)).toEqual(["drift: leaky"]);
});

test("the nodes' variances add up to the damage", async () => {
  const { variances, h2Squared } = await analyzeNetwork(backbone, { ...failing, measure: "state" });
  expect(variances.reduce((sum, { variance }) => sum + variance, 0) / h2Squared).toBeCloseTo(1, 6);
});

describe("a failure during which the network runs away", () => {
  const network = "source,target,weight\na,a,1.6\na,b,2\nb,a,-2\n";
  const options = { directed: true, drift: "adjacency", mtbf: "1y", mttr: "1h" };

  test("is named, and protected first", async () => {
    const { stable, cause, outages } = await analyzeNetwork(network, options);
    expect([stable, cause, outages.runaways.length]).toEqual([false, "outages", 2]);
    const answer = await protectNetwork(network, { ...options, reach: "stable" });
    expect(answer.protected.map(({ source, target }) => source + target).sort()).toEqual([
      "ab",
      "ba",
    ]);
  });

  test("is beyond protection that leaves a share of it", async () => {
    const answer = await protectNetwork(network, { ...options, efficacy: 0.99, budget: 3 });
    expect(answer).toMatchObject({ stable: false, cause: "remainder" });
  });
});

test("a noise level that was derived from slow outages points to the failure data", async () => {
  const notesAt = async (noise) =>
    (await analyzeNetwork("ring:5", { coupling: "diffusive", noise })).notes.join();
  expect(await notesAt(Math.sqrt(2 * 14_400 * 5e-4))).toMatch(/`mtbf` or `failureRate`/);
  expect(await notesAt(0.3)).toBe("");
});

test("the worst loading after each loss is that of the grid without that branch", async () => {
  const options = { drift: "swing", measure: "flow", noise: 0 };
  const text = readFileSync(example("island.m"), "utf8");
  const { edges } = await rankNetwork(text, { ...options, knockOut: true });
  const lost = edges.find(({ source, target }) => source === "9" && target === "28");
  const without = text.replace(/^\s*9\s+28\s.*\n/m, "");
  const { edges: left, worstLoaded } = await rankNetwork(without, { ...options, knockOut: true });
  expect(left).toHaveLength(edges.length - 1);
  expect(lost.worstLoaded).toMatchObject({
    ...worstLoaded,
    flow: expect.closeTo(worstLoaded.flow, 7),
    loading: expect.closeTo(worstLoaded.loading, 9),
  });
  const carried = left.find(
    ({ source, target }) => source === worstLoaded.source && target === worstLoaded.target,
  );
  expect(lost.worstLoaded.flow).toBeCloseTo(carried.flow, 7);
  expect(lost.worstLoaded.loading).toBeGreaterThan(1);
});

test("a knock-out is the change in the noise-free damage, in discrete time too", async () => {
  for (const time of [{}, { period: 0.2 }]) {
    const options = { drift: "leaky", noise: 0, ...time };
    const { edges, noiseFree } = await rankNetwork("ring:5", { ...options, knockOut: true });
    expect(edges[0].knockOut).toBeCloseTo(
      (await analyzeNetwork("path:5", options)).noiseFree - noiseFree,
      10,
    );
  }
});

describe("where failures calm the network", () => {
  const brief = { mtbf: "1000s", mttr: "1s" };
  const path = [
    { source: "a", target: "b", group: "x", effect: 0.1 },
    { source: "b", target: "c", group: "x", effect: 1 },
  ];

  test("a node that is knocked out still loses all of its edges", async () => {
    const options = { drift: "leaky", disturb: "a", observe: "b", by: "node", knockOut: true };
    const { edges, noiseFree } = await rankNetwork(path, { ...options, ...brief });
    // Cut off from the only disturbance, b does not move at all.
    expect(edges.find(({ node }) => node === "b").knockOut).toBeCloseTo(-noiseFree, 12);
  });

  test.each([
    ["ring:4", { disturb: "1", observe: "2", mtbf: "1000s", mttr: "10s" }, "3:4"],
    [
      path,
      { ...brief, drift: "leaky", disturb: "a", observe: "c", by: "group", efficacy: "effect" },
      "x",
    ],
  ])("a negative gain is what protection changes, case %#", async (network, options, protect) => {
    const before = await analyzeNetwork(network, options);
    const after = await analyzeNetwork(network, { ...options, protect });
    const { edges } = await rankNetwork(network, options);
    const row = edges.find(
      ({ source, target, group }) => (group ?? `${source}:${target}`) === protect,
    );
    expect(row.gain).toBeLessThan(0);
    expect(row.gain / (before.h2Squared - after.h2Squared)).toBeCloseTo(1, 7);
  });
});

test("a column with the wrong kind of unit is told the right one", async () => {
  const edges = [{ source: "a", target: "b", often: 2 }];
  await expect(analyzeNetwork(edges, { failureRate: "often:y", mttr: "1h" })).rejects.toThrow(
    /"often:\/y"/,
  );
  await expect(analyzeNetwork(edges, { mtbf: "often:/y", mttr: "1h" })).rejects.toThrow(
    /goes in `failureRate`/,
  );
});
