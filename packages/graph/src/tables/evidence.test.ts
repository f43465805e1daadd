import { describe, expect, test } from "vitest";
import { bytesOf, edgesOf, read, refusal, workbook } from "../testing/read.js";

const notesOf = async (...args: Parameters<typeof read>) => (await read(...args)).notes.join(" ");

describe("the ends are found by the values as well as the names", () => {
  test.each([
    ["voltages", "from_kv,to_kv,from_bus,to_bus\n220,220,1,2\n220,110,2,3\n110,220,3,1\n"],
    ["coordinates", "from_lat,to_lat,from_stop,to_stop\n5.1,5.2,1,2\n5.2,5.3,2,3\n5.3,5.1,3,1\n"],
    ["a citation", "source,bus0,bus1\nmap,1,2\nsurvey,2,3\nmap,3,1\n"],
    ["years", "start,end,node1,node2\n2001,2005,1,2\n2003,2009,2,3\n2002,2004,3,1\n"],
    ["years called from and to", "who,whom,from,to\n1,2,2001,2005\n2,3,2003,2009\n3,1,2002,2004\n"],
    ["an edge number", "No,Sending bus,Receiving bus\n1,1,2\n2,2,3\n3,3,1\n"],
    ["a name for each edge", "route,here,there\nr1,1,2\nr2,2,3\nr3,3,1\n"],
    ["a header behind #", "#Id\tGene A\tGene B\n901\t1\t2\n902\t2\t3\n903\t3\t1\n"],
    [
      "ids behind #",
      "#node1\tnode2\tnode1_id\tnode2_id\n1\t2\t71\t72\n2\t3\t72\t73\n3\t1\t73\t71\n",
    ],
    ["many numbers", "fbus,tbus,r,x,b,rate\n1,2,.1,.2,0,9\n2,3,.1,.2,0,9\n3,1,.1,.2,0,9\n"],
    ["Cytoscape's names", "SUID,interaction,name\n7,pp,1 (pp) 2\n8,pp,2 (pp) 3\n9,pd,3 (pd) 1\n"],
    ["single quotes", "bus0,bus1,shape\n1,2,'L (1 2, 3 4)'\n2,3,'L (1 2)'\n3,1,'L (1, 2, 3)'\n"],
    ["# between cells", "id#v_1#v_2#wkt\n5#1#2#L(1 2,3 4)\n7#2#3#L(1 2,3 4)\n9#3#1#L(1 2,3 4)\n"],
    ["a sign word among other relations", "from,to,relation\n1,2,met\n2,3,promoted\n3,1,met\n"],
    ["times in front", "1082040961 1 2\n1082155839 2 3\n1082414391 3 1\n"],
    ["times behind", "1 2 1082040961\n2 3 1082155839\n3 1 1082414391\n"],
    ["years behind", "1,2,1999\n2,3,2004\n3,1,2011\n"],
    ["voltages behind", "1,2,110\n2,3,380\n3,1,110\n"],
    ["CAIDA's codes", "1|2|-1|bgp\n2|3|0|mlp\n3|1|-1|bgp\n"],
    ["a row out of service", "from,to,in_service\n1,2,True\n2,3,True\n3,9,False\n3,1,True\n"],
    ["a status", "from,to,status\n1,2,in service\n2,9,out of service\n2,3,planned\n3,1,\n"],
    ["dashes for missing values", "from,to,modification\n1,2,-\n2,3,-\n3,1,methylation\n"],
    ["strands", "from,to,strand\n1,2,+\n2,3,-\n3,1,+\n"],
    [
      "keys in JSON",
      JSON.stringify(
        [1, 2, 3].map((i) => ({ from_kv: 220, to_kv: 110, from_bus: i, to_bus: (i % 3) + 1 })),
      ),
    ],
  ])("with %s", async (_, file) => {
    expect(await edgesOf(file)).toBe("1-2 2-3 3-1");
  });

  test.each([
    ["an edge number", "1 10 20 5.5\n2 20 30 1.5\n3 30 10 2\n", "10-20=5.5 20-30=1.5 30-10=2"],
    ["a path", "1 2 5\n2 3 4\n3 4 2\n4 5 3\n", "1-2=5 2-3=4 3-4=2 4-5=3"],
    ["a tree", "2 1 3\n3 1 2\n4 2 1\n5 2 2\n", "2-1=3 3-1=2 4-2 5-2=2"],
    ["ratings", "1 101 2\n2 102 5\n3 101 1\n", "1-101=2 2-102=5 3-101"],
    [
      "bit rates",
      "a b 1000000000\nb c 2000000000\nc a 1000000000\n",
      "a-b=1000000000 b-c=2000000000 c-a=1000000000",
    ],
    ["loose names in a comment", "# u v w\n1 2 5\n2 3 6\n", "1-2=5 2-3=6"],
    [
      "weights that resemble a side",
      "% bip\n1 1 5\n2 1 3\n3 2 1\n4 3 2\n",
      "L1-R1=5 L2-R1=3 L3-R2 L4-R3=2",
    ],
    ["places", "a b 48.13 11.57\na c 48.13 11.57\nb c 52.52 13.40\n", "a-b a-c b-c"],
    ["two kinds of node", "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 1\n", "L1-R1 L1-R2 L2-R1"],
  ])("without a header, with %s", async (_, file, edges) => {
    expect(await edgesOf(file)).toBe(edges);
  });

  test("where no reading wins, the message shows the table and the options for each", async () => {
    const file = "from_pipe,to_pipe,from_valve,to_valve\na,b,1x,2x\nb,c,1x,3x\nc,a,3x,2x\n";
    const message = await refusal(`id,${file.replace(/\n(?=.)/g, "\nq,")}`);
    expect(message).toContain('"from_pipe", "to_pipe"');
    expect(message).toContain('["q", "a", "b", "1x", "2x"]');
    expect(message).toContain("`source: from_pipe` `target: to_pipe`");
    expect(message).toContain("`source: from_valve` `target: to_valve`");
    expect(await edgesOf(file, { source: "from_valve" })).toBe("1x-2x 1x-3x 3x-2x");
  });

  test("a table of places is no network", async () => {
    expect(await refusal("town,lat,lon\na,5.1,6.2\nb,5.3,6.1\n")).toMatch(
      /no two columns of nodes/,
    );
  });
});

