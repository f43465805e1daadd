import { expect, onTestFinished, test } from "vitest";
import {
  analyzeNetwork,
  attackNetwork,
  exportAnswer,
  hedgeNetwork,
  openSession,
  protectNetwork,
} from "../index.js";

const rows = [
  [0, 2, 0.57, "a"],
  [0, 4, 2.38, "a"],
  [1, 3, 1.85, "b"],
  [1, 6, 1.32, "b"],
  [2, 5, 2.47, "c"],
  [4, 6, 1.26, "c"],
  [5, 6, 1.63, "d"],
  [0, 3, 0.84, "d"],
  [3, 6, 1.51, "e"],
  [2, 4, 1.01, "e"],
  [3, 5, 1.16, "f"],
];
const net = `source,target,weight,duct\n${rows.map((row) => row.join()).join("\n")}\n`;
const named = (edges) => edges.map(({ source, target }) => `${source}:${target}`);
const files = (contents) => (path) => Promise.resolve(new TextEncoder().encode(contents[path]));

// The expected values come from enumeration with the Kronecker solve in NumPy.
test("the strongest attack and the best defence have their known values", async () => {
  const options = { load: 0.9, budget: 3, method: "exact" };
  const attack = await attackNetwork(net, options);
  expect(attack.after.h2Squared).toBeCloseTo(2.0452540939456165, 9);
  expect(attack).toMatchObject({ upperBound: attack.after.h2Squared, optimal: true });
  const defence = await protectNetwork(net, { ...options, attacker: 3 });
  expect(defence.before.h2Squared).toBeCloseTo(2.0452540939456165, 9);
  expect(defence.after.h2Squared).toBeCloseTo(1.741499877189432, 9);
  expect(defence.plain.h2Squared).toBeGreaterThanOrEqual(defence.after.h2Squared - 1e-12);
});

test.each([
  { efficacy: 0.6, protect: "0:2" },
  { by: "node" },
  { by: "duct", candidates: "duct=a,duct=b" },
  { drift: "swing", inertia: 1, damping: 0.5 },
  { period: 0.08, drift: "leaky" },
])(
  "analyzing the attacked edges alone gives the damage of an attack, with %j",
  async (settings) => {
    const options = { ...settings, noise: 0.4 };
    const attack = await attackNetwork(net, { ...options, budget: 3 });
    const alone = (edges, protect) =>
      analyzeNetwork(net, {
        ...options,
        by: undefined,
        candidates: undefined,
        vulnerable: named(edges),
        protect,
      });
    expect((await alone(attack.attacked, options.protect)).h2Squared).toBeCloseTo(
      attack.after.h2Squared,
      9,
    );

    const defence = await protectNetwork(net, { ...options, budget: 2, attacker: 3 });
    const covered = named(defence.protected.flatMap((pick) => pick.edges ?? [pick]));
    const protect = [...covered, ...(options.protect ? [options.protect] : [])];
    expect((await alone(defence.attacked, protect)).h2Squared).toBeCloseTo(
      defence.after.h2Squared,
      9,
    );
    expect(defence.optimal).toBe(true);
  },
);

test("a group that shakes as one is attacked as one", async () => {
  const options = { by: "duct", sharedNoise: true, coupling: "diffusive", noise: 0.5 };
  const { attacked, after } = await attackNetwork(net, { ...options, budget: 2 });
  const groups = attacked.map(({ group }) => group);
  const protect = [..."abcdef"].filter((group) => !groups.includes(group));
  expect(protect).toHaveLength(4);
  expect((await analyzeNetwork(net, { ...options, protect })).h2Squared).toBeCloseTo(
    after.h2Squared,
    9,
  );
});

test("reach finds the fewest edges that are unstable, or says that there are none", async () => {
  const answer = await attackNetwork(net, { noise: 1.581102, reach: "unstable" });
  expect(answer).toMatchObject({
    stable: false,
    optimal: true,
    reach: { reached: true, atLeast: 3 },
  });
  expect(answer.attacked).toHaveLength(3);
  const calm = await attackNetwork(net, { load: 0.9, reach: "unstable" });
  expect(calm).toMatchObject({ stable: true, attacked: [], reach: { reached: false } });
});

test("a defence that cannot keep the system stable names a budget that does", async () => {
  const options = { noise: 2.2, attacker: 3 };
  const short = await protectNetwork(net, { ...options, budget: 1 });
  expect(short).toMatchObject({ stable: false, lowerBound: null });
  const enough = await protectNetwork(net, { ...options, budget: short.needed.budget });
  expect(enough).toMatchObject({ stable: true, certifiedShare: null });
});

