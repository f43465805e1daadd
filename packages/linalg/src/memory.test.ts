import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";

const library = new URL("../dist/index.js", import.meta.url).href;

/** What a program prints when its address space is capped at this many KiB. */
function printedUnder(kibibytes, body) {
  const program = `import { Workspace } from "${library}"; ${body}`;
  const command = [process.execPath, "--input-type=module", "-e", program];
  const script = `ulimit -v ${kibibytes} && exec "$@"`;
  const run = spawnSync("sh", ["-c", script, "sh", ...command], { encoding: "utf8" });
  expect(run.stderr).toBe("");
  return run.stdout.trim();
}

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  test("many workspaces live in the one memory that fits, each with its own numbers", () => {
    const body = `
      const workspaces = Array.from({ length: 6 }, (_, i) => new Workspace(1 + (i % 2)));
      const arrays = workspaces.map((workspace, i) => workspace.floats([i]));
      workspaces[2].dispose();
      console.log(workspaces[0].allocate(1)[0], arrays[1][0], arrays[3][0], arrays[5][0]);`;
    expect(printedUnder(16_000_000, body)).toBe("0 1 3 5");
  });

  test("where none fits, the error gives the remedy", () => {
    const body = `try { new Workspace(1); } catch (error) { console.log(error.code, error.message); }`;
    expect(printedUnder(4_000_000, body)).toMatch(/^too-large .*--disable-wasm-trap-handler/);
  });
});
