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
import { build } from "rolldown";
import { licences } from "../../../scripts/licences.mjs";
import { compileStartUp, lightStartUp, startUpChunks } from "./start-up.mjs";

const { dependencies, peerDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const { output: chunks } = await build({
  input: { main: "src/main.ts", "study-thread": "@bilin/study/thread" },
  platform: "node",
  transform: { target: "node20" },
  // The airports that `reproduce` needs travel inside the bundle.
  moduleTypes: { ".csv": "text" },
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => name !== "highs",
  ),
  plugins: [lightStartUp],
  preserveEntrySignatures: "allow-extension",
  write: false,
  logLevel: "warn",
  output: {
    // Only CommonJS can be given compiled code in Node 20.
    format: "cjs",
    strict: true,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name]-[hash].cjs",
    codeSplitting: { groups: startUpChunks },
    // Names stay, so that a stack trace can be read. Without spaces, publint takes some files for ES modules.
    minify: { compress: true, mangle: false, codegen: { removeWhitespace: false } },
    comments: false,
  },
});
const [launcher] = (await build({ input: "src/bilin.ts", platform: "node", write: false })).output;

const files = new Map(chunks.map(({ fileName, code }) => [fileName, code]));
files.set("THIRD-PARTY-NOTICES.txt", licences(chunks.flatMap(({ moduleIds }) => moduleIds)));
// Node starts these two by their paths.
files.set("bilin.js", launcher.code);
files.set("study-thread.js", 'export { default } from "./study-thread.cjs";\n');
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
compileStartUp(chunks);
