// Runs the bundled command with this script's arguments, and saves all the code that V8 has compiled.
import { renameSync, writeFileSync } from "node:fs";
import { scripts } from "../dist/bilin.js";

for (const [file, compiledCode] of scripts) {
  writeFileSync(`${file}.tmp`, compiledCode());
  renameSync(`${file}.tmp`, file);
}
