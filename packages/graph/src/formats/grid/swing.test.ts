import {
  buildModel,
  buildSystem,
  describeInput,
  type ModelSettings,
  type NamedSystem,
} from "@bilin/model";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { messageOf, read } from "../../testing/read.js";

/** Buses are [type, load], generators [bus, output], and branches [from, to, x, tap, degrees]. */
const caseOf = (buses: number[][], generators: number[][], branches: number[][]) =>
  read(`mpc.baseMVA = 100;
mpc.bus = [${buses.map(([type, load], bus) => `${bus + 1} ${type} ${load}`).join(";")}];
mpc.gen = [${generators.map(([bus, output]) => `${bus} ${output} 0 0 0 1 200 1 200 0`).join(";")}];
mpc.branch = [${branches.map(([from, to, x, tap = 0, shift = 0]) => `${from} ${to} 0 ${x} 0 0 0 0 ${tap} ${shift} 1`).join(";")}];`);

const swingOf = async (grid: ReturnType<typeof caseOf>, settings: ModelSettings = {}) =>
  buildSystem(await grid, { drift: "swing", ...settings });

/** The MW on each edge, to six decimals. */
const flowsOf = ({ channels, flows = [] }: NamedSystem) =>
  Object.fromEntries(
    channels.map(({ source, target, index }) => [`${source}:${target}`, +flows[index].toFixed(6)]),
  );

// prettier-ignore
const compensated = caseOf(
  [[3, 0], [1, 0], [1, 0], [1, 90], [1, 0]],
  [[1, 90]],
  [[2, 1, -0.1], [2, 3, 0.4], [3, 4, -0.1], [1, 5, 0.1], [5, 4, 0.3]],
);

describe("a series capacitor", () => {
  test("is part of its line, which any section names", async () => {
    expect(flowsOf(await swingOf(compensated))).toEqual({ "1:4": 60, "1:5": 30, "5:4": 30 });
    for (const section of ["1:2", "3:2", "3:4", "4:1"]) {
      const { channels } = await swingOf(compensated, { vulnerable: [section] });
      expect(channels.map(({ label }) => label)).toEqual(["1 – 4"]);
    }
    expect(await messageOf(() => swingOf(compensated, { observe: ["2"] }))).toMatch(/"1" or "4"/);
  });

  test("adds its failures and its price to its line's, and lends it the lower rating", async () => {
    const grid = await compensated;
    const edges = grid.edges.map((edge, k) => ({
      ...edge,
      attributes: { faults: k + 1, price: 10, rating: 500 + k },
    }));
    const settings = {
      drift: "swing",
      failureRate: "faults:/y",
      mttr: "1s",
      cost: "price",
    } as const;
    const { network } = describeInput({ ...grid, edges }, settings);
    const sections = "2:3,2:1,3:4";
    expect(network?.edges[0].attributes).toEqual({ faults: 6, price: 30, rating: 500, sections });
  });

  test("counts by its size under another drift", async () => {
    const { network } = buildSystem(await compensated);
    expect(network?.edges.map(({ weight }) => weight).slice(0, 3)).toEqual([10, 2.5, 10]);
  });

  test("between two loads keeps its sign in the flows", async () => {
    // prettier-ignore
    const grid = caseOf([[3, 0], [1, 30], [1, 60]], [[1, 90]], [[1, 2, 0.3], [2, 3, -0.1], [1, 3, 0.4]]);
    const system = await swingOf(grid);
    expect(flowsOf(system)).toEqual({ "1:2": 55, "2:3": 25, "1:3": 35 });
    expect(system.notes.join()).toMatch(/negative reactance of 1 edge.*"2:3"/);
  });
});