test("an export marks the attacked edges, and every edge that a purchase covers", async () => {
  const session = openSession(net, { load: 0.8, by: "node" });
  onTestFinished(() => session.dispose());
  const solved = await session.solveDefence({ budget: 1, attacker: 2 });
  const [header, ...lines] = (await exportAnswer(solved, "csv"))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const marked = (column) =>
    lines
      .filter((line) => line[header.indexOf(column)] === "true")
      .map((line) => line.slice(0, 2).join(":"));
  expect(marked("attacked").sort()).toEqual(named(solved.answer.attacked).sort());
  expect(marked("protected")).toEqual(named(solved.answer.protected[0].edges));
  expect(structuredClone(solved.result)).toEqual(solved.result);
});

test("a table of scenarios and a list of them give the known hedge", async () => {
  const table =
    "name,coupling,noise-profile,disturb,load\npaper,,,,0.5\nlines,diffusive,weight,,0.5\nlocal,,,0,0.9\n";
  const list = [
    { name: "paper", load: 0.5 },
    { name: "lines", coupling: "diffusive", noiseProfile: "weight", load: 0.5 },
    { name: "local", disturb: "0", load: 0.9 },
  ];
  for (const scenarios of [table, list]) {
    const answer = await hedgeNetwork(net, { budget: 3, scenarios, noise: 7 });
    expect(answer.worstShare).toBeCloseTo(0.8803329011636589, 8);
    expect(answer.scenarios.map(({ name }) => name)).toEqual(["paper", "lines", "local"]);
  }
  const likely = list.map((scenario, at) => ({ ...scenario, probability: [2, 5, 3][at] }));
  const mean = await hedgeNetwork(net, { budget: 3, scenarios: likely });
  expect(mean.meanH2Squared).toBeCloseTo(1.2225946477331995, 9);
  expect(mean.notes).toContain("The probabilities add up to 10, so each is divided by that.");
});

test("edges of another file are matched by their ends, and its own edges are for sale too", async () => {
  const readFile = files({
    "plans/s.csv": "network\nday.csv\nnight.csv\n",
    "plans/day.csv": "a,b\nb,c\n",
    "plans/night.csv": "source,target,noise\nc,b,0.1\nc,d,0.5\n",
  });
  const options = {
    budget: 3,
    scenarios: "plans/s.csv",
    drift: "leaky",
    readFile,
  };
  const answer = await hedgeNetwork([["x", "y"]], options);
  expect(named(answer.protected).sort()).toEqual(["a:b", "b:c", "c:d"]);
  expect(answer.worstShare).toBeCloseTo(1, 9);
});

test("one scenario may have outages and another noise", async () => {
  const outages = { mtbf: "100s", mttr: "1s" };
  const answer = await hedgeNetwork(net, { budget: 3, load: 0.5, scenarios: [{}, outages] });
  const protect = named(answer.protected);
  expect(answer.scenarios[0].after).toBeCloseTo(
    (await analyzeNetwork(net, { load: 0.5, protect })).h2Squared,
    9,
  );
  expect(answer.scenarios[1].after).toBeCloseTo(
    (await analyzeNetwork(net, { ...outages, protect })).h2Squared,
    9,
  );
  await expect(attackNetwork(net, { ...outages, budget: 1 })).rejects.toThrow(
    /replaces the noise by outages/,
  );
});

test("without scenarios, a hedge does better under the tested assumptions than protect's choice", async () => {
  const { robustness } = await protectNetwork(net, { budget: 3 });
  const hedge = await hedgeNetwork(net, { budget: 3 });
  expect(hedge.scenarios.map(({ name }) => name).sort()).toEqual(
    ["as given", ...robustness.map(({ change }) => change)].sort(),
  );
  expect(hedge.worstShare).toBeGreaterThan(robustness[0].share);
});

test.each([
  ["name,mesure\na,flow\n", /:1: the column "mesure".*Did you mean "measure"/],
  ["name,load\na,0.5\nb,much\n", /:3: the scenario "b": `load` is "much"/],
  ["load,probability\n0.5,0.3\n0.9,\n", /:3: the scenario "scenario 2" has no probability/],
  ["name,disturb\na,1,2\nb,3\n", /:2: this row has more cells/],
  ["name,by\na,node\nb,\n", /"a" buys nodes and "b" buys edges/],
  ["name,load\n", /gives no scenario/],
])("a faulty table is refused with its place: %j", async (scenarios, message) => {
  await expect(hedgeNetwork(net, { budget: 2, scenarios })).rejects.toThrow(message);
});
