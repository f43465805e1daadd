import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import {
  enter,
  expectAnswerOf,
  expectRounded,
  field,
  openFiles,
  pickExample,
  settled,
  shownCommand,
  tick,
} from "./testing/actions.js";
import { download, runCommand, test } from "./testing/browser.js";

const grid = `source,target,weight,cost
a,b,2,1.5
b,c,1,1
c,d,3,2
d,a,1,0.5
a,c,0.5,1
d,e,1,1
`;

test("a dropped file is solved and exported with the command line's numbers", async ({
  page,
  folder,
}) => {
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "grid.csv"));
    return transfer;
  }, grid);
  writeFileSync(path.join(folder, "grid.csv"), grid);
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await settled(page);
  await page.fill("#budget-slider", "2.5");
  await page.fill("#load-slider", "0.8");
  const line = "bilin protect grid.csv --budget 2.5 --load 0.8";
  const answer = await expectAnswerOf(page, { line, folder });
  expect(await page.textContent("#budget-unit")).toBe("in cost");

  expect(await settled(page)).toBe("Up to date");
  const csv = await download(page, "Edges (CSV)");
  expect(csv.name).toBe("grid-protect.csv");
  const [header, ...rows] = csv.text
    .trim()
    .split(/\r?\n/)
    .map((row) => row.split(","));
  const chosen = rows
    .map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])))
    .filter((row) => row.protected === "true")
    .sort((a, b) => Number(a.order) - Number(b.order));
  expect(chosen).toHaveLength(answer.protected.length);
  chosen.forEach(({ source, target, gain }, i) => {
    expect(answer.protected[i]).toMatchObject({ source, target });
    expect(Number(gain) / answer.protected[i].gain).toBeCloseTo(1, 10);
  });

  const findings = await page.locator(".verdict li").allTextContents();
  expect(findings.length).toBeLessThanOrEqual(3);
  const figure = await download(page, "Figure (SVG)");
  expect(figure.text).toMatch(/<svg[^>]+xmlns=/);
  expect(figure.text).toContain(await page.textContent(".headline"));
  expect((await download(page, "Figure (PNG)")).bytes.readUInt32BE(16)).toBe(3 * 760);
  const report = await download(page, "Export report");
  await page.goto("about:blank");
  await page.setContent(report.text);
  const words = await page.innerText("body");
  for (const finding of findings) expect(words).toContain(finding);
  expect(words).toContain(line);
  expect(words).toContain("What each budget buys");
  expect(words).toContain("Picks kept");
  // A PNG's width is at byte 16. The report's own button draws at three times the figure's size.
  const png = await download(page, "Save as PNG");
  expect([png.bytes.toString("latin1", 1, 4), png.bytes.readUInt32BE(16)]).toEqual([
    "PNG",
    3 * 760,
  ]);
});

/** Solves a network that is just large enough for threads, and says what that took. */
async function solveLarger(page: Page) {
  const used = { threads: false, linearProgram: false };
  page.on("worker", (worker) => (used.threads ||= worker.url().startsWith("blob:")));
  page.on("request", (request) => (used.linearProgram ||= /highs.*\.wasm$/.test(request.url())));
  await enter(page, "#spec", "ba:200,2");
  await page.selectOption("#method", "greedy");
  await enter(page, "#budget", "12");
  await expectAnswerOf(page, { line: "bilin protect ba:200,2 --budget 12 --method greedy" });
  return used;
}

test("an isolated page solves on threads, and the LP solver works there", async ({ page }) => {
  const threads = await page.evaluate("navigator.hardwareConcurrency > 1");
  expect(await solveLarger(page)).toEqual({ threads, linearProgram: true });
});

test("any other page gets the same numbers on one thread", async ({ plainPage }) => {
  expect(await solveLarger(plainPage)).toEqual({ threads: false, linearProgram: true });
  expect(await plainPage.textContent("footer")).toContain("one thread");
});

