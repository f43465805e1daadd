import type { NamedSystem } from "@bilin/graph";
import { shellWord } from "@bilin/model/text";
import type { Outcome } from "@bilin/report";
import type { Output } from "./io/output.js";

/** A figure, and a page with the answer in words. */
export const reportFormats = ["svg", "html"] as const;

export function isReport(format: string): format is (typeof reportFormats)[number] {
  return format === "svg" || format === "html";
}

/** This run as a line for a POSIX shell. */
export function commandLine(): string {
  return ["bilin", ...process.argv.slice(2).map(shellWord)].join(" ");
}

/** The text of an .svg or .html output. The plotting library is loaded only here. */
export async function drawReport(
  { format }: Output,
  model: NamedSystem,
  outcome: Outcome,
): Promise<string> {
  const { reportFigure, reportPage } = await import("@bilin/report");
  return format === "svg"
    ? reportFigure(model, outcome)
    : reportPage(model, outcome, { command: commandLine() });
}
