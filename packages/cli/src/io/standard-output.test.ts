import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { bilin, executable, folder, read } from "../testing/run.js";

/** Runs a line in which `bilin` is the built command. */
function shell(line: string, cwd: string) {
  const script = `bilin() { "$NODE" "$BILIN" "$@"; }; ${line}`;
  const env = { ...process.env, NODE: process.execPath, BILIN: executable };
  return spawnSync("sh", ["-c", script], { cwd, env, encoding: "utf8" });
}

const name = "a\u001b[2J\u009b\u202e'%\\b";
const files = { "net.csv": `source,target\n${name},b\nb,c\n` };

test("JSON escapes what could steer a terminal, and reads back the same", async () => {
  const { stdout } = await bilin("rank net.csv --json", { cwd: folder(files) });
  expect(stdout).not.toMatch(/[\u007f-\u009f\u202e]/);
  expect(JSON.stringify(JSON.parse(stdout))).toContain(JSON.stringify(name));
});

describe.skipIf(process.platform === "win32")("in a POSIX shell", () => {
  test.each(["generate ring:1000", "rank ring:30 --json", "protect --help"])(
    "%s fails if its output is cut off",
    (command) => {
      const { status, stderr } = shell(`ulimit -f 1; bilin ${command} > cut`, folder());
      expect(status).toBe(2);
      expect(stderr).toMatch(/Cannot write standard output: .*size of files/);
    },
  );

  test("a file that is cut off is an error, and is not left behind", () => {
    const cwd = folder();
    expect(shell("ulimit -f 1; bilin generate ring:1000 --out net.csv", cwd).status).toBe(2);
    expect(readdirSync(cwd)).toEqual([]);
  });

  test.skipIf(!existsSync("/dev/full"))("a full device is an error", () => {
    const { status, stderr } = shell("bilin generate ring:10 > /dev/full", folder());
    expect(status).toBe(2);
    expect(stderr).toContain("the disk is full");
  });

  test("a report's command gives the same report when a shell reads it", async () => {
    const cwd = folder(files);
    await bilin(["analyze", "net.csv", "--disturb", name, "--out", "page.html"], { cwd });
    const page = read(cwd, "page.html");
    const entities = { "&quot;": '"', "&#39;": "'" };
    const command = /bilin analyze [^<]*/.exec(page)![0].replace(/&[^;]+;/g, (e) => entities[e]);
    expect(shell(`rm page.html; ${command}`, cwd).status).toBe(0);
    expect(read(cwd, "page.html")).toBe(page);
  });
});
