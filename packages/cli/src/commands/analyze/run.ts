import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { openCheckedNet, printed } from "../../model.js";
import { checkFormatsFit, exporting, tableFormats, writeOutputs } from "../../results.js";
import { findingsText } from "./text.js";

interface AnalyzeFlags extends ModelFlags, OutFlags {
  readonly rows?: number;
  readonly gramian?: readonly string[];
}

export async function run(job: Job, flags: AnalyzeFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, [...tableFormats, "geojson"]);
  const gramians = job.plan(flags.gramian, ["csv", "mtx", "json"], "--gramian");
  const session = await openCheckedNet(job, flags, net, (input) =>
    checkFormatsFit(input, outputs, "node"),
  );
  const { model, answer, result: findings } = await session.solveAnalyze();
  const json = (): object => printed(answer);
  job.print({ json, text: () => findingsText(model, findings, answer, flags.rows) });
  const { evaluation: result, variances } = findings;
  await writeOutputs(
    job,
    model,
    outputs,
    () => ({ kind: "analyze", result, floor: model.noiseFree, variances }),
    exporting(job, { model, result: findings, answer }),
  );
  if (gramians.length > 0) {
    (await import("./gramian.js")).writeGramian(job, model, gramians, flags.threads);
  }
}
