import type { Objective } from "@bilin/lyapunov";
import { beyondHelp, checkAmount } from "./host/problem.js";
import { report } from "./host/report.js";
import { Session } from "./host/session.js";
import type { ProtectResult } from "./results.js";
import type { ProtectOptions } from "./settings.js";

/**
 * Chooses the channels to protect within a budget, and proves how close to the best the choice is.
 *
 * Failure: `unstable` when the selection leaves the system unstable, and `unstable-drift` when any
 * would. Throws `InputError` on bad settings or a faulty optimizer. On abort it throws the signal's
 * reason, unless the method is `anytime`, as `exact` is, and has a selection to show.
 */
export async function protect(
  objective: Objective,
  { budget, method = "auto", ...settings }: ProtectOptions,
): Promise<ProtectResult> {
  checkAmount("bad-budget", "The budget", budget);
  const session = new Session(objective, [method], settings);
  if (objective.floor === Infinity) return beyondHelp(objective);
  const [optimizer] = session.optimizers;
  const answer = await session.run(optimizer, budget);
  if (optimizer.anytime) session.windUp();
  return report(session, optimizer, budget, answer);
}
