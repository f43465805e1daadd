import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { networkFiles } from "../testing/binary-samples.js";
import { bytesOf, edgesOf, read, refusal, workbook } from "../testing/read.js";

const zip = (files: Record<string, string | Uint8Array>, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, it]) => [path, bytesOf(it)])), {
    level,
  });

const changed = (bytes: Uint8Array, from: string, to: string) =>
  Buffer.from(Buffer.from(bytes).toString("latin1").replace(from, to), "latin1");

describe("gzip", () => {
  const packed = gzipSync("a,b,1\nb,c,2\n", { level: 0 });

  test("may have several members, of which the last may be empty", async () => {
    expect(await edgesOf(Buffer.concat([packed, gzipSync("c,d,3\n")]))).toBe("a-b b-c=2 c-d=3");
    expect(await edgesOf(Buffer.concat([packed, gzipSync("")]))).toBe("a-b b-c=2");
  });

  test.each([1, 3, 20, 40_000])("may be padded with %i zeros", async (count) => {
    expect(await edgesOf(Buffer.concat([packed, Buffer.alloc(count)]))).toBe("a-b b-c=2");
    const long = gzipSync("a,b\n".repeat(300));
    expect(await edgesOf(Buffer.concat([long, Buffer.alloc(count)]))).toBe("a-b=300");
  });

  test("is refused when it is cut short or changed", async () => {
    expect(await refusal(packed.subarray(0, -10))).toMatch(/damaged/);
    expect(await refusal(changed(packed, "b,c,2", "b,c,7"))).toMatch(/damaged/);
  });
});

const gml = "graph [ edge [ source 1 target 2 ] ]";
const mtx = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n";

test.each([
  [{ "d/net.csv": "1,2\n", "__MACOSX/d/._net.csv": "x", "README.txt": "About" }, "1-2"],
  [{ "karate.gml": gml, "karate.txt": "About the club" }, "1-2"],
  [{ "nodes.csv": "id\n1\n", "edges.csv.gz": gzipSync("1,2\n") }, "1-2"],
  [{ "m/m_coord.mtx": "x", "m/m.mtx": mtx }, "2-1"],
])("archive %# gives its one network", async (files, edges) => {
  expect(await edgesOf(zip(files))).toBe(edges);
});

test("a tar archive may be gzipped, and messages name the file inside", async () => {
  expect((await read(gzipSync(networkFiles.tar))).notes.join()).toMatch(/and not "k\/ent.k.name"/);
  expect(await refusal(zip({ "a.csv": "from,to\na\n" }))).toMatch(/^net\/a.csv:2: /);
});

test("of several networks in an archive, the option member picks one", async () => {
  const file = zip({ "x/a.gml": gml, "x/b.mtx": mtx });
  expect(await refusal(file)).toMatch(/"x\/a.gml", "x\/b.mtx".*`member`/);
  expect(await edgesOf(file, { member: "b.mtx" })).toBe("2-1");
  expect(await refusal(zip({ "inner.zip": file }))).toMatch(/archive inside an archive/);
});

test("a damaged archive or workbook is refused, not read as another network", async () => {
  const files = [
    changed(zip({ "a.csv": "a,b,1\n" }, 0), "a,b,1", "a,b,7"),
    changed(workbook({ S: [["a", "b", 338]] }), "338", "339"),
    zip({ "a.csv": "a,b,1\n" }).subarray(0, -30),
    changed(networkFiles.tar, "README", "READMY"),
  ];
  for (const file of files) expect(await refusal(file)).toMatch(/damaged/);
});
