// The details of the files of roads, water, grids, biology and GIS.
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { buildSystem, exportNetwork, readInput, writeCsv, writeNetwork } from "../index.js";
import { bytesOf, edgesOf, messageOf, outline, read, refusal, workbook } from "../testing/read.js";

const notesOf = async (...args: Parameters<typeof read>) => (await read(...args)).notes.join(" ");
const zip = (files: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, bytesOf(text)])));

describe.each([
  ["OpenStreetMap", "from,to,oneway\na,b,no\nb,c,yes\nd,c,-1\nd,a,\n", "a-b b>c c>d d-a"],
  ["Geofabrik", "from,to,oneway\na,b,B\nb,c,F\nd,c,T\n", "a-b b>c c>d"],
  ["ArcGIS", "from,to,Oneway\na,b,\nb,c,FT\nd,c,TF\n", "a-b b>c c>d"],
  ["AequilibraE", "a_node,b_node,direction\n1,2,0\n2,3,1\n4,3,-1\n", "1-2 2>3 3>4"],
  ["GMNS", "from_node_id,to_node_id,directed,dir_flag\n1,2,1,1\n2,1,1,-1\n", "1>2 2>1"],
  [
    "OSMnx",
    "u,v,key,oneway\n1,2,0,False\n1,2,1,False\n2,1,0,False\n2,1,1,False\n2,3,0,True\n",
    "1-2=2 2>3",
  ],
  ["parallel streets", "u,v,oneway\n1,2,no\n2,1,no\n2,3,no\n3,4,no\n4,1,no\n", "1-2=2 2-3 3-4 4-1"],
  [
    "Reactome",
    "Gene1,Gene2,Direction\nA,B,<-\nA,C,-|\nB,D,|->\nC,D,-\nA,E,<->\n",
    "B>A A>C=-1 B>D D>B=-1 C-D A-E",
  ],
  [
    "the passive",
    "from,to,relation\na,b,inhibited by\nb,c,increases\nc,a,decreases\n",
    "b>a=-1 b>c c>a=-1",
  ],
  [
    "an unknown sign",
    "A\tB\tRepression\nA\tB\tUnknown\nB\tC\tUnknown\nC\tA\tActivation\n",
    "A>B=-1 B>C C>A",
  ],
  ["no effect", "from,to,effect\na,b,inhibits\nb,c,does not inhibit\n", "a>b=-1 b>c=0"],
  ["genes with a direction", "tf,target_gene,direction\na,b,-1\nb,c,1\n", "a>b=-1 b>c"],
  [
    "STRING",
    "item_id_a,item_id_b,is_directional,a_is_acting\nA,B,t,f\nB,A,t,t\nB,C,f,f\nC,B,f,f\nC,D,t,f\n",
    "B>A B-C D>C",
  ],
  [
    "OmniPath",
    "source,target,source_genesymbol,target_genesymbol,is_stimulation,is_inhibition,consensus_stimulation,consensus_inhibition\nP1,P2,A,B,1,1,0,1\nP2,P3,B,C,0,1,0,0\n",
    "A>B=-1 B>C=-1",
  ],
  ["ANDES", "idx,u,bus1,bus2\nL1,1,1,2\nL2,0,2,3\nL3,1,3,1\n", "1-2 3-1"],
  ["a cut name", "link_id,from_node_,to_node_id\n7,1,2\n8,2,3\n", "1-2 2-3"],
  [
    "a row counter",
    "0 0 1 .5\n1 0 3 .5\n2 1 2 .5\n3 2 3 .5\n4 1 3 .5\n",
    "0-1=0.5 0-3=0.5 1-2=0.5 2-3=0.5 1-3=0.5",
  ],
  ["unusual names", "regulator,effect\nA,B\nC,D\nB,C\n", "A-B C-D B-C"],
  ["NumPy's numbers", "a,b,np.float64(0.5)\nb,c,np.int64(2)\n", "a-b=0.5 b-c=2"],
])("the table of %s", (_, file, edges) => {
  test("gives its edges, and an export of them reads back the same", async () => {
    const network = await read(file);
    expect(outline(network)).toBe(edges);
    expect(await edgesOf(writeNetwork(network, "csv"))).toBe(edges);
  });
});

test("SIF follows the same rules of signs", async () => {
  const file = "0\t1\t2\nA\tinhibited_by\tB\nB\tpp\tA\nB\tdirectlyDecreases\tC\n";
  expect(await edgesOf(file, { format: "sif" })).toBe("B>A=-1 B>C=-1");
});

