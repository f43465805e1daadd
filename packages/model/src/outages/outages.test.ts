// The expected values come from a NumPy reference: dense Lyapunov equations, and the exact chain over all states.
import { describe, expect, test } from "vitest";
import { buildModel, buildSystem, namedColumns } from "../index.js";
import { dense, messageOf, networkOf, ringOf } from "../testing/networks.js";
import { Cuts } from "./cuts.js";
import { brokenSystems, exposuresWith } from "./during.js";
import { knockOuts } from "./knock-outs.js";
import { circuitsOf } from "./rates.js";

const YEAR = 365 * 86_400;
const yearly = { failureRate: "1/y", mttr: "4h" };
const swing = { drift: "swing", inertia: 2, damping: 0.5, injection: "day" } as const;
const excessOf = (model, bought = []) => model.objective.value(bought) - model.noiseFree;

describe("the damage of a failure", () => {
  const outline = "0-1 1-2=-2 2-0=0.5 2-3=1.5 0-3";
  const columns = [{ duct: ["a", "a"] }, { day: [1, 0, -2, 0.5] }];
  const settings = {
    decay: 4,
    measure: "flow",
    observe: [0, 1, 2],
    injection: "day",
    mtbf: "1d",
    mttr: "3s",
  };

  test.each([
    ["adjacency", "-", -2.171884375985998, -3.085189801143988],
    ["adjacency", ">", -2.4841277313234187, -3.1547158397963018],
    ["leaky", "-", -1.2453092444599587, -1.6923818481822919],
    ["leaky", ">", -1.7993741402513819, -2.3595731081250317],
  ])(
    "leaves out the flow that is down, under the %s drift with %s",
    async (drift, sign, alone, both) => {
      const network = networkOf(outline.replace(/(\d)-(\d)/g, `$1${sign}$2`), ...columns);
      const single = await buildModel(network, { ...settings, drift });
      expect(single.outages.failures[1].damage).toBeCloseTo(alone, 10);
      const grouped = await buildModel(network, {
        ...settings,
        drift,
        by: "duct",
        sharedNoise: true,
      });
      expect(grouped.outages.failures[0].damage).toBeCloseTo(both, 10);
    },
  );

  test("of one of two parallel links is that of lowering the weight, even past 0", async () => {
    const network = networkOf("a-b=3 a-b=-1 b-c");
    const model = await buildModel(network, { drift: "leaky", measure: "flow", ...yearly });
    const after = buildSystem(networkOf("a-b=-1 b-c"), { drift: "leaky", measure: "flow" }).system;
    const { system } = brokenSystems(model)([0]);
    expect([dense(system.drift.sparse), dense(system.output)]).toEqual([
      dense(after.drift.sparse),
      dense(after.output),
    ]);
    // A repair of hours is all but a loss for good.
    const lasting = await buildModel(networkOf("a-b=-1 b-c"), {
      drift: "leaky",
      measure: "flow",
      noise: 0,
    });
    expect(
      model.outages.failures[0].damage / 14_400 / (lasting.noiseFree - model.noiseFree),
    ).toBeCloseTo(1, 3);
  });
});

test("on a ring the pairs are most of the damage, and the sum is the exact chain's", async () => {
  const times = { mtbf: [1, 0.5, 2, 1, 3], repair: ["4h", "2 h", "480min", "4h", "0.25d"] };
  const ring = networkOf("0-1 1-2=2 2-3=0.5 3-4=1.5 4-0", times);
  const model = await buildModel(ring, { measure: "spread", mtbf: "mtbf:y", mttr: "repair" });
  expect(excessOf(model) / 0.014539937155560456).toBeCloseTo(1, 2);
  expect(model.outages.pairs).toHaveLength(10);
  const ofPairs = model.outages.pairs.reduce((sum, { excess }) => sum + excess, 0);
  expect(ofPairs / 0.012345413177682804).toBeCloseTo(1, 8);
});

test("pairs that are too many are left out, with a fair estimate of what they add", async () => {
  // In two parts, the gap between their means is a random walk, whose variance averages the time apart.
  const [pairs, share, apart] = [(202 * 201) / 2, 0.01, YEAR / 2];
  const { outages } = await buildModel(ringOf(202), { failureRate: "0.01/y", mttr: "1y" });
  expect(outages.pairsLeftOut.count).toBe(pairs);
  expect(outages.pairsLeftOut.excess / (pairs * share ** 2 * apart)).toBeCloseTo(1, 2);
  expect(outages.warnings.join()).toMatch(/20301 pairs/);
});

