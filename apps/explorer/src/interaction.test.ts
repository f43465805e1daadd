import type { Page } from "playwright-core";
import { expect } from "vitest";
import {
  enter,
  expectAnswerOf,
  field,
  openFiles,
  pickExample,
  settled,
  shownCommand,
  tick,
} from "./testing/actions.js";
import { download, test } from "./testing/browser.js";

/** The hub lies at the centre of the picture, and its edge to the east runs level from there. */
const cross = JSON.stringify({
  nodes: Object.entries({
    hub: [0, 0],
    east: [1, 0],
    north: [0, 1],
    west: [-1, 0],
    south: [0, -1],
  }).map(([id, [x, y]]) => ({ id, x, y })),
  links: ["east", "north", "west", "south"].map((target) => ({ source: "hub", target })),
});

async function tabTo(page: Page, selector: string) {
  for (let presses = 0; presses < 80; presses++) {
    if (await page.evaluate((wanted) => document.activeElement?.matches(wanted), selector)) return;
    await page.keyboard.press("Tab");
  }
  throw new Error(`The Tab key never reaches ${selector}.`);
}

function picture(page: Page) {
  return page.locator("#network").evaluate(async (canvas: HTMLCanvasElement) => {
    await new Promise(requestAnimationFrame);
    return canvas.toDataURL();
  });
}

/** Gets an answer, then asks for a proof that would take longer than any test. */
async function startEndlessSearch(page: Page) {
  await pickExample(page, "20 busiest US airports");
  await enter(page, "#budget", "90");
  await page.waitForSelector("#answer[data-state=current]");
  await page.selectOption("#method", "exact");
  await page.getByText("Choosing edges…").waitFor();
}

/** Stands for a long synchronous step: the worker reads no message from now on. */
async function blockWorker(page: Page) {
  // One that was replaced stays in the list until the browser has forced it to stop.
  const worker = page.workers().findLast((each) => !each.url().startsWith("blob:"))!;
  const blocked = page.waitForEvent("console", (message) => message.text() === "blocked");
  await worker.evaluate("setTimeout(() => { console.log('blocked'); for (;;); })");
  await blocked;
  return { closed: new Promise((resolve) => worker.once("close", resolve)) };
}

test("a click only inspects, and the inspector's button disturbs or protects", async ({
  page,
  folder,
}) => {
  await openFiles(page, folder, { "cross.json": cross });
  await settled(page);
  const untouched = await picture(page);
  const { width, height } = (await page.locator("#network").boundingBox())!;
  const spots = [0, 90].map((right) => ({ position: { x: width / 2 + right, y: height / 2 } }));
  async function toggleBoth() {
    for (const spot of spots) {
      await page.click("#network", spot);
      await page.click("#inspector-action");
    }
  }
  await page.click("#network", spots[0]);
  expect(await page.innerText("#inspector")).toMatch(/hub.*4 edges/s);
  expect(await shownCommand(page)).toBe("bilin protect cross.json --budget 3");
  await page.hover("#network", spots[1]);
  expect(await page.textContent("#tip")).toMatch(/^hub – east\nstate: chosen\nweight: 1\ngain: /);
  await toggleBoth();
  expect(await page.innerText("#inspector")).toMatch(/hub – east.*protected by hand/s);
  const line = "bilin protect cross.json --budget 3 --disturb hub --protect hub:east";
  await expectAnswerOf(page, { line, folder });
  expect(await shownCommand(page)).toBe(line);
  expect(await page.textContent("#answer")).toMatch(/Your own picks take H2² from/);
  expect(await picture(page)).not.toBe(untouched);

  await toggleBoth();
  await expectAnswerOf(page, { line: "bilin protect cross.json --budget 3", folder });
  expect(await settled(page)).toBe("Up to date");
  expect(await picture(page)).toBe(untouched);
});

test("the keyboard alone picks, disturbs, protects, zooms and exports", async ({ page }) => {
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await tabTo(page, "#examples li:nth-child(3) button");
  await press("Enter");
  await settled(page);
  await tabTo(page, "#budget-slider");
  await press("ArrowRight");
  await tabTo(page, "#load-slider");
  await press("ArrowRight", "ArrowRight");
  await settled(page);

  await tabTo(page, "#network");
  const whole = await picture(page);
  await press("+", "ArrowLeft");
  expect(await picture(page)).not.toBe(whole);
  await press("0");
  expect(await picture(page)).toBe(whole);

  await tabTo(page, "#edges [type=search]");
  await page.keyboard.type("6-5");
  await tabTo(page, "#edges .row button");
  await press("Space");
  await settled(page);
  await tabTo(page, "#nodes .row button");
  await press("ArrowDown", "ArrowDown", "Space");
  await settled(page);
  expect(await page.evaluate("document.activeElement.ariaLabel")).toBe("Undo 3");
  const line = "bilin protect ring:10 --budget 3 --load 0.6 --disturb 1,3 --protect 5:6";
  expect(await shownCommand(page)).toBe(line);
  await tabTo(page, "#export button");
  expect((await download(page, "Export report")).text).toContain(line);
});

