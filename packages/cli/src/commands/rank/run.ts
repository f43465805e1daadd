import { rankAccount } from "@bilin/report/internal/words";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { Job } from "../../job.js";
import { openCheckedNet } from "../../model.js";
import { checkFormatsFit, edgeFormats, exporting, writeOutputs } from "../../results.js";
import { printAnswer, SCREEN_LINES } from "../../text/account.js";

interface RankFlags extends ModelFlags, OutFlags {
  readonly rows?: number;
  readonly knockOut?: boolean;
}

export async function run(job: Job, flags: RankFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, edgeFormats);
  const session = await openCheckedNet(job, flags, net, (input) => checkFormatsFit(input, outputs));
  // Where only the leading rows are shown, a large network need not be solved for the others.
  const showsAll = flags.json || flags.details || outputs.length > 0;
  const rows = flags.rows ?? (showsAll ? undefined : SCREEN_LINES);
  const solved = await session.solveRank({ rows, knockOut: flags.knockOut });
  const { model, result } = solved;
  printAnswer(job, solved, (options) => rankAccount(model, solved, options), flags.rows);
  const data = result.kind === "ranked" ? exporting(job, solved) : undefined;
  await writeOutputs(job, model, outputs, () => ({ kind: "rank", result }), data);
}
