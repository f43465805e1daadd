import { describe, expect, test } from "vitest";
import { readNetwork, type Network, type ReadOptions } from "../index.js";
import { bytesOf, messageOf, outline, read } from "../testing/read.js";

const join = (file: string, table: string, options: ReadOptions = {}) =>
  read(file, { ...options, edges: bytesOf(table) });

/** The cell of each row of each edge. */
const cells = ({ edges }: Network, column: string) =>
  edges.map((edge) => (edge.parallel ?? [edge]).map((row) => row.attributes?.[column]));

const doubled = "source,target,weight\na,b,1\nb,c,2\nb,a,3\n";

describe("a table of edges", () => {
  test("joins in either direction, and by order among parallel edges", async () => {
    const network = await join(doubled, "From,To,mttr\nc,b,4h\nb,a,1h\na,b,2h\n");
    expect(cells(network, "mttr")).toEqual([["1h", "2h"], ["4h"]]);
    expect(outline(network)).toBe("a-b=4 b-c=2");
  });

  test("joins by circuit id, or by number where the network has no ids", async () => {
    const named = "source,target,ckt\na,b,X\na,b,1\nb,c,1\n";
    const byId = await join(named, "source,target,circuit,rate\na,b,1,5\na,b,x,6\nb,c,2,7\n");
    expect(cells(byId, "rate")).toEqual([[6, 5], [undefined]]);
    const byNumber = await join(doubled, "source,target,circuit,rate\na,b,2,5\n");
    expect(cells(byNumber, "rate")).toEqual([[undefined, 5], [undefined]]);
  });

  test("keeps to the direction of one-way edges", async () => {
    const network = await join(doubled, "source,target,rate\nb,a,5\nc,b,6\n", { directed: true });
    expect(cells(network, "rate")).toEqual([[undefined], [undefined], [5]]);
  });

  test("serves both rows of a file that lists each edge in both directions", async () => {
    const network = await join("a b\nb a\nb c\nc b\n", "source,target,cost\nb,a,5\nc,b,6\n");
    expect(network.edges.map(({ cost }) => cost)).toEqual([5, 6]);
    expect(network.notes.join()).not.toMatch(/no row/);
  });

  test("brings costs and weights, also to a generated network", async () => {
    const edges = bytesOf("site;peer;km;cost\n1.0;2;0,5;3\n2;3;4;1\n3;1;2;2\n");
    const network = await readNetwork("ring:3", { edges, weight: "1/km" });
    expect(outline(network)).toBe("1-2=2 2-3=0.25 3-1=0.5");
    expect(network.edges.map(({ cost }) => cost)).toEqual([3, 1, 2]);
    expect(network.notes).toContain('the edge table: Took "site" and "peer" as the ends.');
  });

  test("reports rows without an edge, and edges without a row", async () => {
    const { notes } = await join(doubled, "source,target,rate\na,b,1\na,c,2\n");
    expect(notes.join("\n")).toMatch(/Skipped 1 row .* line 3: "a:c"/);
    expect(notes.join("\n")).toMatch(/no row for 2 edges: "b:c", "b:a"/);
  });

  test.each([
    ["source,target,rate\nx,y,1\n", /^the edge table: no row names an edge.*"a", "b"/],
    ["a,b,1\nb,c,2\n", /columns have no names/],
    ["source,target,cost\na,b,1\nb,c,high\n", /^the edge table:3: the cost "high"/],
    ["source,target,cost\na,b,-1\n", /^the edge table:2: the cost -1 is negative/],
  ])("%j is refused", async (table, message) => {
    expect(await messageOf(() => join(doubled, table))).toMatch(message);
  });
});
