import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import cases from "./testing/cases.json" with { type: "json" };
import { refusal, text } from "./testing/in-process.js";
import { bilin, ending, executable, folder, read, start } from "./testing/run.js";

describe("answers agree with an independent NumPy reference", () => {
  test.each(cases)("$name", async ({ args, files, expect: expected = {}, exit = 0, stderr }) => {
    const run = await bilin([...args, "--json"], { cwd: folder(files) });
    expect(run.status, run.stderr).toBe(exit);
    if (stderr) expect(run.stderr).toMatch(new RegExp(stderr, "is"));
    for (const [key, wanted] of Object.entries(expected)) {
      const actual = key.split(".").reduce((value, part) => value[part], JSON.parse(run.stdout));
      const bounds = typeof wanted === "number" ? { near: wanted, within: 1e-9 } : wanted;
      if (bounds === null || typeof bounds !== "object") expect(actual, key).toBe(wanted);
      else {
        const { near = actual, within = 0, min = -Infinity, max = Infinity } = bounds;
        expect(actual, key).toBeGreaterThanOrEqual(Math.max(min, near - within * Math.abs(near)));
        expect(actual, key).toBeLessThanOrEqual(Math.min(max, near + within * Math.abs(near)));
      }
    }
  });
});

describe("a mistake in usage exits with 2, and names the flag and the remedy", () => {
  test.each([
    ["protect ring:5", /--budget 5.*--reach/],
    ["protect ring:5 --budget NaN", /--budget.*NaN.*0 or more/],
    ["protect ring:5 --budget=", /--budget.*0 or more/],
    ["protect ring:5 --budget 1 --reach stable", /--reach.*--budget/],
    ["protect ring:5 --budget 1 --option effort", /--option.*name=value/],
    ["protect ring:5 --bugdet 1", /Did you mean --budget/],
    ["analyze ring:5 --threads 0", /--threads.*from 1/],
    ["analyze rign:5", /rign:5.*ring:N/],
    ["sweep ring:5 --budgets 3..1", /--budgets.*rising/],
  ])("%s", async (args, message) => {
    expect(await refusal(args)).toMatch(message);
  });
});

test("the help of a command has examples", async () => {
  expect(await text("protect --help")).toMatch(/--budget <L>.*Examples:.*bilin protect/);
});

test("names cannot steer the terminal, in results or in errors", async () => {
  const cwd = folder({ "g.csv": "source,target\n\x1b[2Ja,b\nb,c\n" });
  expect(await text("rank g.csv", { cwd })).toContain("\\u001b[2Ja – b");
  expect(await refusal("info \x1b[2J.csv", { cwd })).toContain("\\u001b[2J.csv");
});

test("a password in a misplaced URL is not echoed", async () => {
  expect(await refusal("info ring:5 --queu=redis://:secret@localhost")).not.toContain("secret");
});

test("a reader that leaves early causes no error, and files are still written", async () => {
  const cwd = folder();
  const child = start("rank ring:5 --quiet --out r.svg", cwd);
  child.stdout!.destroy();
  expect(await ending(child)).toMatchObject({ status: 0, stderr: "" });
  expect(read(cwd, "r.svg")).toContain("<svg");
});

test("the bundle carries the licences of what it includes", () => {
  const licences = readFileSync(executable.replace("bilin.js", "THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["commander", "graphology", "ml-matrix", "@observablehq/plot"]) {
    expect(licences).toMatch(new RegExp(`^${name} \\d.*\\n\\n[^]{0,200}Copyright`, "m"));
  }
});
