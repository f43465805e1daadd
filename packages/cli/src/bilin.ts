#!/usr/bin/env node
import { createRequire } from "node:module";
import { needsRestart, runWithinCap } from "./address-space.js";
import { useCompiledCode } from "./compiled.js";
import type * as Main from "./main.js";

/** The build saves the compiled code of these after each of its trial runs. */
export const scripts = useCompiledCode();

if (needsRestart()) {
  runWithinCap();
} else {
  const { runCommand } = createRequire(import.meta.url)("./main.cjs") as typeof Main;
  await runCommand();
}
