import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { bilin, json, text } from "../testing/in-process.js";
import { folder, read } from "../testing/run.js";

const cwd = fileURLToPath(new URL("../../../..", import.meta.url));
const grid = "examples/island.m --drift swing";

test.each([
  `protect ${grid} --budget 30 --no-robustness`,
  `protect ${grid} --budget 12 --efficacy 0.5`,
  "protect ring:40 --load 1.2 --reach stable --method greedy --no-robustness",
  `rank ${grid}`,
  `protect ${grid} --edges examples/island-failures.csv --failure-rate outages:/y --mttr repair:h --budget 20 --no-robustness`,
  "attack ba:30,2 --budget 25 --method greedy",
  "analyze ba:60,2",
  "sweep ring:40 --methods linearized,random --draws 2",
])("%s fits a screen, and --details gives the rest", async (line) => {
  const { stdout } = await bilin(line, { cwd });
  expect(stdout.trimEnd().split("\n").length).toBeLessThanOrEqual(30);
  expect(stdout.split("\n").filter(({ length }) => length > 100)).toEqual([]);
  expect(stdout.split("\n")[3]).toMatch(/^ +[01] /);
  const details = (await bilin(`${line} --details`, { cwd })).stdout;
  expect(details).toMatch(/What this assumes.*Terms/s);
  expect(details).not.toMatch(/… and|NaN|undefined/);
});

test("every pick is named, even where it gets no row", async () => {
  const line = "protect ba:30,2 --budget 22 --method greedy --no-robustness";
  const shown = await text(line);
  expect(shown).toContain("… and");
  for (const { source, target } of (await json(line)).protected) {
    expect(shown).toContain(` ${source} – ${target}`);
  }
});

test("the flags of every assumption are accepted, and give the picks that its row counts", async () => {
  const line = `protect ${grid} --budget 3`;
  const names = ({ protected: picks }) => picks.map(({ source, target }) => `${source}:${target}`);
  const picks = names(await json(`${line} --no-robustness`, { cwd }));
  const { stdout } = await bilin(`${line} --details`, { cwd });
  const rows = [...stdout.matchAll(/ {2}(--\S.*?) {2}.* (\d) of 3$/gm)];
  expect(rows.length).toBeGreaterThan(8);
  for (const [, flags, kept] of rows) {
    const again = names(await json(`${line} ${flags} --no-robustness`, { cwd }));
    expect(picks.filter((pick) => again.includes(pick)).length, flags).toBe(Number(kept));
  }
});

test.each([
  "protect path:4 --noise 1.05 --budget 2",
  "protect ring:8 --load 1.2 --efficacy 0.8 --budget 6",
  "analyze ring:6 --efficacy 0.5",
  "sweep ba:12,2",
  "rank ring:6 --efficacy 0.5",
])("the terminal says all that the top of the page does: %s", async (line) => {
  const own = folder();
  const shown = await text(`${line} --out r.html --quiet`, { cwd: own });
  const [, lead] = /<ul class="lead">(.*?)<\/ul>/s.exec(read(own, "r.html"))!;
  const findings = [...lead.matchAll(/<li>(.*?)<\/li>/g)];
  expect(findings.length).toBeGreaterThan(0);
  for (const [, finding] of findings) expect(shown).toContain(finding.replaceAll("&#39;", "'"));
});