test("the comparison and the curve follow the methods and the budget", async ({ page }) => {
  await pickExample(page, "Florentine families");
  await page.getByRole("checkbox", { name: "degree" }).check();
  await tick(page, "#edges", "Medici – Ridolfi");
  await page.fill("#budget-slider", "5");
  await settled(page);
  const rows = await page.locator("#comparison[data-state=current] tbody tr").all();
  expect(rows).toHaveLength(4);
  for (const row of rows) {
    const [method, value] = await row.locator("th, td").allTextContents();
    if (method.startsWith("random")) continue;
    const line = `bilin protect florentine: --budget 5 --protect Medici:Ridolfi --method ${method}`;
    expectRounded(value, runCommand(line).after.h2Squared);
  }

  const curve = page.locator("#curve[data-state=current] #curve-figure");
  expect(await curve.textContent()).toContain("degree");
  const drawn = await curve.innerHTML();
  await page.fill("#load-slider", "0.9");
  await settled(page);
  expect(await curve.innerHTML()).not.toBe(drawn);
  await page.check("#excess");
  expect(await curve.textContent()).toContain("Excess");
});

test("an unstable system says so, and offers the budget that mends it", async ({ page }) => {
  await pickExample(page, "Ring of 10");
  await enter(page, "#noise", "1.2");
  await settled(page);
  const { needed } = runCommand("bilin protect ring:10 --budget 2 --disturb 1 --noise 1.2");
  expect(await page.textContent(".headline")).toMatch(/unstable/i);
  expect(await page.locator("#answer dd").count()).toBe(0);
  expect(await page.getByRole("button", { name: "Edges (CSV)" }).isDisabled()).toBe(true);
  await page.getByRole("button", { name: `Set the budget to ${needed.budget}` }).click();
  const answer = await expectAnswerOf(page);
  expect(answer).toMatchObject({ budget: needed.budget, before: { stable: false } });

  await page.selectOption(await field(page, "drift"), "adjacency");
  expect(await settled(page)).toBe("Up to date");
  expect(await page.textContent(".headline")).toMatch(/even without noise/);
});

test("names stay text on the page, in exports and in the command", async ({ page, folder }) => {
  const name = "<script>throw Error(1)</script>";
  const other = `<img src=x onerror='throw Error(2)'>, $(b): c`;
  const edges = `source,target\n${name},"${other}"\n"${other}",z\nz,${name}\nz,y\n`;
  await openFiles(page, folder, { "<i>it's.csv": edges });
  await tick(page, "#nodes", other);
  await tick(page, "#edges", `${other} – z`);
  await expectAnswerOf(page, { folder });
  expect(await page.textContent("#name")).toBe("<i>it's.csv");
  for (const id of ["#nodes", "#edges", "#answer"])
    expect(await page.innerText(id)).toContain(name);
  expect(await page.locator("body script, body img").count()).toBe(0);

  const exports = [await download(page, "Export report"), await download(page, "Figure (SVG)")];
  await page.goto("about:blank");
  for (const { text } of exports) {
    await page.setContent(text);
    expect(await page.locator("script:not([type=module]), main script, img").count()).toBe(0);
    expect(await page.textContent("body")).toContain("<script>");
  }
});

test("a system file is opened together with the matrix that it refers to", async ({
  page,
  folder,
}) => {
  const N = [
    [
      [0, 0.5],
      [0.5, 0],
    ],
    [
      [0.8, 0],
      [0, 0],
    ],
  ];
  const system = { "plant.json": JSON.stringify({ N0: "parts/drift.mtx", N, B: [[1], [0]] }) };
  await openFiles(page, folder, system);
  await settled(page);
  expect(await page.textContent("#error")).toMatch(/drift\.mtx, which was not opened with it/);

  const drift = "%%MatrixMarket matrix array real general\n2 2\n-2\n1\n0\n-1\n";
  await openFiles(page, folder, { "drift.mtx": drift, ...system });
  mkdirSync(path.join(folder, "parts"));
  writeFileSync(path.join(folder, "parts/drift.mtx"), drift);
  await tick(page, "#edges", "channel 2");
  await expectAnswerOf(page, { folder });
  expect(await shownCommand(page)).toBe("bilin protect plant.json --budget 3 --protect 2");
  expect(await page.isVisible("#no-picture")).toBe(true);
});

test("the bundled airports, reading settings and all, match the command shown", async ({
  page,
}) => {
  await pickExample(page, "20 busiest US airports");
  await enter(page, await field(page, "top"), "6");
  await page.selectOption(await field(page, "directed"), "yes");
  const { network } = await expectAnswerOf(page);
  expect(network).toMatchObject({ nodes: 6, directed: true });
});

