import type { Objective } from "@bilin/lyapunov";
import { asSetFunction, type SetFunction } from "@bilin/lyapunov/internal";
import { beyondHelp, checkAmount } from "./host/problem.js";
import { withSession } from "./host/open.js";
import { report } from "./host/report.js";
import type { ProtectResult } from "./results.js";
import type { ProtectOptions } from "./settings.js";

/**
 * Chooses the channels to protect within a budget, and proves how close to the best the choice is.
 *
 * Failure: `unstable` when the selection leaves the system unstable, and `unstable-drift` when any
 * would. Throws `InputError` on bad settings or a faulty optimizer. On abort it throws the signal's
 * reason, unless the method is `anytime`, as `auto` and `exact` are, and has a selection to show.
 */
export async function protect(
  given: Objective | SetFunction,
  { budget, method = "auto", ...settings }: ProtectOptions,
): Promise<ProtectResult> {
  checkAmount("bad-budget", "The budget", budget);
  const objective = asSetFunction(given);
  return withSession(
    objective,
    [method],
    settings,
    () => budget,
    async (session) => {
      if (objective.floor === Infinity) return beyondHelp(objective);
      const [optimizer] = session.optimizers;
      return report(session, optimizer, budget, await session.run(optimizer, budget));
    },
  );
}
