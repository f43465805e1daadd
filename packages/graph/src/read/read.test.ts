import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { limits } from "../index.js";
import { bytesOf, edgesOf, read, refusal, workbook } from "../testing/read.js";

describe("merging", () => {
  test("adds weights and costs, and noise in squares", async () => {
    const network = await read("from,to,weight,noise,cost\na,b,1,3,2\nb,c,0,1,1\nb,a,2,4,5\n");
    expect(network.edges).toEqual([
      {
        source: 0,
        target: 1,
        directed: false,
        weight: 3,
        noise: 5,
        cost: 7,
        parallel: [{ weight: 1 }, { weight: 2 }],
      },
      { source: 1, target: 2, directed: false, weight: 0, noise: 1, cost: 1 },
    ]);
    expect(network.file).toEqual({ format: "csv", edges: 3, weightSum: 3 });
  });

  test.each([
    ["a,b,2\nb,a,2\nc,c,1\nb,c,3\nc,b,3", "a-b=2 c-c b-c=3"],
    ["a,b,2\nb,a,2\nb,c,3", "a-b=4 b-c=3"],
    ["a,b,2\nb,a,3", "a-b=5"],
    ["a,b,2\na,b,2", "a-b=4"],
    ["a,b,2\nb,a,2\nb,a,2", "a-b=6"],
  ])("drops mirror rows only if all are: %j", async (rows, edges) => {
    expect(await edgesOf(`from,to,weight\n${rows}`)).toBe(edges);
  });

  test("keeps the two arcs and the undirected edge of one pair apart", async () => {
    const rows = ["a,b,Directed", "b,a,Directed", "b,a,Undirected", "a,b,Directed"];
    expect(await edgesOf(["from,to,type", ...rows].join("\n"))).toBe("a>b=2 b>a b-a");
  });
});

test("labels are names only if every node has its own", async () => {
  const gml = (second: string) =>
    `graph [ node [ id 1 label "a" ] node [ id 2 ${second} ] edge [ source 1 target 2 ] ]`;
  expect(await edgesOf(gml('label "b"'))).toBe("a-b");
  expect(await edgesOf(gml('label "a"'))).toBe("1-2");
  expect(await edgesOf(gml(""))).toBe("1-2");
});

test("where some labels repeat, the unique ones are kept beside the ids", async () => {
  const { nodes } = await read(
    'graph [ node [ id 1 label "K&ouml;ln" ] node [ id 2 label "None" ] node [ id 3 label "None" ] ]',
  );
  expect(nodes.map(({ name, label }) => [name, label])).toEqual([
    ["1", "Köln"],
    ["2", undefined],
    ["3", undefined],
  ]);
});

describe("encodings", () => {
  const edgeFrom = (hex: string) => Buffer.concat([Buffer.from(hex, "hex"), bytesOf(",b\n")]);

  test.each([
    ["80209c", "€ œ"],
    ["cceef1eae2e0", "Москва"],
    ["938c8b9e835e838f815b", "東京タワー"],
    ["bcadbfef", "서울"],
    ["c9cfbaa3", "上海"],
    ["4bc3b66c6e205afc", "Köln Zü"],
  ])("the bytes %s are %s, with a note", async (hex, name) => {
    const { nodes, notes } = await read(edgeFrom(hex));
    expect(nodes[0].name).toBe(name);
    expect(notes.join(" ")).toMatch(/`encoding`/);
  });

  test("a stated or declared one wins", async () => {
    expect(await edgesOf(edgeFrom("a3f3649f"), { encoding: "windows-1250" })).toBe("Łódź-b");
    const xml = `<?xml version="1.0" encoding="ISO-8859-2"?><graphml><graph><edge source="£" target="b"/></graph></graphml>`;
    expect(await edgesOf(Buffer.from(xml, "latin1"))).toBe("Ł-b");
    expect(await refusal("a,b", { encoding: "klingon" })).toMatch(/"klingon".*`encoding`/);
  });

  test("a binary file is refused", async () => {
    expect(await refusal(Uint8Array.from({ length: 999 }, (_, i) => i * 7))).toMatch(/not text/);
    expect(await refusal(Buffer.from("d0cf11e0a1b11ae1", "hex"))).toMatch(/\.xls /);
  });
});

describe("limits", () => {
  const deep = limits.nesting + 5;

  test.each([
    ["nodes", "*Vertices 2000000000\n"],
    ["nodes", "%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 0\n"],
    ["nodes", "%%MatrixMarket matrix coordinate real general\n2000000 2000000 0\n"],
    ["nodes", "*Vertices 2000000\n"],
    ["nodes", "p edge 2000000 0\n"],
    ["edges", "p sp 9 2000000000\n"],
    ["edges", `a pp b\nb pp c\nc pp${" d".repeat(limits.edges)}`],
    ["edges", "%%MatrixMarket matrix coordinate real general\n9 9 2000000000\n"],
    ["cells", "%%MatrixMarket matrix array real general\n90000 90000\n"],
    ["cells", "*Vertices 9000\n*Matrix\n"],
    ["edges", `graph { subgraph s { ${[...Array(3000).keys()].join(" ")} } -- subgraph s }`],
    ["nesting", `{"edges":${"[".repeat(deep)}`],
    ["nesting", `<graphml>${"<a>".repeat(deep)}`],
    ["nesting", "graph [ ".repeat(deep)],
    ["nesting", `graph ${"{".repeat(deep)}`],
  ])("on %s stop case %#", async (unit, file) => {
    expect(await refusal(file)).toMatch(new RegExp(`limit of [\\d,]+ .*${unit}`));
  });

  test("on bytes hold before and after unzipping", async () => {
    expect(await refusal(new Uint8Array(limits.bytes + 1))).toMatch(/limit of .* bytes/);
    const member = gzipSync(Buffer.alloc(2 ** 22));
    const members = Array(limits.bytes / 2 ** 22 + 1).fill(member);
    expect(await refusal(Buffer.concat(members))).toMatch(/unzipped: .*limit/);
    const book = Buffer.from(workbook({ S: [["a", "b"]] }));
    book.writeUInt32LE(2 ** 31, book.indexOf("PK\x01\x02") + 24);
    expect(await refusal(book)).toMatch(/unzipped: .*limit/);
  });

  test.each(['"expanded"', 'SYSTEM "other.txt"'])("no entity %s is expanded", async (entity) => {
    const xml = `<!DOCTYPE graphml [<!ENTITY e ${entity}>]><graphml><graph><node id="&e;"/></graph></graphml>`;
    expect(await refusal(xml)).toMatch(/never expanded/);
  });
});
