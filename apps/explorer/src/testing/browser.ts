import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { chromium, type Browser, type Page } from "playwright-core";
import { afterAll, expect, test as base } from "vitest";

const fromRoot = (file: string) => fileURLToPath(new URL(`../../../../${file}`, import.meta.url));

function findChromium() {
  const { CHROMIUM, PATH = "" } = process.env;
  const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
  const onPath = PATH.split(path.delimiter).flatMap((dir) => names.map((n) => path.join(dir, n)));
  return (CHROMIUM ? [CHROMIUM] : onPath).find((file) => existsSync(file));
}

const executablePath = findChromium();
if (!executablePath) {
  const cause = "no Chromium was found. Install it, or set CHROMIUM to its path.";
  if (process.env.BILIN_REQUIRE_ALL) throw new Error(`BILIN_REQUIRE_ALL is set, but ${cause}`);
  process.stderr.write(`Skipped the explorer's browser tests: ${cause}\n`);
}

let browser: Promise<Browser> | undefined;
const servers = new Map<string, Promise<string>>();
const cleanups: (() => unknown)[] = [];
afterAll(async () => {
  await (await browser)?.close();
  for (const cleanup of cleanups) cleanup();
});

/** Starts the script behind `npm run explorer`, and gives the address that it prints. */
async function serve(...flags: string[]) {
  const script = fromRoot("apps/explorer/serve.mjs");
  const server = spawn(process.execPath, [script, "--port", "0", ...flags], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  cleanups.push(() => server.kill());
  const [line] = await Promise.race([
    once(createInterface(server.stdout), "line"),
    once(server, "exit"),
  ]);
  const [address] = /http:\/\/127\.0\.0\.1:\d+\//.exec(String(line)) ?? [];
  if (!address) throw new Error(`The server did not start: ${line}`);
  return address;
}

/** Opens the built explorer. The test fails if a script throws or a request leaves the server. */
async function openExplorer(flags: string[], use: (page: Page) => Promise<void>) {
  const key = flags.join();
  if (!servers.has(key)) servers.set(key, serve(...flags));
  browser ??= chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const address = await servers.get(key)!;
  const context = await (await browser).newContext({ viewport: { width: 1440, height: 900 } });
  context.setDefaultTimeout(150_000);
  const faults: string[] = [];
  context.on("weberror", (fault) => {
    faults.push(String(fault.error().stack));
    // Otherwise the test would wait out its whole time for an answer that cannot come.
    void context.close({ reason: faults.join("\n") });
  });
  context.on("request", (request) => {
    const isOwn = request
      .url()
      .replace(/^blob:/, "")
      .startsWith(address);
    if (!isOwn || request.method() !== "GET") faults.push(`${request.method()} ${request.url()}`);
  });
  const page = await context.newPage();
  await page.goto(address);
  await use(page);
  await context.close();
  expect(faults).toEqual([]);
}

/* eslint-disable no-empty-pattern -- vitest finds what a fixture needs in its first parameter. */
const withPages = base.extend<{ page: Page; plainPage: Page; folder: string }>({
  page: ({}, use) => openExplorer([], use),
  plainPage: ({}, use) => openExplorer(["--one-thread"], use),
  async folder({}, use) {
    const folder = mkdtempSync(path.join(tmpdir(), "bilin-explorer-"));
    await use(folder);
    rmSync(folder, { recursive: true });
  },
});

/** `page` is cross-origin isolated, and `plainPage` is served as any static host would. */
export const test = withPages.skipIf(!executablePath) as typeof withPages;

/** Runs a `bilin …` line in bash, and gives its JSON. Testing the assumptions would only take time. */
export function runCommand(line: string, cwd = fromRoot("")) {
  const script = `bilin() { "$NODE" "$BILIN" "$@"; }; ${line}${line.startsWith("bilin protect") && !line.includes("--attacker") ? " --no-robustness" : ""} --json`;
  const env = {
    ...process.env,
    NODE: process.execPath,
    BILIN: fromRoot("packages/cli/dist/bilin.js"),
  };
  const { stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, env, encoding: "utf8" });
  if (!stdout) throw new Error(`${line}\n${stderr}`);
  return JSON.parse(stdout);
}

export async function download(page: Page, button: string) {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).first().press("Enter"),
  ]);
  const bytes = readFileSync(await file.path());
  return { name: file.suggestedFilename(), bytes, text: bytes.toString() };
}
