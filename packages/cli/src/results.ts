import { exportAnswer, type Exportable, type ModelAnswer } from "@bilin/engine";
import {
  exportFormats,
  type ExportFormat,
  type FileContent,
  type Input,
  type Model,
} from "@bilin/graph";
import { checkExport } from "@bilin/graph/internal";
import type { Outcome } from "@bilin/report";
import type { Output } from "./io/output.js";
import type { Job } from "./job.js";
import { printed } from "./model.js";
import { drawReport, isReport, reportFormats } from "./report.js";

/** What --out takes where each edge has a result. */
export const edgeFormats = [...exportFormats, ...reportFormats] as const;

/** What --out takes where the result is a table. */
export const tableFormats = ["csv", "xlsx", "json", ...reportFormats] as const;

/** Throws `InputError` if an output needs a network or coordinates that the input lacks. */
export function checkFormatsFit(input: Input, outputs: readonly Output[], of?: "node"): void {
  for (const { format } of outputs)
    checkExport(input.kind === "network" ? input : undefined, format, of);
}

/** What `writeOutputs` takes as `data`, for an answer of the engine. */
export function exporting(
  job: Job,
  solved: Exportable,
): (format: ExportFormat) => Promise<FileContent> {
  const answer = solved.answer && printed(solved.answer as ModelAnswer);
  return (format) =>
    exportAnswer({ ...solved, answer }, format, { onNote: (note) => job.note(note) });
}

/** Writes each output: a figure or page from `outcome`, and any other from `data` if there is any. */
export async function writeOutputs(
  job: Job,
  model: Model,
  outputs: readonly Output<(typeof edgeFormats)[number]>[],
  outcome: () => Outcome | Promise<Outcome>,
  data?: (format: ExportFormat) => FileContent | Promise<FileContent>,
): Promise<void> {
  let drawn: Outcome | undefined;
  for (const output of outputs) {
    job.progress({ stage: `Preparing ${output.path}`, done: 0, total: 1 });
    if (isReport(output.format)) {
      drawn ??= await outcome();
      job.write(output, await drawReport(output, model, drawn));
    } else if (data) job.write(output, await data(output.format));
    else job.note(`There is no result to write to ${output.path}, so it is left as it was.`);
  }
}
