import { expect, test } from "vitest";
import { reproduce } from "./index.js";

function rows(csv: string) {
  const cells = (line: string) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/);
  const [header, ...lines] = csv.trim().split("\n").map(cells);
  return lines.map((line) => Object.fromEntries(header.map((title, at) => [title, line[at]])));
}

test("the small experiments give the known numbers, and a page that links to the evidence", async () => {
  const only = ["scalar", "ring5-subsets", "ring5", "ring10-all"] as const;
  const { claims, files } = await reproduce({ only });
  const page = files["index.html"];
  const links = [...page.matchAll(/<a href="(.*?)"/g)].map(([, target]) => target);
  const linkedFiles = links.filter((target) => !target.startsWith("#"));
  expect([...linkedFiles, "index.html"].sort()).toEqual(Object.keys(files).sort());
  expect(links.filter((target) => target.startsWith("#")).sort()).toEqual(
    claims.map(({ experiment }) => `#${experiment}`).sort(),
  );
  for (const { experiment } of claims) expect(page).toContain(`<h2 id="${experiment}">`);
  expect(page).toContain("not recoverable");

  const scalar = rows(files["scalar.csv"]);
  expect(Number(scalar[0].predicted)).toBeCloseTo(1 / (2 - 0.1 ** 2), 12);
  expect(scalar.slice(1).map(({ predicted, estimate }) => [predicted, estimate])).toEqual(
    Array(2).fill(["unstable", ""]),
  );

  const subsets = rows(files["ring5-subsets.csv"]);
  expect(new Set(subsets.map(({ attacked }) => attacked)).size).toBe(32);
  // Without noise H2² = Σ 1 / (2 n λ) over the drift's eigenvalues: 1, and (5 ± √5) / 2 twice each.
  expect(Number(subsets[0].h2Squared)).toBeCloseTo(0.3, 12);
  for (const { budget, provenOptimum } of rows(files["ring5.csv"])) {
    const feasible = subsets.filter(({ count }) => Number(count) === 5 - Number(budget));
    expect(Number(provenOptimum)).toBeCloseTo(
      Math.min(...feasible.map(({ h2Squared }) => Number(h2Squared))),
      13,
    );
  }

  const verdicts = Object.fromEntries(
    claims.map((claim) => [`${claim.experiment} ${claim.id}`, claim.verdict]),
  );
  expect(verdicts).toMatchObject({
    "scalar assumptions": "held",
    "ring5-subsets supermodular": "held",
    "ring5-subsets convex": "failed",
    "ring5 optimal": "held",
    "ring10-all ties": "roughly",
  });
});

test.each([
  [["ring7" as "ring5"], /no experiment "ring7". Give some of scalar/],
  [[], /No experiment was named/],
  [["airports-unit" as const], /need data/],
])("the experiments %j are refused", async (only, message) => {
  await expect(reproduce({ only })).rejects.toThrow(message);
});