describe("cuts", () => {
  const network = networkOf("a-b b-c c-a c-d d-e d-e e-f f-g g-e e-h=0 h-a");
  const cuts = new Cuts(network, 3);
  const links = circuitsOf(network, [...network.edges.keys()]);

  test("are the bridges, and the pairs on a chain or in parallel", () => {
    expect([...links.keys()].filter((k) => cuts.splits([links[k]]))).toEqual([3, 10]);
    expect(cuts.classesAmong(links.map((link) => [link]))).toEqual([[0, 1, 2], [4, 5], [6, 7, 8]]); // prettier-ignore
  });

  test("include a group with whatever completes its cut", () => {
    const failures = [[links[0], links[6]], [links[1]], [links[4]], [links[7], links[5]]]; // prettier-ignore
    expect(cuts.classesAmong(failures)).toEqual([[1, 0], [0, 3], [2, 3]]); // prettier-ignore
  });
});

describe("protection", () => {
  const square = networkOf("a-b b-c c-d d-a a-b", {}, { day: [1, 0, -1, 0] });
  const settings = { measure: "spread", ...yearly, efficacy: 0.75 } as const;

  test.each(["edge", "node"])(
    "by %s scales each failure's rate, and so a pair's twice",
    async (by) => {
      const model = await buildModel(square, { ...settings, by });
      const { failures, pairs } = model.outages;
      for (const bought of [[], [0], [1, 3], [0, 1, 2, 3]]) {
        const left = exposuresWith(model.outages, bought);
        const singles = failures.reduce(
          (sum, { rate, damage }, k) => sum + left[k] * rate * damage,
          0,
        );
        const sum = pairs.reduce(
          (all, p) => all + left[p.first] * left[p.second] * p.excess,
          singles,
        );
        expect(excessOf(model, bought) / sum).toBeCloseTo(1, 9);
      }
    },
  );

  test("that is in place already gives the same value, from the same solve", async () => {
    const model = await buildModel(square, settings);
    const stages = [];
    const options = { reuse: model.objective, progress: ({ stage }) => stages.push(stage) };
    const later = await buildModel(square, { ...settings, protect: ["b:c"] }, options);
    expect(later.objective.value()).toBeCloseTo(model.objective.value([1]), 12);
    expect(stages).toEqual([]);
  });

  test("is not offered where failures calm the network, and a node leaves such an edge alone", async () => {
    // Losing the inhibition lets more of the signal through, and losing an activation less.
    const loop = networkOf("in>out in>brake brake>out=-0.5");
    const asked = { drift: "adjacency", disturb: ["in"], observe: ["out"], ...yearly } as const;
    const byEdge = await buildModel(loop, asked);
    expect(byEdge.channels.map(({ label }) => label)).toEqual(["in → brake", "brake → out"]);
    expect(byEdge.outages.harmless.map(({ label }) => label)).toEqual(["in → out"]);
    const byNode = await buildModel(loop, { ...asked, by: "node" });
    expect(byNode.channels.map(({ edges }) => edges)).toEqual([[1], [2], [1, 2]]); // prettier-ignore
    expect(byNode.objective.floor).toBeCloseTo(byEdge.objective.floor, 14);
  });

  test("is never taken for that against white noise", async () => {
    const { objective } = await buildModel(square, settings);
    for (const call of [
      () => objective.system,
      () => objective.rescale(2),
      () => objective.channelPowers(),
    ]) {
      expect(await messageOf(call)).toMatch(/belongs to white noise/);
    }
    expect(await messageOf(() => buildSystem(square, settings))).toMatch(/buildModel/);
  });
});

