// The expected values come from a NumPy reference that solves the Kronecker system.
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { analyzeNetwork, InputError, protectNetwork } from "./index.js";
import familyCases from "./testing/family-cases.json" with { type: "json" };
import { inMemory } from "./testing/files.js";
import firstOrderCases from "./testing/first-order-cases.json" with { type: "json" };

const calls = { analyze: analyzeNetwork, protect: protectNetwork };

function expectWithin(actual, wanted, key) {
  const bounds = typeof wanted === "number" ? { near: wanted, within: 1e-9 } : wanted;
  if (bounds === null || typeof bounds !== "object") return expect(actual, key).toBe(wanted);
  const { near = actual, within = 0, min = -Infinity, max = Infinity } = bounds;
  expect(actual, key).toBeGreaterThanOrEqual(Math.max(min, near - within * Math.abs(near)));
  expect(actual, key).toBeLessThanOrEqual(Math.min(max, near + within * Math.abs(near)));
}

describe.each([
  ["first-order models", firstOrderCases],
  ["swing, discrete time, operating points and purchases", familyCases],
])("%s agree with an independent reference", (_, cases) => {
  test.each(cases)("$name", async ({ call, input, options, files, expect: expected, error }) => {
    const quick = call === "protect" ? { robustness: false } : {};
    const asking = calls[call](input, { ...options, ...quick, readFile: inMemory(files) });
    if (error) {
      await expect(asking).rejects.toBeInstanceOf(InputError);
      return expect(asking).rejects.toThrow(new RegExp(error, "is"));
    }
    const answer = await asking;
    expect(JSON.parse(JSON.stringify(answer))).toStrictEqual(answer);
    for (const [key, wanted] of Object.entries(expected)) {
      const actual = key.split(".").reduce((value, part) => value[part], answer);
      expectWithin(actual, wanted, key);
    }
  });
});

test("an ordinary network with strong hubs is searched without refining each step, up to a proof", async () => {
  const airports = fileURLToPath(new URL("../../../examples/us-airports.csv", import.meta.url));
  const options = { top: 12, coupling: "diffusive", budget: 2, robustness: false };
  expect(await protectNetwork(airports, options)).toMatchObject({ optimal: true });
});
