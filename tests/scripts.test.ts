import { expect, test } from "vitest";
import { packageFolder } from "../scripts/licences.mjs";
import { windowsWord } from "../scripts/pnpm.mjs";

test.each([
  [
    "/a/node_modules/.pnpm/x/node_modules/@d3/geo/src/a.js",
    "/a/node_modules/.pnpm/x/node_modules/@d3/geo",
  ],
  ["C:\\a\\node_modules\\@d3\\geo\\src\\a.js", "C:\\a\\node_modules\\@d3\\geo"],
  ["C:\\a\\node_modules\\zod\\index.js", "C:\\a\\node_modules\\zod"],
  ["C:\\a\\src\\main.js", undefined],
])("the package of %s is found", (file, folder) => {
  expect(packageFolder(file)).toBe(folder);
});

test("a Windows path stays one argument", () => {
  expect(windowsWord("--filter=@bilin/cli")).toBe("--filter=@bilin/cli");
  expect(windowsWord("C:\\My Files\\")).toBe('"C:\\My Files\\\\"');
});