test("a faulty file is explained, and the work before it is not lost", async ({ page, folder }) => {
  await pickExample(page, "Ring of 10");
  await tick(page, "#edges", "4 – 5");
  await settled(page);
  const line = await shownCommand(page);
  await openFiles(page, folder, { "bad.csv": "source,target,weight\na,b,1\nb,c,heavy\n" });
  expect(await settled(page)).toBe("Stopped");
  expect(await page.getByRole("alert").textContent()).toMatch(/bad\.csv:3.*heavy/);
  expect(await page.locator("#answer dd, #edges .row, #curve svg").count()).toBe(0);
  await page.getByRole("button", { name: "Go back" }).click();
  await expectAnswerOf(page, { line });
  expect(await page.isVisible("#error")).toBe(false);
});

test("opening any file can be undone, even after a reload on the error screen", async ({
  page,
  folder,
}) => {
  await openFiles(page, folder, { "mine.csv": "source,target\na,b\nb,c\nc,a\n" });
  await tick(page, "#edges", "a – b");
  const line = "bilin protect mine.csv --budget 3 --protect a:b";
  await openFiles(page, folder, { "wrong.csv": "source,target\nx,y\ny,z\n" });
  await settled(page);
  await page.getByRole("button", { name: "Back to mine.csv" }).click();
  await expectAnswerOf(page, { line, folder });

  await openFiles(page, folder, { "bad.csv": "source,target,weight\na,b,1\nb,c,heavy\n" });
  expect(await settled(page)).toBe("Stopped");
  await page.reload();
  await page.getByRole("button", { name: "Go back" }).click();
  await expectAnswerOf(page, { line, folder });
  await page.getByRole("button", { name: "Examples" }).click();
  expect(await page.locator("#earlier-list button").allTextContents()).toEqual(["wrong.csv"]);
});

test("of two networks that are opened together, the unused one is named", async ({
  page,
  folder,
}) => {
  const files = {
    "one.csv": "source,target\na,b\nb,c\n",
    "two.gml": "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]",
  };
  await openFiles(page, folder, files);
  await settled(page);
  expect(await page.textContent("#notes")).toContain(
    "one.csv was opened with two.gml, but is not used",
  );
  await page.getByRole("button", { name: "Open it instead" }).click();
  await expectAnswerOf(page, { line: "bilin protect one.csv --budget 3", folder });
});

test("one click resumes after a typed budget, and a cancel leaves no old noise scale", async ({
  page,
}) => {
  await startEndlessSearch(page);
  await page.fill("#budget", "91");
  await page.getByText("--budget 91").waitFor();
  await page.keyboard.press("Escape");
  await page.getByRole("button", { name: "Resume" }).click();
  expect(await page.textContent("#cancel")).toBe("Cancel");

  await page.locator("#load-slider").evaluate((slider: HTMLInputElement) => {
    slider.value = "0.8";
    slider.dispatchEvent(new Event("input"));
    document.getElementById("cancel")!.click();
  });
  expect([await page.inputValue("#load"), await page.inputValue("#noise")]).toEqual(["0.8", ""]);
});

test("a setting that fails leaves the old answer marked as out of date", async ({ page }) => {
  await pickExample(page, "Ring of 10");
  await settled(page);
  await enter(page, await field(page, "timeLimit"), "-1");
  expect(await settled(page)).toBe("Stopped");
  expect(await page.getAttribute("#answer", "data-state")).toBe("stale");
  expect(await page.locator("#export button:enabled, #edges .badge:visible").count()).toBe(0);
  await page.getByRole("button", { name: "Go back" }).click();
  await expectAnswerOf(page, { line: "bilin protect ring:10 --budget 2 --disturb 1" });
  expect(await page.inputValue("#option-timeLimit")).toBe("");
});

