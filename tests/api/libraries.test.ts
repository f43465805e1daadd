// Compares each library's public API with its record in api/. `npm run api` rewrites the records.
// An entry under /internal may change in any release, so it has no record.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { describeExports } from "./declarations.js";

const inRoot = (...parts) => path.join(import.meta.dirname, "../..", ...parts);
const manifest = (folder) => JSON.parse(fs.readFileSync(inRoot(folder, "package.json"), "utf8"));
const libraries = fs
  .readdirSync(inRoot("packages"))
  .filter((name) => manifest(`packages/${name}`).exports);

test.each(libraries)("@bilin/%s exports what its record says", async (name) => {
  const { exports } = manifest(`packages/${name}`);
  const entries = Object.fromEntries(
    Object.entries(exports)
      .filter(([entry]) => !entry.startsWith("./internal"))
      .map(([entry, { types }]) => [entry, types]),
  );
  await expect(describeExports(inRoot("packages", name), entries)).toMatchFileSnapshot(
    inRoot("api", `${name}.txt`),
  );
});

test("an install from git gets the same dependencies as the command's own package", () => {
  const runtime = ({ dependencies, peerDependencies, peerDependenciesMeta }) => ({
    dependencies,
    peerDependencies,
    peerDependenciesMeta,
  });
  expect(runtime(manifest("."))).toEqual(runtime(manifest("packages/cli")));
});
