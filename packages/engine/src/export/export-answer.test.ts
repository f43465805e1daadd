import { exportSystem, readNetwork, systemFormats } from "@bilin/graph";
import { describe, expect, onTestFinished, test } from "vitest";
import { exportAnswer, openSession } from "../index.js";

const links = `id,from,to,duct,gain,weight
L1,hub,a,north,high,1
L2,hub,b,north,low,2
L3,hub,c,south,low,1
L4,a,b,,low,3
L5,c,d,south,low,1
`;
const nodes = `id,lon,lat,inertia,power
hub,8,50,2,3
a,8.1,50.2,0,-1
b,8.3,50.1,1,-1
c,7.9,49.8,0,0
d,7.7,49.6,0,-1
`;

function open(input = links, options = { nodes }) {
  const session = openSession(input, { robustness: false, ...options });
  onTestFinished(() => session.dispose());
  return session;
}

const bytesOf = (file) => (typeof file === "string" ? new TextEncoder().encode(file) : file);

/** Each edge's columns, as the file reads back. */
async function rowsIn(file) {
  return (await readNetwork(bytesOf(file))).edges.map((edge) => edge.attributes);
}

describe.each(["csv", "xlsx", "geojson", "graphml", "gexf", "json"])("as %s", (format) => {
  test("a selection marks every edge of a node, and keeps the user's columns", async () => {
    const solved = await open().solveProtect({ by: "node", budget: 1, protect: ["a:b"] });
    expect(solved.answer.protected).toMatchObject([{ node: "c" }]);
    const rows = await rowsIn(await exportAnswer(solved, format));
    expect(rows.filter((row) => row.protected).map(({ id }) => id)).toEqual(["L3", "L4", "L5"]);
    const { gain } = solved.answer.protected[0];
    expect(rows[2]).toMatchObject({
      purchase: "c",
      order: 1,
      gain,
      file_gain: "low",
      duct: "south",
    });
  });

  test("a ranking gives each edge the scores of its group", async () => {
    const solved = await open().solveRank({ by: "duct" });
    const gainOf = (name) => solved.answer.edges.find(({ group }) => group === name).gain;
    const rows = await rowsIn(await exportAnswer(solved, format));
    expect(rows.map(({ gain }) => gain)).toEqual(
      ["north", "north", "south", "a – b", "south"].map(gainOf),
    );
  });
});

test("an exported workbook serves as a list of what is protected", async () => {
  const solved = await open().solveProtect({ by: "node", budget: 1, noise: 0.3 });
  const workbook = await exportAnswer(solved, "xlsx");
  const options = { protect: "@plan.xlsx", noise: 0.3, readFile: () => workbook };
  const { h2Squared } = await open(links, options).analyze();
  expect(h2Squared).toBeCloseTo(solved.answer.after.h2Squared, 10);
});

test("a table of nodes' scores hides no node", async () => {
  const solved = await open().solveRank({ by: "node" });
  const leaf = solved.answer.edges.find(({ node }) => node === "d");
  const rows = await rowsIn(await exportAnswer(solved, "csv"));
  expect(rows[4]).toMatchObject({ purchase: "c", targetGain: leaf.gain, targetX: 7.7 });
});

test("an analysis is a map of points, and needs coordinates", async () => {
  const solved = await open().solveAnalyze();
  const [hub] = JSON.parse(await exportAnswer(solved, "geojson")).features;
  const { variance } = solved.answer.variances.find(({ node }) => node === "hub");
  expect(hub).toMatchObject({ geometry: { coordinates: [8, 50] }, properties: { variance } });
  const bare = await open(links, {}).solveAnalyze();
  await expect(exportAnswer(bare, "geojson")).rejects.toThrow(/no coordinates/);
});

const swing = { drift: "swing", damping: 1, injection: "power" };
const models = {
  "consensus with a spread": [links, { nodes, measure: "spread", cost: "weight" }],
  "swing at an operating point": [links, { nodes, ...swing }],
  "discrete time": [links, { nodes, period: 0.05, loss: 0.1 }],
  "nodes, protected in part": [links, { nodes, by: "node", efficacy: 0.5 }],
  "large and sparse": [
    "ring:640",
    { disturb: "1", drift: "swing", inertia: 1, damping: 1, noise: 0.1 },
  ],
};

describe.each(Object.keys(models))("the matrices of %s", (name) => {
  test("read back to the same answer from every format", async () => {
    const session = open(...models[name]);
    const model = await session.model();
    const isSmall = model.system.size < 100;
    const expected = isSmall && (await session.protect({ budget: 2, method: "greedy" }));
    for (const format of systemFormats) {
      const again = open(bytesOf(await exportSystem(model, format)), {});
      if (!isSmall) {
        expect((await again.read()).input.system).toEqual(model.system);
        continue;
      }
      const answer = await again.protect({ budget: 2, method: "greedy" });
      expect(answer.before.h2Squared / expected.before.h2Squared).toBeCloseTo(1, 10);
      expect(answer.after.h2Squared / expected.after.h2Squared).toBeCloseTo(1, 10);
    }
  });
});
