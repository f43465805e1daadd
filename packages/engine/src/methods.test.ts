import { expect, test } from "vitest";
import { analyzeNetwork, protectNetwork, rankNetwork, sweepNetwork } from "./index.js";

const table = "source,target,weight,owner,km\na,b,2,north,5\nb,c,1,north,7\nc,a,1,south,9\n";

/** What a plugin sees in its context. */
async function seenBy(look, options = {}, input = table) {
  let seen;
  const select = (context) => {
    seen = look(context);
    return { protected: [] };
  };
  const method = { name: "spy", summary: "Looks.", apiVersion: 1, select };
  await protectNetwork(input, { budget: 1, method, ...options });
  return seen;
}

test("a plugin sees the names and columns of edges, nodes and groups", async () => {
  expect(await seenBy(({ describe }) => describe(0))).toEqual({
    name: "a – b",
    columns: { weight: 2, owner: "north", km: 5 },
  });
  const ends = ({ endpoints, describeNode }) => describeNode(endpoints[1][1]).name;
  expect(await seenBy(ends)).toBe("c");
  expect(await seenBy(({ describe }) => describe(1).name, { by: "node" })).toBe("b");
  expect(await seenBy(({ describe }) => describe(0), { by: "owner" })).toEqual({
    name: "north",
    columns: { owner: "north" },
  });
});

test("in a window, a channel is described by the window's own number", async () => {
  const look = ({ describe, describeNode, endpoints }) => [
    describe(7).name,
    `${describeNode(endpoints[7][0]).name} – ${describeNode(endpoints[7][1]).name}`,
  ];
  const [name, ends] = await seenBy(look, { route: "sparse" }, "ba:350,1");
  expect(name).toBe(ends);
});

test("a plugin runs under outages, where there is no system", async () => {
  const outages = { mtbf: "100s", mttr: "1s" };
  expect(await seenBy(({ objective }) => objective.start().gains().length, outages)).toBe(3);
  await expect(seenBy(({ objective }) => objective.system, outages)).rejects.toThrow(/no system/);
});

const chain = "1,2\n2,3\n3,4\n4,5\n";
const along = { directed: true, drift: "adjacency", budget: 4 };

test.each(["ports", "schur", "sparse"])(
  "on the %s route, auto buys nothing that gains nothing, and says why",
  async (route) => {
    const part = await protectNetwork(chain, { ...along, route, disturb: [2], observe: [4] });
    expect(part.protected.map(({ source }) => source).sort()).toEqual(["2", "3"]);
    expect(part.optimal).toBe(true);
    expect(part.notes).toContainEqual(expect.stringContaining("Part of the budget is left"));
    const none = await protectNetwork(chain, { ...along, route, disturb: [4], observe: [2] });
    expect(none).toMatchObject({ protected: [], optimal: true, certifiedShare: 1 });
    expect(none.notes).toContainEqual(expect.stringContaining("no disturbance reaches"));
  },
);

test.each([30, 400])("nor does it on a large network, at a budget of %i", async (budget) => {
  const long = Array.from({ length: 400 }, (_, node) => `${node},${node + 1}`).join("\n");
  const settings = { ...along, route: "sparse", budget, disturb: [200], observe: [203] };
  // A time limit keeps the search on windows.
  const answer = await protectNetwork(long, { ...settings, decay: 3, noise: 0.5, timeLimit: 600 });
  expect(answer.protected.map(({ source }) => source).sort()).toEqual(["200", "201", "202"]);
  expect(answer.optimal).toBe(true);
});

test.each(["ports", "modal", "schur", "sparse"])(
  "nor in a part that nothing disturbs, on the %s route",
  async (route) => {
    const apart = "a,b,1\nx,y,1.5\nb,c,2\ny,z,3\nc,a,0.7\nz,x,0.4\n";
    const answer = await protectNetwork(apart, { route, budget: 5, disturb: ["a"] });
    expect(answer.protected.map(({ source }) => source).sort()).toEqual(["a", "b", "c"]);
  },
);

test("the other methods keep picks that gain nothing", async () => {
  const settings = { ...along, disturb: [2], observe: [4], method: "greedy" };
  expect((await protectNetwork(chain, settings)).protected).toHaveLength(4);
});

test.each(["ports", "sparse"])(
  "on the %s route, no question claims less error than analyze",
  async (route) => {
    const model = { route, drift: "swing", inertia: 1, damping: 0.1 };
    const { relativeError } = await analyzeNetwork("ring:8", model);
    const answers = [
      await rankNetwork("ring:8", model),
      await sweepNetwork("ring:8", { ...model, budgets: [0, 2] }),
      await protectNetwork("ring:8", { ...model, robustness: false, budget: 2 }),
    ];
    for (const answer of answers)
      expect(answer.relativeError).toBeGreaterThanOrEqual(relativeError);
  },
);