test.each([
  ["a\tb\t+\na\tc\t-\nc\ta\t-\nc\tb\t+-\n", "a>b a>c=-1 c>a=-1 c>b"],
  ["A\tB\tRepression\t101\nB\tC\tUnknown\t102\nC\tA\tActivation\t103\n", "A>B=-1 B>C C>A"],
  ["source,target,effect,weight\na,b,inhibits,2\nb,a,activates,3\n", "a>b=-2 b>a=3"],
  ["source,target,effect,weight\na,b,inhibits,-2\nb,a,activates,3\n", "a>b=-2 b>a=3"],
  ["ENTITYA,ENTITYB,EFFECT\nA,B,up-regulates\nB,C,down-regulates\nC,A,unknown\n", "A>B B>C=-1 C>A"],
  ["tf,target,mor\na,b,-1\nb,c,1\n", "a>b=-1 b>c"],
  ["source,target,is_directed,is_stimulation,is_inhibition\na,b,1,0,1\nb,c,0,0,0\n", "a>b=-1 b-c"],
  ["u,v,oneway\na,b,True\nb,c,False\n", "a>b b-c"],
  ["from,to,bidirectional\na,b,yes\nb,c,no\n", "a-b b>c"],
])("what %j declares holds", async (file, edges) => {
  expect(await edgesOf(file)).toBe(edges);
});

test("the weight may be a column's inverse", async () => {
  const file = "from,to,x,cost\na,b,0.5,2\nb,c,0.25,4\n";
  expect(await edgesOf(file, { weight: "1/x" })).toBe("a-b=2 b-c=4");
  expect(await edgesOf("a b 4\n", { weight: "1/3" })).toBe("a-b=0.25");
  expect(await edgesOf("from,to,x,1/x\na,b,2,7\n", { weight: "1/x" })).toBe("a-b=7");
  expect(await edgesOf("graph [ edge [ source 1 target 2 km 4 ] ]", { weight: "1/km" })).toBe(
    "1-2=0.25",
  );
  expect(await refusal("from,to,x\na,b,0\n", { weight: "1/x" })).toMatch(/^net:2: .*inverse/);
  expect(await notesOf(file, { weight: "x" })).toContain("`weight: 1/x`");
  expect((await read(file, { weight: "1/cost" })).edges[0]).not.toHaveProperty("cost");
});

test("notes name the unused columns, and offer no id as the weight", async () => {
  const file = "name,bus0,bus1,r,x\n101,a,b,0.1,0.5\n102,b,c,0.1,0.2\n103,c,a,0.1,0.1\n";
  expect(await notesOf(file)).toContain(
    'Columns not used: "name", "r", "x". Every edge has weight 1; `weight: 1/x`',
  );
  expect(await notesOf(file, { reserved: ["X", "r"] })).toMatch(/Columns not used: "name"\.$/);
  expect(await notesOf("from,to,cost\na,b,310\n")).toContain("`cost: none`");
});

