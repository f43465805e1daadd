import type { SolvedProtect } from "@bilin/engine";
import type { Unstabilized } from "@bilin/optimizers";
import { exitCodes } from "../../failure.js";
import type { Job } from "../../job.js";
import { printed } from "../../model.js";
import { figure } from "../../text/format.js";
import { beyondHelpSentences, loadFigure } from "../../text/model.js";

function shortfall({
  method,
  budget,
  before,
  impossible,
  needed,
  interrupted,
}: Unstabilized): string {
  const finding = impossible
    ? `no selection within a budget of ${figure(budget, 12)} makes it stable: that is proven`
    : `${method} found no selection within a budget of ${figure(budget, 12)} that makes it stable`;
  const smaller = needed.least
    ? "every smaller one is proven impossible"
    : "a smaller one is not proven impossible";
  const enough = figure(needed.budget, 12);
  const remedy = needed.budget > budget ? `--budget ${enough}` : "--method auto";
  return (
    `The system is unstable (load ${loadFigure(before.load)}), and ${finding}. ` +
    `A budget of ${enough} does, and ${smaller}. Try ${remedy}, or --reach stable.` +
    (interrupted ? " The search was cut short, and a longer one may find a smaller budget." : "")
  );
}

/** Ends a command whose search gave no selection, and says what would give one. */
export function refuseSelection(job: Job, { model, result, answer }: SolvedProtect): void {
  if (result.kind === "selected") return;
  const message =
    result.kind === "unstable" ? shortfall(result) : beyondHelpSentences(model, result);
  job.refuse(message, exitCodes.notStabilized, printed(answer));
}