test("a header of two rows names each column by the row that tells it apart", async () => {
  const file = ",From,To,Electrical,\nLine,Bus,Bus,Resistance,Reactance\nL1,a,b,1,4\nL2,b,c,1,2\n";
  expect(await edgesOf(file, { weight: "1/Reactance" })).toBe("a-b=0.25 b-c=0.5");
  expect(await refusal("from,to,weight\nx,y,heavy\na,b,1\nb,c,2\n")).toMatch(/^net:2: .*"heavy"/);
});

describe("component tables", () => {
  const files = {
    "g/buses.csv": "name,x,y\nA,8,50\nB,9,51\nC,9,51\n",
    "g/lines.csv": "name,bus0,bus1,weight\nl,A,B,2\n",
    "g/transformers.csv": "name,weight,bus0,bus1\nt,3,B,C\n",
  };

  test("make one network, from an archive or a workbook", async () => {
    const network = await read(zip(files));
    expect(outline(network)).toBe("A-B=2 B-C=3");
    expect(network.nodes[0]).toMatchObject({ x: 8, y: 50 });
    expect(await edgesOf(zip(files), { member: "lines.csv" })).toBe("A-B=2");
    const [line, trafo] = ["from_bus to_bus,1 2", "hv_bus lv_bus,2 3"].map((sheet) =>
      sheet.split(",").map((row) => row.split(" ")),
    );
    expect(await edgesOf(workbook({ line, trafo }))).toBe("1-2 2-3");
  });

  test("name the table of a bad cell", async () => {
    const faulty = { ...files, "g/transformers.csv": "bus0,bus1,weight\nB,C,oops\n" };
    expect(await refusal(zip(faulty))).toMatch(/^net, transformers row 2: /);
  });
});

describe("GeoJSON", () => {
  const feature = (type: string, coordinates: unknown, properties = {}) => ({
    type: "Feature",
    properties,
    geometry: { type, coordinates },
  });
  const line = (points: string, properties = {}) =>
    feature(
      "LineString",
      points.split(",").map((point) => point.split(" ").map(Number)),
      properties,
    );
  const layer = (...features: object[]) =>
    JSON.stringify({
      features,
      type: "FeatureCollection",
      crs: { properties: { name: "EPSG:3547" } },
    });

  test("joins lines where they end, and takes names from points", async () => {
    const file = layer(
      line("0 0,5 5,1 0", { source: "survey", from_addr: 2, to_addr: 8 }),
      line("2 0,1.0000000000001 0", { source: "survey", from_addr: 8, to_addr: 2 }),
      ...["a", "b", "c"].map((name, x) => feature("Point", [x, 0], { name })),
    );
    expect(await edgesOf(file)).toBe("a-b c-b");
    expect(await notesOf(layer(line("0 0,1 0,2 0"), line("1 0,1 1")))).toMatch(
      /1 point .* not joined/,
    );
  });

  test("places named ends even where a line is drawn backwards, and writes each course back", async () => {
    const network = await read(
      layer(line("0 0,5 5,1 0", { u: "a", v: "b" }), line("2 0,1 0", { u: "b", v: "c" })),
    );
    expect(network.nodes.map(({ x }) => x)).toEqual([0, 1, 2]);
    const written = String(await exportNetwork(network, "geojson"));
    expect(written).toContain("[[0,0],[5,5],[1,0]]");
    expect(await read(written)).toMatchObject({ crs: "EPSG:3547", edges: { length: 2 } });
  });

  test("without lines, or with a faulty one, is refused", async () => {
    expect(await refusal(layer(feature("Point", [0, 0])))).toMatch(/no lines/);
    expect(await refusal(layer(line("0 0,1 1"), feature("LineString", [0, 1])))).toMatch(
      /feature 2/,
    );
  });
});

test.each([
  ["", "R-A A-B B-C"],
  ["[STATUS]\nU 0", "A-B B-C"],
  ["[STATUS]\n1 Closed\n1 Open\n2 Open\n2 Closed", "R-A A-B"],
  ["[STATUS]\n1 2 Closed", "R-A"],
  ["[STATUS]\nU Closed\n[CONTROLS]\nLINK U OPEN AT TIME 2", "R-A A-B B-C"],
  [
    "[STATUS]\nU Closed\n[RULES]\nRULE 1\nIF PUMP U STATUS IS OPEN\nTHEN PIPE 1 STATUS IS CLOSED",
    "A-B B-C",
  ],
])("EPANET's links after %j", async (more, edges) => {
  const file = `[JUNCTIONS]\nA 0 1\nB\nC\n[RESERVOIRS]\nR 9\n[PUMP]\nU R A POWER 5\n[PIPES]\n1 A B\n2 B C\n${more}`;
  expect(await edgesOf(file)).toBe(edges);
});

