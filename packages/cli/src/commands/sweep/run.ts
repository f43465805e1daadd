import { sweepAccount } from "@bilin/report/internal/words";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SearchFlags } from "../../flags/search.js";
import type { Job } from "../../job.js";
import { openNet } from "../../model.js";
import { exporting, tableFormats, writeOutputs } from "../../results.js";
import { searchOptions, watchingPlugins } from "../../search.js";
import { printAnswer } from "../../text/account.js";

interface SweepFlags extends ModelFlags, SearchFlags, OutFlags {
  readonly budgets?: readonly number[] | "all";
  readonly budget?: number;
  readonly methods?: readonly string[];
  readonly draws?: number;
}

export async function run(job: Job, flags: SweepFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, tableFormats);
  const { budget, budgets, methods, draws } = flags;
  const options = { ...(await searchOptions(job, flags)), budget, budgets, methods, draws };
  const session = await openNet(job, flags, net);
  const solved = await watchingPlugins(flags, session.solveSweep(options));
  const { model, result } = solved;
  printAnswer(job, solved, (wording) => sweepAccount(model, solved, wording));
  const data = result.kind === "swept" ? exporting(job, solved) : undefined;
  await writeOutputs(job, model, outputs, () => ({ kind: "sweep", result }), data);
}
