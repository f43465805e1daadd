// Bundles the engine for Node and for browsers, with its types and the licences of what it takes in.
// The LP solver stays outside, since it looks for its WebAssembly beside its own file.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { licences } from "../../../scripts/licences.mjs";
import { withRequire } from "../../../scripts/with-require.mjs";
import { gatherTypes } from "./types.mjs";

function write(file, text) {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

rmSync("dist", { recursive: true, force: true });
const inputs = new Set();
for (const platform of ["node", "browser"]) {
  const { outputFiles, metafile } = await build({
    entryPoints: ["src/index.ts"],
    outdir: `dist/${platform}`,
    bundle: true,
    splitting: true,
    format: "esm",
    platform,
    target: "es2023",
    external: ["highs"],
    legalComments: "none",
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  for (const { path: file, text } of outputFiles) {
    write(file, platform === "node" ? withRequire(text) : text);
  }
  for (const input of Object.keys(metafile.inputs)) inputs.add(input);
}
for (const [file, text] of gatherTypes("@bilin/engine")) write(`dist/types/${file}`, text);
write("dist/THIRD-PARTY-NOTICES.txt", licences([...inputs]));
