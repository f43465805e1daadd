import { expect, test } from "vitest";
import { refusal } from "../testing/read.js";

test.each([
  ["DL N=3\nformat = edgelist1\ndata:\n1 2\n", /UCINET/],
  ["*Node data\nID\na\n*Tie data\nfrom to\na b\n", /VNA/],
  ["LEDA.GRAPH\nstring\nint\n2\n", /LEDA/],
  ["NAME: t\nNODE_COORD_SECTION\n1 2 3\n", /TSPLIB/],
  ["title\nBUS DATA FOLLOWS 2 ITEMS\n1 a 1\n", /Common Data Format/],
  ["New Line.L1 Bus1=a Bus2=b\n", /OpenDSS/],
  ["[JUNCTIONS]\nJ1 1\n[CONDUITS]\nC1 J1 J2\n", /SWMM/],
  ["<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 5\n", /TNTP table of trips/],
  ["p cnf 2 1\n1 2 0\n", /logical formula/],
  ["targets, factors\na, b\nb, !a\n", /Boolean network/],
  ['<?xml version="1.0"?>\n<!-- c -->\n<sbml level="3"/>', /SBML/],
  ['<network name="x"><nodes/></network>', /MATSim/],
  ['{"type": "FeatureCollection", "features": []}', /GeoJSON/],
  ["version https://git-lfs.github.com/spec/v1\nsize 9\n", /Git LFS/],
  ["MATLAB 7.3 MAT-file", /-v7/],
  ["PAR1\x15\x04", /Parquet/],
  ["BZh91AY&SY", /bzip2/],
])("%j is refused under its name", async (file, name) => {
  const message = await refusal(file, { name: "net.txt" });
  expect(message).toMatch(name);
  expect(message).not.toContain("adjlist");
});

test("an extension is enough, unless the content proves a format that is read", async () => {
  expect(await refusal("1 'GENCLS' 1 3 0 /\n", { name: "a.dyr" })).toMatch(/\.raw.*`dyr`/);
  expect(await refusal('{"edges": 1}', { name: "a.yaml" })).toMatch(/no list of edges/);
});

test.each([
  ["3 2\n2\n1 3\n", "a.graph", /declares 2 edges but lists 1.5/],
  ["3 2\n2 3 3\n1\n", "a.graph", /both ends/],
  ["p sp 3 2\na 1 2 4\n", "a", /declares 2 edges but lists 1/],
  ["p sp 3 1\na 1 4 4\n", "a", /^a:2: "4" is no vertex/],
  ["<NUMBER OF LINKS> 2\n1 2 5 ;\n", "a", /declares 2 links but lists 1/],
  ["Node X Y ;\n1 5 6 ;\n", "a_node.tntp", /_net.tntp/],
  ["[PIPES]\nP1 a\n", "a", /^a:2: .*no two nodes/],
  ["1 2\n2 3\n", "a.tgf", /no line with #/],
])("the faulty file %j is refused", async (file, name, message) => {
  expect(await refusal(file, { name })).toMatch(message);
});
