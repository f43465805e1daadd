import type { Command } from "commander";
import { repeated } from "./values.js";

export interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly details?: boolean;
}

export interface OutFlags extends OutputFlags {
  readonly out?: readonly string[];
}

/**
 * Adds --json and --quiet; --details, unless the command has none; and --out FILE, which may be
 * repeated, if `out` says what it writes.
 */
export function addOutputFlags(command: Command, out?: string, { details = true } = {}): Command {
  command.optionsGroup("Output:");
  if (details) command.option("--details", "Print everything, and not only the first screen");
  if (out) command.option("--out <FILE>", `${out}. May be repeated`, repeated);
  return command
    .option("--json", "Print one JSON document instead of text")
    .option("--quiet", "Print no notes and no progress")
    .helpOption("-h, --help", "Show this help");
}
