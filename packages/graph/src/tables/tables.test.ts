import { describe, expect, test } from "vitest";
import { readEdgeList, readNetwork, readNodeList, readNumberTable } from "../index.js";
import {
  bytesOf,
  edgesOf,
  loaderOf,
  messageOf,
  outline,
  read,
  refusal,
  workbook,
} from "../testing/read.js";

describe("an edge table gives the clean file's edges", () => {
  test.each([
    ["clean", "source,target,weight\na,b,1.5\nb,c,2000\n"],
    ["without a header", "a,b,1.5\nb,c,2000"],
    ["with other usual names", "ORIGIN , Destination,Count (2008)\na, b ,1.5\n b,c,2000\n"],
    ["in another column order", "weight,id,to,from\n1.5,1,b,a\n2000,2,c,b\n"],
    ["with suffixed names", "From Bus,To Bus,value\na,b,1.5\nb,c,2000\n"],
    ["with unusual names", "Details,,\ngene1,gene2,weight\na,b,1.5\nb,c,2000\n"],
    ["with pandas' index", ",u,v,weight\n0,a,b,1.5\n1,b,c,2000\n"],
    ["below a title", "Links, 2024\nExported,today\n\nfrom,to,weight\na,b,1.5\n\nb,c,2000\n,,\n"],
    ["below a title, without a header", "My links\na,b,1.5\nb,c,2000\n"],
    ["below a title of words", "Flights from here to there\nfrom to weight\na b 1.5\nb c 2000\n"],
    ["with units and totals", "from,to,weight\n,,(MW)\na,b,1.5\nb,c,2000\nTotal,,2001.5\n"],
    ["with its header twice", "from,to,weight\na,b,1.5\nfrom,to,weight\nb,c,2000\n"],
    [
      "with comments",
      "# one, two\n%three\n#source,target,weight\na,b,1.5\n// four\n#x,y,9\nb,c,2000\n",
    ],
    ["with semicolons", "sep=;\nFrom;To;Weight;\na;b;1,5;\nb;c;2.000;\n"],
    ["with spaces between thousands", "a;b;1,5\nb;c;2\u00a0000\n"],
    ["with commas between thousands", 'from,to,weight\na,b,1.5\nb,c,"2,000"\n'],
    ["with spaces before quotes", '"from", "to", "weight"\n"a", "b", "1.5"\n"b", "c", "2,000.0"\n'],
    ["with pipes", "from|to|weight\na|b|1.5\nb|c|2e3\n"],
    ["aligned by spaces", "  a    b   1.5  # first\n  b    c   2000\n"],
    ["with spaces and decimal commas", "a b 1,5\nb c 2000,0\n"],
    ["with tabs here and spaces there", "a b 1.5\nb\tc\t2000\n"],
    ["with numpy's numbers", "a b {'weight': np.float64(1.5)}\nb c {'weight': 2000}\n"],
    ["below a title with a comma", "Our grid, 2024\na,b,1.5\nb,c,2000\n"],
    ["above a footnote", "from,to,weight\na,b,1.5\nb,c,2000\n\nSource: the operator\n"],
    ["with R's row numbers", '"from" "to" "weight"\n"1" "a" "b" 1.5\n"2" "b" "c" 2000\n'],
    ["with pandas' numbers on both sides", ",0,1,2\n0,a,b,1.5\n1,b,c,2000\n"],
    ["with each line as one cell", '"from,to,weight"\n"a,b,1.5"\n"b,c,2000"\n'],
    ["in Markdown", "| from | to | weight |\n|---|---|---|\n| a | b | 1.5 |\n| b | c | 2000 |\n"],
    ["with invisible spaces and guards", 'from,to,edge_weight\n="a",b\u200b,1.5\nb,c,2000\n'],
    ["in a code fence", "```csv\nfrom,to,weight\na,b,1.5\nb,c,2000\n```\n"],
    ["with percent and currency", "from,to,weight\na,b,150%\nb,c,$2000\n"],
  ])("%s", async (_, file) => {
    expect(await edgesOf(file)).toBe("a-b=1.5 b-c=2000");
  });
});

