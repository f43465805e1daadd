import { spawn } from "node:child_process";
import { describe, expect, test } from "vitest";
import { bilin, ending, executable } from "./testing/run.js";

/** Runs Node with its address space capped at this many KiB. */
function capped(kibibytes: number, args: readonly string[]) {
  const script = `ulimit -v ${kibibytes} && exec "$@"`;
  return ending(spawn("sh", ["-c", script, "sh", process.execPath, ...args]));
}

describe.runIf(process.platform === "linux")("under ulimit -v", () => {
  const protect = "protect ba:300,1 --budget 3 --route sparse --no-robustness --json".split(" ");

  test.each([16_000_000, 2_000_000])("a cap of %i KiB changes no answer", async (cap) => {
    const [free, run] = [await bilin(protect), await capped(cap, [executable, ...protect])];
    expect(run.status, run.stderr).toBe(0);
    expect(JSON.parse(run.stdout).after).toEqual(JSON.parse(free.stdout).after);
  });

  test("a problem that does not fit is refused, with the limit that the cap leaves", async () => {
    const args = "analyze ba:3000,2 --route ports".split(" ");
    const run = await capped(1_500_000, [executable, ...args]);
    expect(run.status, run.stderr).toBe(2);
    expect(run.stderr).toMatch(/the limit is 0\.\d GiB/);
  });
});
