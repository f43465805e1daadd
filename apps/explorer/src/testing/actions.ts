import { writeFileSync } from "node:fs";
import path from "node:path";
import type { Page } from "playwright-core";
import { expect } from "vitest";
import { runCommand } from "./browser.js";

/** Waits until the worker has nothing left to do, and gives the status line. */
export async function settled(page: Page) {
  await page.waitForSelector("body[data-activity]:not([data-activity=working])");
  return page.textContent("#status");
}

export async function pickExample(page: Page, title: string) {
  await page.getByRole("button", { name: title }).click();
}

/** Saves the files where the command line finds them too, and opens them. The last is the input. */
export async function openFiles(page: Page, folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  const paths = Object.keys(files).map((name) => path.join(folder, name));
  await page.setInputFiles("#file", paths);
  await page.locator("#name", { hasText: path.basename(paths.at(-1)!) }).waitFor();
}

export async function enter(page: Page, selector: string, text: string) {
  await page.fill(selector, text);
  await page.press(selector, "Enter");
}

/** Presses the button in a row of a list, once no result is on its way that would replace the rows. */
export async function tick(page: Page, list: "#edges" | "#nodes", name: string) {
  await settled(page);
  await page.locator(list).getByRole("button", { name }).click();
}

/** Unfolds the field of an option, and gives its selector. */
export async function field(page: Page, name: string) {
  await page
    .locator(`details:has(#option-${name})`)
    .evaluate((group) => group.toggleAttribute("open", true));
  return `#option-${name}`;
}

export async function shownCommand(page: Page) {
  return (await page.textContent("#command"))!;
}

/** The digits that a number shows: four at the least. */
function digitsOf(text: string) {
  return Math.max(4, text.replace(/e.*|\D/g, "").replace(/^0+/, "").length);
}

/** Expects `text` to be `value`, rounded to the digits that it shows. */
export function expectRounded(text: string, value: number | null) {
  if (value === null) return expect(text).toBe("unstable");
  const shown = Number(text.replaceAll(",", ""));
  expect(shown).toBe(Number(value.toPrecision(digitsOf(text))));
}

/** Expects the page to show the answer of a command line, by default its own. Gives that answer. */
export async function expectAnswerOf(
  page: Page,
  options: { line?: string; folder?: string; byEdge?: boolean } = {},
) {
  await page.waitForSelector("#answer[data-state=current], #error:visible");
  expect(await page.locator("#error:visible").allTextContents()).toEqual([]);
  const answer = runCommand(options.line ?? (await shownCommand(page)), options.folder);
  const { before, after, lowerBound, optimal, noiseFree, floor = noiseFree } = answer;
  const [labels, values] = await Promise.all(
    ["dt", "dd"].map((tag) =>
      page.locator(`#details[data-state=current] ${tag}`).allTextContents(),
    ),
  );
  const fact = (label: string) => values[labels.indexOf(label)].split(" ")[0];
  expectRounded(fact("H2² before"), before.h2Squared);
  expectRounded(fact("H2² after"), after.h2Squared);
  expectRounded(fact("Without noise"), noiseFree);
  if (floor !== noiseFree) expectRounded(fact("With everything protected"), floor);
  if (!optimal) {
    // A bound is rounded down, so that it stays true.
    const text = fact("Proven lower bound");
    const shown = Number(text.replaceAll(",", ""));
    const lastPlace = 10 ** (Math.floor(Math.log10(lowerBound)) + 1 - digitsOf(text));
    expect(shown).toBeLessThanOrEqual(lowerBound);
    expect(shown).toBeGreaterThan(lowerBound - lastPlace);
  }
  if (options.byEdge === false) return answer;
  const chosen = await page
    .locator("#edges .row:has(.badge:text-is('chosen')) .name")
    .allTextContents();
  const wanted = answer.protected.map(({ source, target, channel }: Record<string, string>) =>
    channel ? `channel ${channel}` : `${source} – ${target}`,
  );
  expect(chosen.map((label) => label.replace(/[→⊣]/, "–")).sort()).toEqual(wanted.sort());
  return answer;
}