test("a grid is answered in its own units, with every pick named and tested", async ({ page }) => {
  await pickExample(page, "power grid");
  await enter(page, "#budget", "8");
  await settled(page);
  const answer = await expectAnswerOf(page, { byEdge: false });
  const millihertz = (1000 * Math.sqrt(answer.after.h2Squared)) / (2 * Math.PI);
  const [, shown] = /to ([\d.]+) mHz/.exec((await page.textContent(".verdict"))!)!;
  expectRounded(shown, millihertz);
  expect(await page.locator("#picks li").count()).toBe(8);
  const details = await page.innerText("#details");
  for (const heading of ["kV", "MW", "Reach", "Picks kept"]) expect(details).toContain(heading);
  expect(await page.textContent("#option-measure option:checked")).toBe("frequency (default)");
});

test("a grid under outages flags its made-up times, and exports its report", async ({ page }) => {
  await pickExample(page, "power grid");
  await page.selectOption("#threat", "outages");
  expect(await settled(page)).toBe("Up to date");
  expect(await page.isVisible("#made-up-times")).toBe(true);
  expect((await download(page, "Export report")).text).toContain("Listed apart");
});

test("packet loss and purchases by node or group match the command shown", async ({
  page,
  folder,
}) => {
  const links = "source,target,loss,duct\na,b,8%,x\nb,c,1%,x\nc,d,5%,y\nd,a,2%,z\na,c,3%,y\n";
  await openFiles(page, folder, { "links.csv": links });
  await enter(page, "#budget", "1");
  await enter(page, await field(page, "period"), "0.1");
  await enter(page, await field(page, "loss"), "loss");
  await page.selectOption("#method", "degree");
  for (const [by, key] of [
    ["node", "node"],
    ["duct", "group"],
  ]) {
    await page.selectOption("#by", by);
    const answer = await expectAnswerOf(page, { folder, byEdge: false });
    expect(await shownCommand(page)).toContain(`--loss loss --period 0.1 --by ${by}`);
    expect(await page.locator("#picks li").allTextContents()).toEqual([answer.protected[0][key]]);
    expect(await page.isVisible("#bought-legend")).toBe(by === "node");
    const { text } = await download(page, "Edges (CSV)");
    expect(text.match(/,true\b/g)).toHaveLength(answer.protected[0].edges.length);
  }
});

test("outages, an attacker and scenarios each match the command shown", async ({
  page,
  folder,
}) => {
  await openFiles(page, folder, { "grid.csv": grid });
  const shown = async (selector: string) => {
    expect(await settled(page)).toBe("Up to date");
    return page.locator(selector).allTextContents();
  };
  const labels = (edges) => edges.map(({ source, target }) => `${source} – ${target}`);
  async function expectPicksOf(line: string) {
    const picks = await shown("#picks li");
    expect(await shownCommand(page)).toBe(line);
    const answer = runCommand(line, folder);
    expect(picks).toEqual(labels(answer.protected));
    expect((await download(page, "Edges (CSV)")).text).toContain("protected");
    expect((await download(page, "Export report")).text).toContain(
      await page.textContent(".headline"),
    );
    return answer;
  }

  await page.selectOption("#threat", "outages");
  await enter(page, "#option-failureRate", "2/d");
  await expectPicksOf("bilin protect grid.csv --budget 3 --failure-rate 2/d --mttr 4h");
  expect(await page.isVisible("#load")).toBe(false);

  await page.selectOption("#threat", "attacker");
  await enter(page, "#attacker", "2");
  const { attacked } = await expectPicksOf("bilin protect grid.csv --budget 3 --attacker 2");
  const marked = await shown("#edges .row:has(.badge:text-is('attacked')) .name");
  expect(marked.sort()).toEqual(labels(attacked).sort());
  await enter(page, "#budget", "0");
  const attack = await shown("#attack li");
  expect(attack).toEqual(labels(runCommand(await shownCommand(page), folder).attacked));

  await enter(page, "#budget", "2");
  await page.selectOption("#threat", "scenarios");
  await expectPicksOf("bilin hedge grid.csv --budget 2");
  writeFileSync(path.join(folder, "s.csv"), "name,disturb\nwest,a\neast,e\n");
  await page.setInputFiles("#scenarios-file", path.join(folder, "s.csv"));
  await page.getByRole("button", { name: "Remove s.csv" }).waitFor();
  await expectPicksOf("bilin hedge grid.csv --budget 2 --scenarios s.csv");
});
