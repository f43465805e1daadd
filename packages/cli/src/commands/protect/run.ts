import type { Session } from "@bilin/engine";
import type { Model } from "@bilin/graph";
import type { SweepResult } from "@bilin/optimizers";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SelectionFlags } from "../../flags/search.js";
import type { Job } from "../../job.js";
import { openCheckedNet, printed } from "../../model.js";
import { checkFormatsFit, edgeFormats, exporting, writeOutputs } from "../../results.js";
import { select } from "../../search.js";
import { edgeWeights } from "./edge-scores.js";
import { refuseSelection } from "./refusal.js";
import { selectionText } from "./text.js";

/** Up to this many states and purchases together, a report shows the returns beyond its budget. */
const LARGEST_SWEPT = 1500;

/** What other budgets would buy, up to four times this one. */
async function returnsByBudget(
  session: Session,
  model: Model,
  budget: number,
): Promise<SweepResult | undefined> {
  if (model.states.length + model.channels.length > LARGEST_SWEPT || budget === 0) return undefined;
  const total = model.costs.reduce((sum, cost) => sum + cost, 0);
  const isWhole = model.costs.every(Number.isInteger);
  const others = [0, 0.1, 0.2, 0.35, 0.5, 0.75, 1.25, 1.5, 2, 2.5, 3, 4]
    .map((factor) => Math.min(total, factor * budget))
    .map((other) => (isWhole ? Math.round(other) : Number(other.toPrecision(3))));
  const budgets = [...new Set([...others, budget])];
  return (await session.solveSweep({ budgets, methods: ["auto"] })).result;
}

interface ProtectFlags extends ModelFlags, SelectionFlags, OutFlags {
  readonly robustness?: boolean;
}

export async function run(job: Job, flags: ProtectFlags, net: string): Promise<void> {
  const outputs = job.plan(flags.out, edgeFormats);
  const wantsReport = outputs.some(({ format }) => format === "html");
  const robustness = flags.robustness ?? (wantsReport || undefined);
  const session = await openCheckedNet(job, flags, net, (input) => checkFormatsFit(input, outputs));
  const solved = await select(job, flags, session, { robustness });
  const { model, result, answer } = solved;
  if (result.kind !== "selected" || !answer.stable) {
    refuseSelection(job, solved);
    return writeOutputs(job, model, outputs, () => ({ kind: "protect", result }));
  }
  job.print({ json: () => printed(answer), text: () => selectionText(model, result, answer) });
  await writeOutputs(
    job,
    model,
    outputs,
    async () => ({
      kind: "protect",
      result,
      defence: solved.defence,
      sweep:
        wantsReport && !result.interrupted
          ? await returnsByBudget(session, model, result.budget)
          : undefined,
      ...edgeWeights(job, model, result),
    }),
    exporting(job, solved),
  );
}
