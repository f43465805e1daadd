import fc from "fast-check";
import { expect, test } from "vitest";
import {
  buildSystem,
  escapeXml,
  fromGraphology,
  readInput,
  terminalText,
  toGraphology,
  writeCsv,
  writeFormats,
  writeNetwork,
  writeResults,
  type Network,
} from "../index.js";
import { bytesOf, messageOf, read } from "../testing/read.js";

const awkward = [
  "=1+1",
  "'=x",
  "-1",
  "01",
  "1.0",
  "#a",
  "% b",
  "//",
  "a,b",
  'q"',
  "<&>",
  "a\nb",
  "a;b",
  "x\ty",
];
const words = [
  "source",
  "Total",
  "constructor",
  "__proto__",
  "{}",
  "-",
  "(a)",
  "東京",
  "a {'b': 1}",
];
const names = fc.oneof(
  fc.constantFrom(...awkward, ...words),
  fc.string({ minLength: 1, maxLength: 6 }).filter((name) => name === name.trim()),
);
const size = fc.oneof(
  fc.double({ min: 0, max: 1e30, noNaN: true }),
  fc.nat(3000).map((n) => n / 1000),
);
const number = fc.tuple(size, fc.boolean()).map(([value, flip]) => (flip ? 0 - value : value));

const networks = fc
  .record({
    labels: fc.uniqueArray(names, { minLength: 2, maxLength: 7 }),
    links: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean(), number, size, size), {
      minLength: 1,
      maxLength: 9,
    }),
    decay: number,
    mixed: fc.boolean(),
    full: fc.boolean(),
  })
  .map(({ labels, links, decay, mixed, full }): Network => {
    const nodes = labels.map((name, i) =>
      full ? { name, id: `n${i}`, decay, x: i, y: decay } : { name, id: name },
    );
    const edges = links.map(([a, b, arc, weight, noise, cost]) => ({
      source: a % labels.length,
      target: b % labels.length,
      directed: mixed && arc,
      weight,
      ...(full && { noise, cost }),
    }));
    const pairs = new Map(edges.map((edge) => [[edge.source, edge.target].sort().join(), edge]));
    const file = { format: "csv", edges: pairs.size, weightSum: 0 };
    return { kind: "network", name: "net", file, notes: [], nodes, edges: [...pairs.values()] };
  });

const byName = ({ nodes, edges }: Network) =>
  edges.map((edge) => ({
    ...edge,
    source: nodes[edge.source].name,
    target: nodes[edge.target].name,
  }));

test.each(writeFormats)("what is written as %s reads back the same", async (format) => {
  const property = fc.asyncProperty(networks, async (network) => {
    const gain = network.edges.map((_, edge) => edge / 3);
    const again = await read(writeNetwork(network, format, { gain }));
    expect(byName(again)).toEqual(
      byName(network).map((edge, k) => ({
        ...edge,
        attributes: expect.objectContaining({ gain: gain[k] }) as unknown,
      })),
    );
    if (format !== "csv") expect(again.nodes).toEqual(network.nodes);
  });
  await fc.assert(property, { seed: 3, numRuns: 100 });
});

test("a network survives JSON and graphology", () => {
  const property = fc.property(networks, (network) => {
    expect(JSON.parse(JSON.stringify(network))).toEqual(network);
    expect(byName(fromGraphology(toGraphology(network)))).toEqual(byName(network));
  });
  fc.assert(property, { seed: 4 });
});

test("text stays text in a spreadsheet, a page and a terminal", () => {
  const row = ["=A1", "+x", "-x", "@x", "\t=x", "-1", -2, 'a"b', Infinity, true];
  expect(writeCsv(["=h"], [row])).toBe(`'=h\n'=A1,'+x,'-x,'@x,"'\t=x",-1,-2,"a""b",,true\n`);
  expect(escapeXml(`<a b="&'">\u001b\ud800`)).toBe(
    "&lt;a b=&quot;&amp;&#39;&quot;&gt;\\u001b\\ud800",
  );
  expect(terminalText("é\u001b[2J\u009b\u202e\n")).toBe("é\\u001b[2J\\u009b\\u202e\\u000a");
});

test("results land on the edges that their channels stand for", async () => {
  const network = await read("from,to\na,b\nb,c\nc,d\nd,a\n");
  const model = buildSystem(network, { vulnerable: ["b:c", "c:d", "a:d"], protect: ["c:b"] });
  const results = { protected: [1], columns: { gain: Float64Array.of(0.25, 0.5) } };
  expect(writeResults(model, "csv", results)).toBe(
    "source,target,weight,gain,protected\na,b,1,,false\nb,c,1,,true\nc,d,1,0.25,false\nd,a,1,0.5,true\n",
  );
  for (const format of ["graphml", "gexf", "json"] as const) {
    const file = writeResults(model, format, results);
    expect((await read(file, { weight: "gain" })).edges.map((edge) => edge.weight)).toEqual([
      1, 1, 0.25, 0.5,
    ]);
  }
});

test("a system file's results are listed by channel", async () => {
  const model = buildSystem(await readInput(bytesOf('{"N0": [[-1]], "N": [[[0.1]], [[0.2]]]}')));
  const results = { protected: [1], columns: { gain: [3, 4] } };
  expect(writeResults(model, "csv", results)).toBe("channel,gain,protected\n1,3,false\n2,4,true\n");
  expect(JSON.parse(writeResults(model, "json", results)).channels[1]).toEqual({
    channel: 2,
    gain: 4,
    protected: true,
  });
  expect(await messageOf(() => writeResults(model, "gexf", results))).toMatch(/\.csv or \.json/);
});

test.each(writeFormats)("%s keeps the other attributes of the file", async (format) => {
  const table =
    "bus0,bus1,weight,source,km,effect\na,b,2,map,1.5,activates\nb,c,-3,survey,4,inhibits\n";
  const nodes = bytesOf("id,zone,inertia\na,north,0.5\nb,south,0\nc,south,2\n");
  const network = await read(table, { nodes, directed: false });
  const again = await read(writeNetwork(network, format));
  expect(again.edges).toMatchObject([
    {
      directed: false,
      weight: 2,
      attributes: { file_source: "map", km: 1.5, effect: "activates" },
    },
    { directed: false, weight: -3, attributes: { file_source: "survey", km: 4 } },
  ]);
  if (format !== "csv") expect(again.nodes).toEqual(network.nodes);
});
