import { InputError } from "@bilin/lyapunov";
import { analysisAccount } from "@bilin/report/internal/words";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { openCheckedNet } from "../../model.js";
import { checkFormatsFit, exporting, tableFormats, writeOutputs } from "../../results.js";
import { printAnswer } from "../../text/account.js";

interface AnalyzeFlags extends ModelFlags, OutFlags {
  readonly rows?: number;
  readonly gramian?: readonly string[];
}

export async function run(job: Job, flags: AnalyzeFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, [...tableFormats, "geojson"]);
  const gramians = job.plan(flags.gramian, ["csv", "mtx", "json"], "--gramian");
  if (gramians.length > 0 && flags.mttr !== undefined) {
    throw new InputError(
      "bad-setting",
      "--gramian writes the covariance under noise, and has none for outages. Leave it out.",
    );
  }
  const session = await openCheckedNet(job, flags, net, (input) =>
    checkFormatsFit(input, outputs, "node"),
  );
  const solved = await session.solveAnalyze();
  const { model, result: findings } = solved;
  const { evaluation: result, variances } = findings;
  const { floor } = model.objective;
  const outcome = { kind: "analyze", result, floor, variances, findings } as const;
  printAnswer(job, solved, (options) => analysisAccount(model, outcome, options), flags.rows);
  await writeOutputs(job, model, outputs, () => outcome, exporting(job, solved));
  if (gramians.length > 0) {
    (await import("./gramian.js")).writeGramian(job, model, gramians, flags.threads);
  }
}
