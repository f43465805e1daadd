// Installs and builds what is needed unless that is current, with nothing but Node and npm. Then runs
// the script named by the first argument, if any, in the folder where the user stands.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { pnpm, root } from "./pnpm.mjs";

const inputs = ["packages", "apps", "scripts", "examples", "pnpm-lock.yaml", "tsconfig.base.json"];
const outputs = new Set(["node_modules", "dist", "generated", ".turbo", "__pycache__"]);

/** The package that each of these scripts needs built, with those below it. Any other needs all. */
const needs = {
  "packages/cli/dist/bilin.js": "cli",
  "apps/explorer/serve.mjs": "explorer",
};

function fingerprint(files, hash = createHash("sha1")) {
  for (const file of files) {
    const stats = statSync(file);
    if (!stats.isDirectory()) hash.update(`${file} ${stats.size} ${stats.mtimeMs}\n`);
    else {
      const children = readdirSync(file).filter((name) => !outputs.has(name));
      fingerprint(
        children.map((name) => path.join(file, name)),
        hash,
      );
    }
  }
  return hash;
}

const [script, ...scriptArguments] = process.argv.slice(2);
const target = needs[script] ?? "all";
const stamp = fingerprint(inputs.map((name) => path.join(root, name))).digest("hex");
const stampFile = (built) => path.join(root, "node_modules", `.bilin-build-${built}`);
const isBuilt = (built) =>
  existsSync(stampFile(built)) && readFileSync(stampFile(built), "utf8") === stamp;
const product = path.join(root, target === "explorer" ? "apps/explorer" : "packages/cli", "dist");

if (![target, "all"].some(isBuilt) || !existsSync(product)) {
  console.error("Installing and building bilin. This happens once, and after each change.");
  const only = target === "all" ? [] : [`--filter=@bilin/${target}`];
  pnpm("install", "--frozen-lockfile", "--reporter=append-only", "--loglevel=error");
  pnpm("exec", "turbo", "run", "build", ...only, "--output-logs=errors-only");
  writeFileSync(stampFile(target), stamp);
}

if (script) {
  const entry = path.join(root, script);
  process.chdir(process.env.INIT_CWD ?? process.cwd());
  process.argv = [process.argv[0], entry, ...scriptArguments];
  await import(pathToFileURL(entry).href);
}