test("a search shows progress, and Cancel stops even a worker that does not listen", async ({
  page,
}) => {
  await startEndlessSearch(page);
  expect(await page.isVisible("#progress")).toBe(true);
  const { closed } = await blockWorker(page);
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(await page.textContent("#status")).toBe("Cancelled");
  await closed;
  expect(await page.getAttribute("#answer", "data-state")).toBe("stale");
  expect(await page.locator("#export button:enabled").count()).toBe(0);

  await page.getByRole("button", { name: "Resume" }).click();
  await page.getByText("Choosing edges…").waitFor();
  await page.keyboard.press("Escape");
  expect(await page.textContent("#status")).toBe("Cancelled");
});

test("a new question takes over from a worker that does not listen", async ({ page }) => {
  await startEndlessSearch(page);
  const { closed } = await blockWorker(page);
  await page.getByRole("button", { name: "Examples" }).click();
  await pickExample(page, "Ring of 10");
  await closed;
  await expectAnswerOf(page, { line: "bilin protect ring:10 --budget 2 --disturb 1" });
});

test("an answer is out of date from the moment a slider moves, and the last move wins", async ({
  page,
}) => {
  await pickExample(page, "Ring of 10");
  await settled(page);
  const states = await page.locator("#budget-slider").evaluate((slider: HTMLInputElement) =>
    ["9", "1", "7", "4"].map((budget) => {
      slider.value = budget;
      slider.dispatchEvent(new Event("input"));
      return ["answer", "picture", "curve"].map((id) => document.getElementById(id)!.dataset.state);
    }),
  );
  expect(states).toEqual(Array(4).fill(["stale", "stale", "current"]));
  await expectAnswerOf(page, { line: "bilin protect ring:10 --budget 4 --disturb 1" });
});

test("nothing sticks out of a narrow window", async ({ page, folder }) => {
  const long = "Substation_".repeat(8);
  await openFiles(page, folder, { [`${long}.csv`]: `source,target\n${long},b\nb,c\nc,${long}\n` });
  await settled(page);
  for (const summary of await page.locator("summary").all()) await summary.click();
  for (const width of [320, 860, 1200]) {
    await page.setViewportSize({ width, height: 700 });
    await page.waitForFunction((wanted) => innerWidth === wanted, width);
    const outside = await page.evaluate(async () => {
      // One frame measures the panels, and the next draws their figures anew.
      for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
      return [...document.querySelectorAll("body *:not(svg *)")]
        .filter((each) => !each.parentElement!.closest(".scroll"))
        .filter((each) => each.getBoundingClientRect().right > innerWidth)
        .map((each) => each.id || each.tagName);
    });
    expect(outside).toEqual([]);
  }
});

test("typing makes the answer out of date at once, and a typed budget applies by itself", async ({
  page,
}) => {
  await pickExample(page, "Ring of 10");
  await settled(page);
  await page.fill("#budget", "");
  expect(await page.textContent("#status")).toBe("Press Enter to apply");
  expect(await page.getAttribute("#answer", "data-state")).toBe("stale");
  expect(await page.locator("#export button:enabled").count()).toBe(0);
  await page.keyboard.type("4");
  await expectAnswerOf(page, { line: "bilin protect ring:10 --budget 4 --disturb 1" });

  // The load grows with the square of the scale, and is 0.5 here.
  const scale = Number(await page.inputValue("#noise"));
  const [critical] = /\d[\d.]*\d/.exec((await page.textContent("#noise-hint"))!)!;
  expect(await page.inputValue("#load")).toBe("0.5");
  expect(Number(critical) / scale).toBeCloseTo(Math.SQRT2, 2);
});

test("a reload keeps the file and the choices, until they are forgotten", async ({
  page,
  folder,
}) => {
  await page.setViewportSize({ width: 390, height: 700 });
  await openFiles(page, folder, { "twice.csv": "source,target\na,b\na,b\nb,c\nc,d\n" });
  await enter(page, "#budget", "1");
  await tick(page, "#edges", "c – d");
  await settled(page);
  await page.reload();
  await expectAnswerOf(page, { line: "bilin protect twice.csv --budget 1 --protect c:d", folder });
  // On a phone, the notes on the file and the answer are on the first screen.
  for (const selector of [".verdict", "#notes li"]) {
    expect((await page.locator(selector).first().boundingBox())!.y).toBeLessThan(700);
  }
  await Promise.all([page.waitForEvent("load"), page.click("#forget")]);
  expect(await page.isVisible("#welcome")).toBe(true);
  expect(await page.evaluate("sessionStorage.length")).toBe(0);
});
