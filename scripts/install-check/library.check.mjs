// An app author installs libraries from their tarballs.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { root } from "../pnpm.mjs";
import { openPage } from "./page.mjs";
import {
  emptyFolder,
  install,
  installed,
  packageNames,
  run,
  snapshot,
  tarballs,
  tool,
  write,
} from "./tools.mjs";

/** Installs the tarballs beside an app, compiles it strictly, and gives what it logs in Node. */
async function buildApp(folder, app, files) {
  const compilerOptions = { module: "nodenext", strict: true, skipLibCheck: false, outDir: "out" };
  write(folder, {
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, files: ["main.ts"] },
    "main.ts": fs.readFileSync(path.join(import.meta.dirname, "app", app), "utf8"),
    "index.html": '<!doctype html><script type="module" src="/main.ts"></script>',
  });
  await install(folder, ...files);
  await run(folder, tool("tsc"));
  return JSON.parse(await run(folder, "node", "out/main.js"));
}

describe("@bilin/lyapunov alone", () => {
  const folder = emptyFolder();
  const expected = { X: expect.closeTo(1 / 4, 12), h2Squared: expect.closeTo(1 / 3, 12) };
  let inNode;

  beforeAll(async () => {
    const packed = emptyFolder();
    await run(root, "node", "scripts/tarballs.mjs", packed, "lyapunov");
    inNode = await buildApp(
      folder,
      "lyapunov.ts",
      fs.readdirSync(packed).map((file) => path.join(packed, file)),
    );
  });

  test("brings only its kernels and ml-matrix", () => {
    const others = installed(folder).filter((name) => !/^(ml-array-|is-any-array)/.test(name));
    expect(others.sort()).toEqual(["@bilin/linalg", "@bilin/lyapunov", "ml-matrix"]);
  });

  test("works from TypeScript under nodenext", () => expect(inNode).toEqual(expected));

  test.each(["build", "dev"])("works in a page under vite %s", async (mode) => {
    expect(await openPage(folder, mode)).toEqual(expected);
  });
});

describe("bilin from git", () => {
  const folder = emptyFolder();
  // A ring of five at unit noise, disturbed at one node, has ρ = 23/24 before protection.
  const expected = { before: expect.closeTo(23 / 24, 10), picks: ["1:2", "5:1"], optimal: true };
  let inNode;

  beforeAll(async () => {
    inNode = await buildApp(folder, "engine.ts", [`git+${pathToFileURL(await snapshot()).href}`]);
  });

  test("offers protectNetwork to TypeScript under nodenext", () =>
    expect(inNode).toEqual(expected));

  test.each(["build", "dev"])("offers it to a page under vite %s", async (mode) => {
    expect(await openPage(folder, mode)).toEqual(expected);
  });
});

describe("all libraries together", () => {
  const folder = emptyFolder();
  let inNode;

  beforeAll(async () => {
    const libraries = packageNames.filter((name) => name !== "cli");
    inNode = await buildApp(folder, "everything.ts", tarballs(...libraries));
  });

  test("work from TypeScript under nodenext, and need no queue client", async () => {
    expect(inNode.lowerBound).toBeLessThan(inNode.after);
    expect(inNode.drawn).toBe(true);
    expect(installed(folder)).not.toContain("bullmq");
    const script = 'console.log(typeof (await import("@bilin/study")).runStudy)';
    expect(await run(folder, "node", "--input-type=module", "--eval", script)).toBe("function\n");
  });

  test.each(["build", "dev"])("give the same numbers in a page under vite %s", async (mode) => {
    expect(await openPage(folder, mode)).toEqual({
      after: expect.closeTo(inNode.after, 8),
      lowerBound: expect.closeTo(inNode.lowerBound, 6),
      estimate: expect.closeTo(inNode.estimate, 6),
      drawn: true,
    });
  });
});