test("EPANET's categories of demand replace a junction's own", async () => {
  const { nodes } = await read("[JUNCTIONS]\nA 0 9\nB\n[PIPES]\n1 A B\n[DEMANDS]\nA 1\nA 2 day\n");
  expect(nodes[0].attributes?.demand).toBe(3);
});

test("advice on weights is sound", async () => {
  const file = "from,to,speed,speed_unit,raw,km\na,b,10,G,1e10,5\nb,c,155,M,1.55e8,7\nc,a,,,,9\n";
  expect(await notesOf(file)).toContain("`weight: 1/km`");
  expect(await notesOf(file, { weight: "speed" })).toMatch(/different units: "G", "M"/);
  expect(await notesOf(file, { weight: "raw" })).toMatch(/out of scale/);
  expect(await notesOf("from,to,km\na,b,0\nb,c,2\n")).not.toContain("`weight");
});

test.each([
  ["name,email\nAnn,a@x\nBob,b@x\nCy,c@x\n", /no network/],
  ["4,-4,0\n-4,6.5,-2.5\n0,-2.5,2.5\n", /Laplacian/],
  ["a b\nb a\nb c\nc b\nc d\nd c\nd a\n", /use `directed`/],
])("%j gets a warning", async (file, note) => {
  expect(await notesOf(file)).toMatch(note);
});

const many = (item: (k: number) => string) =>
  Array.from({ length: 1500 }, (_, k) => item(k)).join("");

test.each([
  ["effects", "regulator,effect\nA,+\nB,-\n", /no two columns of nodes/],
  ["one-way flags", "target,oneway\na,yes\nb,no\nc,no\n", /no two columns of nodes/],
  ["GTFS", zip({ "stops.txt": "a,b\n", "stop_times.txt": "a,b\n" }), /GTFS/],
  ["CIM", zip({ "a.xml": '<rdf:RDF xmlns:cim="x">', "b.xml": "<x/>" }), /CIM/],
  ["PowerModels", '{"bus": {"1": {}}, "branch": {"1": {}}}', /PowerModels/],
  ["PYPOWER", 'def case():\n    ppc = {"version": "2"}\n', /PYPOWER/],
  ["a mass matrix", '{"A": [[-1]], "B": [[1]], "E": [[2]]}', /mass matrix/],
  [
    "DOT's defaults",
    `graph { node [${many((k) => `a${k}=1 `)}] ${many((k) => `${k};`)} }`,
    /limit for a file of its size/,
  ],
  [
    "GraphML's defaults",
    `<graphml>${many((k) => `<key id="${k}"><default>1</default></key>`)}<graph>${many((k) => `<node id="${k}"/>`)}</graph></graphml>`,
    /limit for a file of its size/,
  ],
])("a file of %s is refused", async (_, file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test("a sample time in JSON means discrete time", async () => {
  expect(await readInput(bytesOf('{"A": [[0.5]], "B": [1], "Ts": 0.1}'))).toMatchObject({
    system: { time: "discrete" },
  });
});

test("the model names the table of a bad cell, an imbalance, and a column in percent", async () => {
  const nodes = [
    { id: "a", demand: 2, mass: 1 },
    { id: "b", demand: 3, mass: "oops" },
  ];
  const network = await read("from,to,loss %\na,b,0.5\n", { nodes });
  expect(await messageOf(() => buildSystem(network, { disturbance: "mass" }))).toContain(
    "in the node table",
  );
  expect(buildSystem(network, { injection: "demand" }).notes.join()).toMatch(
    /does not balance: it sums to 5/,
  );
  const channelsAt = (loss: string | number) =>
    buildSystem(network, { period: 0.1, loss }).system.channels;
  expect(channelsAt("loss %")).toEqual(channelsAt(0.005));
});

test("no control character reaches a table, and the name still reads back", async () => {
  const text = writeCsv(["source", "target"], [["a\u001b[2J", "b\u202e"]]);
  expect(text).toBe("source,target\na\\u001b[2J,b\\u202e\n");
  expect(await edgesOf(text)).toBe("a\u001b[2J-b\u202e");
});

test("a workbook holds a formula as text", async () => {
  const network = await read("from,to\n=1+1,_x0041_\n");
  expect(await edgesOf(await exportNetwork(network, "xlsx"))).toBe("=1+1-_x0041_");
});