test.each([
  ["01,1\n1,1.0\n1.0,x\n", "01-1 1-1.0 1.0-x"],
  ["0,1\n1,2\n", "0-1 1-2"],
  ["1 2 1\n2 3 1\n3 1 2\n", "1-2 2-3 3-1=2"],
  ["x y 4\nb c\nc a\n", "x-y=4 b-c c-a"],
  ["My network\n1 2 5\n2 3 6\n", "1-2=5 2-3=6"],
  ["u,v\n1,2\n2,3\n", "1-2 2-3"],
  ["gene_a,gene_b\nTP53,MDM2\n", "TP53-MDM2"],
  ["node1,node2\nnode3,node4\n", "node1-node2 node3-node4"],
  ["New York,Los Angeles\nLos Angeles,San Jose\n", "New York-Los Angeles Los Angeles-San Jose"],
  ["New York\tLos Angeles\nLos Angeles\tSan Jose\n", "New York-Los Angeles Los Angeles-San Jose"],
  ["a\tb\n".repeat(300) + "b\tNew York\n", "a-b=300 b-New York"],
  ["1 2\t0.5\n2 3\t4\n", "1-2=0.5 2-3=4"],
  ["go,from\nfrom,to\nto,go\n", "go-from from-to to-go"],
  ["from,to\n#a,#b\n#b,c\n", "#a-#b #b-c"],
  ["constructor,__proto__\n__proto__,toString\n", "constructor-__proto__ __proto__-toString"],
  ["a,b,friend\nb,c,foe\n", "a-b b-c"],
  ["from,to,weight\na,b,(2)\nb,c,−3\nc,d,4-\nd,e,１２\n", "a-b=-2 b-c=-3 c-d=-4 d-e=12"],
  ["from;to;weight\na;b;1.500\nb;c;12\n", "a-b=1500 b-c=12"],
  ["# Directed graph: x\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n2\t3\n", "1>2 2>1 2>3"],
  ["# Directed graph: x\n1\t2\n2\t1\n3\t3\n", "1-2 3-3"],
  ["# Undirected graph: x\n1\t2\n2\t3\n", "1-2 2-3"],
  ["% asym unweighted\n1 2\n2 3\n", "1>2 2>3"],
])("the table %j holds %s", async (file, edges) => {
  expect(await edgesOf(file)).toBe(edges);
});