describe("under swing", () => {
  const spur = networkOf("a-b b-c c-a c-d d-e", {}, { day: [3, 0, 0, -1, -2] });

  test("a long split is listed apart with what it cuts off, and a brief one is scored", async () => {
    const { outages, channels } = await buildModel(spur, {
      ...swing,
      ...yearly,
      measure: "spread",
    });
    expect(outages.failures.slice(3)).toMatchObject([
      { island: { nodes: 2, power: expect.closeTo(3, 10) } },
      { island: { nodes: 1, power: expect.closeTo(2, 10) } },
    ]);
    expect([channels.length, outages.pairsApart]).toEqual([3, 3]);
    const brief = await buildModel(spur, { ...swing, ...yearly, mttr: "1s" });
    expect(brief.outages.failures.every(({ damage }) => damage > 0)).toBe(true);
  });

  test("the knock-out of flows is the sum of their squared changes", async () => {
    const model = buildSystem(spur, { ...swing, measure: "flow", disturbance: 0 });
    const losses = [0, 2, 3].map((edge) => circuitsOf(spur, [edge]));
    const { knockOuts: found } = await knockOuts(model, losses);
    // The triangle carries 1 through b and 2 directly. A lost flow takes the other way round.
    expect(found.map(({ value }) => value)).toEqual([
      expect.closeTo(2, 9),
      expect.closeTo(8, 9),
      Infinity,
    ]);
    expect(found[2].island).toMatchObject({ nodes: 2 });
  });
});

test("a warning says where what is neglected matters", async () => {
  const warnings = async (network, settings) =>
    (await buildModel(network, settings)).outages.warnings.join();
  const complete = networkOf("a-b a-c a-d b-c b-d c-d");
  expect(await warnings(complete, yearly)).toBe("");
  expect(await warnings(complete, { drift: "leaky", mtbf: "9d", mttr: "1d" })).toMatch(
    /down up to 10%/,
  );
  expect(await warnings(complete, { failureRate: "0.5/y", mttr: "3d" })).toMatch(
    /three or more links/,
  );
});

describe("times and rates", () => {
  const table = networkOf("a-b b-c", {
    rate: [2, undefined],
    hours: [3, 0],
    mixed: ["1h", "soon"],
  });

  test("take their unit from the value, the cell or the column", async () => {
    const { outages, notes } = await buildModel(table, { failureRate: "Rate:/y", mttr: "hours:h" });
    expect(outages.failures).toMatchObject([{ rate: 2 / YEAR, repairTime: 10_800 }]);
    expect(notes.join()).toMatch(/empty for 1 link, taken as never failing/);
    const { failures } = (await buildModel(table, { mtbf: "99 min", mttr: "60s" })).outages;
    expect(failures[0].rate).toBeCloseTo(1 / 6000, 15);
    expect((await buildModel(table, { failureRate: 0, mttr: "1h" })).channels).toEqual([]);
    expect(namedColumns({ failureRate: "Out Rate:/y", mttr: "4h" })).toEqual(["Out Rate"]);
  });

  test.each([
    [{ mtbf: 4000, mttr: "4h" }, /`mtbf` is "4000".*its unit/],
    [{ mtbf: "1y", mttr: "4m" }, /`mttr` is "4m".*min/],
    [{ mtbf: "1y", mttr: "0h" }, /above 0/],
    [{ failureRate: "-1/y", mttr: "4h" }, /0 or more/],
    [{ failureRate: "1y", mttr: "4h" }, /0\.5\/y/],
    [{ failureRate: "1/h", mttr: "2h" }, /fail again before it is repaired/],
    [{ mtbf: "1y" }, /`mttr: 4h`/],
    [{ mttr: "4h" }, /`mtbf: 4000h`/],
    [{ ...yearly, mtbf: "1y" }, /only one/],
    [{ ...yearly, load: 0.5 }, /`load` sets/],
    [{ ...yearly, period: 0.1 }, /continuous time/],
    [{ mtbf: "1y", mttr: "hours" }, /"3" at the edge "a – b".*no unit.*"hours:h"/],
    [{ mtbf: "1y", mttr: "mixed" }, /"soon" at the edge "b – c"/],
    [{ mtbf: "1y", mttr: "rate:h" }, /is empty at the edge "b – c"/],
    [{ mtbf: "life", mttr: "4h" }, /no edge column "life"/],
  ])("%o is refused with its remedy", async (settings, message) => {
    expect(await messageOf(() => buildModel(table, settings))).toMatch(message);
  });

  test("must agree within a group that fails as one", async () => {
    const ducted = networkOf("a-b b-c", { duct: ["x", "x"], repair: ["1h", "2h"] });
    const settings = { mtbf: "1y", mttr: "repair", by: "duct", sharedNoise: true };
    expect(await messageOf(() => buildModel(ducted, settings))).toMatch(
      /"x" fail as one, but differ/,
    );
  });
});
