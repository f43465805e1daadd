import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** On Windows npx is a batch file, so a shell reads its arguments, and would split a path at its spaces. */
export function windowsWord(text) {
  return /^[\w@./:=-]+$/.test(text) ? text : `"${text.replace(/\\+$/, "$&$&")}"`;
}

/** Runs the pinned pnpm in the workspace, without a global install. Exits if it fails. */
export function pnpm(...args) {
  const { packageManager } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
  const isWindows = process.platform === "win32";
  const words = ["--yes", packageManager, ...args].map(isWindows ? windowsWord : String);
  const { status } = spawnSync("npx", words, {
    cwd: root,
    // Standard input and output belong to the script that runs afterwards.
    stdio: ["ignore", 2, 2],
    shell: isWindows,
    // Within `npm install --global`, npx would otherwise take itself to be global too.
    env: { ...process.env, CI: "true", TURBO_TELEMETRY_DISABLED: "1", npm_config_global: "false" },
  });
  if (status !== 0) process.exit(status ?? 1);
}