test.each([
  ["source,target,weight\na,b,1\nb,c,heavy\n", /^net:3: .*"heavy"/],
  ['source,target,weight\n"a\na",b,1\n\nb,c,NaN\n', /^net:5: .*"NaN"/],
  ["a,b,heavy\nb,c,1\n", /^net:1: .*"heavy"/],
  ["source,target,weight\na,b,0x10\n", /"0x10"/],
  ["source,target,weight\na,b,1e999\n", /not a finite/],
  ["source,target,weight\na,b,1e308\na,b,1e308\n", /larger unit/],
  ["source,target,weight\na,b,1,5\n", /^net:2: .*4 cells/],
  ["source;target;weight\na;b;1,5\nb;c;2.5\n", /^net:3: .*"2.5"/],
  ["source;target;weight\na;b;1.234\n", /^net:2: .*`decimal: /],
  ["source\ttarget\tweight\na\tb\t1,234\n", /`decimal: /],
  ["source\ttarget\tweight\na\tb\t1.500\nb\tc\t12\n", /`decimal: /],
  ["source,target,cost\na,b,-1\n", /^net:2: .*negative/],
  ["source,target\na,b\nc,\n", /^net:3: .*no target/],
  ["source,target\n#REF!,b\nb,c\n", /^net:2: .*spreadsheet/],
  ['source,target\n"a,b\nb,c\n', /^net:2: .*quote/],
  ["source,weight\na,1\n", /no two columns/],
  ["source,target,weight,Weight\na,b,1,2\n", /3 and 4/],
  ["source,target\n", /no edges/],
  ["", /no nodes or edges/],
  ["New York Boston\nBoston Salem\n", /"Boston"/],
  ["1 2 1 5\n2 3 1 6\n3 4 2 7\n4 1 1 8\n", /`format: matrix` or `format: edgelist`/],
  ["0,1,0,0,1\n1,0,1,0,0\n0,1,0,1,0\n", /looks like a matrix/],
  [",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n", /different labels/],
])("the table %j is refused", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test("flags settle what the table leaves open", async () => {
  const file = "line,a,b,km\n9,x,y,3\n9,y,z,4\n";
  expect(await edgesOf(file, { source: "A", target: "b", weight: "km" })).toBe("x-y=3 y-z=4");
  expect(await edgesOf(file, { source: 3, target: "2", header: true })).toBe("y-x z-y");
  expect(await refusal(file, { weight: "miles" })).toMatch(/"miles".*`weight`/);
  expect(await edgesOf("a;b;1.234", { decimal: "comma" })).toBe("a-b=1234");
  expect(await edgesOf("a;b;1.234", { decimal: "point" })).toBe("a-b=1.234");
  expect(await edgesOf("from,to\na,b", { header: false })).toBe("from-to a-b");
  expect(await edgesOf("a:b\nb:c", { delimiter: ":", directed: true })).toBe("a>b b>c");
  expect(await edgesOf("from,to,weight\na,b,heavy", { unweighted: true })).toBe("a-b");
  expect(await edgesOf("0,1\n1,0", { format: "edgelist" })).toBe("0-1");
  expect(await edgesOf("0,1\n2,0", { format: "matrix" })).toBe("1>2 2>1=2");
});

test.each([
  ["person,friend\nann,bo\nbo,cy\n", /use `header`/],
  ["from,to,km\na,b,3\n", /`weight: 1\/km`/],
  ["from,to\n1,2.0\n2,3.0\n", /"2.0" and "2" are two nodes/],
  ["from,to\na,NaN\n", /"NaN" as a node/],
  ["from,to\n#a,b\nb,c\n", /"#a" as comments/],
  ['from,to,weight\na,b,"1,234"\n', /`decimal: comma`/],
  ["from,to,weight\na,b,\nb,c,2\n", /1 edge without/],
])("a guess about %j gets a note", async (file, note) => {
  expect((await read(file)).notes.join(" ")).toMatch(note);
});

describe("a matrix", () => {
  test.each([
    ["labels on both sides", "Title\n,a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n"],
    ["a label in the corner", "from/to;a;b;c\na;-;2,0;\nb;2,0;-;1\nc;;1;-\n"],
    ["no corner", '"a" "b" "c"\n"a" 0 2 0\n"b" 2 0 1\n"c" 0 1 0\n'],
    ["rows in another order", ",a,b,c\nc,0,1,0\na,0,2,0\nb,2,0,1\n"],
    ["labels on top", "a,b,c\n0,2,0\n2,0,1\n0,1,0\n"],
    ["labels at the left", "a,0,2,0\nb,2,0,1\nc,0,1,0\n"],
    ["totals", ",a,b,c,Total\na,0,2,0,2\nb,2,0,1,3\nc,0,1,0,1\nTotal,2,3,1,6\n"],
  ])("with %s", async (_, file) => {
    const network = await read(file);
    expect(network.edges.map((edge) => edge.directed)).toEqual([false, false]);
    expect(outline(network).split(" ").sort()).toEqual(["a-b=2", "b-c"]);
  });

  test("without labels numbers its nodes from 1, and entry (i, j) is i→j", async () => {
    expect(await edgesOf("0 5 0\n0 0 1\n0 0 0\n")).toBe("1>2=5 2>3");
    expect(await edgesOf("0,1,2\n0,5,0\n0,0,1\n1,0,0\n")).toBe("0>1=5 1>2 2>0");
    expect(await edgesOf('"","X1","X2"\n"1",0,3\n"2",3,0\n')).toBe("1-2=3");
  });

  test("that is symmetric keeps its weights under either override", async () => {
    expect(await edgesOf("0,3\n3,0\n", { directed: true })).toBe("1>2=3 2>1=3");
    expect(await edgesOf("0,3\n3,0\n", { directed: false })).toBe("1-2=3");
  });
});

describe("a workbook", () => {
  const header = ["From", "To", "Weight"];

  test("gives the sheet with the edges, or the one that is asked for", async () => {
    const file = workbook({
      Notes: [["one"], ["two"], ["three"], ["four"]],
      Lines: [
        ["Grid"],
        [],
        [undefined, ...header],
        [undefined, { xml: 't="s"><v>0</v>' }, 7, 1.234],
      ],
      Old: [["x", "y"]],
    });
    expect(await edgesOf(file)).toBe("Köln-7=1.234");
    expect(await edgesOf(file, { sheet: "old" })).toBe("x-y");
    expect(await edgesOf(file, { sheet: 3 })).toBe("x-y");
    expect(await refusal(file, { sheet: "New" })).toMatch(/"Notes", "Lines", "Old"/);
  });

  test("fills merged cells and takes the values of formulas", async () => {
    const rows = [header, ["a", "b", { xml: "><f>1+1</f><v>2</v>" }], [undefined, "c", 3]];
    const merged = '<mergeCells><mergeCell ref="A2:A3"/></mergeCells>';
    expect(await edgesOf(workbook({ S: rows }, merged))).toBe("a-b=2 a-c=3");
  });

  test.each([
    ['s="1"><v>45413</v>', /S row 2: .*"2024-05-01"/],
    ["><f>A1</f>", /"=A1"/],
    ['t="e"><v>#DIV/0!</v>', /#DIV/],
  ])("refuses the weight <c %s", async (xml, message) => {
    expect(await refusal(workbook({ S: [header, ["a", "b", { xml }]] }))).toMatch(message);
  });
});

describe("a node table", () => {
  test("gives labels, decays and positions, and adds no node", async () => {
    const load = loaderOf({ n: "Id;Label;Decay;Lat;Lon\n2;b;0,5;50,9;6,9\n1;a;;;\n9;z;1;0;0\n" });
    const { nodes, notes } = await read("from,to\n1,2", { nodes: "n", load });
    expect(nodes).toEqual([
      { name: "a", id: "1" },
      { name: "b", id: "2", decay: 0.5, x: 6.9, y: 50.9, attributes: { Lat: 50.9, Lon: 6.9 } },
    ]);
    expect(notes.join(" ")).toMatch(/Skipped 1 row/);
  });

  test("can be a plain list of a matrix's labels", async () => {
    const load = loaderOf({ n: "left lobe\nright lobe\n" });
    expect(await edgesOf("0,3\n3,0\n", { nodes: "n", load })).toBe("left lobe-right lobe=3");
  });

  test.each([
    ["id,decay\nx,1\n", /no row names a node/],
    ["id,decay\na,1\na,2\n", /^n:3: .*twice/],
    ["id,decay\na,fast\n", /^n:2: .*"fast"/],
  ])("%j is refused", async (n, message) => {
    expect(await refusal("from,to\na,b", { nodes: "n", load: loaderOf({ n }) })).toMatch(message);
  });
});

test("lists of nodes and edges come from a flag or a table", async () => {
  const load = loaderOf({
    plain: "New York\nLos Angeles\n",
    commas: '"Paris, TX"\n"a:b"\n',
    headed: "rank,Node\n1,a\n2,b\n",
    pairs: 'a:1,"b,2"\nc,d\n',
    colons: "New York:Boston\nc:d\n",
    results: "source,target,gain,protected\na,b,1,true\nb,c,0,false\n",
    channels: "channel,protected\n1,false\n2,true\n",
  });
  expect(await readNodeList(" a, b ,")).toEqual(["a", "b"]);
  expect(await readNodeList("@plain", { load })).toEqual(["New York", "Los Angeles"]);
  expect(await readNodeList("@commas", { load })).toEqual(["Paris, TX", "a:b"]);
  expect(await readNodeList("@headed", { load })).toEqual(["a", "b"]);
  expect(await readEdgeList("a:b,c:d")).toEqual(["a:b", "c:d"]);
  expect(await readEdgeList("@pairs", { load })).toEqual([
    ["a:1", "b,2"],
    ["c", "d"],
  ]);
  expect(await readEdgeList("@colons", { load })).toEqual(["New York:Boston", "c:d"]);
  expect(await readEdgeList("@results", { load })).toEqual([["a", "b"]]);
  expect(await readEdgeList("@channels", { load })).toEqual(["2"]);
});

test("a table of numbers comes column by column", async () => {
  const load = loaderOf({ good: "t;a:b\n0;1,5\n\n2;\n", bad: "t,a\n0,x\n", long: "t,a\n0,1,5\n" });
  expect(await readNumberTable("good", { load })).toMatchObject({
    header: ["t", "a:b"],
    columns: [Float64Array.of(0, 2), Float64Array.of(1.5, NaN)],
    lines: [2, 4],
  });
  expect(await messageOf(() => readNumberTable("bad", { load }))).toMatch(/^bad:2: .*"x"/);
  expect(await messageOf(() => readNumberTable("long", { load }))).toMatch(/^long:2: /);
});

describe("columns with matching names are the ends", () => {
  test.each([
    "u,v\na,b\nb,c\n",
    "V1,V2\na,b\nb,c\n",
    "parent,child\na,b\nb,c\n",
    "child,parent\nb,a\nc,b\n",
    "Quelle;Ziel\na;b\nb;c\n",
    "id,node1,node2,weight\n1,a,b,1\n2,b,c,1\n",
    "name,bus0,bus1,x\nl1,a,b,0.1\nl2,b,c,0.3\n",
    "line,kv,f_bus,t_bus\n1,220,a,b\n2,220,b,c\n",
    "pipe,node_to,node_from\np1,b,a\np2,c,b\n",
    "gene1,interaction,gene2\na,pp,b\nb,pp,c\n",
    "town,neighbour,lat1,lat2\na,b,1,2\nb,c,2,3\n",
  ])("in %j", async (file) => {
    expect(await edgesOf(file)).toBe("a-b b-c");
  });

  test.each([
    ["u,v\nv,w\n", "u-v v-w"],
    ["a,b\nc,d\n", "a-b c-d"],
    ["v1,v2\nv3,v4\n", "v1-v2 v3-v4"],
    ["A1,A2\nB1,B2\n", "A1-A2 B1-B2"],
    ["BRCA1,BRCA2\nTP53,MDM2\n", "BRCA1-BRCA2 TP53-MDM2"],
    ["bus0,bus1,0.9\nload,gen,0.5\n", "bus0-bus1=0.9 load-gen=0.5"],
    ["fin,tin\nb,c\n", "fin-tin b-c"],
  ])("but %j starts with an edge", async (file, edges) => {
    expect(await edgesOf(file)).toBe(edges);
  });
});

test.each([
  ["a relation between the ends", "a,binds,b\nb,binds,c\n", "a-b b-c"],
  ["R's short list", '"","V1","V2"\n"1",1,2\n"2",2,3\n', "1-2 2-3"],
  [
    "R's list",
    '"","V1","V2","V3"\n"1",1,2,1\n"2",2,3,1\n"3",3,4,1\n"4",4,1,1\n',
    "1-2 2-3 3-4 4-1",
  ],
  ["R's matrix", '"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,2\n"3",0,2,0\n', "1-2 2-3=2"],
  [
    "networkx's grid",
    "(0, 0) (0, 1) {'weight': 2}\n(0, 0) (1, 0) {}\n",
    "(0, 0)-(0, 1)=2 (0, 0)-(1, 0)",
  ],
  ["a correlation matrix", "A,B,C\n1,.5,0\n.5,1,.3\n0,.3,1\n", "A-A A-B=0.5 B-B B-C=0.3 C-C"],
  ["a short list with a negative id", "x,y,w\n-1,2,3\n2,3,4\n3,1,5\n", "-1-2 2-3 3-1"],
  ["a matrix with dashes", ",a,b,c\na,-,1,-\nb,1,-,2\nc,-,2,-\n", "a-b b-c=2"],
  ["a matrix of truth values", ",a,b\na,FALSE,TRUE\nb,FALSE,FALSE\n", "a>b"],
  ["truth values alone", "False,True,False\nTrue,False,True\nFalse,True,False\n", "1-2 2-3"],
  ["R's truth values for direction", "from,to,directed\na,b,T\nb,c,F\n", "a>b b-c"],
  [
    "a direction beside a type",
    "from,to,type,direction\na,b,road,directed\nb,c,rail,\n",
    "a>b b-c",
  ],
])("%s is read", async (_, file, edges) => {
  expect(await edgesOf(file)).toBe(edges);
});

test.each([
  ["1 -> 2\n2 -> 3\n", /`source: 1` `target: 3`/],
  ["a;b;c\nb;c\nc;d;e\n", /`format: adjlist/],
  ["1 2 3 4\n2 3\n3 4\n", /`format: adjlist/],
  ["New York Boston {'weight': 2}\n", /net:1: .*double quotes/],
  ["Id,Label,timeset\n1,a,\n2,b,\n", /`nodes`/],
  ["from,to,directed\na,b,WAHR\n", /"WAHR" is no direction/],
])("%j is refused rather than misread", async (file, message) => {
  expect(await refusal(file)).toMatch(message);
});

test.each([
  ["4 3\n1 2\n2 3\n3 4\n", /counts the nodes and edges/],
  ["0,1,3\n2,0,4\n1,2,0\n", /`format: edgelist/],
  ["from,to,type\na,b,Directd\nb,c,Directed\n", /no direction in "type", but "Directd"/],
])("the doubt about %j gets a note", async (file, note) => {
  expect((await read(file)).notes.join()).toMatch(note);
});

test("a node table serves a generator too", async () => {
  const nodes = bytesOf("id,label,decay\n1,a,0.5\n2,b,3\n");
  expect((await readNetwork("path:2", { nodes })).nodes).toEqual([
    { id: "1", name: "a", decay: 0.5 },
    { id: "2", name: "b", decay: 3 },
  ]);
});
