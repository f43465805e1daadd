import { InputError } from "@bilin/lyapunov";
import type { Job } from "../../job.js";
import type { SimulateFlags } from "./flags.js";
import { asksForSearch, loadScenario } from "./scenario.js";

/** Throws `InputError` at a flag that would do nothing. */
function checkFlags(flags: SimulateFlags, isSampled: boolean): void {
  const { attack, terms, samples, replay, points, out, timeLimit } = flags;
  if (!isSampled && timeLimit !== undefined && !asksForSearch(flags)) {
    throw new InputError(
      "bad-option",
      "--time-limit ends sampling or a search, and this run has neither. Give a shorter --duration.",
    );
  }
  if (terms !== undefined && attack === undefined) {
    throw new InputError(
      "bad-option",
      "--terms counts the Volterra terms of a response. Add --attack TABLE.",
    );
  }
  if (isSampled && !out && (samples ?? replay ?? points) !== undefined) {
    throw new InputError(
      "bad-option",
      "--samples, --replay and --points pick what is written. Add --out paths.csv.",
    );
  }
}

export async function run(job: Job, flags: SimulateFlags, net: string): Promise<void> {
  const isSampled = flags.attack === undefined && !flags.moments;
  checkFlags(flags, isSampled);
  const outputs = job.plan(flags.out, isSampled ? ["csv", "svg", "html"] : ["csv", "svg"]);
  const table =
    flags.attack === undefined
      ? undefined
      : await (await import("./signals.js")).readSignalTable(job.load, flags.attack);
  const scenario = await loadScenario(job, flags, net);
  if (!scenario) return;
  if (table) return (await import("./attack.js")).runAttack(job, flags, scenario, table, outputs);
  if (flags.moments)
    return (await import("./moments.js")).runMoments(job, flags, scenario, outputs);
  return (await import("./ensemble.js")).runEnsemble(job, flags, scenario, outputs);
}
