import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { readNetwork, toGraphology } from "@bilin/graph";
import { expect, onTestFinished, test } from "vitest";
import { analyzeNetwork, protectNetwork, rankNetwork, sweepNetwork } from "./index.js";
import { sensors } from "./testing/files.js";

const bytes = new TextEncoder().encode(sensors);
const rows = sensors.trim().split("\n").slice(1);
const records = rows.map((row) => {
  const [source, target, weight, cost] = row.split(",");
  return { source, target, weight: Number(weight), cost: Number(cost) };
});

function onDisk(files) {
  const folder = mkdtempSync(path.join(tmpdir(), "bilin-engine-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return (name) => path.join(folder, name);
}

test("every kind of input gives the same answer, and keeps its costs", async () => {
  const network = await readNetwork(bytes);
  const file = onDisk({ "sensors.csv": sensors })("sensors.csv");
  const inputs = [
    file,
    sensors,
    bytes,
    bytes.slice().buffer,
    records,
    toGraphology(network),
    network,
  ];
  const options = { budget: 4, robustness: false };
  const answers = await Promise.all(inputs.map((input) => protectNetwork(input, options)));
  for (const answer of answers) {
    expect(answer.after).toEqual(answers[0].after);
    const prices = answer.protected.map(
      ({ source, target }) => records.find((r) => r.source === source && r.target === target).cost,
    );
    expect([answer.cost, prices.reduce((a, b) => a + b)]).toEqual([4, 4]);
  }
});

test("pairs of numbers are names, not positions", async () => {
  const { variances, network } = await analyzeNetwork(
    [
      [7, 1],
      [1, 0, 2],
    ],
    { directed: true },
  );
  expect(variances.map(({ node }) => node).sort()).toEqual(["0", "1", "7"]);
  expect(network).toMatchObject({ edges: 2, directed: true });
});

test("an edge may be named as it is printed", async () => {
  const written = await analyzeNetwork("ring:5", { vulnerable: "1-2,3 – 4" });
  expect(written).toEqual(await analyzeNetwork("ring:5", { vulnerable: "1:2,3:4" }));
});

test("a system file's matrices lie beside it", async () => {
  const at = onDisk({
    "s.json": '{ "N0": "A.mtx", "B": [[1]] }',
    "A.mtx": "%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 -2\n",
  });
  expect((await analyzeNetwork(at("s.json"))).h2Squared).toBeCloseTo(1 / 4, 12);
});

test("a list may be written as on the command line, and a node table given as text", async () => {
  const nodes = "id,decay\n1,1\n2,2\n3,3\n";
  const written = await analyzeNetwork("1,2\n2,3\n", { drift: "leaky", disturb: "1, 3", nodes });
  const listed = await analyzeNetwork("1,2\n2,3\n", { drift: "leaky", disturb: [1, 3], nodes });
  expect(written).toEqual(listed);
  expect(written.model.decay).toBe("nodes");
});

test.each([
  [protectNetwork, { budget: 1, noize: 1 }, /"noize".*Did you mean "noise"/],
  [protectNetwork, { budget: 1, metod: "greedy" }, /"metod".*Did you mean "method"/],
  [analyzeNetwork, { "noise-profile": "weight" }, /Did you mean "noiseProfile"/],
  [sweepNetwork, { method: "greedy" }, /Did you mean "methods"/],
  [rankNetwork, { colour: 1 }, /"colour".*The options are noise, load/],
  [protectNetwork, { budget: "4" }, /`budget` is "4".*number/],
  [protectNetwork, {}, /Say how much to protect/],
  [protectNetwork, { budget: 1, reach: 2 }, /`reach`.*`budget`.*only one/],
  [analyzeNetwork, { drift: "Swing" }, /`drift` is "Swing".*consensus, leaky/],
  [analyzeNetwork, { directed: true, undirected: true }, /disagree/],
  [analyzeNetwork, 5, /no object/],
])("a mistake in the options is refused with its remedy: %#", async (call, options, message) => {
  await expect(call("ring:5", options)).rejects.toThrow(message);
});

test.each([
  ["absent.csv", /"absent\.csv".*no such file/],
  [[["a", "b", NaN]], /index 0.*NaN.*"weight"/],
  [[["a", "b"], ["c"]], /index 1.*not of the form/],
  [{ nodes: [] }, /no network.*list of edges/],
  [null, /no network/],
])("an input that is no network is refused: %#", async (input, message) => {
  await expect(analyzeNetwork(input)).rejects.toThrow(message);
});

test("a reading option is not ignored where there is nothing to read", async () => {
  const network = await readNetwork("ring:4");
  await expect(analyzeNetwork(network, { directed: true })).rejects.toThrow(/`directed`.*no file/);
});

test("a node-link object is read like its file, and each pick has the caller's id", async () => {
  const links = records.map((record, k) => ({ ...record, id: `L${k}` }));
  const nodes = [...new Set(links.flatMap(({ source, target }) => [source, target]))].map((id) => ({
    id,
  }));
  // d3 replaces the ends by the nodes, and d3-sankey lets the nodes refer to their links.
  const nodeOf = (id) => nodes.find((node) => node.id === id);
  const laidOut = links.map((link) => ({
    ...link,
    source: nodeOf(link.source),
    target: nodeOf(link.target),
  }));
  Object.assign(nodes[0], { sourceLinks: [laidOut[0]] });
  const expected = await protectNetwork(sensors, { budget: 4 });
  for (const input of [links, { nodes, edges: links }, { nodes, links: laidOut }]) {
    const answer = await protectNetwork(input, { budget: 4 });
    expect(answer.after.h2Squared).toBeCloseTo(expected.after.h2Squared, 12);
    for (const { id, source, target } of answer.protected) {
      expect(links.find((link) => link.id === id)).toMatchObject({ source, target });
    }
  }
});

test("merged edges give all their ids", async () => {
  const links = [7, 8].map((id) => ({ id, source: "a", target: "b" }));
  expect((await rankNetwork(links, { noise: 0.1, drift: "leaky" })).edges[0].ids).toEqual([
    "7",
    "8",
  ]);
});

test("a system's matrices and a list of nodes need no file", async () => {
  // dx = −x dt + x dW + dV about x̄ = 3 has 2P = (P + 9) + 1.
  const system = { N0: [Float64Array.of(-1)], N: [[[1]]], B: [[1]], operatingPoints: [[3]] };
  expect((await analyzeNetwork(system)).h2Squared).toBeCloseTo(10, 10);
  // Two nodes without a link between them have the variances 1 / (2 × decay).
  const nodes = [
    { id: "a", decay: 1.25 },
    { id: "b", decay: 5 },
  ];
  expect((await analyzeNetwork([["a", "b", 0]], { nodes })).noiseFree).toBeCloseTo(0.5, 12);
  await expect(analyzeNetwork({ N0: [[NaN]] })).rejects.toThrow(/NaN/);
});
