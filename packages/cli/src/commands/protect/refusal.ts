import type { SolvedProtect } from "@bilin/engine";
import { protectAccount, sentences } from "@bilin/report/internal/words";
import { exitCodes } from "../../failure.js";
import type { Job } from "../../job.js";
import { printed } from "../../model.js";

/** Ends a command whose search gave no selection, and says what would give one. */
export function refuseSelection(job: Job, solved: SolvedProtect): void {
  // `refuse` spells the options as flags.
  const { findings, advice } = protectAccount(solved.model, solved, { spell: (text) => text });
  job.refuse(sentences(...findings, advice), exitCodes.notStabilized, printed(solved.answer));
}