describe("attributes", () => {
  test("keep the other columns, as numbers where all their cells are", async () => {
    const file = "from;to;weight;Drop;km;duct;open\na;b;2;23%;1,5;01;TRUE\nb;c;3;;NA;2;false\n";
    expect((await read(file)).edges.map((edge) => edge.attributes)).toEqual([
      { Drop: "23%", km: 1.5, duct: "01", open: true },
      { duct: "2", open: false },
    ]);
  });

  test("of parallel rows stay with the rows, unless those agree", async () => {
    const [edge] = (await read("from,to,weight,duct,kv\na,b,1,d1,20\nb,a,2,d2,20\n")).edges;
    expect(edge.attributes).toEqual({ kv: 20 });
    expect(edge.parallel).toEqual([
      { weight: 1, attributes: { duct: "d1", kv: 20 } },
      { weight: 2, attributes: { duct: "d2", kv: 20 } },
    ]);
  });

  test("that a setting names are neither an end nor the weight", async () => {
    const network = await read("duct,here,there,value\nd1,a,b,0.1\nd2,c,d,0.2\n", {
      reserved: ["duct", "value"],
    });
    expect(network.edges[0]).toMatchObject({ weight: 1, attributes: { duct: "d1", value: 0.1 } });
    expect(network.nodes.map((node) => node.name)).toEqual(["a", "b", "c", "d"]);
  });

  test("come from node tables, with that table's decimal mark", async () => {
    const nodes = bytesOf("bus;inertia;zone\n2;1,500;north\n1;0,5;\n");
    expect((await read("from,to\n1,2\n", { nodes })).nodes.map((node) => node.attributes)).toEqual([
      { inertia: 0.5 },
      { inertia: 1.5, zone: "north" },
    ]);
  });
});

test.each(["NaN,1,2,0\n1,NaN,0,3\n2,0,NaN,1\n0,3,1,NaN\n", ",1,2,0\n1,,0,3\n2,0,,1\n0,3,1,\n"])(
  "the matrix %j with a blank diagonal keeps its first node",
  async (file) => {
    expect(await edgesOf(file)).toBe("1-2 1-3=2 2-4=3 3-4");
  },
);

test("the refusal of a matrix names the label that differs", async () => {
  const file = ",Oak,Ash,Elm\nOak,0,1,0\nAspen,1,0,3\nElm,0,3,0\n";
  expect(await refusal(file)).toMatch(/"Aspen".*"Ash"/);
});

test("a workbook's dates are dates in any language and epoch, and keep their time of day", async () => {
  const date = (days: number) => ({ xml: `s="2"><v>${days}</v>` });
  const header = ["from", "to", "weight"];
  expect(await refusal(workbook({ S: [header, ["a", "b", date(46024)]] }))).toMatch(/"2026-01-02"/);
  const rows = [header, [date(45413.25), date(45413.5), 1]];
  expect(await edgesOf(workbook({ S: rows }))).toBe("2024-05-01 06:00:00-2024-05-01 12:00:00");
  const mac = workbook({ S: [header, [date(1), "b", 1]] }, "", '<workbookPr date1904="1"/>');
  expect(await edgesOf(mac)).toBe("1904-01-02-b");
});

test.each([
  "x1,y1,x2,y2\n0.5,1.5,2.5,3.5\n2.5,3.5,4.5,1.5\n4.5,1.5,0.5,1.5\n",
  "line,from_bus,km\nL1,a,2\nL2,b,3\nL3,b,4\n",
  "line,from_bus,to_bus\nL1,a,\nL2,b,\nL3,b,\n",
  Array.from({ length: 12 }, (_, i) => `${i},Airport ${i},Land,${i}.5\n`).join(""),
])("the table %j, which lacks an end, is refused", async (file) => {
  expect(await refusal(file)).toMatch(/no two columns of nodes|has no target/);
});

test("of a workbook's sheets, the one with a pair of ends wins over a larger one", async () => {
  const Bus = [["idx", "name", "Vn"], ...[1, 2, 3, 4].map((bus) => [bus, `B${bus}`, 110])];
  const Line = [
    ["idx", "bus1", "bus2"],
    ["L1", 1, 2],
  ];
  expect(await edgesOf(workbook({ Bus, Line }))).toBe("1-2");
});
