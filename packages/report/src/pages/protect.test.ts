import { fileURLToPath } from "node:url";
import { openSession } from "@bilin/engine";
import { parseHTML } from "linkedom";
import { assert, expect, onTestFinished, test } from "vitest";
import { explain, reportFigure, reportPage } from "../index.js";
import { palette } from "../palette.js";
import { parseSvg, textsOf } from "../testing/fixtures.js";

const island = fileURLToPath(new URL("../../../../examples/island.m", import.meta.url));

function sessionOn(input, defaults) {
  const session = openSession(input, defaults);
  onTestFinished(() => session.dispose());
  return session;
}

/** The table that has `heading`, as a record for each row. */
function rowsUnder(page, heading) {
  const texts = (row) => [...row.children].map((cell) => cell.textContent);
  const tables = [...parseHTML(page).document.querySelectorAll("table")].map((table) =>
    [...table.querySelectorAll("tr")].map(texts),
  );
  const [header, ...rows] = tables.find(([first]) => first.includes(heading))!;
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}

const numberIn = (text) => Number(text.replaceAll(",", ""));

test("a grid's report speaks of buses, kV, MW and mHz, and its reasons multiply out", async () => {
  const session = sessionOn(island, { drift: "swing" });
  const { model, result, defence, answer } = await session.solveProtect({ budget: 3 });
  assert(answer.stable);
  const page = reportPage(model, { kind: "protect", result, defence });
  const rows = rowsUnder(page, "MW");
  expect(rows).toHaveLength(3);
  answer.protected.forEach(({ sourceBus, flow, h2Squared }, i) => {
    expect(rows[i].Name).toContain(sourceBus.name);
    expect(rows[i].kV).toContain(String(sourceBus.kv));
    expect(numberIn(rows[i]["MW"]) / Math.abs(flow)).toBeCloseTo(1, 2);
    const millihertz = (1000 * Math.sqrt(h2Squared)) / (2 * Math.PI);
    expect(numberIn(rows[i]["mHz after"]) / millihertz).toBeCloseTo(1, 2);
  });
  for (const row of rowsUnder(page, "Noise")) {
    const [noise, motion, reach, overlap, gain] = Object.values(row).slice(2).map(numberIn);
    expect((noise * motion * reach - overlap) / gain).toBeCloseTo(1, 1);
  }
  expect(rowsUnder(page, "If instead")).toHaveLength(defence.robustness.length);
  expect(page).toMatch(/Outages.*Cascades.*Voltage/s);

  // Each machine has two states, and is drawn and listed once.
  const { evaluation, floor = model.noiseFree } = (await session.solveAnalyze()).result;
  const variances = model.objective.variances();
  const analysis = reportPage(model, { kind: "analyze", result: evaluation, floor, variances });
  expect(analysis).toContain("Typical frequency deviation (mHz)");
  expect(analysis).not.toMatch(/NaN|\d speed/);
});

test("a node that is bought is marked with all of its edges", async () => {
  const session = sessionOn("source,target\nhub,a\nhub,b\nhub,c\nc,d\n", { by: "node" });
  const { model, result } = await session.solveProtect({ budget: 1, robustness: false });
  const outcome = { kind: "protect", result } as const;
  expect(explain(model, outcome).headline).toBe("Protect 1 of 5 nodes");
  expect(rowsUnder(reportPage(model, outcome), "Edges")[0]).toMatchObject({
    Node: "hub",
    Edges: "3",
  });
  const svg = reportFigure(model, outcome);
  const blue = parseSvg(svg).filter(
    ({ name, attributes: a }) =>
      name === "path" && a["aria-label"] === "link" && a.stroke === palette.protected,
  );
  expect(blue).toHaveLength(3);
  expect(textsOf(svg)).toContain("protected node");
});

test("the answer leads with the assumption that it depends on, or says that it holds up", async () => {
  const { model, result } = await sessionOn("ring:6").solveProtect({
    budget: 2,
    robustness: false,
  });
  const answerWith = (share) => {
    const robustness = [{ change: "noiseProfile: weight", share, kept: 1 }];
    return explain(model, { kind: "protect", result, defence: { robustness } }).answer;
  };
  expect(answerWith(0.4199)).toMatch(
    /depends on which edges are noisiest.* If stronger edges are noisier.* 41\.9% .* 1 of the 2 picks/,
  );
  expect(answerWith(0.97)).toContain(
    "holds up under every other assumption that was tried, with at least 97%",
  );
  expect(reportPage(model, { kind: "protect", result })).toContain(
    "not tested under other assumptions",
  );
});

test("estimates and bounds stand under headings that say so", async () => {
  const session = sessionOn("ring:6");
  const { model, result } = await session.solveProtect({ budget: 2, robustness: false });
  assert(result.kind === "selected");
  const steps = result.steps.map((step) => ({
    ...step,
    gain: NaN,
    value: NaN,
    estimatedGain: 0.25,
    estimatedValue: step.value,
  }));
  const page = reportPage(model, { kind: "protect", result: { ...result, steps } });
  expect(
    rowsUnder(page, "Estimated gain in H2²").map((row) => row["Estimated gain in H2²"]),
  ).toEqual(["0.25", "0.25"]);
  expect(page).not.toMatch(/NaN|undefined/);

  const ranking = (await session.solveRank()).result;
  assert(ranking.kind === "ranked");
  const channels = ranking.channels.map((row) => ({ ...row, gain: null, gainBound: 0.5 }));
  const ranked = reportPage(model, { kind: "rank", result: { ...ranking, channels } });
  const heading = "Gain in H2²";
  expect(rowsUnder(ranked, heading)[0][heading]).toBe("≤ 0.5");
  expect(ranked).toContain("by at most 0.5");
});
