import { gzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { readInput } from "../index.js";
import { bytesOf, edgesOf, loaderOf, outline, read, refusal } from "../testing/read.js";
import { samples } from "../testing/samples.js";

describe.each(Object.entries(samples))("%s", (format, [file, edges]) => {
  // These two show nothing of their format.
  const name = format === "sif" || format === "adjlist" ? `net.${format}.gz` : "net.txt";

  test("is recognised and read", async () => {
    const network = await read(file, { name });
    expect(outline(network)).toBe(edges);
    expect(network.file.format).toBe(format);
    expect(await edgesOf(file, { name: "net.gml", format })).toBe(edges);
  });

  test.each([
    ["a byte-order mark", bytesOf(`\ufeff${file}`)],
    ["Windows line ends", bytesOf(file.replaceAll("\n", "\r\n"))],
    ["old Mac line ends", bytesOf(file.replaceAll("\n", "\r"))],
    ["blank lines around", bytesOf(`\n\n${file}\n \n`)],
    ["separate accents", bytesOf(file.normalize("NFD"))],
    ["UTF-16", Buffer.from(`\ufeff${file}`, "utf16le")],
    ["big-endian UTF-16 without a mark", Buffer.from(file, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(file, "latin1")],
    ["gzip", gzipSync(bytesOf(file))],
  ])("reads the same with %s", async (_, bytes) => {
    expect(await edgesOf(bytes, { name })).toBe(edges);
  });
});

test.each([
  ['{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}', "b-a"],
  ['{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":"a","target":"b"}]}', "a-b"],
  [
    '{"nodes":[{"id":1},{"id":2},{"id":3}],"links":[{"source":0,"target":1},{"source":1,"target":2}]}',
    "1-2 2-3",
  ],
  ['{"nodes":[{"id":1},{"id":0}],"links":[{"source":0,"target":1}]}', "0-1"],
  [
    '{"nodes":[{"id":1},{"id":2},{"id":3}],"links":[{"source":1,"target":2},{"source":3,"target":9}]}',
    "1-2 3-9",
  ],
  [
    '{"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b","attributes":{"weight":2}}]}',
    "a>b=2",
  ],
  ['{"options":{"type":"undirected"},"nodes":[],"edges":[{"source":"a","target":"b"}]}', "a-b"],
  [
    '{"directed":true,"elements":{"nodes":[{"data":{"id":"a"}}],"edges":[{"data":{"source":"a","target":"b"}}]}}',
    "a>b",
  ],
  [
    '{"graph":{"directed":true,"nodes":{"1":{"label":"a"},"2":{"label":"b"}},"edges":[{"source":"1","target":"2"}]}}',
    "a>b",
  ],
  [
    '{"nodes":[{"id":"a"},{"id":"b"}],"adjacency":[[{"id":"b","weight":2}],[{"id":"a","weight":2}]]}',
    "a-b=2",
  ],
  ['// note\n[{"From":"a","To":"b","Weight":"2",},]', "a-b=2"],
  ['{"source":"a","target":"b"}\n{"source":"b","target":"c"}\n', "a-b b-c"],
  ['[["a","b",2],["b","c",3]]', "a-b=2 b-c=3"],
  ["[[0,2,0],[2,0,1],[0,1,0]]", "1-2=2 2-3"],
  ["*Vertices 3 1\n*Matrix\n2 3\n", "1-2=2 1-3=3"],
  ["*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n1\n", "1-2"],
  ["%%MatrixMarket matrix array real general\n2 2\n0\n3\n0\n0\n", "2>1=3"],
  ["%%MatrixMarket matrix array real symmetric\n3 3\n0\n2\n0\n0\n4\n0\n", "2-1=2 3-2=4"],
  ["%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n", "2>1=3 1>2=-3"],
  ["%%MatrixMarket matrix coordinate real general\n2 2 2\n2 1 3\n1 2 3\n", "1-2=3"],
  ['graph { node [label="\\N"]; a -- b; b -- c; a [label="A"] }', "A-b b-c"],
  ["a pp b\nb pd c d\n", "a>b b>c b>d"],
  [
    '<graphml><graph><node id="n0"><data key="d"><y:NodeLabel>a</y:NodeLabel></data></node><edge source="n0" target="n0"/></graph></graphml>',
    "a-a",
  ],
])("%j holds %s", async (file, edges) => {
  expect(await edgesOf(file)).toBe(edges);
});

test.each([
  ['{"edges":[{"source":"a","target":"b","weight":NaN}]}', /^net, edge 1: .*"NaN"/],
  ['{"edges":[{"source":"a"}]}', /^net, edge 1: .*`target`/],
  ['{"edges":[\n{"source":"a" "target":"b"}]}', /^net:2: .*JSON/],
  ['{"title":"x"}', /neither a network nor a system/],
  ['<graphml>\n<graph>\n<edge source="a"/></graph></graphml>', /^net:3: .*no target/],
  ['<graphml><graph><node id="a"/>', /unclosed/],
  ['<graphml><graph edgedefault="sideways"/></graphml>', /"sideways"/],
  ["<graphml><graph><hyperedge/></graph></graphml>", /hyperedge/],
  ["<!DOCTYPE html><html></html>", /"html"/],
  ["graph [\nedge [ source 1 ] ]", /^net:2: .*no target/],
  ["graph [ node [ id 1 ]", /file ends/],
  ["graph {\na -> b }", /^net:2: /],
  ["*Vertices 2\n*Edges\n1 3\n", /^net:3: "3" is no vertex/],
  ["*Vertices 2\n*Matrix\n0 1 1\n", /3 numbers/],
  [
    "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 0.5\n",
    /declares 3 entries but has 1/,
  ],
  ["%%MatrixMarket matrix coordinate real general\n3 3 1\n0 2 0.5\n", /^net:3: .*from 1 to 3/],
  ["%%MatrixMarket matrix coordinate real general\n2 3 0\n", /2×3/],
  ["%%MatrixMarket matrix coordinate complex general\n1 1 0\n", /complex/],
  ["mpc.bus = [1; 2];\nmpc.branch = [1 2 0 0];", /^net:2: .*reactance 0/],
  ["mpc.bus = [1; 2];\nmpc.branch = [1 2 0 1", /ends inside/],
  ['{"N0": [[1, 2]]}', /^net: N0 is 1×2/],
  ['{"N0": [[-1]], "N": [[[null]]]}', /row 1 of channel 1/],
  ['{"N0": "a.mtx"}', /"a.mtx".*load/],
])("%j is refused", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test("the option weight picks an attribute, and is refused where there is none", async () => {
  const file = "graph [ edge [ source 1 target 2 weight 3 LinkSpeed 10 ] ]";
  expect(await edgesOf(file, { weight: "linkspeed" })).toBe("1-2=10");
  expect(await refusal(file, { weight: "km" })).toMatch(/km.*"LinkSpeed"/);
  expect(await refusal(samples.mtx[0], { weight: "km" })).toMatch(/`weight: km`/);
  expect(await refusal(samples.gml[0], { source: "a" })).toMatch(/`source`/);
});

test("attributes give costs and positions, and their defaults count", async () => {
  const { nodes, edges } = await read(samples.gexf[0]);
  expect(edges.map((edge) => edge.cost)).toEqual([2, 5]);
  expect(nodes[0]).toEqual({ name: "a", id: "1", x: 1, y: 2 });
  expect((await read(samples.gml[0])).nodes[0]).toMatchObject({ x: 1, y: 2 });
});

test("a system file takes its matrices from rows or from Matrix Market files", async () => {
  const load = loaderOf({
    "s.json": '{"N0": "a.mtx", "N": [[[0, 0.5], [0, 0]]], "B": [1, 0]}',
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 -2\n2 1 1\n",
  });
  const asked: unknown[] = [];
  const input = await readInput("s.json", { load: (...path) => (asked.push(path), load(path[0])) });
  expect(asked[1]).toEqual(["a.mtx", "s.json"]);
  expect(input.kind === "system" && input.system).toMatchObject({
    drift: {
      sparse: {
        entries: [
          [0, 0, -2],
          [0, 1, 1],
          [1, 0, 1],
        ],
      },
    },
    channels: [{ entries: [[0, 1, 0.5]] }],
    input: { rows: 2, columns: 1, entries: [[0, 0, 1]] },
  });
});

test.each([
  ['[["a","b",{"weight":2}],["b","c",{}],["c","a",{}]]', "a-b=2 b-c c-a"],
  ['[["a","b",0,{"weight":2}]]', "a-b=2"],
  ["[[false,true],[true,false]]", "1-2"],
  ['{"a":{"b":{"weight":2}},"b":{"a":{"weight":2}}}', "a-b=2"],
  ['{"a":{"b":2},"b":{"c":3}}', "a>b=2 b>c=3"],
  ['{"a":["b","c"],"b":["c"]}', "a>b a>c b>c"],
  ['{"source":["a","b"],"target":["b","c"],"weight":[2,3]}', "a-b=2 b-c=3"],
  ['{"source":["a","b"],"a":["target"],"target":[]}', "source>a source>b a>target"],
  ['{"source":["a","weight"],"target":["b","c"],"weight":[1,2]}', "a-b weight-c=2"],
  ['{"from":{"0":"a","1":"b"},"to":{"0":"b","1":"c"}}', "a-b b-c"],
  ['{"directed":true,"edges":{"source":[1,2],"target":[2,3]}}', "1>2 2>3"],
  [
    '{"elements":[{"data":{"id":"a"}},{"data":{"id":"b"}},{"data":{"source":"a","target":"b"}}]}',
    "a-b",
  ],
])("the JSON %s is a network", async (file, edges) => {
  expect(await edgesOf(file)).toBe(edges);
});

test.each([
  ["[[0,1,0,0],[1,0,1,0],[0,1,0,1]]", /4 values/],
  ['{"sizes":[1,2],"colours":["red"]}', /neither a network nor a system/],
])("the JSON %s is none", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test("an adjacency list may have any delimiter", async () => {
  const network = await read("a;b;New York\nb;New York\nd\n", { format: "adjlist" });
  expect(outline(network)).toBe("a-b a-New York b-New York");
  expect(network.nodes).toHaveLength(4);
});

test("a system file says that the flags for networks do nothing", async () => {
  const { notes } = await readInput(bytesOf('{"N0":[[-1]],"B":[[1]]}'), { directed: true });
  expect(notes.join()).toMatch(/do nothing for a system file/);
});

test.each([
  '{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":"a","target":"b","key":0,"capacity":7}]}',
  'graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] edge [ source 0 target 1 capacity 7 ] ]',
  `<graphml><key id="d" for="edge" attr.name="capacity"/><graph edgedefault="undirected"><node id="a"/>
   <node id="b"/><edge source="a" target="b"><data key="d">7</data></edge></graph></graphml>`,
])("a number under an unusual name is offered as the weight (%#)", async (file) => {
  expect((await read(file)).notes.join()).toMatch(/weight 1; `weight: capacity`/);
  expect(await edgesOf(file, { weight: "capacity" })).toBe("a-b=7");
});

test("an LGL file is refused, not read as a table with comments", async () => {
  expect(await refusal("# a\nb 2\nc 3\n", { name: "net.lgl" })).toMatch(/LGL.*GraphML/);
});
