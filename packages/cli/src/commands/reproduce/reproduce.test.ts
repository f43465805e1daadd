import { readdirSync } from "node:fs";
import path from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { folder, json, read, refusal, text } from "../../testing/run.js";

function rows(cwd: string, name: string) {
  return Papa.parse<Record<string, string>>(read(cwd, `out/${name}`), {
    header: true,
    skipEmptyLines: true,
  }).data;
}

/** OpenFlights' two files for a complete network of US airports, and a route abroad. */
function openFlights(codes: readonly string[]) {
  const airport = (code: string, id: number, country = "United States") =>
    `${id},"Field ""${code}"", North","Town","${country}","${code}","K${code}",${30 + (id % 3)},${id - 100},9,-5,"A","X/Y","airport","OurAirports"`;
  const routes = codes.flatMap((a) =>
    [...codes, "YYZ"].filter((b) => a < b).map((b) => `2B,410,${a},1,${b},2,,0,CR2`),
  );
  return {
    "data/airports.dat": [
      ...codes.map((code, id) => airport(code, id)),
      airport("YYZ", 99, "Canada"),
    ].join("\n"),
    "data/routes.dat": [...routes, routes[0]].join("\r\n"),
  };
}

test("the files that the JSON lists are written", async () => {
  const cwd = folder();
  const { claims, files } = await json("reproduce --out out --only ring5-subsets", { cwd });
  expect(readdirSync(path.join(cwd, "out")).sort()).toEqual(files.toSorted());
  expect(rows(cwd, "claims.csv")).toEqual(claims);
  expect(read(cwd, "out/index.html")).toContain("bilin reproduce --out out --only ring5-subsets");
});

test("the user's OpenFlights files are read, and unstable budgets are marked", async () => {
  const cwd = folder(openFlights(["AAA", "BBB", "CCC", "DDD", "EEE", "FFF", "DEN"]));
  const printed = await text("reproduce --out out --only airports-unit --openflights data", {
    cwd,
  });
  expect(printed).toContain(
    "did not hold Unit noise breaks Assumption 1, but still meets Assumption 2.",
  );
  expect(read(cwd, "out/index.html")).toMatch(
    /7 nodes and 21 edges, at a noise scale of 1\. Disturbed: [^.]*DEN.*marked unstable/,
  );
  const greedy = rows(cwd, "airports-unit.csv").filter(({ method }) => method === "greedy-expose");
  expect(greedy.map(({ budget }) => Number(budget))).toEqual([...Array(22).keys()]);
  expect(greedy[0]).toMatchObject({ stable: "false", h2Squared: "unstable" });
  // Three disturbed nodes of the complete graph, whose drift has the eigenvalues 1 and, six times, 7.
  expect(Number(greedy[21].h2Squared)).toBeCloseTo((3 / 7) * (1 / 2 + 6 / 14), 12);
  expect(read(cwd, "out/airports-unit.svg")).toContain("greedy-expose: unstable");
});

test.each([
  ["--out out --only ring7", /Give some of scalar/],
  ["--out taken", /--out taken.* no folder/],
  ["--out out --openflights nowhere", /airports\.dat.*no such file/],
  ["--out out --openflights short", /airports\.dat: row 1 has 2 columns/],
  ["--out out --openflights data", /no route between two airports/],
])("reproduce %s is refused", async (args, message) => {
  const cwd = folder({ ...openFlights(["AAA"]), taken: "", "short/airports.dat": "a,b" });
  expect(await refusal(`reproduce ${args}`, { cwd })).toMatch(message);
});
