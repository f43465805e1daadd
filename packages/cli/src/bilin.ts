#!/usr/bin/env node
import { useCompiledCode } from "./compiled.js";

/** The build saves the compiled code of these after each of its trial runs. */
export const scripts = useCompiledCode();

void import("./main.js");
