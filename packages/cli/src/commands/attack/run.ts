import type { SolvedAttack } from "@bilin/engine";
import { attackAccount } from "@bilin/report/internal/words";
import type { Job } from "../../job.js";
import { play, type GameFlags } from "./play.js";

export function run(
  job: Job,
  flags: GameFlags & { readonly reach?: "unstable" },
  net: string,
): Promise<void> {
  return play<SolvedAttack>(job, flags, net, {
    solve: (session, search) => session.solveAttack({ ...search, reach: flags.reach }),
    wording: (solved) => (options) => attackAccount(solved.model, solved, options),
    outcome: ({ result }) => ({ kind: "attack", result }),
    isRefused: () => false,
  });
}
