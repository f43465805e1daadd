// Bundles the command line into dist/, with the licences of what it takes in. Whatever package.json
// lists under `dependencies` or `peerDependencies` stays outside.
import {
  chmodSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { licences } from "../../../scripts/licences.mjs";
import { withRequire } from "../../../scripts/with-require.mjs";
import { lightStartUp } from "./start-up.mjs";

/** Each is a file that Node starts by its path: the command, and any worker. */
const entryPoints = { bilin: "src/bilin.ts", "study-thread": "@bilin/study/thread" };

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const { outputFiles, metafile } = await build({
  entryPoints,
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  // The airports that `reproduce` needs travel inside the bundle.
  loader: { ".csv": "text" },
  external: Object.keys({ ...dependencies, ...peerDependencies }),
  // Tools such as publint miss the minified export, and would take a chunk for CommonJS.
  footer: { js: "export {};" },
  plugins: [lightStartUp],
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 500,
  legalComments: "none",
  metafile: true,
  write: false,
  logLevel: "warning",
  logOverride: { "import-is-undefined": "error" },
});

const files = new Map(
  outputFiles.map(({ path: file, text }) => [path.basename(file), withRequire(text)]),
);
files.set("THIRD-PARTY-NOTICES.txt", licences(Object.keys(metafile.inputs)));
mkdirSync("dist", { recursive: true });
// The command comes last and whole, so that it works at every moment of a rebuild.
for (const [name, text] of [...files].sort(([a], [b]) => (a === "bilin.js") - (b === "bilin.js"))) {
  const draft = `dist/${process.pid}.tmp`;
  writeFileSync(draft, text);
  if (name === "bilin.js") chmodSync(draft, 0o755);
  renameSync(draft, `dist/${name}`);
}
for (const name of readdirSync("dist")) {
  if (!files.has(name)) rmSync(`dist/${name}`, { recursive: true, force: true });
}
