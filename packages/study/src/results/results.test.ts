import { expect, test } from "vitest";
import { studyPage } from "./page.js";
import { summarize } from "./summarize.js";
import { runsCsv, talliesCsv } from "./tables.js";

let serial = 0;

function run(method, load, record) {
  const model = { drift: "leaky", coupling: "adjacency", noise: 1, noiseFrom: "load" };
  const solved = { key: `k${serial++}`, release: "1.2.3", nodes: 3, edges: 3, model };
  const asked = { network: "<net>", scenario: { load }, method, seed: 1, budget: 2 };
  return { ...asked, record: { ...solved, ...record } };
}

function selected(before, after, lowerBound, targets) {
  return {
    status: "selected",
    before: { load: 0.5, h2Squared: before },
    after: { load: 0.25, h2Squared: after },
    ...{ noiseFree: 1, lowerBound, certifiedShare: null, optimal: false, timedOut: false, cost: 2 },
    protected: targets.map((target) => ({ label: `=a – ${target}`, source: "=a", target })),
  };
}

const findings = summarize([
  run("good", 0.5, selected(10, 6, 6, ["b", "<c>"])),
  run("poor", 0.5, selected(10, 9, 2, ["d"])),
  run("good", 0.9, selected(20, 12, 4, ["<c>", "d"])),
  run("poor", 0.9, { status: "failed", cause: "<script>" }),
  run("good", 1.5, selected(null, 30, 10, ["<c>"])),
  run("poor", 1.5, { status: "unstable", before: { load: 1.5, h2Squared: null }, neededBudget: 3 }),
]);

test("each method is held against the best bound that any method proved", () => {
  expect(findings.methods).toEqual([
    {
      ...{ method: "good", runs: 3, optimal: 1, unstable: 0, failed: 0 },
      share: { count: 2, min: 0.5, median: 0.75, max: 1 },
      ratio: { count: 3, min: 1, median: 3, max: 3 },
    },
    {
      ...{ method: "poor", runs: 3, optimal: 0, unstable: 1, failed: 1 },
      share: { count: 1, min: 0.25, median: 0.25, max: 0.25 },
      ratio: { count: 1, min: 1.5, median: 1.5, max: 1.5 },
    },
  ]);
});

test("edges are counted by method, the most often chosen first", () => {
  expect(talliesCsv(findings).split("\n")).toEqual([
    "network,method,budget,source,target,channel,chosen,selected,runs,node,group,release",
    "<net>,good,2,'=a,<c>,,3,3,3,,,1.2.3",
    "<net>,good,2,'=a,b,,1,3,3,,,1.2.3",
    "<net>,good,2,'=a,d,,1,3,3,,,1.2.3",
    "<net>,poor,2,'=a,d,,1,1,3,,,1.2.3",
    "",
  ]);
});

test("the table of runs has a row for every outcome, and leaves what is infinite empty", () => {
  const [header, ...lines] = runsCsv(findings.runs).trimEnd().split("\n");
  const row = (index) =>
    Object.fromEntries(lines[index].split(",").map((cell, at) => [header.split(",")[at], cell]));
  expect(lines).toHaveLength(6);
  expect(row(1)).toMatchObject({ load: "0.5", h2SquaredAfter: "9", protected: "'=a:d" });
  expect(row(3)).toMatchObject({ status: "failed", cause: "<script>", h2SquaredAfter: "" });
  expect(row(5)).toMatchObject({ status: "unstable", h2SquaredBefore: "", neededBudget: "3" });
});

test("the report shows the spread, the counts and the failures, and keeps names as text", () => {
  const page = studyPage(findings, "<title>");
  expect(page).toContain("good chose =a – &lt;c&gt; every time (runs: 3)");
  expect(page).toContain("Runs that start stable");
  expect(page).toContain("1 of 1 unstable");
  expect(page).toContain("<td>&lt;script&gt;</td>");
  expect(page).not.toMatch(/<(script|net|c)>|<title><title>/);
  expect(page).toContain("6 runs by bilin 1.2.3");
});

test("the report lists the scenarios, and its shares end at 100%", () => {
  const page = studyPage(findings);
  const text = page.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");
  expect(text).toContain("load Networks Runs Ended stable 0.5 &lt;net&gt; 2 2 0.9 &lt;net&gt; 2 1");
  const perfect = studyPage(summarize([run("good", 0.5, selected(10, 6, 6, ["b"]))]));
  const numbers = [...perfect.matchAll(/>(\d+)<\/text>/g)].map(([, tick]) => Number(tick));
  expect(Math.max(...numbers)).toBe(100);
});

test("no control character of a name reaches a table", () => {
  const odd = summarize([run("good", 0.5, selected(10, 6, 6, ["\u001b[2J\u009b\u202e"]))]);
  for (const table of [runsCsv(odd.runs), talliesCsv(odd)]) {
    expect(table).toContain("\\u001b[2J\\u009b\\u202e");
  }
});

test("edges and nodes are counted apart", () => {
  const byNode = (load) => {
    const record = { ...selected(10, 6, 6, []), protected: [{ label: "n", node: "n" }] };
    return { ...run("good", load, record), scenario: { load, by: "node" } };
  };
  const byEdge = (load) => run("good", load, selected(10, 6, 6, ["b"]));
  const page = studyPage(summarize([byEdge(0.5), byNode(0.5), byEdge(0.9), byNode(0.9)]));
  expect(page).toMatch(
    /Edges chosen in.*chose =a – b every time.*Nodes chosen in.*chose n every time/s,
  );
  expect(page).not.toContain("in common");
});
