import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

test("the public declarations need no types of Plot, which would need those of d3", () => {
  const files = new Set([new URL("../dist/index.d.ts", import.meta.url).href]);
  const packages = new Set<string>();
  for (const file of files) {
    for (const [, specifier] of readFileSync(new URL(file), "utf8").matchAll(/from "(.*?)"/g)) {
      if (specifier.startsWith("."))
        files.add(new URL(specifier.replace(/js$/, "d.ts"), file).href);
      else packages.add(specifier);
    }
  }
  expect([...packages].sort()).toEqual([
    "@bilin/engine",
    "@bilin/engine/internal",
    "@bilin/engine/internal/verdicts",
    "@bilin/lyapunov",
    "@bilin/model",
    "@bilin/optimizers",
    "@bilin/stochastic-sim",
  ]);
});
