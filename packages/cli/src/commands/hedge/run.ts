import type { SolvedHedge } from "@bilin/engine";
import { hedgeAccount } from "@bilin/report/internal/words";
import type { Job } from "../../job.js";
import { play, type GameFlags } from "../attack/play.js";

export function run(
  job: Job,
  flags: GameFlags & { readonly scenarios?: string },
  net: string,
): Promise<void> {
  return play<SolvedHedge>(job, flags, net, {
    solve: (session, search) => session.solveHedge({ ...search, scenarios: flags.scenarios }),
    wording: (solved) => () => hedgeAccount(solved.model, solved),
    outcome: ({ result }) => ({ kind: "hedge", result }),
    isRefused: ({ answer }) => !answer.stable,
  });
}
