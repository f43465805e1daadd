import { stronglyConnected } from "@bilin/linalg";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

test("no file imports itself by way of others, not even for types", () => {
  const root = dirname(fileURLToPath(import.meta.url));
  const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith(".ts"));
  const imported = files.map((file) =>
    [...readFileSync(join(root, file), "utf8").matchAll(/from "(\.[^"]*)\.js"/g)]
      .map(([, path]) => files.indexOf(join(dirname(file), `${path}.ts`)))
      .filter((index) => index >= 0),
  );
  expect(imported.flat().length).toBeGreaterThan(files.length);
  const cycles = stronglyConnected(imported).filter((group) => group.length > 1);
  expect(cycles.map((group) => group.map((index) => files[index]))).toEqual([]);
});
