import { edgeWeights, returnsByBudget } from "@bilin/engine/internal";
import type { Outcome } from "@bilin/report";
import { protectAccount } from "@bilin/report/internal/words";
import type { ModelFlags } from "../../flags/model.js";
import type { OutFlags } from "../../flags/output.js";
import type { SelectionFlags } from "../../flags/search.js";
import type { Job } from "../../job.js";
import { openCheckedNet } from "../../model.js";
import { checkFormatsFit, edgeFormats, exporting, writeOutputs } from "../../results.js";
import { select } from "../../search.js";
import { printAnswer } from "../../text/account.js";
import { refuseSelection } from "./refusal.js";

interface ProtectFlags extends ModelFlags, SelectionFlags, OutFlags {
  readonly robustness?: boolean;
  readonly attacker?: number;
}

export async function run(job: Job, flags: ProtectFlags, net: string): Promise<void> {
  if (flags.attacker !== undefined) {
    const { defend } = await import("../attack/defend.js");
    return defend(job, flags, net, flags.attacker);
  }
  const outputs = job.plan(flags.out, edgeFormats);
  const wantsReport = outputs.some(({ format }) => format === "html");
  const robustness = flags.robustness ?? (wantsReport || undefined);
  const session = await openCheckedNet(job, flags, net, (input) => checkFormatsFit(input, outputs));
  const solved = await select(job, flags, session, { robustness });
  const { model, result, defence } = solved;
  const outcome = { kind: "protect", result, defence } as const;
  if (result.kind !== "selected") {
    refuseSelection(job, solved);
    return writeOutputs(job, model, outputs, () => outcome);
  }
  printAnswer(job, solved, (options) => protectAccount(model, outcome, options));
  const illustrated = async (): Promise<Outcome> => ({
    ...outcome,
    sweep: wantsReport ? await returnsByBudget(session, model, result) : undefined,
    ...edgeWeights(model, result, (note) => job.note(note)),
  });
  await writeOutputs(job, model, outputs, illustrated, exporting(job, solved));
}