test("eliminating buses changes no angle between those that stay", async () => {
  const reactance = fc.double({ min: 0.2, max: 1, noNaN: true });
  const shift = fc.integer({ min: -20, max: 20 });
  const property = fc.asyncProperty(
    fc.array(reactance, { minLength: 7, maxLength: 7 }),
    fc.array(shift, { minLength: 4, maxLength: 4 }),
    async (x, degrees) => {
      // A star point at 4, and two compensated lines in parallel through 5 and 6.
      // prettier-ignore
      const branches = [
        [1, 4, x[0], 1, degrees[0]], [4, 2, -0.05, 1, degrees[1]], [3, 4, x[1], 1, degrees[2]],
        [1, 5, x[2]], [2, 5, -0.1], [6, 1, -0.1], [2, 6, x[3], 0, degrees[3]],
        [1, 2, x[4]], [2, 3, x[5]], [3, 1, x[6]],
      ];
      const leads = async (innerLoad: number) => {
        const buses = [[3, 0], [1, 50], [1, 30], ...[4, 5, 6].map(() => [1, innerLoad])];
        const { system, network, flows = [] } = await swingOf(caseOf(buses, [[1, 80]], branches));
        const [angles] = system.operatingPoints!;
        const leaving = network!.edges.map(
          ({ source, target }, k) => flows[k] * (Number(source === 1) - Number(target === 1)),
        );
        expect(leaving.reduce((a, b) => a + b)).toBeCloseTo(-50, 6);
        return {
          size: network!.nodes.length,
          leads: [angles[0] - angles[1], angles[0] - angles[2]],
        };
      };
      const [joined, whole] = [await leads(0), await leads(1e-12)];
      expect([joined.size, whole.size]).toEqual([3, 6]);
      expect(joined.leads).toEqual(whole.leads.map((lead) => expect.closeTo(lead, 9) as number));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

describe("a phase shift", () => {
  // prettier-ignore
  const triangle = (first: number, second: number) =>
    caseOf([[3, 0], [1, 0], [1, 100]], [[1, 100]], [[1, 2, 0.1], [1, 3, 0.2, 1, first], [2, 3, 0.1, 1, second]]);

  test("steers power round a loop", async () => {
    const turned = (100 * ((9 * Math.PI) / 180)) / 0.4;
    const flows = flowsOf(await swingOf(triangle(9, 0)));
    expect(flows["1:3"]).toBeCloseTo(50 - turned, 5);
    expect(flows["1:2"]).toBeCloseTo(50 + turned, 5);
  });

  test("that all ways share, as a vector group is, changes nothing", async () => {
    const [plain, turned] = [await swingOf(triangle(0, 0)), await swingOf(triangle(150, -210))];
    expect(turned.system).toEqual(plain.system);
    expect(turned.notes.join()).not.toContain("phase shift");
  });
});

describe("the imbalance", () => {
  // prettier-ignore
  const surplus = (output: number) =>
    caseOf([[3, 0], [2, 0], [1, 25], [1, 75]], [[1, output], [2, 110]], [[1, 3, 0.1], [2, 3, 0.1], [3, 4, 0.1]]);

  test("goes to the reference bus, unless its machines would consume", async () => {
    expect(flowsOf(await swingOf(surplus(10)))).toEqual({ "1:3": 10, "2:3": 110, "3:4": 90 });
    const forced = await swingOf(surplus(10), { slack: "reference" });
    expect(flowsOf(forced)).toEqual({ "1:3": -10, "2:3": 110, "3:4": 75 });
  });

  test("is shared by reference buses that stand at one angle", async () => {
    // prettier-ignore
    const grid = caseOf([[3, 0], [3, 0], [1, 80]], [[1, 0], [2, 0]], [[1, 3, 0.1], [2, 3, 0.3], [1, 2, 0.5]]);
    const { "1:2": between, ...others } = flowsOf(await swingOf(grid));
    expect([Math.abs(between), others]).toEqual([0, { "1:3": 60, "2:3": 20 }]);
  });
});

describe("machines behind their reactance", () => {
  // prettier-ignore
  const plants = caseOf([[3, 50], [2, 50]], [[1, 40], [1, 30], [2, 30]], [[1, 2, 0.2]]);

  test("are states, and no nodes or edges", async () => {
    const system = await swingOf(plants, { reactance: 0.3 });
    expect(system.summary).toMatchObject({ nodes: 2, edges: 1 });
    expect(system.states.slice(0, 5)).toEqual([
      "1",
      "2",
      "1 machine 1",
      "1 machine 2",
      "2 machine",
    ]);
    expect(system.watchedStates.map((state) => system.stateNodes[state])).toEqual([0, 1]);
    expect(flowsOf(system)).toEqual({ "1:2": 20 });
    const [angles] = system.system.operatingPoints!;
    expect(angles[2] - angles[0]).toBeCloseTo(0.4 * 0.15, 12);
  });

  test("take their part of an inertia or a damping that is given for the bus", async () => {
    const mechanics = async (settings: ModelSettings) =>
      (await swingOf(plants, { reactance: 0.3, ...settings })).system.swing!;
    const [own, doubled] = [await mechanics({}), await mechanics({ damping: "doubled" })];
    expect(doubled.damping).toEqual(own.damping.map((d) => expect.closeTo(2 * d, 14) as number));
    expect((await mechanics({ inertia: 4 })).inertia).toEqual([0, 0, 2, 2, 4]);
    expect((await mechanics({ frequency: 50 })).inertia[4]).toBeCloseTo(20 / (100 * Math.PI), 14);
  });

  test("need a grid file", async () => {
    const settings = { drift: "swing", inertia: 1, damping: 1, reactance: 0.3 } as const;
    const network = await read("a b\nb c");
    expect(await messageOf(() => buildModel(network, settings))).toMatch(/`reactance` is for a/);
  });
});
