import type { Findings } from "@bilin/engine";
import { writeCsv, type Model } from "@bilin/graph";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import { jsonDocument, type Job } from "../../job.js";
import { openNet, printed } from "../../model.js";
import { tableFormats, writeOutputs } from "../../results.js";
import { nouns } from "../../text/model.js";
import { findingsText } from "./text.js";

interface AnalyzeFlags extends ModelFlags, OutFlags {
  readonly rows?: number;
  readonly gramian?: readonly string[];
}

function varianceCsv(model: Model, { variances }: Findings): string {
  const rows = model.watchedStates.map((state) => [
    model.states[model.stateNodes[state]],
    variances?.[state],
  ]);
  return writeCsv([nouns(model).node, "variance"], rows);
}

export async function run(job: Job, flags: AnalyzeFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, tableFormats);
  const gramians = job.plan(flags.gramian, ["csv", "mtx", "json"], "--gramian");
  const session = await openNet(job, flags, net);
  const { model, answer, result: findings } = await session.solveAnalyze();
  const json = (): object => printed(answer);
  job.print({ json, text: () => findingsText(model, findings, answer, flags.rows) });
  const { evaluation: result, variances } = findings;
  await writeOutputs(
    job,
    model,
    outputs,
    () => ({ kind: "analyze", result, floor: model.noiseFree, variances }),
    (format) => (format === "csv" ? varianceCsv(model, findings) : jsonDocument(json())),
  );
  if (gramians.length > 0) {
    (await import("./gramian.js")).writeGramian(job, model, gramians, flags.threads);
  }
}
