import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { expect, vi } from "vitest";
import { bilin, ending, folder, read, start } from "../../../testing/run.js";
import { password } from "./redis.js";

/** Waits for a condition. The limit only catches a hang. */
export function until(condition: () => unknown): Promise<unknown> {
  return vi.waitUntil(condition, { timeout: 150_000, interval: 25 });
}

// It notes each run that it starts in the folder where its process stands. At budget 2 it blocks its
// thread, as a long computation does, while a file named "closed" lies there. It fails while
// there is one named "broken".
const plugin = `
  import { appendFileSync, existsSync } from "node:fs";
  export default {
    name: "gated", summary: "For tests.", apiVersion: 1,
    select({ candidates, budget }) {
      appendFileSync("started", String(budget));
      if (existsSync("broken")) throw new Error("The licence has expired.");
      const cell = new Int32Array(new SharedArrayBuffer(4));
      while (budget === 2 && existsSync("closed")) Atomics.wait(cell, 0, 0, 20);
      return { protected: candidates.slice(0, budget) };
    },
  };`;

const plan = { networks: ["net.csv"], methods: ["gated"], budgets: [1, 2, 3] };
const files = {
  "gated.mjs": plugin,
  "net.csv": "source,target,weight\na,b,1\nb,c,2.5\nc,d,1\nd,a,0.1\na,c,3\n",
  "plan.json": JSON.stringify(plan),
};
const command = "study plan.json --out out --plugin gated.mjs --threads 1";

export function storedRuns(cwd: string): string[] {
  const exists = existsSync(path.join(cwd, "out/runs.jsonl"));
  return exists ? read(cwd, "out/runs.jsonl").split("\n").slice(1, -1) : [];
}

/** A process of the command line, with all that it has said so far. */
function watch(args: string, cwd: string) {
  const child = start(args, cwd);
  let said = "";
  const ended = ending(child).then((result) => {
    expect(result.stdout + result.stderr).not.toContain(password);
    return result;
  });
  child.stderr!.on("data", (text) => (said += text));
  return { child, ended, says: (text: string) => until(() => said.includes(text)) };
}

let local: Promise<string[]> | undefined;

async function runLocally(): Promise<string[]> {
  const cwd = folder(files);
  expect((await bilin(command, { cwd })).status).toBe(0);
  return storedRuns(cwd);
}

/** A study of three runs in one job, and workers that can be held in the middle of the second. */
export function gatedStudy(url: string, budgets = plan.budgets) {
  const cwd = folder({ ...files, "plan.json": JSON.stringify({ ...plan, budgets }) });
  return {
    cwd,
    coordinator: (flags = "") => watch(`${command} --queue ${url} ${flags}`.trim(), cwd),
    /** Its folder has the plugin, but neither the plan nor the network. */
    worker({ held = false, broken = false, flags = "--plugin gated.mjs", source = plugin } = {}) {
      const marks = { ...(held && { closed: "" }), ...(broken && { broken: "" }) };
      const home = folder({ "gated.mjs": source, started: "", ...marks });
      const started = () => read(home, "started");
      return {
        ...watch(`worker --queue ${url} --threads 1 ${flags}`.trim(), home),
        started,
        isHeld: () => until(() => started().endsWith("2") && storedRuns(cwd).length === 1),
        release: () => rmSync(path.join(home, "closed")),
        mend: () => rmSync(path.join(home, "broken")),
      };
    },
    /** Each run is stored once, and exactly as this machine's own threads make it. */
    async expectComplete({ ended }: ReturnType<typeof watch>) {
      const { status, stderr } = await ended;
      expect(status, stderr).toBe(0);
      expect(storedRuns(cwd)).toHaveLength(3);
      expect(storedRuns(cwd)).toEqual(await (local ??= runLocally()));
    },
  };
}
