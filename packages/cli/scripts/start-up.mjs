// What keeps the command's start short: few files, nothing unused in them, and their compiled code.
import { execFileSync } from "node:child_process";
import { rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseSync } from "rolldown/utils";

/** Each of these gets one file, with all that it imports and that no earlier one has taken. */
export const startUpChunks = [
  { name: "commands", test: /cli[\\/]src[\\/]program\.ts$/, priority: 3 },
  { name: "solver", test: /commands[\\/]protect[\\/]run\.ts$/, priority: 2 },
  { name: "tables", test: /graph[\\/]dist[\\/](read[\\/]parse|tables[\\/]read-table)\.js$/ },
];

const STAND_INS = {
  "\0nothing": "",
  "\0highs": 'export { default } from "highs";',
};

/** A plugin that keeps out of every start what a small job never uses. */
export const lightStartUp = {
  name: "light-start-up",
  resolveId: {
    filter: { id: /^(node:child_process|highs|ml-matrix)$/ },
    async handler(name, importer) {
      // Commander wants child_process only for subcommands that are programs, and we have none.
      if (name === "node:child_process") {
        return /[\\/]commander[\\/]/.test(importer) ? "\0nothing" : null;
      }
      // A file with compiled code cannot call Node's `import()`, so a small one requires the package.
      if (name === "highs") return importer === "\0highs" ? false : "\0highs";
      // The entry of ml-matrix wraps one CommonJS file, which cannot be trimmed. Its sources can.
      const entry = await this.resolve(name, importer);
      return { id: path.join(path.dirname(entry.id), "src/index.js"), moduleSideEffects: false };
    },
  },
  load: { filter: { id: /^\0(nothing|highs)$/ }, handler: (id) => STAND_INS[id] },
};

const TRIALS = [
  "protect ring:10 --budget 2",
  "protect ../../examples/us-airports.csv --top 5 --budget 2 --no-robustness --json",
  "analyze ring:10 --json",
];

function callsImport(code) {
  return code.includes("import(") && parseSync("chunk.js", code).module.dynamicImports.length > 0;
}

/** Saves the compiled code of what a few small jobs run, for src/compiled.ts to find. */
export function compileStartUp(chunks) {
  // V8 tells sources apart by their length alone, so an entry, whose name has no hash, gets none.
  const files = chunks
    .filter(({ isEntry, code }) => !isEntry && !callsImport(code))
    .map(({ fileName }) => `dist/${fileName}.v8`);
  for (const file of files) writeFileSync(file, "");
  for (const trial of TRIALS) {
    const args = ["scripts/trial-run.mjs", ...trial.split(" "), "--quiet"];
    execFileSync(process.execPath, args, { stdio: ["ignore", "ignore", "inherit"] });
  }
  for (const file of files) if (statSync(file).size === 0) rmSync(file);
}
